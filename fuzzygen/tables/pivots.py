"""Tables with labels across the top: a lane matrix, or a column a period."""

import dataclasses
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.wording import folded, quoted
from fuzzygen.tables.periods import looks_like_period, pattern_of
from fuzzygen.tables.spec import TableSpec, misspelt
from fuzzygen.tables.table import Column
from fuzzygen.tables.totals import TOTAL

Known = Mapping[str, Collection[str]]
"""The folded labels of each kind that the tables read so far have declared."""

_NO_ENTRY = ("", "-", "–", "—")


@dataclass(frozen=True)
class Pivot:
    keys: dict[str, int]  # the key fields that run down the side
    across: str  # the key field that runs across the top
    labels: list[str]
    values: dict[str, list[int]]  # for each value field, the column under each label
    totals: list[int]
    sparse: bool  # whether a blank means that there is no such record
    note: str
    beside: Mapping[str, int] = dataclasses.field(default_factory=dict)  # values that hold for the whole row

    @property
    def used(self) -> list[int]:
        return [*self.keys.values(), *self.totals, *(column for columns in self.values.values() for column in columns)]

    def columns(self, headings: Sequence[str], heading_row: int, body: Sequence[Column]) -> dict[str, Column]:
        """The table with a record for each cell."""
        height, width = len(body[0].codes), len(self.labels)
        down, along = np.repeat(np.arange(height), width), np.tile(np.arange(width), height)
        first = np.array(next(iter(self.values.values())))
        columns = {name: body[column].take(down) for name, column in {**self.keys, **self.beside}.items()}
        columns[self.across] = Column.of(self.labels, heading_row, first).take(along)
        for name, sources in self.values.items():
            offsets = np.cumsum([0, *(len(body[source].cells) for source in sources)])
            codes = np.column_stack([body[source].codes for source in sources]) + offsets[:-1]
            cells = [cell for source in sources for cell in body[source].cells]
            columns[name] = Column(cells, codes.ravel(), body[0].rows[down], np.array(sources)[along])
        if self.sparse:
            (value,) = (columns[name] for name in self.values)
            present = value.each([text not in _NO_ENTRY for text in value.texts])
            columns = {name: column.take(present) for name, column in columns.items()}
        return columns


def labels_across(spec: TableSpec, cells: Sequence[str], known: Known) -> int:
    """How many cells of a row could head the columns of a matrix or a wide table."""
    if spec.matrix:
        return sum(any(folded(cell) in known.get(kind, ()) for kind in spec.matrix[:2]) for cell in cells[1:])
    return sum(map(looks_like_period, cells[1:])) if spec.wide and cells and not cells[0] else 0


def label_columns(spec: TableSpec, headings: Sequence[str], known: Known) -> set[int]:
    """Across a matrix, a customer called Store is that customer, and not a word for the customer column."""
    if not spec.matrix or spec[spec.matrix[2]] in map(spec.field_for, headings[1:]):
        return set()
    labels = {label for kind in spec.matrix[:2] for label in known.get(kind, ())}
    return {column for column, heading in enumerate(headings) if column and folded(heading) in labels}


def find(
    spec: TableSpec, headings: Sequence[str], body: Sequence[Column], fields: Mapping[str, int], known: Known
) -> Pivot | None:
    beside = {name: column for name, column in fields.items() if spec[name].advanced and spec[name].kind != "label"}
    fields = {name: column for name, column in fields.items() if name not in beside}
    if any(spec[name].kind != "label" and column > min(fields.values(), default=0) for name, column in fields.items()):
        return None
    if spec.matrix and not {spec.matrix[0], spec.matrix[1]} <= fields.keys():
        return _matrix(spec, spec.matrix, headings, body, fields, known)
    if spec.wide and "period" not in fields:
        wide = _wide(spec, spec.wide, headings, body, fields, known)
        return wide and dataclasses.replace(wide, beside=beside)
    return None


