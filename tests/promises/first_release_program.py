"""A program written against commit 5276b9b. It must run unchanged on every later release."""

import json
import sys
from dataclasses import replace
from pathlib import Path

from fuzzygen import (
    FuzzygenError,
    GeneralPlan,
    InfeasibleError,
    InputError,
    Limits,
    NetworkPlan,
    Options,
    Result,
    emit,
    run,
    validate,
)

examples = Path(sys.argv[1])
paper, options = (
    examples / "lopez2013",
    Options(out="paper", format="mps", settings={"max_plants": "2"}, threads=1, time_limit=60),
)

assert validate(instance=str(paper), options=options) == []
result = run(paper, replace(options, cross_check=True))
assert isinstance(result, Result)
assert (result.status, result.solver, result.strategy, result.out, result.given) == (
    "optimal",
    "highs",
    "direct",
    Path("paper"),
    (),
)
assert [round(z, 2) for z in (result.z_minus, result.z_plus, result.z_star)] == [11263645.49, 11562954.72, 11407607.54]
assert [round(level, 4) for level in (result.alpha, *result.alpha_range, result.compromise_reach)] == [
    0.519,
    0.519,
    0.519,
    0.8601,
]
assert [(check.figure, check.agrees, round(check.twin / check.files, 4)) for check in result.cross_check][2] == (
    "alpha",
    True,
    1,
)
assert (result.to_dict(), result.warnings, result.problem.name) == (
    json.loads(Path("paper/result.json").read_text()),
    (),
    "lopez2013",
)

plan = result.plans["compromise"]
assert isinstance(plan, NetworkPlan)
assert (plan.plants, plan.warehouses, plan.level) == ([("2", "2")], [("2", "1"), ("3", "2")], result.alpha)
assert list(plan.costs) == ["inbound", "outbound", "direct", "holding", "plants", "warehouses"]
assert (plan.bound <= plan.cost, plan.gap < 1e-5) == (True, True)
assert (round(plan.operation.served.sum(), 2), round(plan.operation.stock.sum(), 2)) == (22238.75, 4059.21)
assert (round(plan.operation.flows["outbound"].sum(), 2), plan.operation.opened["plant"].sum()) == (22238.75, 1)
assert round(plan.utilisation(plan.operation.instance.plants).max(), 6) == 1

assert emit(paper, Options(z_minus=1, z_plus=2e7), solve=False) == [
    Path("out/lopez2013", f"{name}.lp") for name in ("z_minus", "z_plus", "alpha")
]

mix = run(examples / "product-mix" / "model.lp", Options(soft=examples / "product-mix" / "soft.csv")).plans[
    "compromise"
]
assert isinstance(mix, GeneralPlan)
assert (round(mix.cost, 2), mix.integers, len(mix.values)) == (18818.57, ("second_shift",), 4)
assert [(row.name, row.limit, row.tolerance, round(row.activity), round(row.gave)) for row in mix.soft_rows][:1] == [
    ("timber", 2400, 300, 2550, 150)
]

for wrong, kind, code in [
    (lambda: run(paper, Options(settings={"max_warehouses": 1})), InfeasibleError, 3),
    (lambda: validate(paper, Options(limits=Limits(200, 500, 100))), InputError, 2),
    (lambda: Options(gap=2), InputError, 2),
]:
    try:
        wrong()
    except FuzzygenError as error:
        assert (isinstance(error, kind), error.exit_code) == (True, code)
    else:
        sys.exit("no error")
print("done")
