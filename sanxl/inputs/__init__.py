"""From files and cells to a Project, with errors that name the cell."""
