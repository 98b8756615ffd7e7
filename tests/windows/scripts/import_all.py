"""Imports each of sanxl's modules, but those for LibreOffice's Python, and lists them."""

import json
import pkgutil
from importlib import import_module

import sanxl

if __name__ == "__main__":
    modules = pkgutil.walk_packages(sanxl.__path__, "sanxl.")
    names = [module.name for module in modules if ".calc.extension." not in module.name]
    print(json.dumps([import_module(name).__name__ for name in names]))
