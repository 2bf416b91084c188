"""The order of time among period labels."""

import datetime
import re
from collections.abc import Callable, Sequence

from fuzzygen.tables.spec import plain

_MONTH_NAMES = (
    "january jan enero ene, february feb febrero, march mar marzo, april apr abril abr, may mayo, june jun junio, "
    "july jul julio, august aug agosto ago, september sep sept septiembre set, october oct octubre, "
    "november nov noviembre, december dec diciembre dic"
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES.split(","), 1) for name in names.split()}
_OTHER_TIMES = re.compile(
    "spring|summer|autumn|fall|winter|primavera|verano|otono|invierno|(mon|tues|wednes|thurs|fri|satur|sun)day|"
    "mon|tue|wed|thu|fri|sat|sun|lunes|martes|miercoles|jueves|viernes|sabado|domingo"
)
_TIME_WORDS = re.compile(
    "|w|wk|week|m|month|q|quarter|y|yr|year|fy|h|t|p|period|d|day|s|sem|semana|mes|trimestre|ano|periodo|dia|kw|cw"
)
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d{2})(?: 0?0:00(?::00)?)?", re.ASCII)

Key = tuple[float, ...]


class AmbiguousDatesError(ValueError):
    """Dates whose order depends on whether the day or the month comes first."""

    def __init__(self, label: str) -> None:
        super().__init__(label)
        self.label = label


def in_time_order(labels: Sequence[str]) -> list[str] | None:
    """The labels sorted, if they are all numbers, all dates or all of one pattern."""
    if labels and all(_DAY_AND_MONTH.fullmatch(label) for label in labels):
        day_first, month_first = (_sorted_by(labels, key) for key in (_day_first, _month_first))
        if day_first and month_first and day_first != month_first:
            raise AmbiguousDatesError(next(label for label in labels if _day_first(label) != _month_first(label)))
        if day_first or month_first:
            return day_first or month_first
    one_pattern = len({re.sub(r"[0-9]+", "0", label.casefold()).replace(" ", "") for label in labels}) == 1
    return _sorted_by(labels, _number) or _sorted_by(labels, _named_month) or _sorted_by(labels, _digits, one_pattern)


def pattern_of(label: str) -> tuple[str, ...]:
    """What W9 and W10, or Jan and Feb, have in common. A year is not like a month's number."""
    parts = re.findall(r"[0-9]+|[^\W\d]+", plain(label))
    return tuple("month" if p in MONTHS else ("year" if len(p) == 4 else "0") if p.isdigit() else p for p in parts)


def looks_like_period(label: str) -> bool:
    words = re.findall(r"[^\W\d]+", plain(label))
    if any(char.isdigit() for char in label):
        return all(word in MONTHS or word == "de" or _TIME_WORDS.fullmatch(word) for word in words)
    return len(words) == 1 and (words[0] in MONTHS or _OTHER_TIMES.fullmatch(words[0]) is not None)


def _sorted_by(labels: Sequence[str], key: Callable[[str], Key | None], applies: bool = True) -> list[str] | None:
    keys = {label: found for label in labels if applies and (found := key(label)) is not None}
    return sorted(labels, key=lambda label: (keys[label], label)) if len(keys) == len(labels) else None


def _number(label: str) -> Key | None:
    if year_and_month := re.fullmatch(r"((?:19|20)\d\d)\.(\d{1,2})", label, re.ASCII):
        return float(year_and_month[1]), float(year_and_month[2])
    return (float(label),) if re.fullmatch(r"[-+]?\d{1,15}(\.\d+)?", label, re.ASCII) else None


def _day_first(label: str) -> Key | None:
    day, month, year = map(int, re.findall(r"\d+", label)[:3])
    return _date(year, month, day)


def _month_first(label: str) -> Key | None:
    month, day, year = map(int, re.findall(r"\d+", label)[:3])
    return _date(year, month, day)


def _date(year: int, month: int, day: int) -> Key | None:
    try:
        return (datetime.date(year + 2000 * (year < 100), month, day).toordinal(),)
    except ValueError:
        return None


def _named_month(label: str) -> Key | None:
    """`Jan 2026`, `ene-26`, `5 March 2026`. A month with no year has no place in time: a year may start in July."""
    words = [word for word in re.findall(r"[^\W\d]+", plain(label)) if word != "de"]
    numbers = re.findall(r"[0-9]{1,4}", label)
    if len(words) != 1 or words[0] not in MONTHS or len(numbers) not in (1, 2):
        return None
    if len(numbers[0]) == 4:
        numbers.reverse()
    return _date(int(numbers[-1]), MONTHS[words[0]], int(numbers[0]) if len(numbers) == 2 else 1)


def _digits(label: str) -> Key | None:
    """The numbers in a pattern, with a closing year moved to the front: `Q4-2026` comes before `Q1-2027`."""
    numbers = re.findall(r"[0-9]{1,15}", label)
    short_year = re.fullmatch(r"(?i)[qwmhtsp]\d{1,2}\W*(fy)?\d\d|\d[qht]\W*\d\d", label)
    if len(numbers) > 1 and len(numbers[0]) < 4 and (len(numbers[-1]) == 4 or short_year):
        numbers.insert(0, numbers.pop())
    return tuple(map(float, numbers)) or None
