"""Reads the unit that a heading or a title states, such as "Fixed cost (k€ per year)".

The text is cut into tokens, which are read as a fraction: whatever follows "per" or "/" goes below the line. The units
and their sizes are in `words.toml`.
"""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

from fuzzygen.tables.vocabulary import LONGEST_TEXT, WORDS, keywords, plain, words_in

_TOKEN = re.compile(r"[$€£¥₹%/(]|\d+(?:[,.' ]\d{3})*s?|[^\W\d_]+")
# A currency's code with a scale attached, such as kEUR, TEUR or USDm.
_SCALED_CODE = re.compile(r"(?i)^(?P<prefix>k|m|mn|mm|t|bn)?(?P<code>[a-z]{3})(?P<suffix>k|m|mn|mm|bn)?$")
_SCALE_FOR_LETTER = {"t": "k", "m": "million"}  # beside a currency, these are no tonnes and no metres
_LOWER_CASE_CODES = ("usd", "eur", "gbp")  # other codes must be capitals, since "pen" and "try" are words

_CODES_FOR_SIGN = {sign: frozenset(codes.split()) for sign, codes in WORDS["currencies"].items()}
_CODES = frozenset().union(*_CODES_FOR_SIGN.values())

_WORDS_FOR_IN = ("in", "en", "em")
_JOINING_TOKENS = ("%", *_WORDS_FOR_IN, "of", "de", "x")


@dataclass(frozen=True)
class Unit:
    """A unit is a fraction, such as thousands of euros for each tonne and year. It is false if nothing was stated.

    Attributes:
        above: The size of the unit of each dimension above the line, such as {"scale": 1000}.
        below: The same for those below the line, such as {"mass": 1000, "time": 1}. Time is always here.
        currency: A code or a sign.
        is_percent: Whether the text has a percent sign.
        load: What a figure is for each of, where that has no size, such as a truck.
        is_whole_text: Whether the text said nothing else.
    """

    above: dict[str, float] = field(default_factory=dict)
    below: dict[str, float] = field(default_factory=dict)
    currency: str = ""
    is_percent: bool = False
    load: str = ""
    is_whole_text: bool = False

    def __bool__(self) -> bool:
        return bool(self.above or self.below or self.currency or self.is_percent or self.load)

    @property
    def per_length(self) -> bool:
        """Whether the figure is for each km or mile."""
        return "length" in self.below


class _Measure(NamedTuple):
    """What the name of a unit stands for, such as a mass of 1000 kg."""

    dimension: str
    size: float


@cache
def _measures() -> dict[str, _Measure]:
    """Return the measure of each plain word. The last entry for a word wins, so "miles" is a length."""
    measures = {}
    for dimension, entries in WORDS["units"].items():
        for name, entry in entries.items():
            for word in (name, *words_in(entry)):
                measures[plain(word)] = _Measure(dimension, float(entry["size"]))
    return measures


def is_currency(text: str) -> bool:
    """Return whether a text is a currency's code or sign, or is blank."""
    return text in _CODES_FOR_SIGN or text in _CODES


def currency_codes(currency: str) -> frozenset[str]:
    """Return the codes that a currency's sign or code may stand for."""
    return _CODES_FOR_SIGN.get(currency) or frozenset([currency])


@lru_cache(maxsize=4096)
def read(text: str) -> Unit:
    """Return the unit that a heading or a title states."""
    above: dict[str, float] = {}
    below: dict[str, float] = {}
    side = above
    currency = ""
    load = ""
    has_other_words = False
    tokens = _tokens(text)
    for position, token in enumerate(tokens):
        if token == "(":
            side = above if _bracket_starts_new_unit(tokens[position + 1 :], below) else side
        elif _means_per(tokens, position):
            side = below
        elif is_currency(token):
            currency = token if token in _CODES else currency or token  # a code says more than a sign
        elif token in _measures():
            dimension, size = _measures()[token]
            # "Annual" and "per year" say the same.
            target = below if dimension == "time" else side
            target[dimension] = size
        elif _is_scale(token, tokens[:position], is_below=side is below):
            side["scale"] = float(_digits_of(token))
        elif side is below and _is_load(token):
            load = token
        elif token not in _JOINING_TOKENS:
            has_other_words = True
    return Unit(
        above=above,
        below=below,
        currency=currency,
        is_percent="%" in tokens,
        load="" if "scale" in below else load,  # "per truck of 24" has a size after all
        is_whole_text=not has_other_words,
    )


def _means_per(tokens: list[str], position: int) -> bool:
    """Return whether a token starts what is below the line. "A" does so only before a unit, as in "a year"."""
    token = tokens[position]
    if token == "/":
        return True
    if token not in keywords("per") or position + 1 == len(tokens):
        return False
    return token not in ("a", "an") or tokens[position + 1] in _measures()


def _is_load(token: str) -> bool:
    return token.removesuffix("s") in keywords("load")


def _digits_of(token: str) -> str:
    return re.sub(r"\D", "", token)


def _is_scale(token: str, before: list[str], *, is_below: bool) -> bool:
    """Return whether a token is a scale, as in "per 100", and not a year or a version, as in "per unit 2026"."""
    digits = _digits_of(token)
    if re.fullmatch("10{3,9}", digits):
        return True
    if not digits or not is_below or re.fullmatch(r"20[1-9]\d", digits):
        return False
    previous = before[-1]
    is_announced = previous in ("/", "(", "of", "de") or previous in keywords("per") or _is_load(previous)
    return is_announced and int(digits) > 0


