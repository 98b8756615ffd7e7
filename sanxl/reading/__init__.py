"""From cells and files to a Project, with errors that name the cell."""
