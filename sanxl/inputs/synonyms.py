"""Looking words up in synonyms.toml."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

SYNONYMS: dict[str, Any] = tomllib.loads(
    Path(__file__).with_name("synonyms.toml").read_text("utf-8")
)

_BRACKETS = re.compile(r"\(([^)]*)\)|\[([^]]*)]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")


@lru_cache(maxsize=8192)
def words_of(label: str) -> tuple[str, ...]:
    """A label's words, without case, accents or anything in brackets.

    >>> words_of(" Most-likely\\n(days) "), words_of("Durée_max:")
    (('most', 'likely'), ('duree', 'max'))
    >>> words_of("predecessorJobIDs")
    ('predecessor', 'job', 'ids')
    """
    plain = _CAMEL_HUMP.sub(
        " ", _BRACKETS.sub(" ", unicodedata.normalize("NFKD", label))
    ).casefold()
    return tuple(
        re.findall(r"[^\W_]+|#", "".join(c for c in plain if not unicodedata.combining(c)))
    )


def fold(label: str) -> str:
    return "".join(words_of(label))


def in_brackets(label: str) -> list[str]:
    return [
        round_ or square
        for round_, square in _BRACKETS.findall(unicodedata.normalize("NFKC", label))
    ]


def index_of(section: str) -> dict[str, str]:
    """A section of lists, as {folded word: the key of its list}."""
    return {fold(word): key for key, words in SYNONYMS[section].items() for word in words}


_UNITS = index_of("units")
_WORDS = {key: frozenset(map(fold, words)) - {""} for key, words in SYNONYMS["words"].items()}
_NOTHING = frozenset(SYNONYMS["words"]["nothing"])


def unit_named(word: str) -> str | None:
    return _UNITS.get(fold(word))


def means(key: str, value: object) -> bool:
    """Whether a value is one of the words listed under `key`."""
    return fold(f"{value:g}" if isinstance(value, float) else str(value)) in _WORDS[key]


def means_nothing(text: str) -> bool:
    return text.casefold() in _NOTHING
