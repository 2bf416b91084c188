"""Measures fuzzygen beside its peers on made-up networks, and checks that their answers agree.

    python benchmarks/run.py [writing] [reading] [solving] [large] [huge] [bikes] [median]

docs/performance.md describes the method. Each part works in a temporary folder of its own, which is called `work` here.
"""

import argparse
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from measuring import FUZZYGEN, TOLERANCE, Measured, compile_kernels, measure, median_run, require, row, run_peer

HERE = Path(__file__).parent
EMIT_PAPER = [*FUZZYGEN, "emit", "--no-solve", "--formulation", "paper"]
REPEATS = 3
ORDER_LINES = 1_000_000
ALPHA_TOLERANCE = 1e-4
"""Two values of α agree within this much. It is wider than for costs, because α depends on both Z⁻ and Z⁺."""

BASELINE_SECONDS = {
    "small": 600,
    "medium": 1200,
    "tight": 200,
    "light-fixed": 200,
    "sparse": 200,
    "long": 200,
    "one-period": 200,
}
"""The baseline's time limit on each network, for its three solves together."""
SHORTEST_TIME_LIMIT = 0.1
SHORTEST_COUNTED_BASELINE = 30
"""A network enters the mean of the ratios only if its baseline takes this many seconds."""


class Baseline(NamedTuple):
    """The total time and the peak memory of plain HiGHS on Z⁻, Z⁺ and α, and whether it proved all three."""

    seconds: float
    megabytes: float
    is_proved: bool


def network_folder(name: str, work: Path) -> Path:
    """Return the folder of a network, which is generated unless the repository holds it."""
    stored = HERE / "networks" / name
    if stored.is_dir():
        return stored
    # The generator has a process of its own, since a child's peak memory starts from its parent's.
    measure(sys.executable, HERE / "generate.py", name, work / name)
    return work / name


def column_count(folder: Path) -> str:
    """Return the number of columns in a network's model, as text for a table."""
    summary = json.loads(measure(*FUZZYGEN, "validate", folder, "--json").output)
    return f"{summary['model']['columns']:,}"


def require_within_baseline(network: str, model: str, ours: float, baseline: dict) -> None:
    """End the benchmark unless our optimum of a model lies between the baseline's best plan and its bound."""
    low, high = sorted([baseline["best"], baseline["bound"]])
    slack = ALPHA_TOLERANCE if model == "alpha" else TOLERANCE * ours
    if model == "alpha" and low > 1:
        # A maximising solve that is stopped before its first plan has only a bound.
        low = 0
    require(low - slack <= ours <= high + slack, f"{network}: {model} {ours} is outside {baseline}")


def measure_baseline(folder: Path, work: Path, time_limit: float, our_result: dict) -> Baseline:
    """Solve the paper's three models on plain HiGHS, until one is not proved. Writing their files is not counted."""
    out = work / "paper"
    optimum = {}
    seconds = 0.0
    megabytes = 0.0
    for model in "z_minus", "z_plus", "alpha":
        anchors = []
        if model == "alpha":
            anchors = ["--z-minus", optimum["z_minus"], "--z-plus", optimum["z_plus"]]
        measure(*EMIT_PAPER, folder, "--out", out, *anchors)

        seconds_left = max(time_limit - seconds, SHORTEST_TIME_LIMIT)
        run = measure(sys.executable, HERE / "baseline.py", out / f"{model}.lp", seconds_left)
        seconds += run.seconds
        megabytes = max(megabytes, run.megabytes)

        outcome = json.loads(run.output)
        require_within_baseline(folder.name, model, our_result[model], outcome)
        if not outcome["proved"]:
            return Baseline(seconds, megabytes, is_proved=False)
        optimum[model] = outcome["best"]
    return Baseline(seconds, megabytes, is_proved=True)


def measure_solving(work: Path) -> None:
    """Print the time of a whole run of fuzzygen beside that of plain HiGHS on the paper's three models."""
    row("network", "columns", "fuzzygen s", "MB", "baseline s", "MB", "ratio")
    ratios = []
    for name, time_limit in BASELINE_SECONDS.items():
        folder = network_folder(name, work)
        ours = measure(*FUZZYGEN, "run", folder, "--json", "--out", work / "out", repeats=REPEATS)
        result = json.loads(ours.output)
        require(result["status"] == "optimal", f"{name} is not proved")

        baseline = measure_baseline(folder, work, time_limit, result)
        ratio = baseline.seconds / ours.seconds
        if baseline.seconds >= SHORTEST_COUNTED_BASELINE:
            ratios.append(ratio)
        over = "" if baseline.is_proved else "over "
        row(
            name,
            column_count(folder),
            ours.seconds,
            round(ours.megabytes),
            f"{over}{baseline.seconds:.0f}",
            round(baseline.megabytes),
            f"{over}{ratio:.0f}×",
        )
    mean = statistics.geometric_mean(ratios)
    print(f"Geometric mean of the {len(ratios)} with a baseline of {SHORTEST_COUNTED_BASELINE} s or more: {mean:.0f}×")


def measure_without_peer(name: str, work: Path, *options: object) -> None:
    """Print the time, the memory and the optimality gaps of one run of fuzzygen."""
    folder = network_folder(name, work)
    ours = measure(*FUZZYGEN, "run", folder, "--json", "--out", work / "out", *options)
    result = json.loads(ours.output)
    gaps = ", ".join(f"{plan['gap']:.2%}" for plan in result["plans"].values())
    row(
        name,
        column_count(folder),
        ours.seconds,
        f"{ours.megabytes:.0f} MB",
        result["status"],
        f"gaps {gaps}",
        f"α in {result['alpha_range']}",
    )


