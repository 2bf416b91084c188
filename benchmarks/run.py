"""Measures fuzzygen beside its peers, and checks that their answers agree. docs/performance.md has the method.

python benchmarks/run.py [writing] [reading] [solving] [large] [huge] [bikes] [median]
"""

import argparse
import json
import random
import statistics
import sys
import tempfile
from pathlib import Path

from measuring import FUZZYGEN, compile_kernels, measure, require, row

HERE = Path(__file__).parent
ORDER_LINES = 1_000_000
BASELINE_SECONDS = {"small": 600, "medium": 1200} | dict.fromkeys(
    ["tight", "light-fixed", "sparse", "long", "one-period"], 200
)


def network(name, work):
    """Generated in a process of its own, since a child's peak memory starts from its parent's."""
    if (HERE / "networks" / name).is_dir():
        return HERE / "networks" / name
    measure(sys.executable, HERE / "generate.py", name, work / name)
    return work / name


def columns(folder):
    return f"{json.loads(measure(*FUZZYGEN, 'validate', folder, '--json').output)['model']['columns']:,}"


def baseline(folder, work, seconds, ours):
    """The seconds, peak memory and completeness of the three solves. Writing their files is not counted."""
    emit, out = (
        [*FUZZYGEN, "emit", folder, "--no-solve", "--formulation", "paper", "--out", work / "paper"],
        work / "paper",
    )
    runs, found = [], {}
    for name in "z_minus", "z_plus", "alpha":
        measure(*emit, *(["--z-minus", found["z_minus"], "--z-plus", found["z_plus"]] if name == "alpha" else []))
        left = max(seconds - sum(run.seconds for run in runs), 0.1)
        runs.append(measure(sys.executable, HERE / "baseline.py", out / f"{name}.lp", left))
        answer = json.loads(runs[-1].output)
        (low, high), slack = sorted([answer["best"], answer["bound"]]), 1e-4 if name == "alpha" else 2e-6 * ours[name]
        # Stopped before its first plan, a maximising solve has only a bound.
        low = low if low <= 1 or name != "alpha" else 0
        require(low - slack <= ours[name] <= high + slack, f"{folder.name}: {name} {ours[name]} is outside {answer}")
        found[name] = answer["best"]
        if not answer["proved"]:
            break
    return sum(run.seconds for run in runs), max(run.megabytes for run in runs), answer["proved"]


def solving(work):
    row("network", "columns", "fuzzygen s", "MB", "baseline s", "MB", "ratio")
    ratios = []
    for name, limit in BASELINE_SECONDS.items():
        folder = network(name, work)
        ours = measure(*FUZZYGEN, "run", folder, "--json", "--out", work / "out", repeats=3)
        require(json.loads(ours.output)["status"] == "optimal", f"{name} is not proved")
        seconds, megabytes, proved = baseline(folder, work, limit, json.loads(ours.output))
        ratios += [seconds / ours.seconds] * (seconds >= 30)
        over = "" if proved else "over "
        row(
            name,
            columns(folder),
            ours.seconds,
            round(ours.megabytes),
            f"{over}{seconds:.0f}",
            round(megabytes),
            f"{over}{seconds / ours.seconds:.0f}×",
        )
    print(
        f"Geometric mean of the {len(ratios)} with a baseline of 30 s or more: {statistics.geometric_mean(ratios):.0f}×"
    )


def alone(name, work, *options):
    folder = network(name, work)
    ours = measure(*FUZZYGEN, "run", folder, "--json", "--out", work / "out", *options)
    result = json.loads(ours.output)
    gaps = ", ".join(f"{plan['gap']:.2%}" for plan in result["plans"].values())
    row(
        name,
        columns(folder),
        ours.seconds,
        f"{ours.megabytes:.0f} MB",
        result["status"],
        f"gaps {gaps}",
        f"α in {result['alpha_range']}",
    )


def large(work):
    alone("large", work)


def huge(work):
    alone("huge", work, "--time-limit", 300)


