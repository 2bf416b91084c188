"""Finds the row of a table that holds for each combination of labels, and reports rows that repeat or disagree.

A row with wildcards covers many combinations, and the least general row that covers a combination holds for it.
Each record is expanded into one claim for each combination that it covers. The claims are sorted by combination and
then by generality, so the first claim on each combination wins. A later claim that is equally general must have the
same figures. Otherwise the order of the rows would decide, and so that is an error.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fuzzygen.network.input.reading.coverage import WILDCARD, Coverage
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray
from fuzzygen.support.arrays import Floats, Ints, concatenated_ranges
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_exact, format_list, quoted
from fuzzygen.tables.stack import TableStack

_GENERALITY_LIMIT = 8 * WILDCARD  # no row is this general, since no table has more than five keys


class MatchedRows(NamedTuple):
    """The combinations that some row covers, in order, with the record that holds for each.

    Attributes:
        positions: For each dimension, the position of each combination along it.
        records: The record for each combination.
    """

    positions: tuple[Ints, ...]
    records: Ints


def match_rows(
    stack: TableStack,
    columns: Sequence[FigureArray],
    coverages: Sequence[Coverage],
    findings: Findings,
    check_size: Callable[[int], None] | None = None,
) -> MatchedRows:
    """Return the most specific record for each combination, and report equally specific rows that disagree.

    Args:
        stack: The tables whose records are matched.
        columns: The figures on which two rows must agree. If there is just one column, a record with nan is skipped.
        coverages: What the records cover along each dimension.
        findings: Takes the errors.
        check_size: Is given a bound on the number of combinations before they take any memory, and may raise.
    """
    contents = _contents(columns)
    shape = [coverage.size for coverage in coverages]
    n_covered = np.prod([coverage.count for coverage in coverages], axis=0, dtype=np.float64)
    record = np.flatnonzero(~np.isnan(contents) & (n_covered > 0))
    if (n_covered[record] > 1).any():
        record = _without_copies(record, contents, coverages)
    if check_size:
        check_size(int(min(n_covered[record].sum(), math.prod(shape))))

    combination, record, generality = _sorted_claims(record, coverages)
    wins = np.diff(combination, prepend=-1) != 0
    winning_claim = np.flatnonzero(wins)[np.cumsum(wins) - 1]
    disagrees = (generality == generality[winning_claim]) & (contents[record] != contents[record[winning_claim]])
    _report_conflicts(stack, columns, record[disagrees], record[winning_claim[disagrees]], findings)

    if not len(combination):
        return MatchedRows((combination,) * len(shape), record)
    return MatchedRows(tuple(np.unravel_index(combination[wins], shape)), record[wins])


def _contents(columns: Sequence[FigureArray]) -> Floats:
    """Return a number for each record, which is equal for records that are equal in every column."""
    if len(columns) == 1:
        return columns[0].comparison_keys()
    keys = np.column_stack([column.comparison_keys() for column in columns])
    keys[np.isnan(keys)] = -np.inf  # two blanks must be equal, which two nans are not
    _, distinct_row = np.unique(keys, axis=0, return_inverse=True)
    return distinct_row.ravel().astype(np.float64)


def _without_copies(records: Ints, contents: Floats, coverages: Sequence[Coverage]) -> Ints:
    """Of records with the same keys, keep only those with the lowest and the highest contents.

    These two disagree if any two do. Each further copy of a row with wildcards would only multiply the claims.
    """
    keys = []
    for coverage in coverages:
        keys += [coverage.first[records], coverage.count[records], coverage.generality[records]]
    order = np.lexsort((contents[records], *keys))
    is_first = np.any([np.diff(key[order], prepend=-1) != 0 for key in keys], axis=0)
    is_last = np.append(is_first[1:], True)
    return np.sort(records[order][is_first | is_last])


def _sorted_claims(record: Ints, coverages: Sequence[Coverage]) -> tuple[Ints, Ints, Ints]:
    """Return the combination (as a flat index), the record and the generality of each claim, with winners first."""
    combination = np.zeros(len(record), np.int64)
    for coverage in coverages:
        count = coverage.count[record]
        combination = np.repeat(combination, count) * coverage.size
        combination += coverage.members[concatenated_ranges(coverage.first[record], count)]
        record = np.repeat(record, count)
    generality = np.sum([coverage.generality for coverage in coverages], axis=0)[record]
    order = np.argsort(combination * _GENERALITY_LIMIT + generality, kind="stable")
    return combination[order], record[order], generality[order]


def _report_conflicts(
    stack: TableStack, columns: Sequence[FigureArray], rivals: Ints, winners: Ints, findings: Findings
) -> None:
    """Report each of the `rivals` once, with the first of the `winners` that it disagrees with."""
    distinct_rivals, first_conflict = np.unique(rivals, return_index=True)

    def describe(position: int) -> str:
        rival = distinct_rivals[position]
        winner = winners[first_conflict[position]]
        both = columns[0].take(np.array([rival, winner]))
        if len(columns) == 1 and not both.is_fuzzy.any():
            rival_value, winning_value = map(format_exact, both.crisp)
            fact = f"gives {rival_value} where {stack.line_or_cell(winner)} gives {winning_value}"
        else:
            fact = f"gives other figures than {stack.line_or_cell(winner)} for the same thing"
        return f"{stack.where(rival)} {fact}, and neither is more specific. Delete one, or add a row for their overlap."

    findings.errors.add_each(stack.name, "rows that disagree", range(len(distinct_rivals)), describe)


def report_repeats(
    stack: TableStack, keys: Sequence[Ints], findings: Findings, cure: str = "Keep one of the two."
) -> None:
    """Report each record that has the same `keys` as an earlier one. A record with a negative key is skipped."""
    valid = np.flatnonzero(np.all([key >= 0 for key in keys], axis=0))
    order = valid[np.lexsort([key[valid] for key in keys])]
    repeats_previous = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    repeats = order[1:][repeats_previous].tolist()
    originals = order[:-1][repeats_previous].tolist()
    original_of = dict(zip(repeats, originals, strict=True))

    def describe(record: int) -> str:
        table, row = stack.locate(record)
        texts = {key.name: table.columns[key.name].text(row) for key in table.spec.keys if key.name in table.columns}
        labels = format_list([f"{name} {quoted(text)}" for name, text in texts.items() if text])
        return f"{stack.where(record)} repeats {labels} from {stack.line_or_cell(original_of[record])}. {cure}"

    findings.errors.add_each(stack.name, "repeated key", sorted(original_of), describe)


def distinct_pairs(first: Ints, second: Ints, second_size: int) -> Ints:
    """Return the first record of each distinct pair of positions, sorted by pair. Negative positions are skipped."""
    valid = np.flatnonzero((first >= 0) & (second >= 0))
    pair = first * second_size + second
    _, first_of_pair = np.unique(pair[valid], return_index=True)
    return valid[first_of_pair]
