"""A UNO type library with one interface, so that building the extension needs no SDK.

The format is described in LibreOffice's source, in unoidl/README.md.
"""

import struct
from collections.abc import Mapping, Sequence

_MAGIC = b"UNOIDL\xff\x00"
_MODULE, _INTERFACE, _IN = b"\x00", b"\x05", b"\x00"


def type_library(interface: str, methods: Mapping[str, Sequence[tuple[str, str]]]) -> bytes:
    """Each method has its parameters' names and types, and returns `any`."""
    payload = _INTERFACE + _count(1) + _text("com.sun.star.uno.XInterface")
    payload += _count(0) + _count(0) + _count(len(methods))  # no optional bases or attributes
    for method, parameters in methods.items():
        payload += _text(method) + _text("any") + _count(len(parameters))
        payload += b"".join(_IN + _text(name) + _text(kind) for name, kind in parameters)
        payload += _count(0)  # exceptions
    # From the inside out: each module is a map with one entry, which points back in the file.
    body, start = b"", len(_MAGIC) + 8
    for name in reversed(interface.split(".")):
        at = start + len(body)
        body += payload + name.encode() + b"\0"
        entry = _count(at + len(payload)) + _count(at)
        payload = _MODULE + _count(1) + entry
    return _MAGIC + _count(start + len(body)) + _count(1) + body + entry


def _count(number: int) -> bytes:
    return struct.pack("<I", number)


def _text(text: str) -> bytes:
    return _count(len(text)) + text.encode("ascii")
