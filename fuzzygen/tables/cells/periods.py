"""Reads the labels of periods, such as W9, Q4-2026, ene-27 or 31/01/2026: their order, length and other spellings."""

import calendar
import datetime
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import pairwise

from fuzzygen.tables.vocabulary import WORDS, keywords, month_of, plain

_YEARS_IN: dict[str, float] = {name: entry["size"] for name, entry in WORDS["units"]["time"].items()}
_DAYS_IN_A_YEAR = 364  # 52 weeks, as in words.toml
_STEP_TOLERANCE = 0.1  # relative, so that steps of 28 and of 31 days are both months

_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?: 0?0:00(?::00)?)?", re.ASCII)
_YEAR_FIRST = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?")
_THREE_NUMBERS = re.compile(r"\d+([-/.])\d+\1\d+")
_TIME_OF_DAY = re.compile(r"[ T]\d?\d:.*")
_NUMBERED_MONTH = re.compile(r"(19|20)\d\d[-/.](0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.](20)?[2-9]\d")
# Such as Q4-26, 4Q26 and KW 52/26.
_ENDS_IN_SHORT_YEAR = re.compile(
    r"(?i)[qwmhtsp]\d{1,2}\W*(fy)?\d\d|\d[qht]\W*\d\d|(?:kw|cw|wk|week|w|sem)\W*\d\d?\W+\d\d"
)
_YEAR_DIGITS = 4

_WORDS_FOR_YEAR = {"fy", "y", "yr", "year", "ano", "jahr"}
_WORDS_FOR_QUARTER = {"q", "quarter", "trimestre", "tri", "trim", "quartal"}
_WORDS_FOR_MONTH = {"month", "mes", "mois", "monat"}
_WORDS_FOR_WEEK = {"w", "wk", "week", "kw", "cw", "semana", "semaine"}

_DateReader = Callable[[str], datetime.date | None]


class AmbiguousDatesError(ValueError):
    """An error for dates that depend on whether the day or the month comes first. `label` is one such date."""

    def __init__(self, label: str) -> None:
        super().__init__(label)
        self.label = label


# What a label looks like


def is_year(text: str) -> bool:
    """Return whether a text is a year, such as 2026 or FY2026."""
    return re.fullmatch(r"(?i)(fy ?)?(19|20)\d\d", text) is not None


def is_date(text: str) -> bool:
    """Return whether a text names one day, with or without a time."""
    day = _TIME_OF_DAY.sub("", text)
    if _YEAR_FIRST.fullmatch(day):
        return _read_year_first(day) is not None
    if _YEAR_LAST.fullmatch(day):
        return bool(_read_day_first(day) or _read_month_first(day))
    return len(re.findall(r"\d+", day)) == 2 and _read_named_month(day) is not None


def looks_like_period(label: str) -> bool:
    """Return whether a label is a month, a season, a weekday, or a number with no words but those of time."""
    words = _words(label)
    if _has_digit(label):
        return all(word in keywords("time") or month_of(word) for word in words)
    if len(words) != 1:
        return False
    (word,) = words
    return word in keywords("season") - {"season"} or month_of(word) > 0


def pattern_of(label: str) -> tuple[str, ...]:
    """Return what labels such as W9 and W10, or Jan and Feb, have in common. A year differs from a short number."""
    return tuple(map(_kind_of_part, _words_and_numbers(label)))


def _kind_of_part(part: str) -> str:
    if month_of(part):
        return "month"
    if not part.isdigit():
        return part
    return "year" if len(part) == _YEAR_DIGITS else "0"


def canonical_period(label: str) -> tuple[str, ...]:
    """Return what all spellings of one period have in common, such as Q1 2026 and 2026-Q1, or Jan 2026 and 2026-01."""
    if re.fullmatch(r"[-+]?\d+\.?\d*", label):
        without_padding = re.sub(r"^0+(?=\d)|\.0+$", "", label)
        return (without_padding,)
    parts = [str(month_of(part) or part).lstrip("0") for part in _words_and_numbers(label)]
    is_lone_month = len(parts) == 1 and parts[0].isdigit()
    if not _has_digit(label) and not is_lone_month:
        return "", label.casefold()
    could_be_date = len(parts) >= 3 and "q" not in parts and "w" not in parts
    if could_be_date:
        return tuple(parts)  # only their order tells the day from the month
    return tuple(sorted(parts, key=lambda part: not is_year(part)))


