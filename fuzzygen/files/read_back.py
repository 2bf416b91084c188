"""Reads back what a user's template wrote, since only the file says what the model now is."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.names import names_of
from fuzzygen.files.reading import parse
from fuzzygen.model.linear import Axis, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import did_you_mean, quoted


def read_checked(path: Path, file_format: str, ours: Model, templates: Path) -> Model:
    """The file's model, with our columns in our order, and our rows ahead of the user's."""
    source = f"The file that {templates / f'model.{file_format}.j2'} writes"
    parsed = parse(source, path.read_text(encoding="utf-8"), file_format)
    columns, rows = names_of(ours.column_families).whole, names_of(ours.row_families).whole
    position = {name: column for column, name in enumerate(columns)}
    for name in parsed.columns:
        if name not in position:
            # A solver would take a misspelt name for a new variable, and the row would bind nothing.
            raise InputError(f"{source} has the unknown variable {quoted(name)}.{did_you_mean(name, columns[-5000:])}")
    if len(parsed.columns) < len(columns) or parsed.constant or parsed.ranged or parsed.odd_names:
        raise InputError(
            f"{source} must name every variable, and have no constant, no row with two sides, and only letters, digits "
            "and _ . ( ) , in row names: solvers read the rest differently. Correct the template."
        )
    if doubts := parsed.doubts.lines():
        raise InputError(doubts[0])
    if parsed.unportable:
        raise InputError(parsed.unportable)
    theirs = parsed.model()
    column = np.array([position[name] for name in parsed.columns])
    rank = {name: row for row, name in enumerate(rows)}
    order = np.argsort([rank.get(name, len(rank)) for name in parsed.rows], kind="stable")
    matrix, back = theirs.matrix.take_rows(order), np.argsort(column)
    kept_ours = [parsed.rows[row] for row in order[: len(rows)]] == rows
    added = Axis("row", tuple(parsed.rows[row] for row in order[len(rows) if kept_ours else 0 :]))
    extra = Family("extra", "rows from the user's template", len(added), (added,), (np.arange(len(added)),))
    return replace(
        ours,
        row_families=(*(ours.row_families if kept_ours else ()), extra),
        objective=ours.sign * theirs.cost[back],
        lower=theirs.lower[back],
        upper=theirs.upper[back],
        integer=theirs.integer[back],
        matrix=replace(matrix, columns=column[matrix.columns]),
        sense=theirs.sense[order],
        loose=theirs.loose[order],
        strict=theirs.loose[order],
    )


def same_but_for_rhs(first: Model, second: Model) -> bool:
    plain = ("objective", "lower", "upper", "integer", "sense")
    if not all(np.array_equal(getattr(first, name), getattr(second, name)) for name in plain):
        return False
    one, other = (_canonical(model.matrix) for model in (first, second))
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in ("starts", "columns", "values"))


def only_adds_integer_rows(ours: Model, written: Model) -> bool:
    """Whether the user's change is just more rows, all on binaries."""
    height = ours.matrix.height
    if written.row_families[:-1] != ours.row_families:
        return False
    top = replace(written, matrix=written.matrix.take_rows(np.arange(height)), sense=written.sense[:height])
    same_rhs = np.array_equal(written.loose[:height], ours.loose) and np.array_equal(
        written.strict[:height], ours.strict
    )
    added = written.matrix.columns[written.matrix.starts[height] :]
    return same_rhs and same_but_for_rhs(ours, top) and bool(written.integer[added].all())


def with_rows_added(original: Model, restated: Reformulation, written: Model) -> Model | None:
    """The original with the rows that a template added to its restatement, if those are on binaries that both have."""
    if not only_adds_integer_rows(restated.model, written):
        return None
    rows = np.arange(restated.model.matrix.height, written.matrix.height)
    added = written.matrix.take_rows(rows)
    stands_for = restated.expansion.transposed().take_rows(added.columns)
    if (np.diff(stands_for.starts) != 1).any():
        return None
    width = original.matrix.width
    rhs = np.append(original.loose, written.loose[rows])
    return replace(
        original,
        row_families=(*original.row_families, written.row_families[-1]),
        matrix=Matrix.stacked([original.matrix, replace(added, columns=stands_for.columns)], width),
        sense=np.append(original.sense, written.sense[rows]),
        loose=rhs,
        strict=rhs,
    )


def _canonical(matrix: Matrix) -> Matrix:
    return Matrix.from_sums(matrix.rows, matrix.columns, matrix.values, (matrix.height, matrix.width))
