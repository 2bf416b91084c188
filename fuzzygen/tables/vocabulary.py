"""Looks up the words in `words.toml`, and the names of the months.

Words are compared in their *plain* form, so case, accents and punctuation never matter.
"""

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

LONGEST_TEXT = 200
"""Only so many characters of a cell are read as words, so that a huge cell cannot make the reading slow."""

_SHORTEST_IN_COMPOUND = 6  # letters; a shorter word is often inside another by chance
_MONTH_NAME_LENGTHS = range(3, 11)  # for any other word, the names need not be loaded


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Return a text as lower-case words with no accents or punctuation. "FixedCost" becomes two words."""
    text = re.sub(r"±|\+/?-", " plus minus ", text[:LONGEST_TEXT])
    unaccented = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", unaccented)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def spelling_of(text: str) -> str:
    """Return the form in which the names of tables and columns are compared: plain, and with no spaces."""
    return plain(text).replace(" ", "")


def words_in(entry: Mapping[str, Any]) -> dict[str, str]:
    """Return each word of an entry in `words.toml` with its language, and those of the columns that it is "like"."""
    words = {word: language for language in LANGUAGES for word in _items(entry, language)}
    for column in entry.get("like", "").split():
        words = {column: "en", **words_in(WORDS["columns"][column]), **words}
    return words


def _items(entry: Mapping[str, Any], key: str) -> list[str]:
    """Return the items of one of an entry's lists, which are separated by commas."""
    return [item for item in entry.get(key, "").split(", ") if item]


def words_for_table(table: str) -> dict[str, str]:
    """Return the other names of a table, each with its language."""
    return words_in(WORDS["tables"].get(table, {}))


def words_for_column(table: str, column: str) -> dict[str, str]:
    """Return the usual words for a table's column, each with its language."""
    words = words_in(WORDS["columns"].get(column, {}))
    for entry in _entries_for("also", table, column):
        words |= words_in(entry)
    return words


def fallbacks_for_column(table: str, column: str) -> tuple[str, ...]:
    """Return the words that name a column only where no heading names it in one of its usual words."""
    fallbacks: list[str] = []
    for entry in _entries_for("fallbacks", table, column):
        words = list(words_in(entry))
        if not entry.get("only_beside"):
            fallbacks += words
        for neighbour in _items(entry, "beside"):
            fallbacks += [f"{word} {neighbour}" for word in words]
            fallbacks += [f"{neighbour} {word}" for word in words]
    return tuple(fallbacks)


def _entries_for(section: str, table: str, column: str) -> Iterator[Mapping[str, Any]]:
    """Yield the entries of a section whose keys, such as "*_usage.hours", match a table's column."""
    for patterns, entry in WORDS[section].items():
        if f".{column}" not in patterns:  # far quicker than matching, and this runs at start-up
            continue
        if any(fnmatchcase(f"{table}.{column}", pattern) for pattern in patterns.split()):
            yield entry


def choices(**values: float) -> dict[str, float]:
    """Return the value of each plain word for some choices. With `yes=1`, "oui" and "ja" are 1 too."""
    value_of_word = {}
    for name, value in values.items():
        for word in (name, *words_in(WORDS["choices"][name])):
            value_of_word[plain(word)] = value
    return value_of_word


@cache
def keywords(*names: str) -> frozenset[str]:
    """Return the plain words of some entries under [marks], such as "total" or "note". An entry's name is one."""
    return frozenset(plain(word) for name in names for word in (name, *words_in(WORDS["marks"][name])))


def mentions(text: str, *names: str) -> bool:
    """Return whether a text contains, as whole words, a keyword from any of these entries under [marks]."""
    words = f" {plain(text)} "
    return any(f" {keyword} " in words for keyword in keywords(*names))


def hints_at(text: str, meaning: str) -> bool:
    """Return whether some word in a name, a title or a heading suggests a column or a table."""
    words = f" {plain(text)} "
    hints = [plain(hint) for hint in (meaning, *words_in(WORDS["hints"].get(meaning, {})))]
    # A long word may be part of a compound, as in "Umschlagkosten".
    return any(f" {hint} " in words or (len(hint) >= _SHORTEST_IN_COMPOUND and hint in words) for hint in hints)


def month_of(word: str) -> int:
    """Return the number, from 1 to 12, of the month that a plain word names, or 0 if it names none."""
    if len(word) not in _MONTH_NAME_LENGTHS or word in keywords("time"):
        return 0
    return _months().get(word, 0)


@cache
def _months() -> dict[str, int]:
    """Return the number of each plain name of a month. Where two languages clash, the earlier one wins."""
    from babel import Locale

    months = {"sept": 9, "mrz": 3}
    for language in reversed(LANGUAGES):
        for width in "wide", "abbreviated":
            for number, name in Locale(language).months["format"][width].items():
                months[plain(name)] = number
                if not name.startswith("jui"):  # in French, that is both June and July
                    months[plain(name)[:3]] = number
    return months
