"""The workbook that is open in Excel, through xlwings.

Use only what both its Windows and its macOS back end have. A test holds us to that.
"""
