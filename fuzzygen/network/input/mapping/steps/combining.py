"""Makes one row of the rows that have the same labels: an entry's `repeats` and `quantiles`."""

from collections.abc import Sequence

import numpy as np

from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.steps.figures import corners_of, numeric_fields, store_figures
from fuzzygen.support.arrays import Floats, Ints, segment_starts, sum_by
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_count
from fuzzygen.tables.cells.column import group_numbers, label_codes
from fuzzygen.tables.cells.periods import steps_between
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader

_NEVER_COMBINED = ("latitude", "longitude", "x", "y", "shortage_cost")


def _groups(tables: Sequence[Table], names: Sequence[str]) -> Ints:
    """Return a number for each record of the tables in turn, equal where the labels in these fields are."""
    codes = []
    for name in names:
        columns = []
        for table in tables:
            first = next(iter(table.columns.values()))
            columns.append(table.columns[name] if name in table.columns else first.constant("*"))
        codes.append(label_codes(columns))
    return group_numbers(codes, sum(map(len, tables)))


def _label_fields(tables: Sequence[Table]) -> list[str]:
    """Return the fields whose labels tell the records apart, among those that some table gives."""
    spec = tables[0].spec
    names = [key.name for key in spec.keys] + ["case"]
    given = {name for table in tables for name in table.columns}
    return [name for name in names if name in given]


def _keep_first_of_each(tables: Sequence[Table], groups: Ints, figures: dict[str, Floats]) -> None:
    """Keep the first record of each group, and give it the group's figures."""
    first = np.sort(np.unique(groups, return_index=True)[1])
    starts = segment_starts([len(table) for table in tables])
    for table, start, end in zip(tables, starts, starts[1:], strict=False):
        kept = first[(start <= first) & (first < end)]
        table.take(kept - start)
        for name, corners in figures.items():
            place = table.columns.get(name, list(table.columns.values())[-1])
            store_figures(table, name, corners[groups[kept]], place)


def combine(tables: Sequence[Table], how: str, values: ValueReader, findings: Findings) -> None:
    """Combine the records with the same labels, across all the files of one entry."""
    groups = _groups(tables, _label_fields(tables))
    if how == "sum":
        _ask_about_rows_counted_twice(tables, groups, findings)
    figures = {}
    for name in dict.fromkeys(name for table in tables for name in numeric_fields(table)):
        corners = np.concatenate([corners_of(table, name, values, findings) for table in tables])
        figures[name] = _combined(corners, groups, "first" if name in _NEVER_COMBINED else how)
    _keep_first_of_each(tables, groups, figures)
    for table in tables:
        table.notes.append(f"rows with the same labels give their {how}")


def _ask_about_rows_counted_twice(tables: Sequence[Table], groups: Ints, findings: Findings) -> None:
    """Ask about a row that a join has repeated for several matches, since a sum then counts it as often."""
    starts = segment_starts([len(table) for table in tables])
    for table, start in zip(tables, starts, strict=False):
        source_rows = [column.rows for column in table.columns.values() if column.source is None]
        if len(table.tallies) < 2 or not source_rows or table.is_from_matrix:
            continue
        pairs = group_numbers([source_rows[0], groups[start : start + len(table)]], len(table))
        is_repeated = np.bincount(pairs)[pairs] > 1
        if is_repeated.any():
            findings.confirm(
                f"{table.spec.name}: rows that match more than once",
                table.where(int(is_repeated.argmax())),
                "this row matches several rows of the source that is joined to it, and they are added up.",
                "it counts once for each",
                "If not, use lookup, or make sure that only one row matches.",
            )


def _combined(corners: Floats, groups: Ints, how: str) -> Floats:
    """Return the four corners of each group's figure. A blank does not count, and a group of blanks is blank."""
    size = int(groups.max(initial=-1)) + 1
    is_given = ~np.isnan(corners[:, 0])
    given = corners[is_given]
    group = groups[is_given]
    counts = np.bincount(group, minlength=size)
    result = np.full((size, 4), np.nan)
    result[group[::-1]] = given[::-1]  # the first of each group, since the last assignment stands
    if how == "sum":
        result = sum_by(group, given, size)
    elif how == "mean":
        result = sum_by(group, given, size) / np.maximum(counts, 1)[:, None]
    elif how != "first":
        extreme = np.minimum if how == "min" else np.maximum
        with np.errstate(invalid="ignore"):  # a plain range has nan between its ends
            extreme.at(result, group, given)
    result[counts == 0] = np.nan
    return result


def to_quantiles(entry: Entry, tables: Sequence[Table], values: ValueReader, findings: Findings) -> None:
    """Turn each series of demand over time into a range for one period. A period with no order counts as 0."""
    levels = entry.quantiles
    period = _groups(tables, ["period"])
    periods = int(period.max(initial=-1)) + 1 + _empty_periods(entry, tables, findings)
    series = _groups(tables, [name for name in _label_fields(tables) if name != "period"])
    demand = np.concatenate([corners_of(table, "demand", values, findings)[:, 0] for table in tables])
    history = np.zeros((int(series.max(initial=-1)) + 1, periods))
    history[series, period] = np.nan_to_num(demand)
    ends = ("low", "likely", "high") if len(levels) == 3 else ("low", "high")
    quantiles = np.quantile(history, levels, axis=1)
    figures = {name: quantile[:, None].repeat(4, axis=1) for name, quantile in zip(ends, quantiles, strict=True)}
    _keep_first_of_each(tables, series, figures)
    for table in tables:
        del table.columns["period"]
        del table.columns["demand"]
        table.headings |= dict.fromkeys(ends, table.headings.get("demand", ""))
        if "demand" in table.as_typed:
            table.as_typed.update(ends)
        table.notes.append(f"quantiles of {periods} periods")


def _empty_periods(entry: Entry, tables: Sequence[Table], findings: Findings) -> int:
    """Return how many periods without any row lie among the others, and count as periods with no orders."""
    steps = steps_between({text for table in tables for text in table.columns["period"].texts})
    empty = sum(steps) - len(steps)
    names = {"period", fold_label(tables[0].headings.get("period", "period"))}
    is_filtered = bool(entry.where) or not names.isdisjoint(map(fold_label, [*entry.keep, *entry.drop]))
    if not empty or (entry.dates and not is_filtered):
        return empty
    # A history of every December, or one whose periods a filter has thinned, has no periods with no orders.
    is_thinned = is_filtered and not entry.where
    is_evenly_spaced = len(set(steps)) == 1 and len(steps) > 1 and not entry.dates
    is_a_sample = is_thinned or is_evenly_spaced
    question = Question(
        about="demand: periods with no row",
        where=tables[0].source.name,
        doubt=f"within the history, {format_count(empty, 'period has', 'periods have')} no row. Was nothing ordered?",
        choices={"zero": "they count as periods with no demand", "skip": "they are no part of the history"},
        assumed="skip" if is_a_sample else "zero",
        cure="If nothing was, add a row with 0 for each.",
    )
    return empty if findings.ask(question) == "zero" else 0
