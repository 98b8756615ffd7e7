"""The part that runs inside LibreOffice. It passes messages on, and decides nothing.

LibreOffice's Python may be as old as 3.8, and has only the standard library and `uno`.
"""
