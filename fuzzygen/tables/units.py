"""The unit that a heading or a title states."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from fuzzygen.tables.vocabulary import WORDS, listed, marks, plain

_TOKEN = re.compile(r"[$€£¥₹%/]|\d+(?:[,.' ]\d{3})*s?|[^\W\d_]+")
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


def _tokens(text: str) -> list[str]:
    found = []
    for token in _TOKEN.findall(
        re.sub(r"(?i)\bp\.a\.?|co[2₂]e?", lambda m: "pa" * ("." in m[0]), text[:200].replace("¢", " cents "))
    ):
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
    above: dict[str, float] = {}
    below: dict[str, float] = {}
    side, currency, load, others, tokens = above, "", "", 0, _tokens(text)
    for at, token in enumerate(tokens):
        digits = re.sub(r"\D", "", token)
        is_per = token == "/" or (token in marks("per") and at + 1 < len(tokens))
        if is_per and (len(token) > 2 or token in "/je" or tokens[at + 1] in _sizes()):
            side = below
        elif token in _SIGNS or token in _CODES:
            currency = token if token in _CODES else currency or token
        elif token in _sizes():
            dimension, size = _sizes()[token]
            # "Annual" and "a year" say the same.
            (below if dimension == "time" else side)[dimension] = size
        elif digits and (side is below or re.fullmatch("10{3,9}", digits)) and int(digits):
            side["scale"] = float(digits)
        elif side is below and token.removesuffix("s") in marks("load"):
            load = token
        else:
            others += token not in ("%", "in", "en", "em", "of", "de", "x")
    return Unit(above, below, currency, "%" in tokens, "" if "scale" in below else load, not others)


def without_units(words: str) -> list[str]:
    """Plain words, with more and more of the units taken off either end."""
    kept, found = words.split(), []

    def is_unit(word: str) -> bool:
        unit = read(word.upper() if len(word) in (3, 4) else word)
        return bool(unit) or word in marks("per") or word in ("in", "en", "em", "m") or word in marks("load")

    while len(kept) > 1 and (is_unit(kept[-1]) or (kept[-1].isdigit() and kept[-2] in marks("per"))):
        kept.pop()
        found.append(" ".join(kept))
    while len(kept) > 1 and "time" in read(kept[0]).below:
        kept.pop(0)
        found.append(" ".join(kept))
    return found
