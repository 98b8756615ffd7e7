"""Runs the named benchmarks, or all of them, and prints Markdown tables."""

import argparse
import platform
from importlib import import_module

import numba

NAMES = (
    "kernel",
    "peers",
    "sizes",
    "adaptive",
    "methods",
    "formulas",
    "calc",
    "calendars",
    "resources",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    threads = numba.config.NUMBA_NUM_THREADS
    print(f"{platform.platform(terse=True)}, {threads} threads, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}")
        import_module(f"benchmarks.{name}").run()


if __name__ == "__main__":
    main()
