"""Numbers as people type them. One cell may have two readings; its column, file and neighbours choose between them."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from fuzzygen.tables.cells.grid import Cell

Style = Literal["point", "comma"]
Readings = tuple[float, float]
"""The value with a decimal point and with a decimal comma, each nan where the text cannot be read that way."""

_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£¥₹₩₱₡₽₺]|S/\.?|USD|EUR|GBP|COP|MXN|CLP|ARS|PEN|BRL|CHF|CAD|AUD|JPY|CNY|INR)"
_DRESSED = re.compile(rf"(?P<sign>[-+]?)\s*{_CURRENCY}?\s*(?P<digits>.*?)\s*{_CURRENCY}?", re.DOTALL)
_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d{2})+,\d{3}|[1-9]\d{0,2}(?: \d{3})+"
_WITH_POINT = re.compile(rf"[-+]?(?:(?:{_GROUPED}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_PLAIN = re.compile(r"\d+(?:\.(?:\d{1,2}|\d{4,}))?", re.ASCII)
_DATE = r"\d+([-/.])\d+\1\d+|(19|20)\d\d-\d\d|\d+/\d+"
_ANGLE = re.compile(
    r"(?P<before>[NSEWO])?\s*(?P<sign>-)?(?P<d>\d+(?:\.\d+)?)\s*[°º:D ]?\s*"
    r"(?:(?<![\d.])(?P<m>\d+(?:\.\d+)?)\s*['\u2032’:M ]?\s*"
    r"(?:(?<![\d.])(?P<s>\d+(?:\.\d+)?)\s*(?:[\"″”]|'')?)?)?\s*(?P<after>[NSEWO])?",
)
_UNIFORM = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " ", "−": "-", "–": "-"})
_SWAPPED = str.maketrans(",.", ".,")


def readings_of(cell: Cell) -> Readings:
    if not isinstance(cell, str):
        return float(cell), float(cell)
    if _PLAIN.fullmatch(cell):
        return float(cell), math.nan if "." in cell else float(cell)
    text = cell.translate(_UNIFORM).strip()
    dressed = _DRESSED.fullmatch(text) if len(text) < 100 else None
    if dressed is None:
        return math.nan, math.nan
    digits = dressed["sign"] + dressed["digits"]
    if digits == "-" and text != "-":
        return 0.0, 0.0  # the accounting format shows zero as "$ -"
    return _with_point(digits), _with_point(digits.translate(_SWAPPED))


def currencies_in(texts: Iterable[str]) -> list[str]:
    return sorted(set(re.findall("[$€£¥₹]", "".join(texts))))


def _with_point(text: str) -> float:
    return float(text.replace(",", "").replace(" ", "")) if _WITH_POINT.fullmatch(text) else math.nan


def styles_shown(readings: Iterable[Readings]) -> set[Style]:
    """The styles that some cell can only be read in."""
    unreadable = {(math.isnan(point), math.isnan(comma)) for point, comma in readings}
    alone: dict[tuple[bool, bool], Style] = {(False, True): "point", (True, False): "comma"}
    return {alone[pattern] for pattern in unreadable if pattern in alone}


def is_figure(cell: Cell) -> bool:
    """Whether it is a number, or a range or a percentage of them."""
    if not isinstance(cell, str) or not all(map(math.isnan, readings_of(cell))):
        return True
    return re.fullmatch(r"[-+$€£]?\s*\d[\d\s.,%±+/–-]*", cell.strip()) is not None and not re.fullmatch(
        _DATE, cell.strip()
    )


def degrees_in(text: str) -> float:
    """Such as 40°25'12"N or W 3.7°; nan if it is not."""
    found = _ANGLE.fullmatch(text.strip().upper().replace(",", "."))
    if found is None or (found["before"] and found["after"]) or max(float(found[part] or 0) for part in "ms") > 60:
        return math.nan
    size = sum(float(found[part] or 0) / 60**place for place, part in enumerate("dms"))
    is_negative = bool(found["sign"]) or (found["before"] or found["after"] or "N") in "SWO"
    return round(-size if is_negative else size, 10)
