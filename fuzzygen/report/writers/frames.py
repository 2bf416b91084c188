"""A report's tables as data frames."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any, Literal

from fuzzygen.report.content import Cell, ReportTable
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import format_list, quoted

_Library = Literal["pandas", "polars", "pyarrow"]
_LIBRARIES: tuple[_Library, ...] = ("pandas", "polars", "pyarrow")


def to_frames(tables: Mapping[str, ReportTable], library: str) -> dict[str, Any]:
    """Return each table as a data frame of the library, or raise `InputError` if that is unknown or not installed."""
    backend = _installed_library(library)
    import narwhals

    return {name: narwhals.from_dict(_columns(table), backend=backend).to_native() for name, table in tables.items()}


def _installed_library(name: str) -> _Library:
    if name not in _LIBRARIES:
        raise InputError(f"library is {quoted(str(name))}. Use {format_list(_LIBRARIES, last='or')}.")
    if find_spec(name) is None:
        raise InputError(f"frames() needs {name}. Name another library, or: pip install {name}")
    return name


def _columns(table: ReportTable) -> dict[str, list[Cell]]:
    """Return the table's columns under names that differ from each other, with every number as a plain float."""
    columns: dict[str, list[Cell]] = {}
    for position, heading in enumerate(table.headings):
        name = heading or "figure"
        while name in columns:  # a scenario may be called "site"
            name += "_"
        cells = (row[position] for row in table.rows)
        columns[name] = [cell if cell is None or isinstance(cell, str) else float(cell) for cell in cells]
    return columns
