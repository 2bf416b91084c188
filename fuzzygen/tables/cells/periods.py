"""The order of time among period labels."""

import calendar
import datetime
import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise

from fuzzygen.tables.vocabulary import WORDS, marks, month_of, plain

_SIZES: dict[str, float] = {name: entry["size"] for name, entry in WORDS["units"]["time"].items()}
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
    if len(labels) > 1 and (by_month := _sorted_by(labels, _month_and_short_year)):
        months = [12 * year + month for year, month in filter(None, map(_month_and_short_year, by_month))]
        if len({later - earlier for earlier, later in pairwise(months)}) == 1:
            return by_month
    return _sorted_by(labels, _number) or _sorted_by(labels, _named_month) or _sorted_by(labels, _digits, one_pattern)


def pattern_of(label: str) -> tuple[str, ...]:
    """What W9 and W10, or Jan and Feb, have in common. A year is not like a month's number."""
    parts = re.findall(r"[0-9]+|[^\W\d]+", plain(label))
    return tuple("month" if month_of(p) else ("year" if len(p) == 4 else "0") if p.isdigit() else p for p in parts)


def looks_like_period(label: str) -> bool:
    words = re.findall(r"[^\W\d]+", plain(label))
    if any(char.isdigit() for char in label):
        return all(word in marks("time") or month_of(word) for word in words)
    return len(words) == 1 and (words[0] in marks("season") - {"season"} or month_of(words[0]) > 0)


def _sorted_by(labels: Sequence[str], key: Callable[[str], Key | None], applies: bool = True) -> list[str] | None:
    keys = {label: found for label in labels if applies and (found := key(label)) is not None}
    return sorted(labels, key=lambda label: (keys[label], label)) if len(keys) == len(labels) else None


def _number(label: str) -> Key | None:
    if year_and_month := re.fullmatch(r"((?:19|20)\d\d)\.(\d{1,2})", label, re.ASCII):
        return float(year_and_month[1]), float(year_and_month[2])
    month_and_year = re.fullmatch(r"(0?[1-9]|1[0-2])\.(20\d\d)", label)
    if month_and_year:
        return float(month_and_year[2]), float(month_and_year[1])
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
    if len(words) != 1 or not month_of(words[0]) or len(numbers) not in (1, 2):
        return None
    if len(numbers[0]) == 4:
        numbers.reverse()
    return _date(int(numbers[-1]), month_of(words[0]), int(numbers[0]) if len(numbers) == 2 else 1)


def _digits(label: str) -> Key | None:
    """The numbers in a pattern, with a closing year moved to the front: `Q4-2026` comes before `Q1-2027`."""
    numbers = re.findall(r"[0-9]{1,15}", label)
    short_year = re.fullmatch(
        r"(?i)[qwmhtsp]\d{1,2}\W*(fy)?\d\d|\d[qht]\W*\d\d|(?:kw|cw|wk|week|w|sem)\W*\d\d?\W+\d\d", label
    )
    if len(numbers) > 1 and len(numbers[0]) < 4 and (len(numbers[-1]) == 4 or short_year):
        numbers.insert(0, numbers.pop())
    return tuple(map(float, numbers)) or None


def _month_and_short_year(label: str) -> Key | None:
    found = re.fullmatch(r"(0?[1-9]|1[0-2])[-/]([2-9]\d)", label)
    return found and (int(found[2]), int(found[1]))


def is_year(text: str) -> bool:
    return re.fullmatch(r"(?i)(fy ?)?(19|20)\d\d", text) is not None


def with_year(part: str, year: str, size: float) -> str:
    """One label from two columns. `size` is that of the part, in years, if its heading tells."""
    if not (part and is_year(year)):
        return part
    if not part.isdigit():
        return f"{part} {year}"
    return f"{year}-Q{part}" if size == _SIZES["quarter"] else f"{year}-{'W' * (size == _SIZES['week'])}{part:0>2}"


def identity(label: str) -> tuple[str, ...]:
    """What all spellings of one period have in common: Q1 2026 and 2026-Q1, or Jan 2026 and 2026-01."""
    if re.fullmatch(r"[-+]?\d+\.?\d*", label):
        return (re.sub(r"^0+(?=\d)|\.0+$", "", label),)
    parts = [str(month_of(part) or part).lstrip("0") for part in re.findall(r"[0-9]+|[^\W\d]+", plain(label))]
    if not any(char.isdigit() for char in label) and not (len(parts) == 1 and parts[0].isdigit()):
        return "", label.casefold()
    return (
        tuple(sorted(parts, key=lambda part: not is_year(part)))
        if len(parts) < 3 or "q" in parts or "w" in parts
        else tuple(parts)
    )


def is_date(text: str) -> bool:
    """Whether a text names one day, with or without a time."""
    day = re.sub(r"[ T]\d?\d:.*", "", text)
    if re.fullmatch(r"\d{4}([-/.])\d\d?\1\d\d?", day):
        return _iso(day) is not None
    if _DAY_AND_MONTH.fullmatch(day):
        return bool(_day_first(day) or _month_first(day))
    return len(re.findall(r"\d+", day)) == 2 and _named_month(day) is not None


