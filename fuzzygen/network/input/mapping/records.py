"""The arithmetic of a mapping: rows added up, history as quantiles, and sources joined on their labels."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.support.arrays import Floats, tidy
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import count, folded
from fuzzygen.tables.grid import Cell
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.values import Values

Key = tuple[tuple[str, str], ...]
_NEVER_COMBINED = ("latitude", "longitude", "x", "y", "shortage_cost")
_COMBINE: dict[str, Callable[..., Floats]] = {"sum": np.sum, "mean": np.mean, "min": np.min, "max": np.max}


@dataclass(eq=False)
class Record:
    table: Table
    position: int
    labels: dict[str, str]
    texts: dict[str, str]
    figures: dict[str, Floats]  # the corners of each; one that is blank is left out

    def key(self, names: Iterable[str]) -> Key:
        return tuple((name, folded(self.labels.get(name, "*"))) for name in sorted(names))

    @property
    def where(self) -> str:
        return self.table.where(self.position)


def records_of(table: Table, values: Values, findings: Findings) -> list[Record]:
    kinds = {name: table.spec[name].kind for name in table.columns}
    figures = {}
    for name in (name for name, kind in kinds.items() if kind == "number"):
        field = replace(table.spec[name], blank_ok=True, default=np.nan, whole=False)
        corners = read_corners(values, table, name, field, findings, loosely=name == "demand")
        figures[name] = values.read(table, name, field)[:, None].repeat(4, axis=1) if corners is None else corners
    texts = {
        name: [table.columns[name].texts[code] for code in table.columns[name].codes.tolist()]
        for name in kinds
        if name not in figures
    }
    return [
        Record(
            table,
            at,
            {name: own[at] for name, own in texts.items() if kinds[name] == "label"},
            {name: own[at] for name, own in texts.items() if kinds[name] != "label"},
            {name: own[at] for name, own in figures.items() if own[at, 0] == own[at, 0]},
        )
        for at in range(len(table))
    ]


def _grouped(records: Iterable[Record], names: Iterable[str]) -> dict[Key, list[Record]]:
    groups: dict[Key, list[Record]] = {}
    for record in records:
        groups.setdefault(record.key(names), []).append(record)
    return groups


def combined(entry: Entry, records: list[Record]) -> list[Record]:
    if not records or not (entry.repeats or entry.quantiles):
        return records
    merged = []
    for same in _grouped(records, records[0].labels).values():
        figures = {
            name: [one.figures[name] for one in same if name in one.figures]
            for name in {name for one in same for name in one.figures}
        }
        combine = _COMBINE.get(entry.repeats or "sum")
        own = {
            name: combine(each, axis=0) if combine and name not in _NEVER_COMBINED else each[0]
            for name, each in figures.items()
        }
        merged.append(replace(same[0], figures=own))
    return list(_quantiles(entry, merged)) if entry.quantiles else merged


def _quantiles(entry: Entry, history: list[Record]) -> Iterator[Record]:
    """A period in which a customer ordered nothing counts as 0."""
    periods, names = len(_grouped(history, ["period"])), history[0].labels.keys() - {"period"}
    ends = ("low", "likely", "high") if len(entry.quantiles) == 3 else ("low", "high")
    for series in _grouped(history, names).values():
        sizes = [record.figures["demand"][0] for record in series if "demand" in record.figures]
        found = np.quantile(np.pad(sizes, (0, periods - len(sizes))), entry.quantiles)
        figures = {name: corners for name, corners in series[0].figures.items() if name != "demand"}
        figures |= {name: np.full(4, size) for name, size in zip(ends, found, strict=True)}
        yield replace(series[0], labels={name: series[0].labels[name] for name in sorted(names)}, figures=figures)


def join(entry: Entry, earlier: list[Record], new: list[Record], findings: Findings) -> list[Record]:
    """A source with other columns fills in the earlier rows that have its labels; any other brings rows of its own."""
    if not new:
        return earlier
    names, given = new[0].labels.keys(), {name for record in new for name in (*record.figures, *record.texts)}
    targets = _grouped((record for record in earlier if names <= record.labels.keys()), names)
    spare, reached = [], set()
    for record in new:
        same = targets.get(record.key(names), [])
        fills = [one for one in same if entry.adds or not given & {*one.figures, *one.texts}]
        for one in fills:
            one.texts |= record.texts
            one.figures |= {name: one.figures.get(name, 0) + corners for name, corners in record.figures.items()}
        reached.update(fills)
        spare += [] if fills else [record]
    if entry.adds and (missed := [record for record in earlier if record not in reached]):
        message = f"{entry.where}: nothing is added to {count(len(missed), 'row')}, such as {missed[0].where}."
        findings.warnings.add(entry.where, "adds", f"{message} Check that the labels match.")
    return earlier if entry.adds else earlier + spare


def as_table(table: Table, records: Sequence[Record]) -> Table:
    """These records of the table, as clean cells that still know where they came from."""
    positions = np.array([record.position for record in records], np.int64)
    given = (
        {name for record in records for name in (*record.labels, *record.texts, *record.figures)}
        if records
        else table.columns.keys()
    )
    columns = {}
    for name in (field.name for field in table.spec.fields if field.name in given):
        cells = [record.labels.get(name) or record.texts.get(name) or _cell(record.figures, name) for record in records]
        at = table.columns.get(name) or list(table.columns.values())[-1]
        columns[name] = Column.of(cells, at.rows[positions], at.columns[positions])
    return replace(
        table,
        columns=columns,
        aliases={name: cells.take(positions) for name, cells in table.aliases.items()},
        is_mapped=True,
    )


def _cell(figures: Mapping[str, Floats], name: str) -> Cell:
    if name not in figures:
        return ""
    low, *middle, high = figures[name].tolist()
    if low == high:
        return "unlimited" if low == np.inf else float(f"{low:.12g}")
    corners = [low, *(() if np.isnan(middle[0]) else dict.fromkeys(middle)), high]
    return "..".join(f"{corner:.12g}" for corner in tidy(corners))
