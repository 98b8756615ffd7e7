"""Gives the command line to which Explorer adds the names of the files dropped on a shortcut."""

import json
import sys

if __name__ == "__main__":
    import pythoncom
    from win32com.shell import shell

    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(json.load(sys.stdin))
    print(json.dumps(f'"{link.GetPath(0)[0]}" {link.GetArguments()}'))
