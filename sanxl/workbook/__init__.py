"""Workbooks in and out: reading cells, rendering pages and saving without loss."""
