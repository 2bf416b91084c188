"""The filters with which the templates turn one family of a model into lines of LP or MPS text.

A model may have millions of terms, so a filter does not format them one by one. It builds arrays of short strings,
which many terms share, and joins them once. It does that for a slice of the family at a time, to limit the memory.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fuzzygen.files.writers.names import Names, names_of
from fuzzygen.files.writers.numbers import format_each, number_text
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Ints, Texts

SLICE_TERMS = 50_000
"""About how many terms are turned into text at a time."""

_OBJECTIVE_ROW = "objective"  # as the MPS template names it
_LP_SENSES = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}
_MPS_ROW_KINDS = np.array([" L ", " E ", " G "], dtype=object)  # in the order of the senses, from AT_MOST


class SliceCache:
    """Keeps the text of the last slice. Files that are rendered in step ask for the same slice one after the other."""

    def __init__(self) -> None:
        self._key: Hashable = None
        self._text = ""

    def get(self, content: Hashable, render: Callable[[slice], str], span: slice) -> str:
        """Return `render(span)`. Callers that give the same `content` must render the same text for each span."""
        key = (content, span.start, span.stop)
        if key != self._key:
            self._text = render(span)
            self._key = key
        return self._text


@dataclass(frozen=True)
class TemplateFamily:
    """One family of columns or rows, as a template sees it.

    The sandbox hides the attributes with an underscore from templates. They are for the filters in this module.
    """

    name: str
    meaning: str
    _model: Model
    _span: slice
    _cache: SliceCache

    @property
    def _column_names(self) -> Names:
        return names_of(self._model.column_families)

    @property
    def _row_names(self) -> Names:
        return names_of(self._model.row_families)

    def _in_slices(
        self, content: Hashable, render: Callable[[slice], str], term_starts: Ints | None = None
    ) -> Iterator[str]:
        """Yield the text of one slice of the family after another.

        `term_starts` gives the position of each member's first term. Without it, a member counts as one term.
        """
        start = self._span.start
        while start < self._span.stop:
            if term_starts is None:
                stop = start + SLICE_TERMS
            else:
                stop = int(np.searchsorted(term_starts, term_starts[start] + SLICE_TERMS))
            span = slice(start, min(stop, self._span.stop))
            yield self._cache.get(content, render, span)
            start = span.stop


# LP


def lp_objective(family: TemplateFamily) -> Iterator[str]:
    """Yield a term of the objective for every column, even at 0, since some readers drop a column that has none."""
    objective = family._model.objective
    names = family._column_names

    def render(span: slice) -> str:
        coefficients = format_each(objective[span], _lp_coefficient)
        return _interleaved(coefficients, names.heads[span], names.tails[span]).removeprefix("\n") + "\n"

    return family._in_slices(("objective", id(objective)), render)


def lp_rows(family: TemplateFamily) -> Iterator[str]:
    """Yield each row as its name, a line for each term, and a line with its sense and right-hand side."""
    model = family._model
    columns = family._column_names
    rows = family._row_names

    def render(span: slice) -> str:
        matrix = _without_empty_rows(model.matrix.take_rows(np.arange(span.start, span.stop)))
        coefficients = format_each(matrix.values, _lp_coefficient)
        tails = columns.tails[matrix.columns]
        # A row's name is put before its first term, and its limit after its last.
        first_terms = matrix.starts[:-1]
        last_terms = matrix.starts[1:] - 1
        senses = format_each(model.sense[span].astype(float), lambda sense: f"\n  {_LP_SENSES[int(sense)]} ")
        limits = format_each(model.loose[span], lambda rhs: number_text(rhs) + "\n")
        coefficients[first_terms] = " " + rows.heads[span] + rows.tails[span] + ":" + coefficients[first_terms]
        tails[last_terms] = tails[last_terms] + senses + limits
        return _interleaved(coefficients, columns.heads[matrix.columns], tails)

    content = ("rows", id(model.matrix), model.loose[family._span].tobytes())
    return family._in_slices(content, render, model.matrix.starts)


def lp_bounds(family: TemplateFamily) -> Iterator[str]:
    """Yield the bounds of each column that is neither binary, nor continuous with the default bounds."""
    model = family._model
    is_wanted = needs_bounds(model, family._span) & ~is_binary(model, family._span)
    for name, lower, upper in _names_and_bounds(family, is_wanted):
        if lower == upper:
            yield f" {name} = {number_text(lower)}\n"
        elif lower == -np.inf and upper == np.inf:
            yield f" {name} free\n"
        else:
            upper_text = "+inf" if upper == np.inf else number_text(upper)
            yield f" {number_text(lower)} <= {name} <= {upper_text}\n"


def lp_binaries(family: TemplateFamily) -> Iterator[str]:
    """Yield a line with the name of each binary column."""
    return _name_lines(family, is_binary(family._model, family._span))


def lp_generals(family: TemplateFamily) -> Iterator[str]:
    """Yield a line with the name of each integer column that is not binary."""
    model = family._model
    return _name_lines(family, model.integer[family._span] & ~is_binary(model, family._span))


def _lp_coefficient(value: float) -> str:
    """Return the start of a term, on a new line."""
    return f"\n  - {number_text(-value)} " if value < 0 else f"\n  + {number_text(value)} "


def _without_empty_rows(matrix: Matrix) -> Matrix:
    """Give each row that has no terms the first column times 0, since GLPK rejects an empty row."""
    empty_rows = np.flatnonzero(np.diff(matrix.starts) == 0)
    if not len(empty_rows):
        return matrix
    return Matrix.from_terms(
        np.append(matrix.rows, empty_rows),
        np.append(matrix.columns, np.zeros_like(empty_rows)),
        np.append(matrix.values, np.zeros(len(empty_rows))),
        (matrix.height, matrix.width),
    )


def _name_lines(family: TemplateFamily, is_wanted: Bools) -> Iterator[str]:
    names = family._column_names
    columns = family._span.start + np.flatnonzero(is_wanted)
    lines: list[str] = (" " + names.heads[columns] + names.tails[columns] + "\n").tolist()
    return iter(lines)


# MPS


def mps_rows(family: TemplateFamily) -> Iterator[str]:
    """Yield the kind and the name of each row."""
    sense = family._model.sense
    names = family._row_names

    def render(span: slice) -> str:
        kinds = _MPS_ROW_KINDS[sense[span] - AT_MOST]
        return _interleaved(kinds, names.heads[span], names.tails[span], "\n")

    return family._in_slices(("kinds", id(sense)), render)


def mps_columns(family: TemplateFamily) -> Iterator[str]:
    """Yield each column's cost and then its terms, with markers around each run of integer columns.

    MPS has no portable way to maximise, so the objective row always holds the cost to minimise.
    """
    model = family._model
    columns = family._column_names
    rows = family._row_names
    by_column = _transposed(model.matrix)

    def render(span: slice) -> str:
        terms = by_column.take_rows(np.arange(span.start, span.stop))
        term_starts = terms.starts[:-1]
        term_counts = np.diff(terms.starts)

        # These arrays have an entry for each line. A column's cost is inserted before its terms.
        line_columns = np.repeat(np.arange(span.start, span.stop), term_counts + 1)
        row_heads = np.insert(rows.heads[terms.columns], term_starts, _OBJECTIVE_ROW)
        row_tails = np.insert(rows.tails[terms.columns], term_starts, "")
        values = np.insert(terms.values, term_starts, model.sign * model.objective[span])
        openings = np.full(len(values), " ", object)
        endings = format_each(values, _mps_value)

        first_lines = term_starts + np.arange(terms.height)
        last_lines = first_lines + term_counts
        starts_run, ends_run = _ends_of_runs(model.integer[span])
        openings[first_lines[starts_run]] = " MARKER 'MARKER' 'INTORG'\n "
        endings[last_lines[ends_run]] += " MARKER 'MARKER' 'INTEND'\n"
        return _interleaved(
            openings, columns.heads[line_columns], columns.tails[line_columns], " ", row_heads, row_tails, endings
        )

    return family._in_slices(("columns", id(model.matrix)), render, by_column.starts)


def mps_rhs(family: TemplateFamily) -> Iterator[str]:
    """Yield the right-hand sides that are not 0."""
    rhs = family._model.loose
    names = family._row_names
    rows = family._span.start + np.flatnonzero(rhs[family._span])
    yield _interleaved(" RHS ", names.heads[rows], names.tails[rows], format_each(rhs[rows], _mps_value))


def mps_bounds(family: TemplateFamily) -> Iterator[str]:
    """Yield the columns' bounds. An upper bound is spelt out even if it is infinite, as readers' defaults differ."""
    for name, lower, upper in _names_and_bounds(family, needs_bounds(family._model, family._span)):
        if lower == upper:
            yield f" FX BND {name} {number_text(lower)}\n"
        elif lower == -np.inf and upper == np.inf:
            yield f" FR BND {name}\n"
        else:
            if lower != 0:
                yield f" MI BND {name}\n" if lower == -np.inf else f" LO BND {name} {number_text(lower)}\n"
            yield f" PL BND {name}\n" if upper == np.inf else f" UP BND {name} {number_text(upper)}\n"


def _mps_value(value: float) -> str:
    return f" {number_text(value)}\n"


def _ends_of_runs(is_in_run: Bools) -> tuple[Bools, Bools]:
    """Return which entries are the first of a run of true values, and which are the last."""
    padded = np.concatenate([[False], is_in_run, [False]])
    return is_in_run & ~padded[:-2], is_in_run & ~padded[2:]


@lru_cache(maxsize=1)
def _transposed(matrix: Matrix) -> Matrix:
    """Return the transpose. It is cached, since every family of columns asks for it."""
    return matrix.transposed()


# Both formats

FILTERS = {
    "lp_objective": lp_objective,
    "lp_rows": lp_rows,
    "lp_bounds": lp_bounds,
    "lp_binaries": lp_binaries,
    "lp_generals": lp_generals,
    "mps_rows": mps_rows,
    "mps_columns": mps_columns,
    "mps_rhs": mps_rhs,
    "mps_bounds": mps_bounds,
}
"""The filters, by the names that templates use."""


def needs_bounds(model: Model, span: slice) -> Bools:
    """Return which of these columns are anything but continuous, non-negative and unlimited."""
    is_special: Bools = (model.lower[span] != 0) | (model.upper[span] != np.inf) | model.integer[span]
    return is_special


def is_binary(model: Model, span: slice) -> Bools:
    """Return which of these columns are integers from 0 to 1."""
    is_zero_or_one: Bools = model.integer[span] & (model.lower[span] == 0) & (model.upper[span] == 1)
    return is_zero_or_one


def _names_and_bounds(family: TemplateFamily, is_wanted: Bools) -> Iterator[tuple[str, float, float]]:
    model = family._model
    columns = family._span.start + np.flatnonzero(is_wanted)
    names = family._column_names.heads[columns] + family._column_names.tails[columns]
    return zip(names.tolist(), model.lower[columns].tolist(), model.upper[columns].tolist(), strict=True)


def _interleaved(*fields: Texts | str) -> str:
    """Join the first entry of each field, then the second of each, and so on. A plain string is used every time."""
    length = max(len(field) for field in fields if not isinstance(field, str))
    table = np.empty((length, len(fields)), object)
    for position, field in enumerate(fields):
        table[:, position] = field
    return "".join(table.ravel().tolist())
