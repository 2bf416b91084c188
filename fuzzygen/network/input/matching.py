"""Works out which row of a table speaks for each combination of labels, when rows may say `*`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fuzzygen.network.data import Facilities
from fuzzygen.network.input.labels import ALL, BAD
from fuzzygen.support.arrays import Floats, Ints, runs, starts_of
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import exact, listing, quoted
from fuzzygen.tables.table import Table


@dataclass(frozen=True)
class Reach:
    """What each record covers along one dimension: `members[first : first + count]`, having used `stars` wildcards."""

    size: int
    members: Ints
    first: Ints
    count: Ints
    stars: Ints


def over_axis(found: Ints, size: int) -> Reach:
    count = np.select([found == ALL, found == BAD], [size, 0], 1)
    return Reach(size, np.arange(size), np.maximum(found, 0), count, (found == ALL).astype(np.int64))


def over_facilities(sites: Facilities, site: Ints, technology: Ints) -> Reach:
    """The facilities that each record's site and technology pick out."""
    stride = len(sites.technologies) + 2
    patterns, pattern = np.unique((site - BAD) * stride + technology - BAD, return_inverse=True)
    picked = [
        np.flatnonzero(((sites.node == s) | (s == ALL)) & ((sites.technology == t) | (t == ALL)))
        for s, t in zip(patterns // stride + BAD, patterns % stride + BAD, strict=True)
    ]
    starts = starts_of([len(facilities) for facilities in picked])
    stars = (site == ALL).astype(np.int64) + (technology == ALL)
    return Reach(len(sites), np.concatenate([starts[:0], *picked]), starts[pattern], np.diff(starts)[pattern], stars)


def resolve(
    table: Table,
    values: Floats,
    reaches: Sequence[Reach],
    findings: Findings,
    check_size: Callable[[int], None] = lambda _: None,
) -> tuple[tuple[Ints, ...], Ints]:
    """The combinations that some record covers, in order, and the most specific record for each."""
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
    order = np.argsort(cell * 8 + stars, kind="stable")
    cell, record, stars = cell[order], record[order], stars[order]
    leads = np.diff(cell, prepend=-1) != 0
    leader = np.flatnonzero(leads)[np.cumsum(leads) - 1]
    clash = (stars == stars[leader]) & (values[record] != values[record[leader]])
    rivals, once = np.unique(record[clash], return_index=True)
    winners = record[leader[clash]][once]
    findings.errors.add_each(
        table.source.name,
        "rows that disagree",
        range(len(rivals)),
        lambda i: (
            f"{table.where(rivals[i])} gives {exact(values[rivals[i]])} where {table.spot(winners[i])} gives "
            f"{exact(values[winners[i]])}, and neither is more specific. Delete one, or add a row for their overlap."
        ),
    )
    position = np.unravel_index(cell[leads], shape) if len(cell) else (cell,) * len(shape)
    return tuple(position), record[leads]


def _without_copies(record: Ints, values: Floats, reaches: Sequence[Reach]) -> Ints:
    """Of rows with the same keys, keep the first and one that disagrees: more would only multiply the work."""
    keys = [part[record] for reach in reaches for part in (reach.first, reach.count, reach.stars)]
    order = np.lexsort((values[record], *keys))
    new_keys = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    last = np.append(new_keys[1:], True)
    return np.sort(record[order][new_keys | last])


def report_repeats(table: Table, keys: Sequence[Ints], findings: Findings) -> None:
    """A table that declares things may name each only once."""
    sound = np.flatnonzero(np.all([key >= 0 for key in keys], axis=0))
    order = sound[np.lexsort([key[sound] for key in keys])]
    same = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    earlier = dict(zip(order[1:][same].tolist(), order[:-1][same].tolist(), strict=True))

    def describe(record: int) -> str:
        named = [key.name for key in table.spec.keys if key.name in table.columns]
        labels = listing([f"{name} {quoted(table.columns[name].text(record))}" for name in named])
        return f"{table.where(record)} repeats {labels} from {table.spot(earlier[record])}. Keep one of the two."

    findings.errors.add_each(table.source.name, "repeated key", sorted(earlier), describe)
