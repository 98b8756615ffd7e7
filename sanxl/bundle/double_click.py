"""Where the download's files start Python.

python -m sanxl.bundle.double_click install          Install.cmd
python -m sanxl.bundle.double_click uninstall        Uninstall.cmd
python -m sanxl.bundle.double_click solve FILE...    the sanxl Solve file
"""

import io
import sys
from pathlib import Path

from sanxl.errors import InputError

_DELETE_THIS_PYTHON = 7  # Uninstall.cmd looks for it


def main(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        return _run(arguments)
    except InputError as error:
        print(f"\n{error}")
    except OSError as error:
        print(f"\n{error}\nClose Excel, check that the disk has 1 GB free, and try again.")
    except KeyboardInterrupt:
        print("\nStopped.")
    if arguments == ["install"]:
        print("The installation did not finish. If you had sanxl before, you can still use it.")
    return 1


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["solve"]:
        print("Starting sanxl...")
        from sanxl.bundle.dropped_files import solve_dropped

        return solve_dropped([Path(name) for name in arguments[1:]])
    from sanxl.bundle.installer import home_folder, install, uninstall

    if arguments == ["install"]:
        install(Path(sys.prefix).parent, home_folder())
    elif arguments != ["uninstall"]:
        sys.exit(__doc__)
    elif uninstall(home_folder()):
        return _DELETE_THIS_PYTHON
    else:
        print("sanxl has been removed. Your workbooks were not touched.")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
