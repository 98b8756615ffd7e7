"""Makes the add-in's Python sources, kept in udfs/ with its VBA, importable as sanxl.udfs."""

from sanxl.addin.process import prepare_process
from sanxl.bundled_files import bundled

__path__ = [str(bundled("udfs"))]
prepare_process()  # an add-in from release 0.1 comes straight here
