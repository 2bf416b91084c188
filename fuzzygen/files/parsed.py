"""A model as an LP or MPS file states it, by name."""

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Messages
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import quoted

INFINITE = 1e20  # where solvers' infinity begins
_PORTABLE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.(),]{0,99}")
_SIGNATURES = {
    "fuzzygen": r"Written\W+by\W+fuzzygen",
    "Gurobi": r"^\\ LP format - for model browsing",
    "Xpress": r"^[\\*] ?FICO Xpress",
    "GLPK": r"^\* Problem:.*\n\* Class:",
    "lp_solve": r"^\*<meta creator='lp_solve",
    "PuLP": r"\A\*SENSE:",
    "SCIP": r"^[\\*] SCIP STATISTICS",
    "CBC": r"\A\\Problem name:.*\n\s*Minimize",
}
_HEADER_LENGTH = 1000


@dataclass
class Parsed:
    source: str
    writer: str = ""  # the program that wrote the file, if its opening comments say
    limits: Limits = field(default_factory=Limits)
    maximise: bool = False
    constant: float = 0.0
    objective_name: str = ""
    columns: dict[str, int] = field(default_factory=dict)
    objective: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    terms: "tuple[array[int], array[int], array[float]]" = field(
        default_factory=lambda: (array("q"), array("q"), array("d"))
    )
    doubts: Messages = field(default_factory=Messages)
    _taken: set[str] = field(default_factory=set)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.source}, line {line}: {message}")

    def unsupported(self, line: int, feature: str) -> InputError:
        message = f"{feature} not supported, and a model is never solved with a part left out. Restate it linearly."
        return self.error(line, message)

    def warn(self, line: int, kind: str, message: str) -> None:
        """For a line that solvers read in different ways. The message says which way was taken."""
        self.doubts.add(self.source, kind, f"{self.source}, line {line}: {message}")

    def column(self, name: str) -> int:
        if name not in self.columns:
            if len(self.columns) >= self.limits.columns:
                self.limits.check_columns(f"{self.source}, or its start alone,", len(self.columns) + 1)
            self.columns[name] = len(self.columns)
            self.objective.append(0.0)
            self.lower.append(0.0)
            self.upper.append(math.inf)
            self.integer.append(False)
        return self.columns[name]

    def add_row(self, line: int, name: str) -> int:
        """A row with no limits yet. One with no name gets it from `name_unnamed_rows`."""
        if name in self._taken:
            raise self.error(line, f"a second row is named {quoted(name)}. Rename one.")
        if len(self.rows) >= self.limits.columns:
            self.limits.check_rows(f"{self.source}, or its start alone,", len(self.rows) + 1)
        if name:
            self._taken.add(name)
        self.rows.append(name)
        self.row_lower.append(-math.inf)
        self.row_upper.append(math.inf)
        return len(self.rows) - 1

    def name_unnamed_rows(self) -> None:
        for row, name in enumerate(self.rows):
            if not name:
                self.rows[row] = f"R{row + 1}"
                while self.rows[row] in self._taken:
                    self.rows[row] += "_"

    def add_term(self, line: int, row: int | None, column: int, value: float) -> None:
        """A row of None is the objective."""
        if not abs(value) < INFINITE:
            raise self.error(line, f"the coefficient {value:g} is too large for a solver. Use other units.")
        if row is None:
            self.objective[column] += value
        else:
            rows, columns, values = self.terms
            rows.append(row)
            columns.append(column)
            values.append(value)

    @property
    def is_ours(self) -> bool:
        return self.writer == "fuzzygen"

    @property
    def ranged(self) -> bool:
        return any(-math.inf < low < high < math.inf for low, high in zip(self.row_lower, self.row_upper, strict=True))

    @property
    def odd_names(self) -> bool:
        return not all(map(_PORTABLE_NAME.fullmatch, self.rows))

    def matrix(self) -> Matrix:
        rows, columns, values = self.terms
        shape = len(self.rows), len(self.columns)
        return Matrix.from_sums(np.array(rows, np.int64), np.array(columns, np.int64), np.array(values), shape)

    def model(self) -> Model:
        """The model in the file's own order. Its rows must each have one side."""
        lower, upper = np.array(self.row_lower), np.array(self.row_upper)
        rhs = np.where(np.isinf(lower), upper, lower)
        return Model(
            column_families=(Family("column", "", len(self.columns)),),
            row_families=(Family("row", "", len(self.rows)),),
            objective=np.array(self.objective),
            lower=np.array(self.lower),
            upper=np.array(self.upper),
            integer=np.array(self.integer, bool),
            matrix=self.matrix(),
            sense=np.select([lower == upper, np.isinf(lower)], [EQUAL, AT_MOST], AT_LEAST),
            loose=rhs,
            strict=rhs,
            maximise=self.maximise,
        )


def writer_of(text: str) -> str:
    header = text[:_HEADER_LENGTH]
    return next((name for name, mark in _SIGNATURES.items() if re.search(mark, header, re.MULTILINE)), "")


def numbered_lines(text: str) -> Iterator[tuple[int, int, str]]:
    """Each line that is not empty, with its number and its offset, one at a time: a list could be vast."""
    number, after = 1, 0
    for line in re.finditer(r"[^\n]+", text):
        number, after = number + line.start() - after, line.end()
        yield number, line.start(), line[0]


def bound(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value
