"""Turns a table's typed cells into plain figures and back, for the steps that must add or move them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Floats, round_to_12_digits
from fuzzygen.support.findings import Findings
from fuzzygen.tables.cells.column import Column, cell_for_number
from fuzzygen.tables.cells.grid import Cell
from fuzzygen.tables.ranges import read_corners
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


def numeric_fields(table: Table) -> list[str]:
    """Return the names of the table's columns that hold numbers."""
    return [name for name in table.columns if table.spec[name].kind == "number"]


def corners_of(table: Table, name: str, values: ValueReader, findings: Findings) -> Floats:
    """Return the four corners of each record's figure, with its factor applied. A blank or absent figure is nan."""
    if name not in table.columns:
        return np.full((len(table), 4), np.nan)
    field = replace(table.spec[name], blank_ok=True, default=np.nan, whole=False)
    corners = read_corners(values, table, name, field, findings, loosely=name == "demand")
    if corners is None:
        corners = values.read(table, name, field)[:, None].repeat(4, axis=1)
    return np.ceil(corners) if table.spec[name].whole and name in table.pending_factors else corners


def store_figures(table: Table, name: str, corners: Floats, place: Column) -> None:
    """Give a table a column of figures whose factor is applied. They stand where the cells of `place` do."""
    is_fuzzy = corners[:, 0] < corners[:, 3]
    table.columns[name] = place.with_cells(map(_cell, corners)) if is_fuzzy.any() else place.with_numbers(corners[:, 0])
    table.pending_factors.pop(name, None)
    table.calculated_fields.add(name)


def evaluate_fields(table: Table, names: Collection[str], values: ValueReader, findings: Findings) -> None:
    """Replace the cells of some fields with plain figures, so that they no longer depend on a unit or a format."""
    for name in names:
        store_figures(table, name, corners_of(table, name, values, findings), table.columns[name])


def _cell(corners: Floats) -> Cell:
    """Return a figure as a user would type it: a number, or a range such as "1..2" or "1..2..4"."""
    low, *middle, high = round_to_12_digits(corners).tolist()
    if not low < high:
        return cell_for_number(low)
    figures = [low, high] if np.isnan(middle[0]) else [low, *dict.fromkeys(middle), high]
    return "..".join(f"{figure:.12g}" for figure in figures)
