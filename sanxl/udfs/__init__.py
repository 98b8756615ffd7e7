"""Makes the add-in's Python sources, kept in udfs/ with its VBA, importable as sanxl.udfs."""

from sanxl.resources import bundled

__path__ = [str(bundled("udfs"))]
