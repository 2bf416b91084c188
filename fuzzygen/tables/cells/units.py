"""The unit that a heading or a title states."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from fuzzygen.tables.vocabulary import WORDS, listed, marks, plain

_TOKEN = re.compile(r"[$€£¥₹%/(]|\d+(?:[,.' ]\d{3})*s?|[^\W\d_]+")
_GLUED = re.compile(r"(?i)^(k|m|mn|mm|t|bn)?([a-z]{3})(k|m|mn|mm|bn)?$")
_SIGNS = {sign: frozenset(codes.split()) for sign, codes in WORDS["currencies"].items()}
_CODES = frozenset().union(*_SIGNS.values())


@dataclass(frozen=True)
class Unit:
    """Such as thousands of euros for each tonne and year. `above` and `below` hold a size for each dimension."""

    above: dict[str, float] = field(default_factory=dict)
    below: dict[str, float] = field(default_factory=dict)
    currency: str = ""  # a code or a sign
    is_percent: bool = False
    load: str = ""  # what a figure is for each of, where that has no size: a truck, say
    is_whole_text: bool = False  # whether the text said nothing else

    def __bool__(self) -> bool:
        return bool(self.above or self.below or self.currency or self.is_percent or self.load)

    @property
    def per_length(self) -> bool:
        return "length" in self.below


def is_currency(text: str) -> bool:
    """Whether a text is a currency's code or sign, or is blank."""
    return text in _SIGNS or text in _CODES


def could_be(currency: str) -> frozenset[str]:
    return _SIGNS.get(currency) or frozenset([currency])


@cache
def _sizes() -> dict[str, tuple[str, float]]:
    """In English, miles are a length and not thousands."""
    dimensions = WORDS["units"].items()
    return {
        plain(word): (dimension, float(entry["size"]))
        for dimension, entries in dimensions
        for name, entry in entries.items()
        for word in (name, *listed(entry))
    }


def _as_words(text: str) -> str:
    """Part the words of TransitDays, T€ and kUnits, and take out dates, whose slashes are no "per"."""
    spelt = re.sub(r"\b0?[1-9]\d*(?:/\d+)+", " ", text[:200]).replace("¢", " cents ")
    spelt = re.sub(r"\bT(?=€)|\b[kK](?=[Uu]nits\b|pcs\b)", "k ", spelt)
    spelt = re.sub(r"(?i)\bp\.a\.?|/ ?a\b(?! \w)", " pa", spelt)
    spelt = re.sub(r"(?i)co[2₂]e?", "", spelt)
    return re.sub(r"(?<=[A-Za-z][a-z]{2})(?=[A-Z])", " ", spelt)


def _tokens(text: str) -> list[str]:
    found = []
    for token in _TOKEN.findall(_as_words(text)):
        glued = _GLUED.match(token)
        if glued and glued[2].upper() in _CODES and (glued[2].isupper() or glued[2] in ("usd", "eur", "gbp")):
            prefix = (glued[1] or glued[3] or "").lower()
            found += [glued[2].upper(), *([{"t": "k", "m": "million"}.get(prefix, prefix)] if prefix else [])]
        else:
            found.append(plain(token) or token)
    money = [token in _SIGNS or token in _CODES for token in found]
    for at, token in enumerate(found):
        if token in ("p", "c", "ct") and found[at + 1 : at + 2] in (["/"], ["per"]):
            found[at] = "cents"
        elif token == "m" and any(money[max(at - 1, 0) : at + 2]):
            found[at] = "million"
        elif token == "miles" and (any(money) or found[at + 1 : at + 2] == ["de"] or found[at - 1 : at] == ["en"]):
            found[at] = token if {"per", "/"} & set(found[:at]) else "thousand"
    return found


