"""The versions of the program and of the workbooks that it writes."""

__version__ = "0.2.0"

# Stamped on templates and result sheets. Raise it only together with a migration.
FORMAT_VERSION = 1
