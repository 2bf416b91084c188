"""Works out which row of a table speaks for each combination of labels, when rows may say `*`."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray
from fuzzygen.support.arrays import Floats, Ints, runs, starts_of
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import exact, listing, quoted
from fuzzygen.tables.stack import Stack

STAR = 4
"""What a wildcard counts for. One that spans several kinds of place counts for one more."""


@dataclass(frozen=True)
class Reach:
    """What each record covers along one dimension: `members[first : first + count]`, at the price of `stars`."""

    size: int
    members: Ints
    first: Ints
    count: Ints
    stars: Ints


def over_axis(found: Ints, size: int) -> Reach:
    count = np.select([found == ALL, found == BAD], [size, 0], 1)
    return Reach(size, np.arange(size), np.maximum(found, 0), count, STAR * (found == ALL))


def over_facilities(sites: Facilities, site: Ints, technology: Ints) -> Reach:
    """The facilities that each record's site and technology pick out."""
    stride = len(sites.technologies) + 2
    patterns, pattern = np.unique((site - BAD) * stride + technology - BAD, return_inverse=True)
    picked = [
        np.flatnonzero(((sites.node == s) | (s == ALL)) & ((sites.technology == t) | (t == ALL)))
        for s, t in zip(patterns // stride + BAD, patterns % stride + BAD, strict=True)
    ]
    starts = starts_of([len(facilities) for facilities in picked])
    stars = STAR * (site == ALL) + STAR * (technology == ALL)
    return Reach(len(sites), np.concatenate([starts[:0], *picked]), starts[pattern], np.diff(starts)[pattern], stars)


def resolve(
    table: Stack,
    columns: Sequence[FigureArray],
    reaches: Sequence[Reach],
    findings: Findings,
    check_size: Callable[[int], None] = lambda _: None,
) -> tuple[tuple[Ints, ...], Ints]:
    """The combinations that some record covers, in order, and the most specific record for each.

    Records agree if they are equal in all the `columns`.
    """
    values = columns[0].comparison_keys() if len(columns) == 1 else _likeness(columns)
    shape = [reach.size for reach in reaches]
    covered = np.prod([reach.count for reach in reaches], axis=0, dtype=np.float64)
    record = np.flatnonzero(~np.isnan(values) & (covered > 0))
    if (covered[record] > 1).any():
        record = _without_copies(record, values, reaches)
    check_size(int(min(covered[record].sum(), math.prod(shape))))
    cell = np.zeros(len(record), np.int64)
    for reach in reaches:
        count = reach.count[record]
        cell = np.repeat(cell, count) * reach.size + reach.members[runs(reach.first[record], count)]
        record = np.repeat(record, count)
    stars = np.sum([reach.stars for reach in reaches], axis=0)[record]
    order = np.argsort(cell * 8 * STAR + stars, kind="stable")
    cell, record, stars = cell[order], record[order], stars[order]
    leads = np.diff(cell, prepend=-1) != 0
    leader = np.flatnonzero(leads)[np.cumsum(leads) - 1]
    clash = (stars == stars[leader]) & (values[record] != values[record[leader]])
    rivals, once = np.unique(record[clash], return_index=True)
    winners = record[leader[clash]][once]

    def describe(clash: int) -> str:
        rival, winner = rivals[clash], winners[clash]
        fact = f"gives other figures than {table.spot(winner)} for the same thing"
        both = columns[0].take(np.array([rival, winner]))
        if len(columns) == 1 and not both.is_fuzzy.any():
            fact = f"gives {exact(both.crisp[0])} where {table.spot(winner)} gives {exact(both.crisp[1])}"
        return f"{table.where(rival)} {fact}, and neither is more specific. Delete one, or add a row for their overlap."

    findings.errors.add_each(table.name, "rows that disagree", range(len(rivals)), describe)
    position = np.unravel_index(cell[leads], shape) if len(cell) else (cell,) * len(shape)
    return tuple(position), record[leads]


def _likeness(columns: Iterable[FigureArray]) -> Floats:
    """A number for each record, equal for those that are equal in every column."""
    figures = np.column_stack([column.comparison_keys() for column in columns])
    figures[np.isnan(figures)] = -np.inf  # nan does not equal itself
    return np.unique(figures, axis=0, return_inverse=True)[1].ravel().astype(np.float64)


def _without_copies(record: Ints, values: Floats, reaches: Sequence[Reach]) -> Ints:
    """Of rows with the same keys, keep the first and one that disagrees: more would only multiply the work."""
    keys = [part[record] for reach in reaches for part in (reach.first, reach.count, reach.stars)]
    order = np.lexsort((values[record], *keys))
    new_keys = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    last = np.append(new_keys[1:], True)
    return np.sort(record[order][new_keys | last])


def report_repeats(table: Stack, keys: Sequence[Ints], findings: Findings, cure: str = "Keep one of the two.") -> None:
    """A table that declares things may name each only once."""
    sound = np.flatnonzero(np.all([key >= 0 for key in keys], axis=0))
    order = sound[np.lexsort([key[sound] for key in keys])]
    same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    earlier = dict(zip(order[1:][same].tolist(), order[:-1][same].tolist(), strict=True))

    def describe(record: int) -> str:
        own, row = table.locate(record)
        texts = {key.name: own.columns[key.name].text(row) for key in own.spec.keys if key.name in own.columns}
        labels = listing([f"{name} {quoted(text)}" for name, text in texts.items() if text])
        return f"{table.where(record)} repeats {labels} from {table.spot(earlier[record])}. {cure}"

    findings.errors.add_each(table.name, "repeated key", sorted(earlier), describe)
