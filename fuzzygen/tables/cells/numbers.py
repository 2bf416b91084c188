"""Reads numbers as people type them, with currencies, groups of thousands and either decimal mark.

One cell may have two readings. `values.py` chooses between them.
"""

import math
import re
from collections.abc import Iterable
from typing import Literal

from fuzzygen.tables.cells.grid import Cell

DecimalMark = Literal["point", "comma"]

Readings = tuple[float, float]
"""The value with a decimal point and with a decimal comma, each nan where the text cannot be read that way.

It is a bare tuple because one is made for each distinct cell, and there may be a million.
"""

_CURRENCY = r"(?:[A-Z]{0,3}\$|[€£¥₹₩₱₡₽₺]|S/\.?|USD|EUR|GBP|COP|MXN|CLP|ARS|PEN|BRL|CHF|CAD|AUD|JPY|CNY|INR)"
_WITH_CURRENCY = re.compile(rf"(?P<sign>[-+]?)\s*{_CURRENCY}?\s*(?P<digits>.*?)\s*{_CURRENCY}?", re.DOTALL)
# Thousands as in 1,234,567, or 12,34,567 in India, or 1 234 567.
_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d{2})+,\d{3}|[1-9]\d{0,2}(?: \d{3})+"
_WITH_POINT = re.compile(rf"[-+]?(?:(?:{_GROUPED}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
# The usual case, which is read quickly. Three decimals are left out, since they could be a group of thousands.
_UNAMBIGUOUS = re.compile(r"\d+(?:\.(?:\d{1,2}|\d{4,}))?", re.ASCII)
_DIGITS_AND_SIGNS = re.compile(r"[-+$€£]?\s*\d[\d\s.,%±+/–-]*")
_DATE = re.compile(r"\d+([-/.])\d+\1\d+|(19|20)\d\d-\d\d|\d+/\d+")
_ANGLE = re.compile(
    r"(?P<before>[NSEWO])?\s*(?P<sign>-)?(?P<degrees>\d+(?:\.\d+)?)\s*[°º:D ]?\s*"
    r"(?:(?<![\d.])(?P<minutes>\d+(?:\.\d+)?)\s*['\u2032’:M ]?\s*"
    r"(?:(?<![\d.])(?P<seconds>\d+(?:\.\d+)?)\s*(?:[\"″”]|'')?)?)?\s*(?P<after>[NSEWO])?",
)
_NEGATIVE_DIRECTIONS = ("S", "W", "O")  # O is west in Spanish, Portuguese and French
_ANGLE_DECIMALS = 10  # far below a millimetre, so rounding removes only the noise of dividing by 60

_TO_ASCII = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2009": " ", "'": " ", "’": " ", "−": "-", "–": "-"})
_SWAP_MARKS = str.maketrans(",.", ".,")
_TOO_LONG_FOR_A_NUMBER = 100  # characters; the patterns would be slow on a long text


def readings_of(cell: Cell) -> Readings:
    """Return a cell's value with a decimal point, and with a decimal comma."""
    if not isinstance(cell, str):
        return float(cell), float(cell)
    if _UNAMBIGUOUS.fullmatch(cell):
        number = float(cell)
        return (number, math.nan) if "." in cell else (number, number)
    text = cell.translate(_TO_ASCII).strip()
    match = _WITH_CURRENCY.fullmatch(text) if len(text) < _TOO_LONG_FOR_A_NUMBER else None
    if match is None:
        return math.nan, math.nan
    digits = match["sign"] + match["digits"]
    if digits == "-" and text != "-":
        return 0.0, 0.0  # the accounting format shows zero as "$ -"
    return _read_with_point(digits), _read_with_point(digits.translate(_SWAP_MARKS))


def _read_with_point(text: str) -> float:
    if not _WITH_POINT.fullmatch(text):
        return math.nan
    return float(text.replace(",", "").replace(" ", ""))


def currencies_in(texts: Iterable[str]) -> list[str]:
    """Return the different signs of currencies in some texts, sorted."""
    return sorted(set(re.findall("[$€£¥₹]", "".join(texts))))


def decimal_marks_shown(readings: Iterable[Readings]) -> set[DecimalMark]:
    """Return each decimal mark that is the only one with which some cell can be read."""
    failures = {(math.isnan(point), math.isnan(comma)) for point, comma in readings}
    shown: set[DecimalMark] = set()
    for fails_with_point, fails_with_comma in failures:
        if fails_with_point != fails_with_comma:
            shown.add("comma" if fails_with_point else "point")
    return shown


def is_figure(cell: Cell) -> bool:
    """Return whether a cell is a number, a range or a percentage. A date is none of these."""
    if not isinstance(cell, str):
        return True
    if not all(map(math.isnan, readings_of(cell))):
        return True
    text = cell.strip()
    return bool(_DIGITS_AND_SIGNS.fullmatch(text)) and not _DATE.fullmatch(text)


def degrees_in(text: str) -> float:
    """Return the degrees of an angle such as 40°25'12"N or W 3.7°, or nan if the text is no angle."""
    angle = _ANGLE.fullmatch(text.strip().upper().replace(",", "."))
    if angle is None or (angle["before"] and angle["after"]):
        return math.nan
    minutes = float(angle["minutes"] or 0)
    seconds = float(angle["seconds"] or 0)
    if max(minutes, seconds) > 60:
        return math.nan
    degrees = sum([float(angle["degrees"]), minutes / 60, seconds / 3600])
    direction = angle["before"] or angle["after"]
    if angle["sign"] or direction in _NEGATIVE_DIRECTIONS:
        degrees = -degrees
    return round(degrees, _ANGLE_DECIMALS)
