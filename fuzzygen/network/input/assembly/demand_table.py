"""Reads the demand of each customer, product and period. The demand table declares labels, and so has no wildcards.

A combination of a customer, a product and a period is called a cell here. Its figures come from one row, from a row
for each case (low, likely and high), or from order lines that are added up.
"""

import math
from collections.abc import Sequence

import numpy as np

from fuzzygen.model.linear import Axis
from fuzzygen.network.data.levels import HOPEFUL_DEMAND_FIGURES, LIKELY_DEMAND_FIGURES
from fuzzygen.network.input.assembly.demand_rows import ENDS, FIGURES, Case, read_cases, read_ranges
from fuzzygen.network.input.reading.fuzzy_cells import FigureArray
from fuzzygen.network.input.reading.matching import report_repeats
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.support.arrays import Bools, Floats, round_to_12_digits, sum_by
from fuzzygen.support.findings import Findings
from fuzzygen.tables.stack import TableStack

_REPEAT_CURE = (
    "Keep one of the two. If they are order lines, a column order will add them up, as repeats does in a mapping."
)


def read_demand(reader: ColumnReader) -> dict[str, FigureArray]:
    """Return the customers' values that the demand table gives, each as customer × product × period.

    "low", "high" and "cell_shortage_cost" are always there. The `LIKELY_DEMAND_FIGURES` are there only if some range
    has a best guess, and the `HOPEFUL_DEMAND_FIGURES` only if some end of a range is itself a range (type-2 demand).
    """
    table = _DemandTable(reader)
    table.report_repeats()
    demand = _without_redundant_figures(table.add_up())
    table.report_falling_cases(demand)
    figures = {name: FigureArray(array) for name, array in demand.items()}
    figures["cell_shortage_cost"] = table.read_shortage_costs()
    return figures


class _DemandTable:
    """The records of all the tables of demand, each with its cell and its case."""

    def __init__(self, reader: ColumnReader) -> None:
        self._reader = reader
        self._findings = reader.findings
        self._stack = reader.stacks["demand"]
        axes = [reader.axes[kind] for kind in ("customer", "product", "period")]
        self._shape = [len(axis) for axis in axes]
        reader.limits.check_columns(self._stack.name, math.prod(self._shape))
        self._keys = [reader.stacked_positions(self._stack, axis, wildcards=False) for axis in axes]
        _report_missing_keys(self._stack, axes[1:], reader.findings)
        self._case = self._stack.concatenate(lambda table: read_cases(reader, table))
        self._is_order_line = self._stack.concatenate(lambda table: np.full(len(table), "order" in table.columns))
        self._is_valid = np.all([key >= 0 for key in self._keys], axis=0)
        # A flat index. A record that is not valid gets some cell too, which is never used.
        self._cell = np.ravel_multi_index([np.maximum(key, 0) for key in self._keys], np.maximum(self._shape, 1))

    def report_repeats(self) -> None:
        """Report the records that repeat a cell and a case. Order lines may, so each has a key of its own."""
        line_number = np.where(self._is_order_line, np.arange(len(self._stack)), 0)
        report_repeats(self._stack, [*self._keys, self._case - Case.ALL, line_number], self._findings, _REPEAT_CURE)

    def add_up(self) -> dict[str, Floats]:
        """Return each of the `FIGURES` for each cell. A cell with no row is 0, and a missing likely figure is nan."""
        ranges = self._stack.concatenate(lambda table: read_ranges(self._reader, table))
        has_cases = (self._case != Case.ALL).any()
        cell = self._cell
        demand = {}
        for position, (name, case) in enumerate(FIGURES.items()):
            gives_figure = self._is_valid & np.isin(self._case, (Case.ALL, case))
            totals = sum_by(cell[gives_figure], ranges[gives_figure, position], math.prod(self._shape))
            if name in ENDS and has_cases:
                is_lacking = ~np.isin(cell, cell[gives_figure])
                self._report(is_lacking, "lacking case", f" has no row for {name} to go with it. Add one.")
            if name in LIKELY_DEMAND_FIGURES:
                totals[np.setdiff1d(cell[self._is_valid], cell[gives_figure])] = np.nan
            demand[name] = totals.reshape(self._shape)
        if self._is_order_line.any():
            demand = {name: round_to_12_digits(totals) for name, totals in demand.items()}
        self._report_likely_outside(demand)
        return demand

    def _report_likely_outside(self, demand: dict[str, Floats]) -> None:
        is_outside = (demand[LIKELY_DEMAND_FIGURES[0]] < demand["low"]) | (
            demand[LIKELY_DEMAND_FIGURES[1]] > demand["high"]
        )
        gives_likely = np.isin(self._case, (Case.ALL, Case.LIKELY))
        fault = ": the likely demand is not between low and high. Correct one of the three."
        self._report(gives_likely & self._is_in(is_outside), "likely outside", fault, column="likely")

    def report_falling_cases(self, demand: dict[str, Floats]) -> None:
        """Report each row for the low case whose figure is above that of the high case."""
        is_falling = (self._case == Case.LOW) & self._is_in(demand["low"] > demand["high"])
        self._report(is_falling, "low above high", ": this low is above its high. Swap them, or correct one.")

    def read_shortage_costs(self) -> FigureArray:
        """Return the shortage cost of each cell, or nan. If several rows of a cell give one, the last holds."""
        costs = self._reader.stacked_figures(self._stack, "shortage_cost")
        records = np.flatnonzero(self._is_valid & ~np.isnan(costs.crisp))
        positions = tuple(key[records] for key in self._keys)
        return costs.take(records).scatter(positions, self._shape, np.nan)

    def _is_in(self, is_chosen_cell: Bools) -> Bools:
        """Return whether each record is about one of the chosen cells."""
        return np.isin(self._cell, np.flatnonzero(is_chosen_cell))

    def _report(self, is_faulty: Bools, kind: str, fault: str, column: str | None = None) -> None:
        """Add an error for each valid record that is faulty. `fault` follows the record's place directly."""
        stack = self._stack
        records = np.flatnonzero(self._is_valid & is_faulty)
        self._findings.errors.add_each(stack.name, kind, records, lambda record: stack.where(record, column) + fault)


def _report_missing_keys(stack: TableStack, axes: Sequence[Axis], findings: Findings) -> None:
    """Report each table that has no column for an axis with several labels."""
    for table in stack.tables:
        source = table.source.name
        for axis in axes:
            if axis.name not in table.columns and len(axis) > 1:
                message = f"{source} has no {axis.name} column, but other tables name {axis.name}s. Add the column."
                findings.errors.add(source, "missing column", message)


def _without_redundant_figures(demand: dict[str, Floats]) -> dict[str, Floats]:
    """Return the demand without the likely or the hopeful figures, if they add nothing to low and high."""
    names = list(ENDS)
    if (~np.isnan(demand[LIKELY_DEMAND_FIGURES[0]]) & (demand["low"] < demand["high"])).any():
        names += LIKELY_DEMAND_FIGURES
    if any((demand[hopeful] != demand[end]).any() for hopeful, end in zip(HOPEFUL_DEMAND_FIGURES, ENDS, strict=True)):
        names += HOPEFUL_DEMAND_FIGURES
    return {name: demand[name] for name in names}
