"""Does what Launcher.cls and Functions.bas do for a formula, with the real DLL and server."""

import json
import sys
import time
from pathlib import Path

from sanxl.addin.formula_server import call_function, formula_server

if __name__ == "__main__":
    request, started = json.load(sys.stdin), time.monotonic()
    try:
        with formula_server(Path(request["dll_folder"]), request["command"]) as server:
            print(json.dumps([call_function(server, *call) for call in request["calls"]]))
    except OSError as error:
        print(json.dumps({"error": str(error), "seconds": time.monotonic() - started}))