def _bracket_starts_new_unit(inside: list[str], below: dict[str, float]) -> bool:
    """Return whether a bracket gives the figure's unit, as in "per km (cents)", and not as in "per truck (24 t)"."""
    first = inside[0] if inside else ""
    is_scale = first in _measures() and _measures()[first].dimension == "scale"
    return is_scale or is_currency(first) or below.keys() == {"time"}


def _tokens(text: str) -> list[str]:
    """Return a text's plain words, numbers and signs. The codes of currencies are in capitals."""
    tokens = []
    for token in _TOKEN.findall(_spelt_out(text)):
        tokens += _code_and_scale(token) or [plain(token) or token]
    return [_meaning_in_context(tokens, position) for position in range(len(tokens))]


def _spelt_out(text: str) -> str:
    """Return a text with its units as separate words, and without what only looks like a unit."""
    text = re.sub(r"\b0?[1-9]\d*(?:/\d+)+", " ", text[:LONGEST_TEXT])  # the slashes of a date do not mean "per"
    text = text.replace("¢", " cents ")
    text = re.sub(r"\bT(?=€)|\b[kK](?=[Uu]nits\b|pcs\b)", "k ", text)  # T€ and kUnits
    text = re.sub(r"(?i)\bp\.a\.?|/ ?a\b(?! \w)", " pa", text)  # per annum
    text = re.sub(r"(?i)co[2₂]e?", "", text)
    return re.sub(r"(?<=[A-Za-z][a-z]{2})(?=[A-Z])", " ", text)  # TransitDays


def _code_and_scale(token: str) -> list[str]:
    """Return the currency's code in a token such as kEUR, followed by its scale if any. Other tokens give nothing."""
    match = _SCALED_CODE.match(token)
    if match is None:
        return []
    code = match["code"]
    if code not in _CODES and code not in _LOWER_CASE_CODES:
        return []
    scale = (match["prefix"] or match["suffix"] or "").lower()
    if not scale:
        return [code.upper()]
    return [code.upper(), _SCALE_FOR_LETTER.get(scale, scale)]


def _meaning_in_context(tokens: list[str], position: int) -> str:
    """Return a token, or the word for the scale that its neighbours show it to be."""
    token = tokens[position]
    previous = tokens[position - 1] if position else None
    following = tokens[position + 1] if position + 1 < len(tokens) else None
    if token in ("p", "c", "ct") and following in ("/", "per"):
        return "cents"
    if token == "m" and any(is_currency(other) for other in (previous, following) if other):
        return "million"
    if token == "miles":
        # In Spanish it means thousands, as in "miles de euros".
        seems_spanish = following == "de" or previous == "en" or any(map(is_currency, tokens))
        if seems_spanish and {"per", "/"}.isdisjoint(tokens[:position]):
            return "thousand"
    return token


def goods_in(heading: str) -> str:
    """Return in the singular the unit of goods with no known size, such as the pallet, that a heading names, or ""."""
    words = plain(heading).split()
    # "Low case" and "Base case" are no cases of goods.
    ends_in_case = len(words) > 1 and words[-1] == "case"
    if ends_in_case and words[-2] not in keywords("per") and not re.search("[(/]", heading):
        return ""
    for word in [*words, *_unknown_words_of_unit(heading)]:
        singular = word if word in keywords("goods") else re.sub(r"(?<=x)es$|s$", "", word)
        if singular in keywords("goods"):
            return singular
    return ""


def unknown_unit_in(heading: str) -> str:
    """Return the one word in a heading's brackets, or after its "per", that may be a unit but is unknown, or ""."""
    words = _unknown_words_of_unit(heading)
    if len(words) != 1 or _is_load(words[0]):
        return ""
    from babel.numbers import is_currency as is_iso_code

    return "" if is_iso_code(words[0].upper()) else words[0]


def _unknown_words_of_unit(heading: str) -> list[str]:
    """Return the words in a heading's brackets, or after its "per", that are no unit which can be applied."""
    in_brackets = " ".join(re.findall(r"[(\[](.*?)[)\]]", heading[:LONGEST_TEXT]))
    after_per = " ".join(re.findall(r" per (\w+)$", plain(heading)))
    words = []
    for token in _tokens(in_brackets or after_per):
        is_known = token in _measures() or is_currency(token)
        is_harmless = token in keywords("per", "harmless") or token in _WORDS_FOR_IN
        if token.isalpha() and not is_known and not is_harmless:
            words.append(token)
    return words


def without_units(words: str) -> list[str]:
    """Return shorter and shorter forms of some plain words, as units are taken off the end and then off the start.

    For "annual cost per 100 kg", the last two are "annual cost" and "cost".
    """
    kept = words.split()
    shortened = []
    while len(kept) > 1 and (_is_part_of_unit(kept[-1]) or (kept[-1].isdigit() and kept[-2] in keywords("per"))):
        kept.pop()
        shortened.append(" ".join(kept))
    while len(kept) > 1 and "time" in read(kept[0]).below:
        kept.pop(0)
        shortened.append(" ".join(kept))
    return shortened


def _is_part_of_unit(word: str) -> bool:
    # A plain word has lost the capitals by which a code such as CHF or MCHF is known.
    could_be_code = len(word) in (3, 4)
    if read(word.upper() if could_be_code else word):
        return True
    return word in keywords("per", "load") or word in (*_WORDS_FOR_IN, "m") or bool(goods_in(word))
