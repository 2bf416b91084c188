"""What a table should hold, and how its name and its headings are recognised.

A *spelling* is a word from `words.toml` in the form in which it is compared: plain, and with no spaces. A heading is
reduced to a list of such forms, and names the first field that has one of them as a spelling.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from fuzzygen.tables import vocabulary
from fuzzygen.tables.cells import units
from fuzzygen.tables.vocabulary import LONGEST_TEXT, plain, spelling_of

LARGEST_NUMBER = 1e15
"""Solvers take larger numbers for infinite, or refuse them."""

EITHER_SIGN = (-LARGEST_NUMBER, LARGEST_NUMBER)
"""The span of a field that may be negative."""

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_NUMBER_OR_BLANK = re.compile(r"[\d.,]*")
# Words that may follow or lead the name of a field without changing it, as in "Plant name" and "Sum of demand".
_SUFFIX = re.compile(r" (?:(?:per|por) (?!km|kilom|mile|milla)\w+|p a|name|id|code|table|data)$")
_PREFIX = re.compile(r"^(?:\d+ |(?:nombre|codigo|id|nom|code|nome|sum|suma|summe|somme|total) (?:del? |du |of |von )?)")

# A short word is one letter away from many others, so it is no evidence of a misspelling. Still less is a rare one.
_SHORTEST_MISSPELT = 3
_SHORTEST_MISSPELT_IF_RARE = 6
_COMMON_LANGUAGES = ("en", "es")
_LEAST_SIMILARITY = 0.8  # so that a wrong letter counts as a misspelling only in a word of five letters or more


@dataclass(frozen=True)
class Field:
    """A field is a column that a table may have, with the rules for its cells.

    Attributes:
        name: Its name in the documentation and in mappings.
        kind: What its cells are. The fields of the kind "label" are the table's keys.
        note: A sentence that explains it to the user.
        required: Whether the table must have it.
        default: Its value if the column is left out.
        blank_ok: Whether a blank cell means the default.
        unlimited_ok: Whether a cell may say "unlimited".
        whole: Whether its numbers must be whole.
        allowed_range: The least and the greatest number allowed.
        choices: For a choice, the value of each plain word.
        shown_choices: The words that a message suggests.
        unless: Another field. Where that is given, this one may be left out or blank, even if it is required.
        advanced: Whether few tables have it. A heading must then be very like it to be taken for a misspelling.
        words: Its other names, each with its language. Its table fills them in.
        fallbacks: Names that count only if no column has one of the usual ones. Its table fills them in.
    """

    name: str
    kind: Literal["label", "number", "choice", "text", "place"]
    note: str
    required: bool = False
    default: float = 0.0
    blank_ok: bool = False
    unlimited_ok: bool = False
    whole: bool = False
    allowed_range: tuple[float, float] = (0.0, LARGEST_NUMBER)
    choices: Mapping[str, float] = field(default_factory=dict)
    shown_choices: tuple[str, ...] = ()
    unless: str = ""
    advanced: bool = False
    words: Mapping[str, str] = field(default_factory=dict, repr=False)
    fallbacks: tuple[str, ...] = field(default=(), repr=False)

    @property
    def least(self) -> float:
        """The least number allowed."""
        return self.allowed_range[0]

    @property
    def greatest(self) -> float:
        """The greatest number allowed, other than "unlimited"."""
        return self.allowed_range[1]

    @cached_property
    def spellings(self) -> Mapping[str, str]:
        """The spellings of its usual names, each with its language. A place is known only by its fallbacks."""
        return {} if self.kind == "place" else _spellings(self.name, self.words)


@dataclass(frozen=True, eq=False)
class TableSpec:
    """A spec describes one kind of table. Indexed by a name, it gives that field.

    Attributes:
        name: The name of the table, and so of its file or sheet.
        note: A sentence that explains it to the user.
        fields: The columns that it may have.
        matrix: If it may come as a matrix, the fields that are the origin, the destination and the value.
        wide: If it may come with a column for each period, the field that those columns hold.
        advanced: Whether few networks have it. A name must then be very like it to be taken for a misspelling.
    """

    name: str
    note: str
    fields: tuple[Field, ...]
    matrix: tuple[str, str, str] | None = None
    wide: str | None = None
    advanced: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", tuple(map(self._with_words, self.fields)))

    def _with_words(self, field: Field) -> Field:
        words = vocabulary.words_for_column(self.name, field.name)
        fallbacks = vocabulary.fallbacks_for_column(self.name, field.name)
        return replace(field, words=words, fallbacks=fallbacks)

    @property
    def words(self) -> Mapping[str, str]:
        """The table's other names, each with its language."""
        return vocabulary.words_for_table(self.name)

    @cached_property
    def spellings(self) -> Mapping[str, str]:
        """The spellings of all the table's names, each with its language."""
        return _spellings(self.name, self.words)

    @property
    def keys(self) -> list[Field]:
        """The fields that hold labels."""
        return [field for field in self.fields if field.kind == "label"]

    @property
    def matrix_ends(self) -> tuple[str, ...]:
        """The fields that are the origin and the destination, or none if the table cannot be a matrix."""
        return self.matrix[:2] if self.matrix else ()

    @property
    def matrix_value(self) -> str:
        """The field that the cells of a matrix hold, or "" if the table cannot be one."""
        return self.matrix[2] if self.matrix else ""

    def __getitem__(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def has(self, name: str) -> bool:
        """Return whether the table has a field of this name."""
        return any(field.name == name for field in self.fields)

    def field_for(self, heading: str, *, fallbacks: bool = True) -> Field | None:
        """Return the field that a heading names, if any."""
        if _NUMBER_OR_BLANK.fullmatch(heading):  # most cells are, and reading them as words is slow
            return None
        fields = self._by_any_spelling if fallbacks else self._by_usual_spelling
        return next((fields[spelling] for spelling in possible_spellings(heading) if spelling in fields), None)

    def fields_named_by(self, headings: Iterable[str]) -> set[str]:
        """Return the names of the fields that some headings name."""
        return {field.name for field in map(self.field_for, headings) if field}

    @cached_property
    def _by_usual_spelling(self) -> dict[str, Field]:
        """The field for each spelling. If two fields share one, the earlier field has it."""
        return {spelling: field for field in reversed(self.fields) for spelling in field.spellings}

    @cached_property
    def _by_any_spelling(self) -> dict[str, Field]:
        by_fallback = {spelling_of(word): field for field in self.fields for word in field.fallbacks}
        return by_fallback | self._by_usual_spelling


@lru_cache(maxsize=4096)
def possible_spellings(heading: str) -> Sequence[str]:
    """Return the spellings that a heading may stand for, the most literal first.

    The first is the whole heading, and the second lacks only what is in brackets. The others lack units, and words
    such as "name" and "sum of". A rate for each km or mile stays one, since it is a different field from a cost.
    """
    whole = plain(heading)
    bare = plain(_BRACKETS.sub(" ", heading[:LONGEST_TEXT]))
    shortened = [bare, _SUFFIX.sub("", bare), *units.without_units(bare)]
    shortened += [_without_affixes(words) for words in shortened]
    if units.read(heading).per_length:
        with_km = [words for words in (whole, *shortened) if "km" in words]
        shortened = [f"{words} per km" for words in shortened] + with_km
    return [words.replace(" ", "") for words in (whole, *shortened) if words]


def _without_affixes(words: str) -> str:
    """Return plain words without one prefix and up to two suffixes."""
    words = _SUFFIX.sub("", words)
    words = _SUFFIX.sub("", words)
    return _PREFIX.sub("", words)


def intended_name(heading: str, candidates: Iterable[Field | TableSpec]) -> str | None:
    """Return the name of the field or table that a heading looks like a misspelling of, if any.

    It may differ by one letter, or by two that are swapped. A letter that is a word by itself does not count, so
    "Plant A" is no misspelling of "plant".
    """
    from rapidfuzz.distance import DamerauLevenshtein, Indel

    matches = []
    for candidate in candidates:
        for spelling in _distinctive_spellings(candidate):
            for typed in possible_spellings(heading):
                distance = DamerauLevenshtein.distance(typed, spelling, score_cutoff=1)
                if distance > 1:
                    continue
                has_same_letters = sorted(typed) == sorted(spelling)
                is_alike = has_same_letters or Indel.normalized_similarity(typed, spelling) >= _LEAST_SIMILARITY
                if is_alike and spelling not in plain(heading).split():
                    matches.append((distance, candidate.name))
    if not matches:
        return None
    _, closest = min(matches)
    return closest


def _distinctive_spellings(candidate: Field | TableSpec) -> list[str]:
    """Return the spellings that are long enough for a near miss to be a misspelling."""
    spellings = []
    for spelling, language in candidate.spellings.items():
        is_rare = candidate.advanced or language not in _COMMON_LANGUAGES
        shortest = _SHORTEST_MISSPELT_IF_RARE if is_rare else _SHORTEST_MISSPELT
        if len(spelling) >= shortest:
            spellings.append(spelling)
    return spellings


def _spellings(name: str, words: Mapping[str, str]) -> dict[str, str]:
    """Return the spellings of a name and of its other words, each with its language."""
    languages = {**words, name: "en"}
    return {spelling_of(word): language for word, language in languages.items()}
