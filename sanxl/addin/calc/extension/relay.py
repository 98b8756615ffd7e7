"""Carrying out the worker's steps on LibreOffice's objects. `hosts/calc/remote.py` writes them."""

from __future__ import annotations

import operator
from typing import Any

import uno

_STEPS: dict[str, Any] = {
    "get": getattr,
    "set": setattr,
    "item": operator.getitem,
    "call": lambda method, *arguments: method(*arguments),
}


def carry_out(message: dict[str, Any], objects: dict[Any, Any]) -> dict[str, Any]:
    """`objects` keeps each step's result under its number, for later steps."""
    try:
        for number, kind, *operands in message["steps"]:
            objects[number] = _STEPS[kind](*_taken(operands, objects))
        return {"values": _given(_taken(message["wanted"], objects))}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


def _taken(value: Any, objects: dict[Any, Any]) -> Any:
    if isinstance(value, list):
        return tuple([_taken(item, objects) for item in value])
    if not isinstance(value, dict):
        return value
    if "object" in value:
        return objects[value["object"]]
    if "enum" in value:
        return uno.Enum(*value["enum"])
    fields = {name: _taken(item, objects) for name, item in value["fields"].items()}
    return uno.createUnoStruct(value["struct"], **fields)


def _given(value: Any) -> Any:
    """An object stays here, and the worker learns only that there is one."""
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, (tuple, list)):
        return [_given(item) for item in value]
    if isinstance(value, uno.Enum):
        return value.value
    if hasattr(type(value), "__pyunostruct__"):
        return {name: _given(getattr(value, name)) for name in dir(value.value)}
    return True
