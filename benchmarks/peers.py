"""Writes the paper's Z⁻ model of a generated network with another library, so that the writers can be compared.

    python benchmarks/peers.py linopy|pyomo FOLDER FILE

The indices have the paper's letters:

    i  plant        l  product    p  technology of a plant
    j  warehouse    t  period     q  technology of a warehouse
    k  customer

The columns are the inbound flows x[i,j,l,p,t], the outbound flows y[j,k,l,q,t], the stock w[j,l,t], and the binaries
a[i,p] and b[j,q] that open a plant or a warehouse with one technology.
"""

import csv
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

LABEL_LETTERS = "PWCitemch"
"""The letters that stand before the number in a generated label, such as W3, item0 or tech1."""


class Parameter(NamedTuple):
    """An array of the model's figures, with one letter in `indices` for each of its dimensions."""

    values: np.ndarray
    indices: str


def label_number(label: str) -> int:
    """Return the number that a generated label ends in."""
    return int(label.lstrip(LABEL_LETTERS))


def read_array(folder: Path, table: str, keys: list[str], column: str) -> np.ndarray:
    """Return one column of a generated table, as an array with a dimension for each key.

    The table must have a row for every combination of labels.
    """
    with (folder / f"{table}.csv").open() as file:
        rows = list(csv.DictReader(file))
    positions = np.empty((len(keys), len(rows)), dtype=int)
    for dimension, key in enumerate(keys):
        positions[dimension] = [label_number(row[key]) for row in rows]
    # Periods are counted from 1, and all else from 0.
    positions -= positions.min(axis=1, keepdims=True)
    values = np.zeros(positions.max(axis=1) + 1)
    values[tuple(positions)] = [float(row[column]) for row in rows]
    return values


def read_parameters(folder: Path) -> dict[str, Parameter]:
    """Return the figures of a generated network, by name."""
    inbound = ["plant", "warehouse", "product", "technology"]
    outbound = ["warehouse", "customer", "product", "technology"]
    plant = ["plant", "technology"]
    warehouse = ["warehouse", "technology"]
    usage = ["product", "technology"]
    return {
        "inbound_cost": Parameter(read_array(folder, "inbound", inbound, "cost"), "ijlp"),
        "outbound_cost": Parameter(read_array(folder, "outbound", outbound, "cost"), "jklq"),
        "holding_cost": Parameter(read_array(folder, "holding", ["warehouse", "product"], "cost"), "jl"),
        "plant_cost": Parameter(read_array(folder, "plants", plant, "fixed_cost"), "ip"),
        "warehouse_cost": Parameter(read_array(folder, "warehouses", warehouse, "fixed_cost"), "jq"),
        "plant_capacity": Parameter(read_array(folder, "plants", plant, "capacity"), "ip"),
        "warehouse_capacity": Parameter(read_array(folder, "warehouses", warehouse, "capacity"), "jq"),
        "plant_usage": Parameter(read_array(folder, "plant_usage", usage, "hours"), "lp"),
        "warehouse_usage": Parameter(read_array(folder, "warehouse_usage", usage, "hours"), "lq"),
        "demand": Parameter(read_array(folder, "demand", ["customer", "product", "period"], "low"), "klt"),
    }


def index_ranges(parameters: dict[str, Parameter]) -> dict[str, range]:
    """Return the range of each index, by its letter."""
    ranges = {}
    for parameter in parameters.values():
        for letter, size in zip(parameter.indices, parameter.values.shape, strict=True):
            ranges[letter] = range(size)
    return ranges


def write_with_linopy(parameters: dict[str, Parameter], path: Path) -> None:
    """Build the model with linopy, and write it as an LP file."""
    import linopy
    import pandas as pd
    import xarray as xr

    axes = {letter: pd.Index(span, name=letter) for letter, span in index_ranges(parameters).items()}

    def over(indices):
        return [axes[letter] for letter in indices]

    given = {name: xr.DataArray(values, over(indices)) for name, (values, indices) in parameters.items()}
    model = linopy.Model()
    x = model.add_variables(lower=0, coords=over("ijlpt"), name="ijlpt")
    y = model.add_variables(lower=0, coords=over("jklqt"), name="jklqt")
    w = model.add_variables(lower=0, coords=over("jlt"), name="jlt")
    a = model.add_variables(binary=True, coords=over("ip"), name="ip")
    b = model.add_variables(binary=True, coords=over("jq"), name="jq")

    # A site works within the capacity of its technology, and has at most one technology.
    model.add_constraints((given["plant_usage"] * x).sum(["j", "l"]) - given["plant_capacity"] * a <= 0)
    model.add_constraints((given["warehouse_usage"] * y).sum(["k", "l"]) - given["warehouse_capacity"] * b <= 0)
    model.add_constraints(a.sum("p") <= 1)
    model.add_constraints(b.sum("q") <= 1)
    # The stock grows by what arrives less what leaves, and the demand is met.
    model.add_constraints(w - w.shift(t=1).fillna(0) - x.sum(["i", "p"]) + y.sum(["k", "q"]) == 0)
    model.add_constraints(y.sum(["j", "q"]) >= given["demand"])
    model.add_objective(
        (given["inbound_cost"] * x).sum()
        + (given["outbound_cost"] * y).sum()
        + (given["holding_cost"] * w).sum()
        + (given["plant_cost"] * a).sum()
        + (given["warehouse_cost"] * b).sum()
    )
    model.to_file(path, progress=False)


