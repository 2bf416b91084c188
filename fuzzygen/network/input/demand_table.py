"""The demand table, which declares customers, products and periods, and so has no wildcards."""

import numpy as np

from fuzzygen.network.input.matching import report_repeats
from fuzzygen.network.input.reader import Reader
from fuzzygen.support.arrays import Floats
from fuzzygen.tables.table import Table


def read_demand(reader: Reader) -> dict[str, Floats]:
    stack, axes = reader.stacks["demand"], [reader.axes[kind] for kind in ("customer", "product", "period")]
    shape = [len(axis) for axis in axes]
    reader.limits.check_columns(stack.name, int(np.prod(shape, dtype=float)))
    keys = [reader.keys(stack, axis, wild=False) for axis in axes]
    report_repeats(stack, keys, reader.findings)
    for table in stack.tables:
        for axis in (axis for axis in axes[1:] if axis.name not in table.columns and len(axis) > 1):
            message = (
                f"{table.source.name} has no {axis.name} column, but other tables name {axis.name}s. Add the column."
            )
            reader.findings.errors.add(table.source.name, "missing column", message)
    low, high = stack.each(lambda table: np.column_stack(_range(reader, table))).T
    sound = np.all([key >= 0 for key in keys], axis=0)
    cells = tuple(key[sound] for key in keys)
    values = {"low": np.zeros(shape), "high": np.zeros(shape), "cell_shortage_cost": np.full(shape, np.nan)}
    for dense, figures in zip(values.values(), (low, high, reader.numbers(stack, "shortage_cost")), strict=True):
        dense[cells] = figures[sound]
    return values


def _range(reader: Reader, table: Table) -> tuple[Floats, Floats]:
    given, findings = table.columns.keys() & {"low", "high", "demand"}, reader.findings
    if given == {"demand"}:
        crisp = reader.column(table, "demand")
        return crisp, crisp
    if not {"low", "high"} <= given:
        lacking = " and ".join(f'"{name}"' for name in ("low", "high") if name not in given)
        message = (
            f'{table.source.name} has no column {lacking}. Give low and high, or one column "demand". '
            "If there is a column a period, list their names in a periods table."
        )
        findings.errors.add(table.source.name, "missing column", message)
        return np.zeros(len(table)), np.zeros(len(table))
    if "demand" in given:
        message = f"{table.source.name} has low and high, so its demand column is not used."
        findings.warnings.add(table.source.name, "foreign column", message)
    low, high = reader.column(table, "low"), reader.column(table, "high")
    findings.errors.add_each(
        table.source.name,
        "low above high",
        np.flatnonzero(low > high),
        lambda record: (
            f"{table.where(record, 'low')}: low ({table.columns['low'].text(record)}) is above high "
            f"({table.columns['high'].text(record)}). Swap them, or correct one."
        ),
    )
    return low, high