def _matrix(
    spec: TableSpec,
    roles: tuple[str, str, str],
    headings: Sequence[str],
    body: Sequence[Column],
    fields: Mapping[str, int],
    known: Known,
) -> Pivot | None:
    origin, destination, value = roles
    keys = {name: column for name, column in fields.items() if name not in roles}
    others = [
        c for c, heading in enumerate(headings) if c not in keys.values() and (heading or not body[c].blank.all())
    ]
    if len(others) < 2:
        return None
    side, totals = others[0], [column for column in others[1:] if _is_total(headings[column], known)]
    top = [column for column in others[1:] if column not in totals]

    def fit(down: str, across: str) -> tuple[int, int]:
        on_top = sum(folded(headings[column]) in known.get(across, ()) for column in top)
        return on_top + sum(folded(label) in known.get(down, ()) for label in body[side].texts), on_top

    # A corner such as "customer \ warehouse" names the rows first.
    corner = spec.field_for(re.split(r"[\\/|]", headings[side])[0])
    ways = [(origin, destination), (destination, origin)]
    if corner and corner.name == destination:
        ways.reverse()
    down, across = max(ways, key=lambda way: fit(*way)[0])
    if not fit(down, across)[1]:
        return None
    labels = [headings[column] for column in top]
    note = f"a matrix with a row a {down} and a column a {across}"
    return Pivot({down: side, **keys}, across, labels, {value: top}, totals, True, note)


def _wide(
    spec: TableSpec,
    value: str,
    headings: Sequence[str],
    body: Sequence[Column],
    fields: Mapping[str, int],
    known: Known,
) -> Pivot | None:
    keys = {name: column for name, column in fields.items() if spec[name].kind == "label"}
    if spec.keys[0].name not in keys and (not headings[0] or 0 in fields.values()) and 0 not in keys.values():
        keys = {spec.keys[0].name: 0, **keys}
    spread: dict[str, dict[str, int]] = {}
    for column, heading in enumerate(headings):
        if column not in keys.values() and (found := _period_and_field(heading, spec, value, known)):
            period, name = found
            if spread.setdefault(name, {}).setdefault(period, column) != column:
                spread[name][period + " " * column] = column  # kept apart here, and reported as a repeated key
    sums = [columns.pop(period) for columns in spread.values() for period in _summary_periods(columns, body)]
    periods = list(next(iter(spread.values()), ()))
    if not periods or any(set(columns) != set(periods) for columns in spread.values()):
        return None
    values = {name: [columns[period] for period in periods] for name, columns in spread.items()}
    totals = [column for column, heading in enumerate(headings) if _is_total(heading, known)]
    note = "a column a period" + "".join(f"; {quoted(headings[column])} is a total, and left out" for column in sums)
    return Pivot(keys, "period", periods, values, totals + sums, spec[value].required, note)


def _summary_periods(columns: Mapping[str, int], body: Sequence[Column]) -> list[str]:
    """Periods such as FY2026 among quarters: named unlike the first, and in each row the sum of those before."""
    numbers = {period: np.array(body[c].readings).reshape(-1, 2)[body[c].codes] for period, c in columns.items()}
    parts: list[str] = []
    found, start = [], 0
    for period in columns:
        if not parts or pattern_of(period) == pattern_of(parts[0]):
            parts.append(period)
            continue
        for first in start, 0:
            total = np.nansum([numbers[part] for part in parts[first:]], axis=0)
            if len(parts) - first > 1 and np.isclose(total, numbers[period], rtol=SHOWN_SUM).any(axis=1).all():
                found.append(period)
                start = len(parts)
                break
    return found


def _period_and_field(heading: str, spec: TableSpec, value: str, known: Known) -> tuple[str, str] | None:
    """`W1` holds the table's usual value, and `W1 low` or `low W1` the field that it names."""

    def is_period(text: str) -> bool:
        if folded(text) in known.get("period", ()):
            return True
        return looks_like_period(text) and not misspelt(text, spec.keys)

    if is_period(heading):
        return heading, value
    for split in (r"(?P<period>.+?)[\s_(-]+(?P<field>[^\W\d_]+)\)?", r"(?P<field>[^\W\d_]+)[\s_-]+(?P<period>.+)"):
        parts = re.fullmatch(split, heading[:200])
        if (
            parts
            and (field := spec.field_for(parts["field"]))
            and field.kind == "number"
            and is_period(parts["period"])
        ):
            return parts["period"], field.name
    return None


def _is_total(heading: str, known: Known) -> bool:
    return bool(TOTAL.fullmatch(heading)) and not any(folded(heading) in labels for labels in known.values())