def month_named_by(label: str) -> tuple[int, int] | None:
    """Return the year and month of a label such as `Feb-26` or `2026-02`, or of a month's first or last day."""
    numbers = [int(number) for number in re.findall(r"[0-9]{1,4}", label)]
    if re.fullmatch(r"(19|20)\d\d[-/](0?[1-9]|1[0-2])", label):
        return numbers[0], numbers[1]
    if re.fullmatch(r"20\d\d-?M?(0[1-9]|1[0-2])", label):
        return int(label[:4]), int(label[-2:])
    if re.fullmatch(r"(0?[1-9]|1[0-2])[-/.](19|20)\d\d", label):
        return numbers[1], numbers[0]
    is_iso = re.fullmatch(r"\d{4}-\d\d-\d\d", label)
    key = _iso(label) if is_iso else _named_month(label)
    if key is None:
        return None
    day = datetime.date.fromordinal(int(key[0]))
    is_last = day.day == calendar.monthrange(day.year, day.month)[1]
    return (day.year, day.month) if day.day == 1 or is_last else None


def size_of(label: str) -> float | None:
    """In years, where the label itself tells."""
    words, numbers = set(re.findall(r"[^\W\d]+", plain(label))), re.findall(r"\d+", label)
    if is_year(label) or (words and words <= {"fy", "y", "yr", "year", "ano", "jahr"} and len(numbers) == 1):
        return 1.0
    for name, markers in (
        ("quarter", {"q", "quarter", "trimestre", "tri", "trim", "quartal"}),
        ("week", {"w", "wk", "week", "kw", "cw", "semana", "semaine"}),
    ):
        if words & markers and numbers:
            return _SIZES[name]
    is_named = any(map(month_of, words)) and len(numbers) < 2
    is_numbered = re.fullmatch(r"(19|20)\d\d[-/.](0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.](20)?[2-9]\d", label)
    return (
        _SIZES["month"] if is_named or is_numbered or (words & {"month", "mes", "mois", "monat"} and numbers) else None
    )


def length_of(labels: Sequence[str]) -> float | None:
    """Of each of these periods, in years, if they tell and are all alike."""
    sizes = {size_of(label) for label in labels}
    if sizes != {None}:
        return sizes.pop() if len(sizes) == 1 else None
    for read in _iso, _day_first, _month_first:
        days = [read(label) if re.fullmatch(r"\d+([-/.])\d+\1\d+", label) else None for label in labels]
        steps = [later[0] - earlier[0] for earlier, later in pairwise(filter(None, days))] if all(days) else []
        for size in _SIZES.values():
            if steps and all(abs(step / 364 / size - 1) < 0.1 for step in steps):
                return size
    return None


def grouped_by(labels: Sequence[str], span: str, day_first: bool | None) -> list[str | None]:
    """Dates as the week, month, quarter or year that each is in; None for what is no date."""
    texts = [re.sub(r"[ T]\d?\d:.*", "", label) for label in labels]
    slashed = [text for text in texts if _DAY_AND_MONTH.fullmatch(text)]
    orders = [read for read in (_day_first, _month_first) if all(map(read, slashed))]
    if (
        day_first is None
        and len(orders) == 2
        and (doubtful := [t for t in slashed if _day_first(t) != _month_first(t)])
    ):
        raise AmbiguousDatesError(doubtful[0])
    order = (orders or [_day_first])[0] if day_first is None else _day_first if day_first else _month_first

    def group(text: str) -> str | None:
        is_iso = re.fullmatch(r"\d{4}([-/.])\d\d?\1\d\d?", text)
        if not (key := _iso(text) if is_iso else order(text) if _DAY_AND_MONTH.fullmatch(text) else _named_month(text)):
            return None
        day = datetime.date.fromordinal(int(key[0]))
        if span == "week":
            return "{}-W{:02}".format(*day.isocalendar()[:2])
        return {"month": f"{day:%Y-%m}", "quarter": f"{day.year}-Q{(day.month + 2) // 3}", "year": str(day.year)}[span]

    return list(map(group, texts))


def steps_between(labels: Collection[str]) -> list[int]:
    """Return how many weeks, months, quarters or years each label is after the one before, or nothing if unclear."""
    positions = [_position_in_time(label) for label in labels]
    if None in positions or len({size_of(label) for label in labels}) > 1:
        return []
    in_order = sorted({position for position in positions if position is not None})
    return [later - earlier for earlier, later in pairwise(in_order)]


def _position_in_time(label: str) -> int | None:
    numbers = [int(number) for number in re.findall(r"[0-9]{1,4}", label)]
    if re.fullmatch(r"[12]\d{3}-W(0[1-9]|[1-4]\d|5[0-3])", label):
        return datetime.date.fromisocalendar(numbers[0], 1, 1).toordinal() // 7 + numbers[1]
    if re.fullmatch(r"\d{4}-Q[1-4]", label):
        return 4 * numbers[0] + numbers[1]
    if is_year(label):
        return numbers[0]
    month = None if is_date(label) else month_named_by(label)
    return month and 12 * month[0] + month[1]


def _iso(label: str) -> Key | None:
    return _date(*map(int, re.findall(r"\d+", label)[:3]))
