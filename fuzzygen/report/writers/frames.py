"""A report's tables as data frames."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

from fuzzygen.report.content import ReportTable
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import listing, quoted

_LIBRARIES = ("pandas", "polars", "pyarrow")


def frames(tables: Mapping[str, ReportTable], library: str) -> dict[str, Any]:
    if library not in _LIBRARIES:
        raise InputError(f"library is {quoted(str(library))}. Use {listing(_LIBRARIES, last='or')}.")
    if find_spec(library) is None:
        raise InputError(f"frames() needs {library}. Name another library, or: pip install {library}")
    import narwhals

    return {name: narwhals.from_dict(_columns(table), backend=library).to_native() for name, table in tables.items()}  # type: ignore[arg-type]


def _columns(table: ReportTable) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for position, heading in enumerate(table.headings):
        name = heading or "figure"
        while name in columns:  # a scenario may be called "site"
            name += "_"
        cells = (row[position] for row in table.rows)
        columns[name] = [cell if cell is None or isinstance(cell, str) else float(cell) for cell in cells]
    return columns
