"""Imports each of sanxl's modules, and lists them."""

import json
import pkgutil
from importlib import import_module

import sanxl

if __name__ == "__main__":
    modules = pkgutil.walk_packages(sanxl.__path__, "sanxl.")
    print(json.dumps([import_module(module.name).__name__ for module in modules]))
