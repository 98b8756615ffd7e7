"""Runs in LibreOffice's Python, and takes the tests' steps in a running LibreOffice."""

import json
import sys
import time
from types import SimpleNamespace

if __name__ == "__main__":
    import uno

    sys.path.append(sys.argv[2])
    from sanxl.addin.calc.extension.relay import carry_out

    local = uno.getComponentContext().ServiceManager
    resolver = local.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            services = resolver.resolve(
                f"uno:pipe,name={sys.argv[1]};urp;StarOffice.ServiceManager"
            )
            break
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            time.sleep(0.1)
    objects = {"services": services, "watched": lambda _: SimpleNamespace(revision="")}
    for line in sys.stdin:
        print(json.dumps(carry_out(json.loads(line), objects)), flush=True)