def month_named_by(label: str) -> tuple[int, int] | None:
    """Return the year and month of a label such as `Feb-26` or `2026-02`, or of a month's first or last day."""
    numbers = [int(number) for number in _short_numbers(label)]
    if re.fullmatch(r"(19|20)\d\d[-/](0?[1-9]|1[0-2])", label):
        year, month = numbers
        return year, month
    if re.fullmatch(r"20\d\d-?M?(0[1-9]|1[0-2])", label):
        return int(label[:_YEAR_DIGITS]), int(label[-2:])
    if re.fullmatch(r"(0?[1-9]|1[0-2])[-/.](19|20)\d\d", label):
        month, year = numbers
        return year, month
    is_iso = re.fullmatch(r"\d{4}-\d\d-\d\d", label)
    date = _read_year_first(label) if is_iso else _read_named_month(label)
    if date is None:
        return None
    _, last_day = calendar.monthrange(date.year, date.month)
    return (date.year, date.month) if date.day in (1, last_day) else None


def with_year(part: str, year: str, length: float) -> str:
    """Return one label for a part of a year and its year, which come from two columns.

    `length` is that of the part in years, or 0 if its heading does not tell. A bare number is then a month.
    """
    if not (part and is_year(year)):
        return part
    if not part.isdigit():
        return f"{part} {year}"
    if length == _YEARS_IN["quarter"]:
        return f"{year}-Q{part}"
    if length == _YEARS_IN["week"]:
        return f"{year}-W{part:0>2}"
    return f"{year}-{part:0>2}"


# The order of time


def in_time_order(labels: Sequence[str]) -> list[str] | None:
    """Return distinct labels sorted by time, or None unless they are all numbers, all dates or all of one pattern.

    Raises:
        AmbiguousDatesError: If the order depends on whether the day or the month comes first.
    """
    if not labels:
        return []
    in_order = (
        _sorted_as_dates(labels)
        or _sorted_as_evenly_spaced_months(labels)
        or _sorted_by(labels, _key_of_number)
        or _sorted_by(labels, _read_named_month)
    )
    if in_order:
        return in_order
    patterns = {re.sub(r"[0-9]+", "0", label.casefold()).replace(" ", "") for label in labels}
    return _sorted_by(labels, _key_of_pattern) if len(patterns) == 1 else None


def _sorted_by(
    labels: Sequence[str], key_of: Callable[[str], tuple[float, ...] | datetime.date | None]
) -> list[str] | None:
    """Return the labels sorted by their keys, or None if one has no key or comes twice."""
    keys = {label: key_of(label) for label in labels}
    if len(keys) < len(labels) or None in keys.values():
        return None
    return sorted(labels, key=lambda label: (keys[label], label))


def _sorted_as_dates(labels: Sequence[str]) -> list[str] | None:
    """Sort labels such as 31/01/2026. It need not be known whether the day is first, if the order is the same."""
    if not all(map(_YEAR_LAST.fullmatch, labels)):
        return None
    if_day_first = _sorted_by(labels, _read_day_first)
    if_month_first = _sorted_by(labels, _read_month_first)
    if if_day_first and if_month_first and if_day_first != if_month_first:
        _refuse_ambiguous_dates(labels)
    return if_day_first or if_month_first


def _sorted_as_evenly_spaced_months(labels: Sequence[str]) -> list[str] | None:
    """Sort labels such as 12/26 and 01/27. They could be days of a month, so only even steps are believed."""
    months = {}
    for label in labels:
        match = re.fullmatch(r"(?P<month>0?[1-9]|1[0-2])[-/](?P<year>[2-9]\d)", label)
        if match is None or label in months:
            return None
        months[label] = 12 * int(match["year"]) + int(match["month"])
    if len(set(_steps(months.values()))) != 1:
        return None
    return sorted(labels, key=lambda label: (months[label], label))


