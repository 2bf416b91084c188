"""The words in words.toml, and the names of the months."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

LANGUAGES = ("en", "es", "pt", "fr", "de")
WORDS: dict[str, Any] = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words, with no accents or punctuation."""
    text = re.sub(r"±|\+/?-", " plus minus ", text[:200])
    letters = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", letters).casefold()))


def listed(entry: Mapping[str, Any]) -> dict[str, str]:
    """Each word of an entry, with its language."""
    words = {word: language for language in LANGUAGES for word in entry.get(language, "").split(", ") if word}
    for column in entry.get("like", "").split():
        words = {column: "en", **listed(WORDS["columns"][column]), **words}
    return words


def for_table(table: str) -> dict[str, str]:
    return listed(WORDS["tables"].get(table, {}))


def _entries_for(section: str, table: str, column: str) -> Iterator[Mapping[str, Any]]:
    """Yield the entries of a section whose keys, such as "*_usage.hours", take in a table's column."""
    for places, entry in WORDS[section].items():
        if f".{column}" in places and any(fnmatchcase(f"{table}.{column}", place) for place in places.split()):
            yield entry


def for_column(table: str, column: str) -> dict[str, str]:
    """Return the usual words for a table's column, each with its language."""
    words = listed(WORDS["columns"].get(column, {}))
    for entry in _entries_for("also", table, column):
        words |= listed(entry)
    return words


def fallbacks_for(table: str, column: str) -> tuple[str, ...]:
    """Return the words that name a column only where no heading names it in one of its usual words."""
    found: list[str] = []
    for entry in _entries_for("fallbacks", table, column):
        words = list(listed(entry))
        if not entry.get("only_beside"):
            found += words
        for other in filter(None, entry.get("beside", "").split(", ")):
            found += [f"{word} {other}" for word in words]
            found += [f"{other} {word}" for word in words]
    return tuple(found)


def choices(**values: float) -> dict[str, float]:
    return {plain(word): value for name, value in values.items() for word in (name, *listed(WORDS["choices"][name]))}


@cache
def marks(*names: str) -> frozenset[str]:
    """The plain words that mark a total, a note and the like."""
    return frozenset(plain(word) for name in names for word in (name, *listed(WORDS["marks"][name])))


def mentions(text: str, *names: str) -> bool:
    words = f" {plain(text)} "
    return any(f" {mark} " in words for mark in marks(*names))


def hints_at(text: str, meaning: str) -> bool:
    """Whether some word in a name, a title or a heading suggests a column or a table."""
    words = f" {plain(text)} "
    hints = listed(WORDS["hints"].get(meaning, {}))
    spelt = [plain(word) for word in (meaning, *hints)]
    # A long word may be part of a compound, as in "Umschlagkosten".
    return any(f" {word} " in words or (len(word) > 5 and word in words) for word in spelt)


def month_of(word: str) -> int:
    """From 1 to 12 for a plain word that names a month, and otherwise 0."""
    return _months().get(word, 0) if 3 <= len(word) <= 10 and word not in marks("time") else 0


@cache
def _months() -> dict[str, int]:
    from babel import Locale

    months = {"sept": 9, "mrz": 3}
    for language in reversed(LANGUAGES):
        for width in "wide", "abbreviated":
            for number, name in Locale(language).months["format"][width].items():
                months |= {plain(name): number, **({} if name.startswith("jui") else {plain(name)[:3]: number})}
    return months
