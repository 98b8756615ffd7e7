"""What one header says about its column."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from sanxl.inputs.synonyms import SYNONYMS, fold, in_brackets, unit_named, words_of
from sanxl.inputs.vocabulary import COLUMNS, LINK_COLUMNS, WORK_COLUMNS

FAINT, BY_UNIT, LOOSE, USUAL, BEST, CHOSEN = range(6)

_LONGEST_HEADER = 80
_WORDS = {
    kind: frozenset(map(fold, SYNONYMS["headers"][kind]))
    for kind in ("other", "central", "inputs", "working", "neither")
}
_HAVE_PLURALS = ("id", "name", "predecessors", "successors", "duration", "cost")
_ADJECTIVES = {"hourly": "hours", "daily": "days", "weekly": "weeks", "monthly": "months"}
_ORDINAL = re.compile(r"#|[0-9]{1,2}(?:st|nd|rd|th)?|first|second|third")


class Claim(NamedTuple):
    """The key that a header asks for, and how strongly."""

    key: str
    rank: int


_CLAIMS = {fold(column.label): Claim(column.key, USUAL) for column in COLUMNS.values()} | {
    fold(name): Claim(key, rank)
    for key, names in SYNONYMS["columns"].items()
    for level, rank in {"faint": FAINT, "loose": LOOSE, "usual": USUAL, "best": BEST}.items()
    for name in names.get(level, ())
}


def column_named(header: object) -> str | None:
    claim = claim_of(header) if isinstance(header, str) else None
    return claim.key if claim else None


@lru_cache(maxsize=8192)
def claim_of(header: str) -> Claim | None:
    words = words_of(header) if len(header) < _LONGEST_HEADER else ()
    if not words:
        return None
    claim = _rate(header) or _CLAIMS.get("".join(words))
    if claim is None and unit_in(header):
        bare = words[:-2] if words[-2:-1] in (("in",), ("en",), ("em",)) else words[:-1]
        claim = _CLAIMS.get("".join(bare)) if bare else Claim("duration", BY_UNIT)
        if claim and claim.key in ("cost", "fixed_cost", "actual_cost"):
            return None  # "Cost/Hour" is no total
    claim = claim or _numbered(header) or _plural("".join(words)) or _by_stem(words)
    # An estimate in percent is of some other column, not an amount of work.
    return None if claim and claim.key in WORK_COLUMNS and "%" in header else claim


@lru_cache(maxsize=1024)
def unit_in(header: str) -> str | None:
    """
    >>> unit_in("Duration (d)"), unit_in("Effort_hrs"), unit_in("Min")
    ('days', 'hours', None)
    """
    last = [word for word in words_of(header)[-1:] if len(word) > 1]
    units = (unit_named(text.rpartition(" ")[2]) for text in (*in_brackets(header), *last))
    return next((unit for unit in units if unit and unit != "minutes"), None)


@lru_cache(maxsize=1024)
def period_in(header: str) -> str | None:
    """
    >>> period_in("Cost per week saved"), period_in("Crash cost ($/day)"), period_in("Daily cost")
    ('weeks', 'days', 'days')
    """
    words = words_of(re.sub(r"[][()]", " ", header).replace("/", " per "))
    units = (unit_named(b) if a == "per" else _ADJECTIVES.get(b) for a, b in pairwise(("", *words)))
    return next((unit for unit in units if unit and unit != "minutes"), None)


def has_word(kind: str, header: str) -> bool:
    """Whether the header has a word from that list in the [headers] of synonyms.toml."""
    return not _WORDS[kind].isdisjoint(words_of(header))


def without_number(header: str) -> str:
    """
    >>> without_number("Predecessor 2"), without_number("Pred2"), without_number("2nd pred")
    ('predecessor', 'pred', 'pred')
    """
    return "".join(w.rstrip("0123456789") for w in words_of(header) if not _ORDINAL.fullmatch(w))


def _rate(header: str) -> Claim | None:
    """A cost for each period: of work, of crashed work, or of time saved."""
    if not period_in(header):
        return None
    words = {w for w in words_of(header) if not unit_named(w)} - {"per", "to", "of", *_ADJECTIVES}
    if words & {"cost", "costs", "rate"} and words & {"saved", "reduced", "shortened", "slope"}:
        return Claim("crash_slope", USUAL)
    words -= {"normal", "cost", "costs", "rate"}
    if words in ({"crash"}, {"crashing"}, {"crashed"}):
        return Claim("crash_slope", LOOSE)
    is_cost = not words and not {"cost", "costs", "rate"}.isdisjoint(words_of(header))
    return Claim("cost_rate", LOOSE) if is_cost else None


def _numbered(header: str) -> Claim | None:
    claim = _CLAIMS.get(without_number(header))
    return Claim(claim.key, LOOSE) if claim and claim.key in LINK_COLUMNS else None


def _plural(folded: str) -> Claim | None:
    claim = _CLAIMS.get(folded.removesuffix("s")) if len(folded) > 3 or folded == "ids" else None
    return Claim(claim.key, BY_UNIT) if claim and claim.key in _HAVE_PLURALS else None


def _by_stem(words: tuple[str, ...]) -> Claim | None:
    if len(words) > 4 or not _WORDS["other"].isdisjoint(words):
        return None
    for key, names in SYNONYMS["columns"].items():
        if any(word.startswith(tuple(names.get("stems", ()))) for word in words):
            return Claim(key, FAINT)
    return None
