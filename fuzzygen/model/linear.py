"""A mixed-integer linear model with soft rows, held as arrays and as named families of columns and rows.

A *level* runs from 0 to 1, and says how fully the soft rows are enforced: it is the α of Zimmermann's method. At level
0 each soft row has its loosest right-hand side, such as the low demand. At level 1 it has its strictest. A model with
no soft row is *crisp*.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import EMPTY_ROW
from fuzzygen.support.arrays import Bools, Floats, Ints

# The senses of a row. Code relies on these values: an inequality holds where sense · (activity − rhs) ≥ 0.
AT_MOST = -1
EQUAL = 0
AT_LEAST = 1

ALL_LABELS = -1
"""The key of a member that stands for all the labels of an axis together."""
IMPLIED_ROW_PREFIX = "cover_"
"""The start of the name of a family of soft rows that only restate other soft rows, and so must move with them."""


@dataclass(frozen=True, eq=False)
class Axis:
    """An axis is an index set of a model: the labels of one kind of thing, such as the products.

    Data that leave the kind out, as with a single unnamed product, have the one label "".

    Attributes:
        name: The kind of thing, in the singular.
        labels: The label of each thing. The position of a label is its *key*.
        width: The most characters that one label may take in the name of a column or a row.
        optional: Whether the label "" is left out of such a name, even if the axis has other labels.
        names: What people call each thing, if the labels are codes. Model files never use them.
        codes: The labels of the data, if this is a copy for a report, whose labels are the names. See `naming.py`.
    """

    name: str
    labels: tuple[str, ...]
    width: int = 24
    optional: bool = False
    names: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def has_labels(self) -> bool:
        """Whether the data give labels for this kind of thing."""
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
    """A family is a run of columns, or of rows, with one meaning, such as `demand(customer, product)`.

    Attributes:
        name: The start of each member's name in a model file.
        meaning: The comment that a model file gives on the family.
        size: The number of members.
        axes: The index sets.
        keys: An array for each axis. Member `m` has the label `axes[a].labels[keys[a][m]]` on axis `a`.
    """

    name: str
    meaning: str
    size: int = 1
    axes: tuple[Axis, ...] = ()
    keys: tuple[Ints, ...] = ()


@dataclass(frozen=True, eq=False)
class VariableUpperBounds:
    """Bounds of the form `column ≤ bound · binary` that some optimum obeys at every level, though no file states them.

    Benders decomposition uses them. All the arrays have an entry for each column.

    Attributes:
        switch: The column of the binary, or -1 if the bound is a plain one.
        host: A row of `hosts`, or -1 for none. The column is 0 unless one of the binaries in that row is 1.
        hosts: A row for each set of binaries, such as the technologies of one warehouse.
        loose: The bound at level 0.
        strict: The bound at level 1. It is linear in between.
    """

    switch: Ints
    host: Ints
    hosts: Matrix
    loose: Floats
    strict: Floats

    def usable(self, values: Floats) -> Bools:
        """Return which columns may be above 0, given a value for every column. Only those of the binaries count."""
        # An index of -1 reads the 1 that is appended.
        is_switched_on = np.append(values, 1.0)[self.switch] > 0
        is_host_open = np.append(self.hosts.dot(values), 1.0)[self.host] > 0
        is_usable: Bools = is_switched_on & is_host_open
        return is_usable


@dataclass(frozen=True, eq=False)
class Model:
    """A mixed-integer linear model whose right-hand sides are linear in the level.

        minimise or maximise   objective · x
        subject to             matrix · x  (≤, = or ≥)  loose + level · (strict − loose)
                               lower ≤ x ≤ upper, and x is whole where `integer` says so

    Models share their arrays, so never change one in place. Use `dataclasses.replace`.

    Attributes:
        column_families: The columns in their order, a family at a time.
        row_families: The same for the rows.
        sense: `AT_MOST`, `EQUAL` or `AT_LEAST`, for each row.
        loose: Each row's right-hand side at level 0.
        strict: Each row's right-hand side at level 1. The row is soft if the two differ.
        about: Lines for the comment at the head of the model's file.
        upper_bounds: The implied bounds that decomposition needs, if they are known.
    """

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
        """The factor, 1 or -1, that turns the objective into a cost to minimise, and back."""
        return -1.0 if self.maximise else 1.0

    @property
    def cost(self) -> Floats:
        """The objective's coefficients, as costs to minimise."""
        return self.sign * self.objective

    @property
    def is_soft(self) -> Bools:
        """Which rows have a right-hand side that depends on the level."""
        return np.not_equal(self.loose, self.strict)

    def rhs(self, level: float) -> Floats:
        """Return the right-hand sides at a level."""
        return interpolate(self.loose, self.strict, level)

    def rows_of(self, family: str) -> slice:
        """Return the rows of the first family with this name. The slice is empty if there is none."""
        for row_family, rows in family_slices(self.row_families):
            if row_family.name == family:
                return rows
        return slice(0, 0)

    def violations(self, values: Floats, level: float) -> Floats:
        """Return by how much a solution violates each row at a level, relative to the size of the row's terms."""
        rhs = self.rhs(level)
        excess = self.matrix.dot(values) - rhs
        violation = np.where(self.sense == EQUAL, np.abs(excess), np.maximum(-self.sense * excess, 0))
        size = np.maximum(self.matrix.magnitudes(values), np.abs(rhs))
        # A row whose terms are almost zero is judged against the model's typical row.
        least_size = EMPTY_ROW * float(np.median(size[size > 0])) if size.any() else 1.0
        relative: Floats = violation / np.maximum(size, least_size)
        return relative


def at_level(model: Model, level: float) -> Model:
    """Return the crisp model whose right-hand sides are fixed at a level."""
    rhs = model.rhs(level)
    return replace(model, loose=rhs, strict=rhs)


def interpolate(loose: Floats, strict: Floats, level: float) -> Floats:
    """Interpolate from `loose` at level 0 to `strict` at level 1. The result is exact at both ends."""
    if level == 1:
        return strict
    return loose + level * (strict - loose)


def family_slices(families: Sequence[Family]) -> Iterator[tuple[Family, slice]]:
    """Yield each of a model's families with the slice of the columns, or of the rows, that it takes."""
    start = 0
    for family in families:
        yield family, slice(start, start + family.size)
        start += family.size


def row_bounds(sense: Ints, rhs: Floats) -> tuple[Floats, Floats]:
    """Return the lower and the upper bound of each row's activity, which is the form that solvers take."""
    lower = np.where(sense == AT_MOST, -np.inf, rhs)
    upper = np.where(sense == AT_LEAST, np.inf, rhs)
    return lower, upper
