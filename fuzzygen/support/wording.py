"""Words numbers, labels and lists for messages and reports, and matches labels that are spelled differently."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import SupportsFloat

# Control characters and direction overrides would let a label redraw the terminal.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_INVISIBLE_MARKS = "\u00ad\u200b\u2060\ufeff"
_FOLDING = {**_FULL_WIDTH_TO_ASCII, **dict.fromkeys(map(ord, _INVISIBLE_MARKS))}

MOST_NAMES_TO_SEARCH = 5000
"""How many of a model's names to give to `did_you_mean`. It may have millions, and a suggestion must be quick."""

_KEPT_ENDING = 8  # characters, of a label that is shortened
_QUOTED_WIDTH = 60
_LEAST_SIMILARITY = 75  # the percentage of their letters that a label and its misspelling have in common
_COMPARED_LENGTH = 80  # characters; the time to compare two labels grows with the product of their lengths
_MOST_SUGGESTIONS = 6

# A solver may give 2999.9999999 for 3000. Rounding down must not turn that into 2999.
_RELATIVE_NOISE = 1e-9
_LAST_PLACE_NOISE = 1e-3  # as a fraction of the last digit that is shown


def printable(text: str) -> str:
    """Return the text with an escape sequence in the place of each character that is unsafe to print."""
    return _UNPRINTABLE.sub(_escaped, text)


def fit_for_cell(text: str) -> str:
    """Return the text as `printable` does, but keep its tabs and line breaks, which a spreadsheet's cell may hold."""
    return _UNPRINTABLE.sub(lambda match: match[0] if match[0] in "\t\n\r" else _escaped(match), text)


def _escaped(match: re.Match[str]) -> str:
    return match[0].encode("unicode_escape").decode()


def shortened_label(label: str, width: int = 40) -> str:
    """Return a printable label of at most this width. Its end is kept, since long labels often differ only there."""
    text = printable(label)
    if len(text) <= width:
        return text
    ending = "…" + text[-_KEPT_ENDING:]
    return text[: width - len(ending)] + ending


def quoted(label: str) -> str:
    """Return a label in double quotes, printable and short enough for a sentence."""
    return f'"{shortened_label(label, _QUOTED_WIDTH)}"'


def format_amount(figure: SupportsFloat) -> str:
    """Format a quantity or a sum of money: with two decimals, more if it is below 100, and none if it is whole.

    Examples:
        >>> [format_amount(value) for value in (1234.5, 1200, 0.012345678, math.inf)]
        ['1,234.50', '1,200', '0.0123457', 'unlimited']
    """
    value = float(figure)
    if not math.isfinite(value):
        return "unlimited" if value > 0 else str(value)
    if abs(value) < 100:
        return f"{value + 0.0:.6g}"  # adding 0.0 turns -0.0 into 0.0
    return f"{value:,.2f}".removesuffix(".00")


def format_rounded(figure: float) -> str:
    """Format an amount for a sentence or a chart, with no decimals if that leaves four digits."""
    return format_amount(round(figure) if abs(figure) >= 1000 else figure)


def format_rounded_down(figure: float) -> str:
    """Format an amount that a report promises, as `format_rounded` does, but drop its decimals by rounding down."""
    if figure >= 1000:
        figure = math.floor(figure * (1 + _RELATIVE_NOISE) + _LAST_PLACE_NOISE)
    return format_rounded(figure)


def rounded_down(level: float, places: int) -> float:
    """Round down a level that a report promises. A solver's noise does not cost it a digit.

    Examples:
        >>> rounded_down(0.519, 2), rounded_down(0.51999999, 2)
        (0.51, 0.52)
    """
    scale = 10.0**places
    return math.floor(level * scale + _LAST_PLACE_NOISE) / scale


def format_exact(value: float) -> str:
    """Format a number with every digit that the user typed."""
    if value == math.inf:
        return "unlimited"
    return f"{value + 0.0:,}".removesuffix(".0")


def format_count(number: int, noun: str, plural: str = "") -> str:
    """Return a number with its noun, such as "1 plant" or "1,200 plants". Give `plural` if it is irregular."""
    if number == 1:
        return f"{number:,} {noun}"
    return f"{number:,} {plural or noun + 's'}"


def format_list(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    """Join items as a sentence does, with the word `last` before the last. Those beyond `most` are only counted.

    Examples:
        >>> format_list(["a", "b", "c"], last="or")
        'a, b or c'
        >>> format_list(["a", "b", "c", "d"], most=2)
        'a, b and 2 more'
    """
    if len(items) > most:
        return f"{', '.join(items[:most])} {last} {len(items) - most:,} more"
    if not items:
        return ""
    leading = ", ".join(items[:-1])
    final = items[-1]
    if leading and final:
        return f"{leading} {last} {final}"
    return leading or final


def fold_label(label: str) -> str:
    """Return the form in which labels are matched, which ignores case, spacing, letter width and invisible marks."""
    composed = unicodedata.normalize("NFC", label)
    words = composed.translate(_FOLDING).casefold().split()
    return " ".join(words)


def closest_label(label: str, known: Iterable[str]) -> str | None:
    """Return the known label of which this one may be a misspelling, or None if none is close."""
    from rapidfuzz import fuzz, process

    spellings = {fold_label(candidate)[:_COMPARED_LENGTH]: candidate for candidate in known if candidate}
    spelling = fold_label(label)[:_COMPARED_LENGTH]
    nearest = process.extractOne(spelling, sorted(spellings), scorer=fuzz.ratio, score_cutoff=_LEAST_SIMILARITY)
    return spellings[nearest[0]] if nearest else None


def did_you_mean(label: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests a close label, or else names some that are known. It starts with a space."""
    candidates = [candidate for candidate in known if candidate]
    meant = closest_label(label, candidates)
    if meant:
        return f" Did you mean {quoted(meant)}?"
    if not candidates:
        return ""
    choices = format_list([quoted(candidate) for candidate in candidates], most=_MOST_SUGGESTIONS, last="or")
    return f" Write one of {choices}."


def natural_order(label: str) -> tuple[list[tuple[int, str]], str]:
    """Return a sort key that puts W2 before W10, whatever the locale."""
    key = []
    # The split gives text and digits by turns.
    for position, part in enumerate(re.split(r"([0-9]+)", fold_label(label))):
        if position % 2:
            digits = part.lstrip("0")
            key.append((len(digits), digits))  # a longer number is larger, and `int` refuses a very long one
        else:
            key.append((0, part))
    return key, label
