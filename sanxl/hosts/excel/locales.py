"""Number formats in the language of the user's Excel.

Which language Excel expects for NumberFormat depends on how it is called. For NumberFormatLocal it
is always the user's, so we use that, and translate.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sanxl.hosts.excel import native_calls

_US = {
    "decimal_separator": ".",
    "thousands_separator": ",",
    "year_code": "y",
    "month_code": "m",
    "day_code": "d",
    "hour_code": "h",
    "minute_code": "m",
    "second_code": "s",
    "general_format_name": "General",
}
_KEPT = r'"[^"]*"|\\.|[_*].|\[[^]]{3,}]|AM/PM|E[-+]'


@dataclass(frozen=True)
class Locale:
    """`symbols` has this Excel's form of each of the US ones."""

    symbols: Mapping[str, str]

    @classmethod
    def of(cls, app: Any) -> "Locale":
        return cls({name: str(native_calls.international(app, name)) for name in _US})

    def to_local(self, code: str) -> str:
        """Our own formats have months, and no minutes."""
        return _translated(code, {us: self.symbols[name] for name, us in reversed(_US.items())})

    def to_us(self, code: str) -> str:
        return _translated(code, {self.symbols[name].lower(): us for name, us in _US.items()})


def _translated(code: str, symbols: Mapping[str, str]) -> str:
    folded = {old.lower(): new for old, new in symbols.items()}
    wanted = "|".join(map(re.escape, sorted(folded, key=len, reverse=True)))
    return re.sub(
        f"{_KEPT}|({wanted})",
        lambda found: folded[found[1].lower()] if found[1] else found[0],
        code,
        flags=re.IGNORECASE,
    )
