"""Makes the add-in's Python sources, kept in udfs/ with its VBA, importable as sanxl.udfs."""

from sanxl.bundled_files import bundled

__path__ = [str(bundled("udfs"))]