def _key_of_number(label: str) -> tuple[float, ...] | None:
    """Return the sort key of a number. One such as 2026.10 or 10.2026 is a year and a month."""
    year_first = re.fullmatch(r"(?P<year>(?:19|20)\d\d)\.(?P<month>\d{1,2})", label, re.ASCII)
    match = year_first or re.fullmatch(r"(?P<month>0?[1-9]|1[0-2])\.(?P<year>20\d\d)", label)
    if match:
        return float(match["year"]), float(match["month"])
    if re.fullmatch(r"[-+]?\d{1,15}(\.\d+)?", label, re.ASCII):
        return (float(label),)
    return None


def _key_of_pattern(label: str) -> tuple[float, ...] | None:
    """Return the numbers in a label, with a closing year moved to the front: `Q4-2026` comes before `Q1-2027`."""
    numbers = re.findall(r"[0-9]{1,15}", label)
    if not numbers:
        return None
    ends_in_year = len(numbers[-1]) == _YEAR_DIGITS or _ENDS_IN_SHORT_YEAR.fullmatch(label)
    if ends_in_year and len(numbers[0]) < _YEAR_DIGITS:
        numbers.insert(0, numbers.pop())
    return tuple(map(float, numbers))


# Lengths and steps


def length_of_period(label: str) -> float | None:
    """Return the length of a period in years, or None if its label alone does not tell."""
    words = set(_words(label))
    numbers = re.findall(r"\d+", label)
    if is_year(label) or (words and words <= _WORDS_FOR_YEAR and len(numbers) == 1):
        return 1.0
    if numbers and words & _WORDS_FOR_QUARTER:
        return _YEARS_IN["quarter"]
    if numbers and words & _WORDS_FOR_WEEK:
        return _YEARS_IN["week"]
    is_named_month = any(map(month_of, words)) and len(numbers) < 2  # with two numbers, it is a day
    if is_named_month or _NUMBERED_MONTH.fullmatch(label) or (numbers and words & _WORDS_FOR_MONTH):
        return _YEARS_IN["month"]
    return None


def common_length(labels: Sequence[str]) -> float | None:
    """Return the length in years that all these periods share, or None if they differ or do not tell.

    Dates tell it by the steps between them, so they must be in order.
    """
    lengths = {length_of_period(label) for label in labels}
    if lengths != {None}:
        return lengths.pop() if len(lengths) == 1 else None
    if len(labels) < 2 or not all(map(_THREE_NUMBERS.fullmatch, labels)):
        return None
    for read in _read_year_first, _read_day_first, _read_month_first:
        dates = [date for date in map(read, labels) if date]
        if len(dates) < len(labels):
            continue
        steps = [(later - earlier).days for earlier, later in pairwise(dates)]
        for length in _YEARS_IN.values():
            if all(abs(days / _DAYS_IN_A_YEAR / length - 1) < _STEP_TOLERANCE for days in steps):
                return length
    return None


def steps_between(labels: Collection[str]) -> list[int]:
    """Return how many weeks, months, quarters or years each period is after the one before, or nothing if unclear."""
    serials = [_serial_number(label) for label in labels]
    if None in serials or len({length_of_period(label) for label in labels}) > 1:
        return []
    return _steps({serial for serial in serials if serial is not None})


def _steps(serials: Iterable[int]) -> list[int]:
    return [later - earlier for earlier, later in pairwise(sorted(serials))]


def _serial_number(label: str) -> int | None:
    """Return a number that grows by 1 from each week, month, quarter or year to the next."""
    numbers = [int(number) for number in _short_numbers(label)]
    if re.fullmatch(r"[12]\d{3}-W(0[1-9]|[1-4]\d|5[0-3])", label):
        first_monday = datetime.date.fromisocalendar(numbers[0], week=1, day=1)
        return first_monday.toordinal() // 7 + numbers[1]
    if re.fullmatch(r"\d{4}-Q[1-4]", label):
        return 4 * numbers[0] + numbers[1]
    if is_year(label):
        return numbers[0]
    year_and_month = None if is_date(label) else month_named_by(label)
    if year_and_month is None:
        return None
    year, month = year_and_month
    return 12 * year + month


