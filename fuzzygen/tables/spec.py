"""What a table should hold, and how its name and headings are recognised."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Literal

# A unit in brackets, or one of the usual words after a heading, says nothing about which column it is.
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_TRAILER = re.compile(
    r" (?:(?:in |en )?(?:usd|eur|gbp|cop|mxn|units|unidades|tons?|tonnes|kg|hours|horas|h)|"
    r"(?:per|por) (?!km|kilom|mile|milla)\w+|"
    r"name|id|code|table|data)$"
)
_LEADER = re.compile(r"^(?:\d+ |(?:nombre|codigo|id) (?:del? )?)")


@dataclass(frozen=True)
class Field:
    name: str
    kind: Literal["label", "number", "choice", "text"]
    note: str
    synonyms: str = ""
    required: bool = False
    default: float = 0.0  # when the column is left out
    blank_ok: bool = False  # a blank cell means the default
    unlimited_ok: bool = False
    whole: bool = False
    goes_by_time: bool = False  # so that "per year" in its heading would change what it means
    span: tuple[float, float] = (0.0, 1e15)  # solvers take larger numbers for infinite, or refuse them
    choices: Mapping[str, float] = field(default_factory=dict)
    shown_choices: tuple[str, ...] = ()
    unless: str = ""  # a required field may be left out, or blank, where this other one is given
    advanced: bool = False  # few tables have it, so a heading must be very like it to be taken for a slip

    @cached_property
    def spellings(self) -> frozenset[str]:
        return _spellings(self.name, self.synonyms)


@dataclass(frozen=True)
class TableSpec:
    name: str
    note: str
    fields: tuple[Field, ...]
    synonyms: str = ""
    matrix: tuple[str, str, str] | None = None  # the origin, destination and value that a matrix may hold
    wide: str | None = None  # the value that may come as a column a period
    advanced: bool = False  # as for a field

    @cached_property
    def spellings(self) -> frozenset[str]:
        return _spellings(self.name, self.synonyms)

    @property
    def keys(self) -> list[Field]:
        return [found for found in self.fields if found.kind == "label"]

    def __getitem__(self, name: str) -> Field:
        return next(found for found in self.fields if found.name == name)

    def field_for(self, heading: str) -> Field | None:
        return next((self._by_spelling[reading] for reading in readings(heading) if reading in self._by_spelling), None)

    @cached_property
    def _by_spelling(self) -> dict[str, Field]:
        return {spelling: found for found in reversed(self.fields) for spelling in found.spellings}


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words, with no accents or punctuation."""
    letters = "".join(char for char in unicodedata.normalize("NFKD", text[:200]) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", letters).casefold()))


@lru_cache(maxsize=4096)
def readings(heading: str) -> Sequence[str]:
    """What a heading may stand for, the most literal first."""
    bare = plain(_BRACKETS.sub(" ", heading[:200]))
    trimmed = _LEADER.sub("", _TRAILER.sub("", _TRAILER.sub("", bare)))
    return [reading.replace(" ", "") for reading in (plain(heading), bare, _TRAILER.sub("", bare), trimmed) if reading]


def misspelt(heading: str, candidates: Iterable[Field | TableSpec]) -> str | None:
    """The name that a heading looks like a slip for."""
    names = {spelling: found for found in candidates for spelling in sorted(found.spellings)}
    usual = [spelling for spelling, found in names.items() if not found.advanced]
    rare = [spelling for spelling, found in names.items() if found.advanced and len(spelling) >= 6]
    for reading in readings(heading):
        nearest = difflib.get_close_matches(reading, usual, n=1, cutoff=0.8)
        nearest += difflib.get_close_matches(reading, rare, n=1, cutoff=0.85)
        nearest += [known for known in usual + rare if len(known) > 2 and sorted(known) == sorted(reading)]
        if nearest:
            return names[nearest[0]].name
    return None


def _spellings(name: str, synonyms: str) -> frozenset[str]:
    return frozenset(plain(text).replace(" ", "") for text in (name, *synonyms.split(",")) if text)