def measure_large(work: Path) -> None:
    """Measure the largest stored network, with default options."""
    measure_without_peer("large", work)


def measure_huge(work: Path) -> None:
    """Measure a network of 420 customers, three products and twelve periods, under a time limit."""
    measure_without_peer("huge", work, "--time-limit", 300)


def measure_bikes(work: Path) -> None:
    """Measure the bicycle example with about 200 customers."""
    measure_without_peer("bikes-200", work, "--time-limit", 120)


def measure_median(work: Path) -> None:
    """Measure a p-median problem of 900 nodes."""
    measure_without_peer("pmed-900", work, "--gap", 1e-4, "--time-limit", 60)


def write_with_peer(library: str, folder: Path, work: Path, repeats: int = 1) -> Measured:
    """Measure another library as it writes a network's Z⁻ model, to a file in `work` that is named after it."""
    return measure(sys.executable, HERE / "peers.py", library, folder, work / f"{library}.lp", repeats=repeats)


def require_same_model(work: Path) -> None:
    """End the benchmark unless the three writers' files for a tiny network have the same optimum."""
    tiny = network_folder("tiny", work)
    measure(*EMIT_PAPER, "--out", work, tiny)
    write_with_peer("linopy", tiny, work)
    write_with_peer("pyomo", tiny, work)
    optima = [run_peer("baseline.py", work / file, 60)["best"] for file in ("linopy.lp", "pyomo.lp", "z_minus.lp")]
    require(max(optima) - min(optima) <= TOLERANCE * max(optima), f"the writers state different models: {optima}")


def measure_writing(work: Path) -> None:
    """Print the time that fuzzygen takes to write models of three sizes, and that its peers take for the largest."""
    require_same_model(work)
    row("writer", "columns", "s", "MB")
    for name in "writing-quarter", "writing-half", "writing":
        folder = network_folder(name, work)
        runs = [measure(*EMIT_PAPER, "--out", work / f"{name}{repeat}", folder) for repeat in range(REPEATS)]
        ours = median_run(runs)
        row("fuzzygen, two files", column_count(folder), ours.seconds, round(ours.megabytes))

    largest = work / "writing"
    for library, repeats in ("linopy", REPEATS), ("pyomo", 1):
        theirs = write_with_peer(library, largest, work, repeats)
        row(f"{library}, one file", column_count(largest), theirs.seconds, round(theirs.megabytes))


def write_order_lines(work: Path) -> Path:
    """Write a folder with an export of a year's orders, from 500 customers for 20 products, and return it."""
    folder = work / "orders"
    folder.mkdir()
    (folder / "plants.csv").write_text("plant\nMill")
    (folder / "direct.csv").write_text("cost\n1")
    draw = random.Random(0).randint
    with (folder / "export.csv").open("w") as export:
        export.write("Order ID,Order Date,Ship to,SKU,Weight (kg),Unit price,Status\n")
        for number in range(ORDER_LINES):
            date = f"2026-{draw(1, 12):02}-{draw(1, 28):02}"
            weight = draw(1, 99_999) / 100
            price = draw(1, 9999) / 100
            export.write(f"SO{number},{date},C{draw(1, 500)},P{draw(1, 20)},{weight},{price},shipped\n")
    return folder


def measure_reading(work: Path) -> None:
    """Print the time to read large tables and to import order lines, and then that of some everyday commands."""
    row("command", "s", "MB")
    for name in "reading-quarter", "reading":
        ours = measure(*FUZZYGEN, "validate", network_folder(name, work), "--json", repeats=REPEATS)
        lane_rows = max(table["rows"] for table in json.loads(ours.output)["tables"])
        row(f"validate, {lane_rows:,} lane rows", ours.seconds, round(ours.megabytes))

    orders = write_order_lines(work)
    runs = [measure(*FUZZYGEN, "import", orders, "--to", work / f"{repeat}.toml") for repeat in range(REPEATS)]
    ours = median_run(runs)
    row(f"import, {ORDER_LINES:,} order lines", ours.seconds, round(ours.megabytes))

    medium = HERE / "networks" / "medium"
    out = ["--out", work / "out"]
    commands = {
        "--help": ["--help"],
        "run lopez2013": ["run", HERE.parent / "instances" / "lopez2013", *out],
        "run medium": ["run", medium, *out],
        "sweep medium": ["sweep", medium, *out],
    }
    for label, arguments in commands.items():
        ours = measure(*FUZZYGEN, *arguments, repeats=REPEATS)
        row(label, ours.seconds, round(ours.megabytes))


PARTS = {
    "writing": measure_writing,
    "reading": measure_reading,
    "solving": measure_solving,
    "large": measure_large,
    "huge": measure_huge,
    "bikes": measure_bikes,
    "median": measure_median,
}


def main() -> None:
    """Run the parts that the command line names, or else all of them."""
    part_names = ", ".join(PARTS)
    parser = argparse.ArgumentParser(description="Measures fuzzygen on made-up networks.")
    parser.add_argument("names", nargs="*", metavar="PART", help=f"one of {part_names} (default: all)")
    names = parser.parse_args().names or list(PARTS)
    for name in names:
        if name not in PARTS:
            parser.error(f'There is no part called "{name}". Choose among {part_names}.')

    compile_kernels()
    for name in names:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as work:
            PARTS[name](Path(work))


if __name__ == "__main__":
    main()
