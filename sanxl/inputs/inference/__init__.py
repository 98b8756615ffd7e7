"""Telling which column is which from what is in them, where the headers do not say."""
