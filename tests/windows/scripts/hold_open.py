"""Keeps a file open until its input ends, and lets others only read it, as Excel does."""

import sys

if __name__ == "__main__":
    import win32file as files

    handle = files.CreateFile(
        sys.argv[1], files.GENERIC_READ, files.FILE_SHARE_READ, None, files.OPEN_EXISTING, 0, None
    )
    print("holding", flush=True)
    sys.stdin.read()