def by_index(values: np.ndarray) -> dict[tuple[int, ...], float]:
    """Return an array as a dictionary of Python floats, which is the form that Pyomo works fastest with."""
    return dict(zip(np.ndindex(values.shape), values.ravel().tolist(), strict=True))


def pyomo_rules(given: dict[str, dict], ranges: dict[str, range]) -> list[tuple]:
    """Return each family of rows as the letters of its indices, and the function that states one row.

    The product's index is written n here, because l looks like 1.
    """

    def plant_hours(model, i, p, t):
        hours = sum(given["plant_usage"][n, p] * model.x[i, j, n, p, t] for j in ranges["j"] for n in ranges["l"])
        return hours <= given["plant_capacity"][i, p] * model.a[i, p]

    def warehouse_hours(model, j, q, t):
        hours = sum(given["warehouse_usage"][n, q] * model.y[j, k, n, q, t] for k in ranges["k"] for n in ranges["l"])
        return hours <= given["warehouse_capacity"][j, q] * model.b[j, q]

    def plant_technology(model, i):
        return sum(model.a[i, p] for p in ranges["p"]) <= 1

    def warehouse_technology(model, j):
        return sum(model.b[j, q] for q in ranges["q"]) <= 1

    def balance(model, j, n, t):
        arriving = sum(model.x[i, j, n, p, t] for i in ranges["i"] for p in ranges["p"])
        leaving = sum(model.y[j, k, n, q, t] for k in ranges["k"] for q in ranges["q"])
        stock_before = model.w[j, n, t - 1] if t > 0 else 0
        return model.w[j, n, t] == stock_before + arriving - leaving

    def demand(model, k, n, t):
        delivered = sum(model.y[j, k, n, q, t] for j in ranges["j"] for q in ranges["q"])
        return delivered >= given["demand"][k, n, t]

    return [
        ("ipt", plant_hours),
        ("jqt", warehouse_hours),
        ("i", plant_technology),
        ("j", warehouse_technology),
        ("jlt", balance),
        ("klt", demand),
    ]


def pyomo_cost(model, given: dict[str, dict]):
    """Return the total cost as a Pyomo expression."""
    by_period = {"inbound_cost": model.x, "outbound_cost": model.y, "holding_cost": model.w}
    paid_once = {"plant_cost": model.a, "warehouse_cost": model.b}
    # The last index of these columns is the period, on which their costs do not depend.
    flow_cost = sum(
        given[cost][index[:-1]] * column for cost, columns in by_period.items() for index, column in columns.items()
    )
    fixed_cost = sum(
        given[cost][index] * column for cost, columns in paid_once.items() for index, column in columns.items()
    )
    return flow_cost + fixed_cost


def write_with_pyomo(parameters: dict[str, Parameter], path: Path) -> None:
    """Build the model with Pyomo, and write it as an LP file with readable names."""
    import pyomo.environ as pyo

    given = {name: by_index(parameter.values) for name, parameter in parameters.items()}
    ranges = index_ranges(parameters)

    def over(indices):
        return [ranges[letter] for letter in indices]

    model = pyo.ConcreteModel()
    model.x = pyo.Var(*over("ijlpt"), within=pyo.NonNegativeReals)
    model.y = pyo.Var(*over("jklqt"), within=pyo.NonNegativeReals)
    model.w = pyo.Var(*over("jlt"), within=pyo.NonNegativeReals)
    model.a = pyo.Var(*over("ip"), within=pyo.Binary)
    model.b = pyo.Var(*over("jq"), within=pyo.Binary)
    for indices, rule in pyomo_rules(given, ranges):
        model.add_component(rule.__name__, pyo.Constraint(*over(indices), rule=rule))
    model.cost = pyo.Objective(expr=pyomo_cost(model, given))
    model.write(str(path), io_options={"symbolic_solver_labels": True})


WRITERS = {"linopy": write_with_linopy, "pyomo": write_with_pyomo}


def main() -> None:
    """Write the model with the library that the command line names."""
    library, folder, file = sys.argv[1:]
    write = WRITERS[library]
    write(read_parameters(Path(folder)), Path(file))


if __name__ == "__main__":
    main()
