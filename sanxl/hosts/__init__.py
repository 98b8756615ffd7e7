"""Where a workbook is: in a file, or open in a program."""
