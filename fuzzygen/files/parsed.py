"""A model as an LP or MPS file states it, by name."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.errors import InputError
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.words import quoted

INFINITE = 1e20  # where solvers' infinity begins
_PORTABLE_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.(),]{0,99}")


@dataclass
class Parsed:
    source: str
    maximise: bool = False
    constant: float = 0.0
    columns: dict[str, int] = field(default_factory=dict)
    objective: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    terms: tuple[list[int], list[int], list[float]] = field(default_factory=lambda: ([], [], []))
    header: str = ""  # the file's opening comments
    _taken: set[str] = field(default_factory=set)

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.source}, line {line}: {message}")

    def unsupported(self, line: int, feature: str) -> InputError:
        message = f"{feature} not supported, and a model is never solved with a part left out. Restate it linearly."
        return self.error(line, message)

    def column(self, name: str) -> int:
        if name not in self.columns:
            self.columns[name] = len(self.columns)
            self.objective.append(0.0)
            self.lower.append(0.0)
            self.upper.append(math.inf)
            self.integer.append(False)
        return self.columns[name]

    def add_row(self, line: int, name: str, lower: float, upper: float) -> int:
        if name in self._taken:
            raise self.error(line, f"a second row is named {quoted(name)}. Rename one.")
        self._taken.add(name)
        self.rows.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        return len(self.rows) - 1

    def add_term(self, line: int, row: int | None, column: int, value: float) -> None:
        """A row of None is the objective."""
        if not abs(value) < INFINITE:
            raise self.error(line, f"the coefficient {value:g} is too large for a solver. Use other units.")
        if row is None:
            self.objective[column] += value
        else:
            for entries, entry in zip(self.terms, (row, column, value), strict=True):
                entries.append(entry)  # type: ignore[attr-defined]

    @property
    def is_ours(self) -> bool:
        return re.search(r"Written\W+by\W+fuzzygen", self.header) is not None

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


def bound(value: float) -> float:
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value
