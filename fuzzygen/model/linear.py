"""A mixed-integer linear model as named families of columns and rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import EMPTY_ROW
from fuzzygen.support.arrays import Bools, Floats, Ints

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
EVERY = -1
"""The key of a member that stands for all the labels of an axis together."""
IMPLIED = "cover_"
"""Begins the name of a family of soft rows that only restate other soft rows, and so must move with them."""


@dataclass(frozen=True, eq=False)
class Axis:
    """The labels of one kind of thing. Data that leave the kind out have the single label ""."""

    name: str
    labels: tuple[str, ...]
    width: int = 24  # the most characters that one label may take in a name
    optional: bool = False  # whether the label "" is left out of a name, even beside other labels
    names: tuple[str, ...] = ()  # what people call each label, where the labels are codes; model files never use them
    codes: tuple[str, ...] = ()  # the labels of the data, in a copy for a report whose labels are the names

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def named(self) -> bool:
        return self.labels != ("",)

    @property
    def data_labels(self) -> tuple[str, ...]:
        """The labels as the data give them, even in a copy for a report. Use these to match one axis with another."""
        return self.codes or self.labels

    def label_for(self, data_label: str) -> str:
        """Return what this axis calls a label of the data. That is a name if the axis is a copy for a report."""
        return self.labels[self.codes.index(data_label)] if self.codes else data_label


@dataclass(frozen=True, eq=False)
class Family:
    """Columns, or rows, with one meaning. Member `m` has the label `axes[a].labels[keys[a][m]]` on axis `a`."""

    name: str
    meaning: str
    size: int = 1
    axes: tuple[Axis, ...] = ()
    keys: tuple[Ints, ...] = ()


@dataclass(frozen=True, eq=False)
class VariableUpperBounds:
    """Bounds that some optimum obeys at every level, though no file states them: `column ≤ bound · switch`.

    The bound runs from `loose` at level 0 to `strict` at level 1. A switch of -1 leaves just the bound.
    A column with a `host` other than -1 is also 0 unless one of the binaries in that row of `hosts` is 1.
    """

    switch: Ints
    host: Ints
    hosts: Matrix
    loose: Floats
    strict: Floats

    def usable(self, values: Floats) -> Bools:
        """Which columns may be above 0, given the binaries' values."""
        switched_on = np.append(values, 1.0)[self.switch] > 0
        usable: Bools = switched_on & (np.append(self.hosts.dot(values), 1.0)[self.host] > 0)
        return usable


@dataclass(frozen=True, eq=False)
class Model:
    """Each row's right-hand side runs from `loose` at level 0 to `strict` at level 1; it is soft where they differ."""

    column_families: tuple[Family, ...]
    row_families: tuple[Family, ...]
    objective: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: Matrix
    sense: Ints
    loose: Floats
    strict: Floats
    maximise: bool = False
    about: tuple[str, ...] = ()
    upper_bounds: VariableUpperBounds | None = field(default=None, repr=False)

    @property
    def sign(self) -> float:
        """What turns the objective into a cost to minimise, and back."""
        return -1.0 if self.maximise else 1.0

    @property
    def cost(self) -> Floats:
        return self.sign * self.objective

    @property
    def soft(self) -> Bools:
        return np.not_equal(self.loose, self.strict)

    def rhs(self, level: float) -> Floats:
        return between(self.loose, self.strict, level)

    def rows_of(self, family: str) -> slice:
        return next((span for found, span in spans(self.row_families) if found.name == family), slice(0, 0))

    def violations(self, values: Floats, level: float) -> Floats:
        """How far each row is from holding, relative to the size of its terms."""
        rhs = self.rhs(level)
        excess = self.matrix.dot(values) - rhs
        missed = np.where(self.sense == EQUAL, np.abs(excess), np.maximum(-self.sense * excess, 0))
        size = np.maximum(self.matrix.magnitudes(values), np.abs(rhs))
        # A row whose terms are all but zero is judged against the model's typical row.
        floor = EMPTY_ROW * float(np.median(size[size > 0])) if size.any() else 1.0
        relative: Floats = missed / np.maximum(size, floor)
        return relative


def at_level(model: Model, level: float) -> Model:
    rhs = model.rhs(level)
    return replace(model, loose=rhs, strict=rhs)


def between(loose: Floats, strict: Floats, level: float) -> Floats:
    """The values at a level, exact at both ends."""
    return strict if level == 1 else loose + level * (strict - loose)


def spans(families: Sequence[Family]) -> Iterator[tuple[Family, slice]]:
    start = 0
    for family in families:
        yield family, slice(start, start + family.size)
        start += family.size


def row_bounds(sense: Ints, rhs: Floats) -> tuple[Floats, Floats]:
    return np.where(sense == AT_MOST, -np.inf, rhs), np.where(sense == AT_LEAST, np.inf, rhs)
