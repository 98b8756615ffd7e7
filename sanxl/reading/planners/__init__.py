"""Planning tools' own formats, turned into the tables that the reader knows."""