# Dates


def periods_containing(labels: Sequence[str], span: str, *, day_first: bool | None) -> list[str | None]:
    """Return the label of the week, month, quarter or year that each date is in, or None for what is no date.

    Raises:
        AmbiguousDatesError: If `day_first` is None, and the dates do not settle it though it matters.
    """
    texts = [_TIME_OF_DAY.sub("", label) for label in labels]
    if day_first is None:
        day_first = _is_day_first([text for text in texts if _YEAR_LAST.fullmatch(text)])
    read_year_last = _read_day_first if day_first else _read_month_first
    dates = (_read_date(text, read_year_last) for text in texts)
    return [_period_containing(date, span) if date else None for date in dates]


def _is_day_first(texts: Sequence[str]) -> bool:
    """Return whether dates that end in their year start with their day. They do, unless only the month fits."""
    day_fits = all(map(_read_day_first, texts))
    month_fits = all(map(_read_month_first, texts))
    if day_fits and month_fits:
        _refuse_ambiguous_dates(texts)
    return day_fits or not month_fits


def _refuse_ambiguous_dates(texts: Sequence[str]) -> None:
    """Raise an error for the first date that changes when its day and its month are swapped, if any does."""
    for text in texts:
        if _read_day_first(text) != _read_month_first(text):
            raise AmbiguousDatesError(text)


def _period_containing(date: datetime.date, span: str) -> str:
    if span == "week":
        iso = date.isocalendar()
        return f"{iso.year}-W{iso.week:02}"
    if span == "month":
        return f"{date:%Y-%m}"
    if span == "quarter":
        return f"{date.year}-Q{(date.month + 2) // 3}"
    return str(date.year)


def _read_date(text: str, read_year_last: _DateReader) -> datetime.date | None:
    if _YEAR_FIRST.fullmatch(text):
        return _read_year_first(text)
    if _YEAR_LAST.fullmatch(text):
        return read_year_last(text)
    return _read_named_month(text)


def _read_year_first(label: str) -> datetime.date | None:
    year, month, day = _first_three_numbers(label)
    return _date(year, month, day)


def _read_day_first(label: str) -> datetime.date | None:
    day, month, year = _first_three_numbers(label)
    return _date(year, month, day)


def _read_month_first(label: str) -> datetime.date | None:
    month, day, year = _first_three_numbers(label)
    return _date(year, month, day)


def _read_named_month(label: str) -> datetime.date | None:
    """Return the first day of a label such as `Jan 2026`, `ene-26` or `5 March 2026`.

    A month with no year has no place in time, since a planning year may start in July.
    """
    words = [word for word in _words(label) if word != "de"]
    numbers = _short_numbers(label)
    if len(words) != 1 or not month_of(words[0]) or len(numbers) not in (1, 2):
        return None
    if len(numbers[0]) == _YEAR_DIGITS:
        numbers.reverse()
    day = int(numbers[0]) if len(numbers) == 2 else 1
    return _date(int(numbers[-1]), month_of(words[0]), day)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    """Return a date, or None if there is no such day. A year of two digits is in this century."""
    if year < 100:
        year += 2000
    try:
        return datetime.date(year, month, day)
    except (ValueError, OverflowError):
        return None


# The parts of a label


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W\d]+", plain(label))


def _words_and_numbers(label: str) -> list[str]:
    return re.findall(r"[0-9]+|[^\W\d]+", plain(label))


def _short_numbers(label: str) -> list[str]:
    """Return the runs of digits in a label, cut so that none is longer than a year."""
    return re.findall(r"[0-9]{1,4}", label)


def _first_three_numbers(label: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", label)[:3]]


def _has_digit(label: str) -> bool:
    return any(char.isdigit() for char in label)
