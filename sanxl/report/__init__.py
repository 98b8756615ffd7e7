"""A result as sentences, tables and charts. Nothing here knows a spreadsheet library."""
