"""What a table should hold, and how its name and headings are recognised."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from fuzzygen.tables import vocabulary
from fuzzygen.tables.cells import units
from fuzzygen.tables.vocabulary import plain

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_FIGURE = re.compile(r"[\d.,]*")
_TRAILER = re.compile(r" (?:(?:per|por) (?!km|kilom|mile|milla)\w+|p a|name|id|code|table|data)$")
_LEADER = re.compile(r"^(?:\d+ |(?:nombre|codigo|id|nom|code|nome|sum|suma|summe|somme|total) (?:del? |du |of |von )?)")


@dataclass(frozen=True)
class Field:
    name: str
    kind: Literal["label", "number", "choice", "text", "place"]
    note: str
    required: bool = False
    default: float = 0.0  # when the column is left out
    blank_ok: bool = False  # a blank cell means the default
    unlimited_ok: bool = False
    whole: bool = False
    span: tuple[float, float] = (0.0, 1e15)  # solvers take larger numbers for infinite, or refuse them
    choices: Mapping[str, float] = field(default_factory=dict)
    shown_choices: tuple[str, ...] = ()
    unless: str = ""  # a required field may be left out, or blank, where this other one is given
    advanced: bool = False  # few tables have it, so a heading must be very like it to be taken for a slip
    words: Mapping[str, str] = field(default_factory=dict, repr=False)  # its other names; its table fills them in
    fallbacks: tuple[str, ...] = field(default=(), repr=False)  # names that count only if no column has another

    @cached_property
    def spellings(self) -> Mapping[str, str]:
        return {} if self.kind == "place" else _spellings(self.name, self.words)


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    note: str
    fields: tuple[Field, ...]
    matrix: tuple[str, str, str] | None = None  # the origin, destination and value that a matrix may hold
    wide: str | None = None  # the value that may come as a column a period
    advanced: bool = False  # as for a field

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", tuple(map(self._with_words, self.fields)))

    def _with_words(self, one: Field) -> Field:
        words = vocabulary.for_column(self.name, one.name)
        return replace(one, words=words, fallbacks=vocabulary.fallbacks_for(self.name, one.name))

    @property
    def words(self) -> Mapping[str, str]:
        return vocabulary.for_table(self.name)

    @cached_property
    def spellings(self) -> Mapping[str, str]:
        return _spellings(self.name, self.words)

    @property
    def keys(self) -> list[Field]:
        return [found for found in self.fields if found.kind == "label"]

    def __getitem__(self, name: str) -> Field:
        return next(found for found in self.fields if found.name == name)

    def has(self, name: str) -> bool:
        return any(found.name == name for found in self.fields)

    def field_for(self, heading: str, *, fallbacks: bool = True) -> Field | None:
        """Return the field that a heading names, if any."""
        if _FIGURE.fullmatch(heading):  # most cells are, and reading them as words is slow
            return None
        spellings = self._by_any_spelling if fallbacks else self._by_spelling
        return next((spellings[reading] for reading in readings(heading) if reading in spellings), None)

    @cached_property
    def _by_spelling(self) -> dict[str, Field]:
        return {spelling: found for found in reversed(self.fields) for spelling in found.spellings}

    @cached_property
    def _by_any_spelling(self) -> dict[str, Field]:
        fallbacks = {plain(word).replace(" ", ""): found for found in self.fields for word in found.fallbacks}
        return fallbacks | self._by_spelling


@lru_cache(maxsize=4096)
def readings(heading: str) -> Sequence[str]:
    """What a heading may stand for, the most literal first. A unit says nothing of which column it is."""
    bare = plain(_BRACKETS.sub(" ", heading[:200]))
    found = [plain(heading), bare, _TRAILER.sub("", bare), *units.without_units(bare)]
    found += [_LEADER.sub("", _TRAILER.sub("", _TRAILER.sub("", reading))) for reading in found[1:]]
    if units.read(heading).per_length:
        found = [found[0], *(f"{reading} per km" for reading in found[1:]), *(one for one in found if "km" in one)]
    return [reading.replace(" ", "") for reading in found if reading]


def misspelt(heading: str, candidates: Iterable[Field | TableSpec]) -> str | None:
    """The name that a heading looks like a slip for: one letter off, and not by a whole word."""
    from rapidfuzz.distance import DamerauLevenshtein, Indel

    slips = []
    for found in candidates:
        for spelling, language in found.spellings.items():
            is_rare = found.advanced or language not in ("en", "es")
            for reading in readings(heading) if len(spelling) >= (6 if is_rare else 3) else ():
                distance = DamerauLevenshtein.distance(reading, spelling, score_cutoff=1)
                alike = sorted(reading) == sorted(spelling) or Indel.normalized_similarity(reading, spelling) >= 0.8
                if distance <= 1 and alike and spelling not in plain(heading).split():
                    slips.append((distance, found.name))
    return min(slips)[1] if slips else None


def _spellings(name: str, words: Mapping[str, str]) -> dict[str, str]:
    """Each with its language."""
    return {plain(word).replace(" ", ""): language for word, language in {**words, name: "en"}.items()}
