"""Workbook files: loading cells, rendering pages and saving without loss."""
