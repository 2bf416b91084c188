"""Numbers, labels and lists as they appear in sentences."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import SupportsFloat

# Control characters and direction overrides would let a label redraw the terminal.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width letters and digits
_SAME = {**_NARROW, **dict.fromkeys(map(ord, "\u00ad\u200b\u2060\ufeff"))}  # and marks that take no room
_CLOSE = 75  # percent of the letters of two labels that they must have in common


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def fit_for_cell(text: str) -> str:
    """As `printable`, but a spreadsheet's cell may hold tabs and line breaks."""
    return _UNPRINTABLE.sub(lambda match: match[0] if match[0] in "\t\n\r" else printable(match[0]), text)


def short(label: str, width: int = 40) -> str:
    """A label fit for a sentence. The end is kept, since long labels often differ only there."""
    text = printable(label)
    return text if len(text) <= width else f"{text[: width - 9]}…{text[-8:]}"


def quoted(label: str) -> str:
    return f'"{short(label, 60)}"'


def amount(figure: SupportsFloat) -> str:
    """A quantity or a sum of money: two decimals, more where it is small, none where it is whole."""
    value = float(figure)
    if not math.isfinite(value):
        return "unlimited" if value > 0 else str(value)
    if abs(value) < 100:
        return f"{value + 0.0:.6g}"
    return f"{value:,.2f}".removesuffix(".00")


def rough(figure: float) -> str:
    """For a sentence or a chart: whole, if that leaves four digits."""
    return amount(round(figure) if abs(figure) >= 1000 else figure)


def rough_below(figure: float) -> str:
    """As `rough`, for a figure that is promised: it is never rounded up by more than a solver's noise."""
    return rough(math.floor(figure * (1 + 1e-9) + 1e-3) if figure >= 1000 else figure)


def rounded_down(level: float, places: int) -> float:
    """For a level that is promised. A solver's last-place noise does not cost it a digit."""
    return math.floor(level * 10.0**places + 1e-3) / 10.0**places


def exact(value: float) -> str:
    """A number with every digit that the user typed."""
    return "unlimited" if value == math.inf else f"{value + 0.0:,}".removesuffix(".0")


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    if len(items) > most:
        return f"{', '.join(items[:most])} {last} {len(items) - most:,} more"
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def folded(label: str) -> str:
    """What two spellings of one label have in common."""
    return " ".join(unicodedata.normalize("NFC", label).translate(_SAME).casefold().split())


def closest(label: str, known: Iterable[str]) -> str | None:
    """Return the known label that this one is a slip for, if any is really close."""
    from rapidfuzz import fuzz, process

    spellings = {folded(candidate)[:80]: candidate for candidate in known if candidate}
    nearest = process.extractOne(folded(label)[:80], sorted(spellings), scorer=fuzz.ratio, score_cutoff=_CLOSE)
    return spellings[nearest[0]] if nearest else None


def did_you_mean(label: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests a close label, or else names some that are known. It starts with a space."""
    labels = [candidate for candidate in known if candidate]
    meant = closest(label, labels)
    if meant:
        return f" Did you mean {quoted(meant)}?"
    return f" Write one of {listing([quoted(one) for one in labels], 6, 'or')}." if labels else ""


def natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts W2 before W10, whatever the locale."""
    parts = re.split(r"([0-9]+)", folded(label))
    digits = [(len(part.lstrip("0")), part.lstrip("0")) if i % 2 else (0, part) for i, part in enumerate(parts)]
    return digits, label
