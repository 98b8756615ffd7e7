"""Builds the download: `python run.py bundle [OUT.zip]`, in a checkout."""

import re
import sys
import tempfile
import zipfile
from pathlib import Path

from sanxl.bundle.embedded_python import SITE, Files, assemble, fetch
from sanxl.bundle.manifest import MANIFEST, manifest_of
from sanxl.bundle.program_folder import PROGRAM

_CHECKOUT = Path(__file__).parents[2]
_SHIPPED = Path(__file__).with_name("shipped")
_EXAMPLES = ("network1.xlsx", "water-works.xlsx", "water-works-full.xlsx")
_LICENCE = re.compile(rf"{SITE}/[^/]+\.dist-info/(licenses/|LICEN[CS]E|COPYING|NOTICE)")
_MICROSOFT = (
    "msvcp140.dll, vcruntime140.dll and vcruntime140_1.dll are Microsoft's Visual C++ runtime, as\n"
    "it comes with Python and llvmlite. Python's licence, below, has the conditions for them."
)


def build_download(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        fetch(_CHECKOUT, Path(folder))
        program = assemble(Path(folder))
    files = {
        **{file.name: _for_windows(file.read_text("ascii")) for file in _SHIPPED.iterdir()},
        "Licences.txt": _for_windows(_licences(program)),
        **{f"Examples/{name}": (_CHECKOUT / "workbooks" / name).read_bytes() for name in _EXAMPLES},
        **{f"{PROGRAM}/{name}": content for name, content in program.items()},
        f"{PROGRAM}/{MANIFEST}": manifest_of(program),
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w") as archive:
        for name in sorted(files):
            # No date, so that the same files give the same zip.
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o755 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    partial.replace(target)


def _licences(program: Files) -> str:
    texts = {"Microsoft": _MICROSOFT, "Python": program["LICENSE.txt"].decode(errors="replace")}
    for name in filter(_LICENCE.match, program):
        title = name.removeprefix(f"{SITE}/").replace(".dist-info/", ": ")
        texts[title] = program[name].decode(errors="replace")
    rule = "=" * 79
    return "".join(f"{rule}\n{title}\n{rule}\n{text}\n\n" for title, text in texts.items())


def _for_windows(text: str) -> bytes:
    return "".join(f"{line}\r\n" for line in text.splitlines()).encode()


if __name__ == "__main__":
    output = Path(sys.argv[1]) if sys.argv[1:] else _CHECKOUT / "dist" / "sanxl-windows.zip"
    build_download(output)
    print(f"Wrote {output} ({output.stat().st_size / 1e6:.0f} MB)")
