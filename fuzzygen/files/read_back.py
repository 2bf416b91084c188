"""Reads back what a user's template wrote, since only the file says what the model has become."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.files.readers.reading import parse
from fuzzygen.files.writers.names import names_of
from fuzzygen.model.linear import Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import did_you_mean, quoted

_MOST_CANDIDATES = 5000  # the names among which a misspelt one is sought, since comparing is slow


def read_written_model(path: Path, file_format: str, ours: Model, templates: Path) -> Model:
    """Return the model in a file that the template in the folder `templates` wrote from the model `ours`.

    The result has the columns of `ours` in their order. It has the rows of `ours` first, and the user's rows in a last
    family called "extra". If the file lacks a row of `ours`, all its rows are in that family.

    Raises:
        InputError: The file has other columns, or something that solvers read in different ways.
    """
    source = f"The file that {templates / f'model.{file_format}.j2'} writes"
    parsed = parse(source, path.read_text(encoding="utf-8"), file_format)
    column_names = names_of(ours.column_families).whole
    position_of = {name: column for column, name in enumerate(column_names)}
    for name in parsed.columns:
        if name not in position_of:
            # A solver would take a misspelt name for a new variable, and the row would bind nothing.
            suggestion = did_you_mean(name, column_names[-_MOST_CANDIDATES:])
            raise InputError(f"{source} has the unknown variable {quoted(name)}.{suggestion}")
    _check_portable(parsed, len(column_names))

    written = parsed.model()
    our_column = np.array([position_of[name] for name in parsed.columns])  # by column of the file
    column_order = np.argsort(our_column)
    row_names = names_of(ours.row_families).whole
    rank_of = {name: row for row, name in enumerate(row_names)}
    row_order = np.argsort([rank_of.get(name, len(rank_of)) for name in parsed.rows], kind="stable")
    matrix = written.matrix.take_rows(row_order)
    return replace(
        ours,
        row_families=_row_families(ours, [parsed.rows[row] for row in row_order]),
        objective=ours.sign * written.cost[column_order],
        lower=written.lower[column_order],
        upper=written.upper[column_order],
        integer=written.integer[column_order],
        matrix=replace(matrix, columns=our_column[matrix.columns]),
        sense=written.sense[row_order],
        loose=written.loose[row_order],
        strict=written.loose[row_order],
    )


def _check_portable(parsed: ParsedModel, column_count: int) -> None:
    """Refuse a file that lacks a column, or that not every solver would read alike."""
    lacks_a_column = len(parsed.columns) < column_count
    if lacks_a_column or parsed.constant or parsed.has_ranged_rows or parsed.has_unportable_row_names:
        raise InputError(
            f"{parsed.source} must name every variable, and have no constant, no row with two sides, and only letters, "
            "digits and _ . ( ) , in row names: solvers read the rest differently. Correct the template."
        )
    if doubts := parsed.doubts.lines():
        raise InputError(doubts[0])
    if parsed.unportable:
        raise InputError(parsed.unportable)


def _row_families(ours: Model, written_names: list[str]) -> tuple[Family, ...]:
    """Return the families of the written rows, whose names are sorted so that ours come first."""
    our_names = names_of(ours.row_families).whole
    if written_names[: len(our_names)] == our_names:
        return *ours.row_families, _extra_family(written_names[len(our_names) :])
    return (_extra_family(written_names),)


def _extra_family(names: list[str]) -> Family:
    axis = Axis("row", tuple(names))
    return Family("extra", "rows from the user's template", len(names), (axis,), (np.arange(len(names)),))


def same_but_for_rhs(first: Model, second: Model) -> bool:
    """Return whether two models are the same in all but their right-hand sides and their names."""
    return (
        np.array_equal(first.objective, second.objective)
        and np.array_equal(first.lower, second.lower)
        and np.array_equal(first.upper, second.upper)
        and np.array_equal(first.integer, second.integer)
        and np.array_equal(first.sense, second.sense)
        and _same_terms(first.matrix, second.matrix)
    )


def only_adds_integer_rows(ours: Model, written: Model) -> bool:
    """Return whether the only change in a model from `read_written_model` is more rows, all on integer columns."""
    if written.row_families[:-1] != ours.row_families:
        return False
    height = ours.matrix.height
    same_loose = np.array_equal(written.loose[:height], ours.loose)
    same_strict = np.array_equal(written.strict[:height], ours.strict)
    if not (same_loose and same_strict):
        return False
    our_rows = replace(written, matrix=written.matrix.take_rows(np.arange(height)), sense=written.sense[:height])
    columns_in_added_rows = written.matrix.columns[written.matrix.starts[height] :]
    return same_but_for_rhs(ours, our_rows) and bool(written.integer[columns_in_added_rows].all())


def with_rows_added(original: Model, restated: Reformulation, written: Model) -> Model | None:
    """Return a crisp model with the rows that a template added to its restatement.

    Returns None if the template changed anything else, or if an added row is on anything but integer columns that each
    stand for one column of the original.
    """
    if not only_adds_integer_rows(restated.model, written):
        return None
    added_rows = np.arange(restated.model.matrix.height, written.matrix.height)
    added = written.matrix.take_rows(added_rows)
    stands_for = restated.expansion.transposed().take_rows(added.columns)  # a row for each added term
    if (np.diff(stands_for.starts) != 1).any():
        return None
    on_original_columns = replace(added, columns=stands_for.columns)
    rhs = np.append(original.loose, written.loose[added_rows])
    return replace(
        original,
        row_families=(*original.row_families, written.row_families[-1]),
        matrix=Matrix.stacked([original.matrix, on_original_columns], original.matrix.width),
        sense=np.append(original.sense, written.sense[added_rows]),
        loose=rhs,
        strict=rhs,
    )


def _same_terms(first: Matrix, second: Matrix) -> bool:
    """Return whether two matrices are equal, whatever the order of the terms in each row."""
    first = _canonical(first)
    second = _canonical(second)
    return (
        np.array_equal(first.starts, second.starts)
        and np.array_equal(first.columns, second.columns)
        and np.array_equal(first.values, second.values)
    )


def _canonical(matrix: Matrix) -> Matrix:
    return Matrix.from_sums(matrix.rows, matrix.columns, matrix.values, (matrix.height, matrix.width))
