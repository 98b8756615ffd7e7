"""Work on a workbook's zip parts, which leaves the parts that it does not touch as they were.

Only this package imports pyOfficeEditor. That library is young, so its version is pinned.
"""