def bikes(work):
    alone("bikes-200", work, "--time-limit", 120)


def median(work):
    alone("pmed-900", work, "--gap", 1e-4, "--time-limit", 60)


def writing(work):
    emit = [*FUZZYGEN, "emit", "--no-solve", "--formulation", "paper", "--out"]
    tiny, optima = network("tiny", work), []
    measure(*emit, work, tiny)
    for peer in "linopy", "pyomo", None:
        if peer:
            measure(sys.executable, HERE / "peers.py", peer, tiny, work / f"{peer}.lp")
        optima.append(
            json.loads(measure(sys.executable, HERE / "baseline.py", work / f"{peer or 'z_minus'}.lp", 60).output)[
                "best"
            ]
        )
    require(max(optima) - min(optima) <= 2e-6 * max(optima), f"the writers state different models: {optima}")
    row("writer", "columns", "s", "MB")
    for name in "writing-quarter", "writing-half", "writing":
        folder = network(name, work)
        runs = sorted((measure(*emit, work / f"{name}{i}", folder) for i in range(3)), key=lambda run: run.seconds)
        row("fuzzygen, two files", columns(folder), runs[1].seconds, round(runs[1].megabytes))
    for peer, repeats in ("linopy", 3), ("pyomo", 1):
        theirs = measure(sys.executable, HERE / "peers.py", peer, folder, work / f"{peer}.lp", repeats=repeats)
        row(f"{peer}, one file", columns(folder), theirs.seconds, round(theirs.megabytes))


def order_lines(work):
    """Writes a folder with an export of a year's orders, from 500 customers for 20 products."""
    folder = work / "orders"
    folder.mkdir()
    (folder / "plants.csv").write_text("plant\nMill")
    (folder / "direct.csv").write_text("cost\n1")
    draw = random.Random(0).randint
    with (folder / "export.csv").open("w") as export:
        export.write("Order ID,Order Date,Ship to,SKU,Weight (kg),Unit price,Status\n")
        for number in range(ORDER_LINES):
            date = f"2026-{draw(1, 12):02}-{draw(1, 28):02}"
            figures = f"{draw(1, 99_999) / 100},{draw(1, 9999) / 100}"
            export.write(f"SO{number},{date},C{draw(1, 500)},P{draw(1, 20)},{figures},shipped\n")
    return folder


def reading(work):
    row("command", "s", "MB")
    for name in "reading-quarter", "reading":
        ours = measure(*FUZZYGEN, "validate", network(name, work), "--json", repeats=3)
        rows = max(table["rows"] for table in json.loads(ours.output)["tables"])
        row(f"validate, {rows:,} lane rows", ours.seconds, round(ours.megabytes))
    orders = order_lines(work)
    drafts = [measure(*FUZZYGEN, "import", orders, "--to", work / f"{repeat}.toml") for repeat in range(3)]
    ours = sorted(drafts, key=lambda draft: draft.seconds)[1]
    row(f"import, {ORDER_LINES:,} order lines", ours.seconds, round(ours.megabytes))
    instances, out = HERE.parent / "instances", ["--out", work / "out"]
    for words in (
        ["--help"],
        ["run", instances / "lopez2013", *out],
        *([c, HERE / "networks" / "medium", *out] for c in ("run", "sweep")),
    ):
        ours = measure(*FUZZYGEN, *words, repeats=3)
        row(" ".join(Path(word).name for word in words[:2]), ours.seconds, round(ours.megabytes))


def main():
    parts = {part.__name__: part for part in (writing, reading, solving, large, huge, bikes, median)}
    known = ", ".join(parts)
    parser = argparse.ArgumentParser(description="Measures fuzzygen on made-up networks.")
    parser.add_argument("names", nargs="*", metavar="PART", help=f"one of {known} (default: all)")
    names = parser.parse_args().names or list(parts)
    for name in names:
        if name not in parts:
            parser.error(f'There is no part called "{name}". Choose among {known}.')

    compile_kernels()
    for name in names:
        print(f"\n{name}", flush=True)
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
