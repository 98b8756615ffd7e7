"""A file for each format that is not a workbook."""
