"""Gives each name a key for comparison, which ignores case, accents, punctuation and the usual abbreviations."""

import re
import unicodedata

_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'`\u2018\u2019\u02bb\u02bc]")
_WORD = re.compile(r"[^\W_]+")
# Unicode does not take these letters apart into a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "\u0131": "i", "æ": "ae", "œ": "oe", "þ": "th"})
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_SAME_WORDS = {
    "saint": "st",
    "sankt": "st",
    "sainte": "ste",
    "ft": "fort",
    "mt": "mount",
    "n": "north",
    "s": "south",
    "e": "east",
    "w": "west",
}
# People leave out the river or the district in "Frankfurt am Main", "Halle (Saale)" and "Newcastle upon Tyne".
_SUFFIX = re.compile(r" \(| ?/|[ -](?:am|an der|im|in|ob der|bei|upon|on|under|sur|en|de|del|di|aan den|nad)[ -]")


def _words(text: str) -> list[str]:
    text = text.casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).translate(_PLAIN_LETTERS)
    return _WORD.findall(_ACCENTS_AND_APOSTROPHES.sub("", text))


def town_key(name: str) -> str:
    """Return what the spellings of one town's name share, so that "St. Louis" equals "Saint Louis"."""
    return " ".join([_SAME_WORDS.get(word, word) for word in _words(name)])


def region_key(name: str) -> str:
    """Return what the spellings of one state or country share, so that "U.S.A." equals "USA"."""
    return "".join(_words(name.replace("&", " and "))).removeprefix("the").replace("saint", "st")


def true_keys(name: str) -> set[str]:
    """Return the keys that count as a town's own name: in full, with umlauts written out, and without its suffix."""
    # A town with two languages is listed as "Donostia / San Sebastián".
    spellings = {name, _SUFFIX.split(name, maxsplit=1)[0], *name.split(" / ")}
    if not name.isascii():
        spellings |= {spelling.casefold().translate(_WRITTEN_OUT) for spelling in spellings}
    return {town_key(spelling) for spelling in spellings}
