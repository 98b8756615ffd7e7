"""Calc's number formats and dates. A format is a key, and its code is in some language."""

import datetime
import re
from collections.abc import Collection
from typing import Any

from sanxl.hosts.calc.remote import Office, struct
from sanxl.inputs.cells.grid import Value
from sanxl.inputs.cells.number_formats import serial_of, typed_by_format

TRUTH = "BOOLEAN"  # to Calc, TRUE is a 1 with this format
_LOGICAL, _TRUTH_AS_SAVED = 1024, re.compile(r'("\w+");\1;"\w+"')
_US = struct("lang.Locale", Language="en", Country="US")
_USERS_OWN = struct("lang.Locale")
_USUAL_DAY_ZERO = datetime.date(1899, 12, 30)


class NumberStyles:
    def __init__(self, office: Office) -> None:
        self._office = office
        self._keys: dict[str, Any] = {}
        day = office.fetch(office.book.NullDate)
        self.days_late = (
            datetime.date(day["Year"], day["Month"], day["Day"]) - _USUAL_DAY_ZERO
        ).days

    def key_of(self, code: str) -> Any:
        """A US format in the user's language. Calc adds it to the workbook if it is new."""
        if code not in self._keys:
            formats = self._office.book.NumberFormats
            is_standard = code == "General"
            self._keys[code] = 0 if is_standard else formats.addNewConverted(code, _US, _USERS_OWN)
        return self._keys[code]

    def codes_of(self, keys: Collection[int]) -> dict[int, str]:
        """In their US form. They are translated outside the workbook, which must not change."""
        office = self._office
        own, spare = office.book.NumberFormats, office.service("util.NumberFormatsSupplier")
        formats, asked = spare.NumberFormats, []
        for key in keys:
            if key % 10_000:  # each language's General is a multiple of this
                found = own.getByKey(key)
                in_us = formats.addNewConverted(found.FormatString, found.Locale, _US)
                asked.append([key, found.Type, formats.getByKey(in_us).FormatString])
        return dict.fromkeys(keys, "General") | {
            key: TRUTH if kind & _LOGICAL or _TRUTH_AS_SAVED.fullmatch(code) else code
            for key, kind, code in office.fetch(asked)
        }

    def typed(self, number: float, code: str) -> Value:
        if code == TRUTH:
            return bool(number)
        value = typed_by_format(number, code, date_1904=False)
        if isinstance(value, datetime.datetime) and self.days_late:
            return typed_by_format(number + self.days_late, code, date_1904=False)
        return value

    def serial(self, day: datetime.date) -> float:
        return serial_of(day, date_1904=False) - self.days_late