@lru_cache(maxsize=4096)
def read(text: str) -> Unit:
    """Return the unit that a heading or a title states."""
    above: dict[str, float] = {}
    below: dict[str, float] = {}
    side = above
    currency = ""
    load = ""
    others = 0
    tokens = _tokens(text)
    for at, token in enumerate(tokens):
        digits = re.sub(r"\D", "", token)
        is_per = token == "/" or (token in marks("per") and at + 1 < len(tokens))
        if token == "(":
            side = above if _starts_anew(tokens[at + 1 :], below) else side
        elif is_per and (len(token) > 2 or token in "/je" or tokens[at + 1] in _sizes()):
            side = below
        elif token in _SIGNS or token in _CODES:
            currency = token if token in _CODES else currency or token
        elif token in _sizes():
            dimension, size = _sizes()[token]
            # "Annual" and "a year" say the same.
            (below if dimension == "time" else side)[dimension] = size
        elif digits and _is_a_size(digits, tokens[:at], is_below=side is below):
            side["scale"] = float(digits)
        elif side is below and token.removesuffix("s") in marks("load"):
            load = token
        else:
            others += token not in ("%", "in", "en", "em", "of", "de", "x")
    return Unit(above, below, currency, "%" in tokens, "" if "scale" in below else load, not others)


def _is_a_size(digits: str, before: list[str], *, is_below: bool) -> bool:
    """Whether a number is a scale, as in "per 100", and not a year or a version, as in "per unit 2026"."""
    if re.fullmatch("10{3,9}", digits):
        return True
    is_year = re.fullmatch(r"20[1-9]\d", digits) is not None
    last = before[-1] if before else ""
    is_announced = last in ("/", "(", "of", "de") or last in marks("per") or last.removesuffix("s") in marks("load")
    return is_below and int(digits) > 0 and not is_year and is_announced


def _starts_anew(tokens: list[str], below: dict[str, float]) -> bool:
    """Whether a bracket gives the figure's own unit, as in "per km (cents)", and not as in "per truck (24 t)"."""
    first = tokens[0] if tokens else ""
    is_scale = _sizes().get(first, ("",))[0] == "scale"
    return is_scale or is_currency(first) or below.keys() == {"time"}


def _words_of_unit(heading: str) -> list[str]:
    """Return the words in a heading's brackets, or after its "per", that are no unit which can be applied."""
    said = " ".join(re.findall(r"[(\[](.*?)[)\]]", heading[:200]))
    after_per = re.findall(r" per (\w+)$", plain(heading))
    tokens = _tokens(said or " ".join(after_per))
    is_known = [token in _sizes() or token in _SIGNS or token in _CODES or not token.isalpha() for token in tokens]
    words = [token for token, known in zip(tokens, is_known, strict=True) if not known]
    return [word for word in words if word not in marks("per", "harmless") and word not in ("in", "en", "em")]


def goods_in(heading: str) -> str:
    """Return the unit of goods with no known size, such as the pallet, that a heading names. It is singular."""
    words = plain(heading).split()
    # "Low case" and "Base case" are no cases of goods.
    if words[-1:] == ["case"] and len(words) > 1 and words[-2] not in marks("per") and not re.search("[(/]", heading):
        return ""
    for word in [*words, *_words_of_unit(heading)]:
        singular = word if word in marks("goods") else re.sub(r"(?<=x)es$|s$", "", word)
        if singular in marks("goods"):
            return singular
    return ""


def unknown_unit_in(heading: str) -> str:
    """Return a word in a heading's brackets that may be a unit, though it is not a known one."""
    words = _words_of_unit(heading)
    if len(words) != 1 or words[0].removesuffix("s") in marks("load"):
        return ""
    from babel.numbers import is_currency as is_iso_code

    return "" if is_iso_code(words[0].upper()) else words[0]


def without_units(words: str) -> list[str]:
    """Plain words, with more and more of the units taken off either end."""
    kept, found = words.split(), []

    def is_unit(word: str) -> bool:
        unit = read(word.upper() if len(word) in (3, 4) else word)
        return (
            bool(unit)
            or word in marks("per")
            or word in ("in", "en", "em", "m")
            or bool(goods_in(word))
            or word in marks("load")
        )

    while len(kept) > 1 and (is_unit(kept[-1]) or (kept[-1].isdigit() and kept[-2] in marks("per"))):
        kept.pop()
        found.append(" ".join(kept))
    while len(kept) > 1 and "time" in read(kept[0]).below:
        kept.pop(0)
        found.append(" ".join(kept))
    return found
