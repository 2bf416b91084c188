"""Tables in memory to grids: a data frame of any library that narwhals knows, or a list of dicts."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from fuzzygen.support.errors import InputError
from fuzzygen.tables.grid import Cell, Grid, Source, cell_of


def grid_of(name: str, table: object) -> Grid:
    if (
        isinstance(table, Sequence)
        and not isinstance(table, str | bytes)
        and all(isinstance(row, Mapping) for row in table)
    ):
        headings = list(dict.fromkeys(key for row in table for key in row))
        columns, how = [[row.get(key) for row in table] for key in headings], "a list of dicts"
    else:
        frame = _frame(name, table)
        headings, how = frame.columns, f"a {frame.implementation} frame"
        columns = [_values(series) for series in frame.iter_columns()]
    rows = zip(*([_cell(value) for value in column] for column in columns), strict=True)
    return Grid(Source(name, how, in_memory=True), [[_cell(heading) for heading in headings], *rows])


def library_of(tables: Mapping[str, object]) -> str | None:
    """The library of the first frame."""
    import narwhals

    frames = (
        narwhals.from_native(table, pass_through=True) for table in tables.values() if not isinstance(table, Sequence)
    )
    return next((str(frame.implementation) for frame in frames if hasattr(frame, "implementation")), None)


def _frame(name: str, table: Any) -> Any:
    import narwhals

    # pandas keeps labels in an index, if it has a name or holds text; any other only numbers the rows.
    if narwhals.dependencies.is_pandas_like_dataframe(table):
        is_named = any(level is not None for level in table.index.names)
        if is_named or table.index.inferred_type == "string":
            table = table.reset_index(names=None if is_named else "", drop=set(table.index.names) <= set(table.columns))
    try:
        frame = narwhals.from_native(table)
    except (TypeError, ValueError) as error:
        cure = (
            "Give each column a name of its own."
            if isinstance(error, ValueError)
            else "Give a data frame, or a list of dicts."
        )
        raise InputError(f"The table {name} is a {type(table).__name__} that cannot be read. {cure}") from error
    return frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame


def _values(series: Any) -> list[Any]:
    return [
        None if missing else value for value, missing in zip(series.to_list(), series.is_null().to_list(), strict=True)
    ]


def _cell(value: object) -> Cell:
    if type(value) is str:
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        if isinstance(value, Integral) and abs(int(value)) >= 10**15:
            return str(value)  # a long code, whose last digits a float would lose
        number = float(value)
        return "" if math.isnan(number) else "unlimited" if number == math.inf else number
    return "" if value is None else cell_of(value)
