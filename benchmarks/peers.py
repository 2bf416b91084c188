"""The paper's Z⁻ model of a generated network, written by another library: `peers.py linopy|pyomo FOLDER FILE`."""

import csv
import sys
from pathlib import Path

import numpy as np


def array(folder, table, keys, value):
    """A generated table is dense, and its labels end in their positions."""
    with (folder / f"{table}.csv").open() as file:
        rows = list(csv.DictReader(file))
    index = np.array([[int(row[key].lstrip("PWCitemch")) for key in keys] for row in rows])
    index -= index.min(axis=0)
    values = np.zeros(index.max(axis=0) + 1)
    values[tuple(index.T)] = [float(row[value]) for row in rows]
    return values


def read(folder):
    """Named as in the paper, each with the letters of its dimensions."""
    plants, warehouses = ["plant", "technology"], ["warehouse", "technology"]
    return {
        "c": (array(folder, "inbound", ["plant", "warehouse", "product", "technology"], "cost"), "ijlp"),
        "b": (array(folder, "outbound", ["warehouse", "customer", "product", "technology"], "cost"), "jklq"),
        "h": (array(folder, "holding", ["warehouse", "product"], "cost"), "jl"),
        "g": (array(folder, "plants", plants, "fixed_cost"), "ip"),
        "f": (array(folder, "warehouses", warehouses, "fixed_cost"), "jq"),
        "M": (array(folder, "plants", plants, "capacity"), "ip"),
        "V": (array(folder, "warehouses", warehouses, "capacity"), "jq"),
        "r": (array(folder, "plant_usage", ["product", "technology"], "hours"), "lp"),
        "s": (array(folder, "warehouse_usage", ["product", "technology"], "hours"), "lq"),
        "D": (array(folder, "demand", ["customer", "product", "period"], "low"), "klt"),
    }


def ranges(data):
    return {
        letter: range(size)
        for values, letters in data.values()
        for letter, size in zip(letters, values.shape, strict=True)
    }


def with_linopy(data, path):
    import linopy
    import pandas as pd
    import xarray as xr

    over = {letter: pd.Index(span, name=letter) for letter, span in ranges(data).items()}
    d = {name: xr.DataArray(values, [over[letter] for letter in letters]) for name, (values, letters) in data.items()}
    model = linopy.Model()
    x, y, w = (
        model.add_variables(0, coords=[over[k] for k in letters], name=letters) for letters in ("ijlpt", "jklqt", "jlt")
    )
    a, b = (
        model.add_variables(coords=[over[k] for k in letters], name=letters, binary=True) for letters in ("ip", "jq")
    )
    model.add_constraints((d["r"] * x).sum(["j", "l"]) - d["M"] * a <= 0)
    model.add_constraints((d["s"] * y).sum(["k", "l"]) - d["V"] * b <= 0)
    model.add_constraints(a.sum("p") <= 1)
    model.add_constraints(b.sum("q") <= 1)
    model.add_constraints(w - w.shift(t=1).fillna(0) - x.sum(["i", "p"]) + y.sum(["k", "q"]) == 0)
    model.add_constraints(y.sum(["j", "q"]) >= d["D"])
    model.add_objective(
        (d["c"] * x).sum() + (d["b"] * y).sum() + (d["h"] * w).sum() + (d["g"] * a).sum() + (d["f"] * b).sum()
    )
    model.to_file(path, progress=False)


def with_pyomo(data, path):
    import pyomo.environ as pyo

    d, over = (
        {name: dict(zip(np.ndindex(v.shape), v.ravel().tolist(), strict=True)) for name, (v, _) in data.items()},
        ranges(data),
    )
    m = pyo.ConcreteModel()

    def sets(letters):
        return [over[letter] for letter in letters]

    def rows(letters, rule):
        m.add_component(rule.__name__, pyo.Constraint(*sets(letters), rule=rule))

    m.x, m.y, m.w = (pyo.Var(*sets(letters), within=pyo.NonNegativeReals) for letters in ("ijlpt", "jklqt", "jlt"))
    m.a, m.b = (pyo.Var(*sets(letters), within=pyo.Binary) for letters in ("ip", "jq"))

    def plant_hours(m, i, p, t):
        return sum(d["r"][n, p] * m.x[i, j, n, p, t] for j in over["j"] for n in over["l"]) <= d["M"][i, p] * m.a[i, p]

    def warehouse_hours(m, j, q, t):
        return sum(d["s"][n, q] * m.y[j, k, n, q, t] for k in over["k"] for n in over["l"]) <= d["V"][j, q] * m.b[j, q]

    def plant_technology(m, i):
        return sum(m.a[i, p] for p in over["p"]) <= 1

    def warehouse_technology(m, j):
        return sum(m.b[j, q] for q in over["q"]) <= 1

    def balance(m, j, n, t):
        arriving = sum(m.x[i, j, n, p, t] for i in over["i"] for p in over["p"])
        leaving = sum(m.y[j, k, n, q, t] for k in over["k"] for q in over["q"])
        return m.w[j, n, t] == (m.w[j, n, t - 1] if t else 0) + arriving - leaving

    def demand(m, k, n, t):
        return sum(m.y[j, k, n, q, t] for j in over["j"] for q in over["q"]) >= d["D"][k, n, t]

    rules = plant_hours, warehouse_hours, plant_technology, warehouse_technology, balance, demand
    for letters, rule in zip(("ipt", "jqt", "i", "j", "jlt", "klt"), rules, strict=True):
        rows(letters, rule)
    flows = sum(
        d[cost][key[:-1]] * v for cost, family in zip("cbh", (m.x, m.y, m.w), strict=True) for key, v in family.items()
    )
    fixed = sum(d[cost][key] * v for cost, family in zip("gf", (m.a, m.b), strict=True) for key, v in family.items())
    m.cost = pyo.Objective(expr=flows + fixed)
    m.write(str(path), io_options={"symbolic_solver_labels": True})


if __name__ == "__main__":
    {"linopy": with_linopy, "pyomo": with_pyomo}[sys.argv[1]](read(Path(sys.argv[2])), Path(sys.argv[3]))
