"""Keeps Wine's desktop running until its input ends."""

import ctypes
import sys

if __name__ == "__main__":
    ctypes.windll.user32.GetDesktopWindow()
    print("holding", flush=True)
    sys.stdin.read()
