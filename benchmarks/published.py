"""fuzzygen beside plain HiGHS, on published instances: `python benchmarks/published.py FOLDER [--quick]`.

FOLDER has a folder of tables for each instance. With --quick, fuzzygen alone gets 10 seconds on each.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import highspy
import numpy as np
from run import FUZZYGEN, measure, require, row

SECONDS = 90


def plain_highs(folder):
    """Z⁺ alone, in the strong formulation, with default options. A single source is a binary share of the demand."""
    from fuzzygen.commands.session import Request

    network = Request.of(folder, None).problem().instance
    demand, highs = network.high.ravel(), highspy.Highs()
    highs.setOptionValue("output_flag", False)
    rows, opens, sent = [], {}, {}

    def columns(costs, upper, whole):
        added = highs.getNumCol() + np.arange(len(costs), dtype=np.int32)
        highs.addVars(len(costs), 0 * costs, 0 * costs + upper)
        highs.changeColsCost(len(costs), added, costs)
        highs.changeColsIntegrality(len(costs), added, np.full(len(costs), whole, np.uint8))
        return added

    last = network.warehouses if len(network.warehouses) else network.plants
    for sites in filter(len, network.echelons):
        (lanes,) = filter(len, network.leaving(sites.kind))
        size = demand[lanes.destination] if sites is last else np.ones(len(lanes))
        is_single = sites is last and network.nodes["customer"]["single_source"].all()
        opens[sites.kind] = opened = columns(sites["fixed_cost"], 1, True)
        flow = columns(lanes["cost"] * size, 1 if sites is last else np.inf, is_single)
        sent[sites.kind], capacity = (lanes, flow, size), sites.capacity.ravel()
        rows.append((demand.sum(), np.inf, opened, capacity))
        for site in range(len(sites)):
            own = lanes.facility == site
            rows.append((-np.inf, 0, [*flow[own], opened[site]], [*size[own], -capacity[site]]))
    lanes, flow, size = sent[last.kind]
    rows += [(-np.inf, 0, pair, [1, -1]) for pair in zip(flow, opens[last.kind][lanes.facility], strict=True)]
    rows += [(1, 1, own := flow[lanes.destination == at], np.ones(len(own))) for at in range(len(demand))]
    for site in range(len(network.warehouses)):
        brought, own = sent["plant"][1][sent["plant"][0].destination == site], lanes.facility == site
        rows.append((0, 0, [*brought, *flow[own]], [*np.ones(len(brought)), *-size[own]]))
    for lower, upper, at, values in rows:
        highs.addRow(lower, upper, len(at), np.array(at, np.int32), np.array(values, float))
    highs.setOptionValue("mip_rel_gap", 1e-6)
    highs.setOptionValue("time_limit", float(SECONDS))
    highs.run()
    info = highs.getInfo()
    return {
        "seconds": min(highs.getRunTime(), SECONDS),
        "best": info.objective_function_value,
        "bound": info.mip_dual_bound,
    }


def compare(folder, out, *, quick):
    ours = measure(*FUZZYGEN, "run", folder, "--json", "--out", out, "--time-limit", 10 if quick else SECONDS)
    result = json.loads(ours.output)
    gap = max(plan["gap"] for plan in result["plans"].values())
    cells = [
        folder.name,
        ours.seconds,
        round(ours.megabytes),
        "proved" if result["status"] == "optimal" else f"{gap:.2%}",
    ]
    if quick or result["status"] != "optimal":
        row(*cells, result["z_plus"])
        return None
    theirs = json.loads(measure(sys.executable, __file__, folder, "--peer").output)
    slack = 2e-6 * result["z_plus"]
    require(theirs["bound"] - slack <= result["z_plus"] <= theirs["best"] + slack, f"{folder.name}: {theirs}")
    row(*cells, result["z_plus"], float(theirs["seconds"]), theirs["seconds"] / ours.seconds)
    return theirs["seconds"] / ours.seconds


if __name__ == "__main__" and "--peer" in sys.argv:
    print(json.dumps(plain_highs(Path(sys.argv[1]))))
elif __name__ == "__main__":
    row("instance", "s", "MB", "widest gap", "Z+", "HiGHS s", "ratio")
    with tempfile.TemporaryDirectory() as work:
        folders = sorted(filter(Path.is_dir, Path(sys.argv[1]).iterdir()))
        ratios = [compare(folder, Path(work, folder.name), quick="--quick" in sys.argv) for folder in folders]
    if proved := [*filter(None, ratios)]:
        print(f"Geometric mean over the {len(proved)} that are proved: {statistics.geometric_mean(proved):.1f}×")
