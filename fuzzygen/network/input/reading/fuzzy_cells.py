"""Arrays of figures in which some cells may be fuzzy numbers, such as 4..7 or 4..5..7.

A column is read as a `FigureArray`, with an entry for each record. Once the rows are matched with the members of a
group, the entries are gathered by record number, and `with_figures` stores them in the group.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from fuzzygen.fuzzy.membership import numbers
from fuzzygen.network.data.levels import CAPACITY_FIGURES, HOURS_FIGURES
from fuzzygen.network.data.members import CORNERS_SUFFIX, MemberGroup, take_members
from fuzzygen.support.arrays import Bools, Floats, Ints, round_to_12_digits

_GroupType = TypeVar("_GroupType", bound=MemberGroup)


def may_be_fuzzy(name: str) -> bool:
    """Return whether the column with this name may hold fuzzy numbers. Demand has rules of its own."""
    return name in ("capacity", "hours") or "cost" in name


def crisp_figure(name: str, corners: Floats) -> Floats:
    """Return the one figure that stands for a fuzzy number: the most capacity or hours, or the expected cost."""
    if name in (*CAPACITY_FIGURES, *HOURS_FIGURES):
        return corners[..., 3]
    return round_to_12_digits(numbers.expected_value(corners))


class FuzzyCells(NamedTuple):
    """The fuzzy numbers in an array of figures.

    Attributes:
        corners: The shape of the array × 4. All four are nan for a crisp cell, and the middle two for a plain range.
        codes: The shape of the array. Equal fuzzy numbers have the same positive code, and a crisp cell has 0.
    """

    corners: Floats
    codes: Ints

    @classmethod
    def empty(cls, shape: Sequence[int]) -> "FuzzyCells":
        """Return the fuzzy cells of an array that has none."""
        return cls(np.full((*shape, 4), np.nan), np.zeros(shape, np.int64))


@dataclass(frozen=True, eq=False)
class FigureArray:
    """An array of figures, each of which is a plain number or a fuzzy number.

    Attributes:
        crisp: A number for each cell. For a fuzzy cell it is the `crisp_figure`.
        fuzzy: The fuzzy cells. It is None for a column that has none, which then takes no extra memory.
    """

    crisp: Floats
    fuzzy: FuzzyCells | None = None

    @classmethod
    def from_corners(cls, name: str, corners: Floats, known_codes: dict[bytes, int]) -> "FigureArray":
        """Return the figures of a column, given record × 4 corners. A cell whose ends are equal is crisp.

        `known_codes` has the code of each fuzzy number in the columns that were read before. New ones are added to it.
        """
        crisp = corners[:, 0].copy()
        is_fuzzy = corners[:, 0] < corners[:, 3]
        if not is_fuzzy.any():
            return cls(crisp)
        fuzzy_corners = corners[is_fuzzy]
        crisp[is_fuzzy] = crisp_figure(name, fuzzy_corners)
        fuzzy = FuzzyCells.empty(crisp.shape)
        fuzzy.corners[is_fuzzy] = fuzzy_corners
        fuzzy.codes[is_fuzzy] = [known_codes.setdefault(cell.tobytes(), len(known_codes) + 1) for cell in fuzzy_corners]
        return cls(crisp, fuzzy)

    @classmethod
    def concatenate(cls, columns: Sequence["FigureArray"]) -> "FigureArray":
        """Return one column with the records of several in turn."""
        if len(columns) == 1:
            return columns[0]
        crisp = np.concatenate([column.crisp for column in columns])
        if all(column.fuzzy is None for column in columns):
            return cls(crisp)
        parts = [column.fuzzy or FuzzyCells.empty(column.crisp.shape) for column in columns]
        corners = np.concatenate([part.corners for part in parts])
        codes = np.concatenate([part.codes for part in parts])
        return cls(crisp, FuzzyCells(corners, codes))

    @property
    def is_fuzzy(self) -> Bools:
        """Whether each cell is a fuzzy number."""
        if self.fuzzy is None:
            return np.zeros(self.crisp.shape, bool)
        return self.fuzzy.codes > 0

    def take(self, records: Ints) -> "FigureArray":
        """Return the figures of some records, which may repeat."""
        crisp = take_members(self.crisp, records)
        if self.fuzzy is None:
            return FigureArray(crisp)
        return FigureArray(crisp, FuzzyCells(self.fuzzy.corners[records], self.fuzzy.codes[records]))

    def scatter(self, positions: tuple[Ints, ...], shape: Sequence[int], default: float) -> "FigureArray":
        """Return an array of this shape, with these figures at `positions` and the crisp `default` elsewhere."""
        crisp = np.full(shape, default, np.float64)
        crisp[positions] = self.crisp
        if self.fuzzy is None:
            return FigureArray(crisp)
        fuzzy = FuzzyCells.empty(shape)
        fuzzy.corners[positions] = self.fuzzy.corners
        fuzzy.codes[positions] = self.fuzzy.codes
        return FigureArray(crisp, fuzzy)

    def comparison_keys(self) -> Floats:
        """Return a number for each cell, such that two cells are equal exactly when their numbers are.

        `crisp` does not serve, since 4..7, 5..6 and 5.5 all have the expected value 5.5. So a column with fuzzy cells
        is ranked: the finite crisp figures by size, and then the fuzzy numbers by code. A nan or an infinity stays.
        """
        if self.fuzzy is None:
            return self.crisp
        keys = self.crisp.copy()
        is_fuzzy = self.is_fuzzy
        is_finite_crisp = np.isfinite(self.crisp) & ~is_fuzzy
        distinct, ranks = np.unique(self.crisp[is_finite_crisp], return_inverse=True)
        keys[is_finite_crisp] = ranks
        keys[is_fuzzy] = len(distinct) + self.fuzzy.codes[is_fuzzy]
        return keys


def with_figures(group: _GroupType, figures: Mapping[str, FigureArray]) -> _GroupType:
    """Return the group with more values, and with the corners of each that is fuzzy for some member.

    In `MemberGroup.values`, all the corners come after all the crisp values.
    """
    values = dict(group.values)
    for name, array in figures.items():
        values[name] = array.crisp
        if array.fuzzy is not None and array.is_fuzzy.any():
            values[name + CORNERS_SUFFIX] = array.fuzzy.corners
    names = sorted(values, key=lambda name: name.endswith(CORNERS_SUFFIX))
    return replace(group, values={name: values[name] for name in names})
