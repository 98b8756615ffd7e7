"""Runs a command line with no shell, as WScript.Shell does for a button."""

import json
import subprocess
import sys

if __name__ == "__main__":
    run = subprocess.run(json.load(sys.stdin), input=b"", capture_output=True, check=False)
    print(json.dumps([run.returncode, (run.stdout + run.stderr).decode("cp1252", "replace")]))
