"""Measures fuzzygen beside a hand-written model on the ten network studies, and checks that their answers agree.

    python benchmarks/studies.py [NAME ...] [--default | --compact]

fuzzygen's time is for the whole process and the whole method: it reads the tables, writes the model files, solves
Z⁻, Z⁺ and α, and saves the reports. The peer's time is for its solve of Z⁺ alone. One process runs at a time.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from measuring import FUZZYGEN, Run, compile_kernels, headings, measure, require_agreement, row, run_fuzzygen, run_peer

STUDIES = Path(__file__).parent / "studies"
GAP = 1e-4
LONG_LIMIT = 60
SHORT_LIMIT = 15

BEST_KNOWN_Z_PLUS = {
    "annual": 64_964_712.07,
    "annual-sizes": 65_272_760.92,
    "service": 70_725_215.10,
    "mixed": 57_416_668.27,
    "split": 65_020_834.83,
    "seasonal": 51_702_207.26,
    "seasonal-split": 53_782_230.33,
    "roadmap": 292_067_214.78,
    "median": 22_362_077.08,
    "median-plants": 44_402_989.53,
}
COMPACT_STUDIES = ["annual", "seasonal"]


def run_with_limit(name: str, seconds: float) -> Run:
    """Measure fuzzygen on a study, at the same gap as the peer."""
    return run_fuzzygen(STUDIES / name, "--gap", GAP, "--time-limit", seconds)


def counted_seconds(seconds: float, is_proved: bool) -> float:
    """Return the time that enters a ratio, in which a run without a proof counts as the whole time limit."""
    if is_proved:
        return seconds
    return LONG_LIMIT


def excess_over_best_known(name: str, run: Run) -> str:
    """Say how far a run's Z⁺ is above the best known, and whether any of its three plans is missing."""
    if run.z_plus_plan is None:
        return "no plan"
    excess = run.z_plus_plan["cost"] / BEST_KNOWN_Z_PLUS[name] - 1
    if None in run.result["plans"].values():
        return f"{excess:z.3%}, but a plan is missing"
    return f"{excess:z.3%}"


def highs_outcome(answer: dict) -> str:
    """Say whether plain HiGHS proved its plan, and otherwise give its optimality gap."""
    if answer["proved"]:
        return "proved"
    if answer["best"] is None:
        return "no plan"
    if answer["bound"] is None:
        return "no bound"
    return f"{1 - answer['bound'] / answer['best']:.3%}"


def compare_study(name: str) -> float:
    """Print the row for one study, and return the peer's time divided by ours."""
    long_run = run_with_limit(name, LONG_LIMIT)
    # A run that ends within the short limit stands for both runs.
    short_run = long_run
    if long_run.seconds > SHORT_LIMIT:
        short_run = run_with_limit(name, SHORT_LIMIT)
    peer = run_peer("study_peer.py", STUDIES / name, LONG_LIMIT)

    for plan in long_run.z_plus_plan, short_run.z_plus_plan:
        if plan is not None:
            require_agreement(name, plan["cost"], plan["bound"], peer)

    our_seconds = counted_seconds(long_run.seconds, long_run.is_proved)
    peer_seconds = counted_seconds(peer["seconds"], peer["proved"])
    ratio = peer_seconds / our_seconds
    row(
        name,
        long_run.seconds,
        round(long_run.megabytes),
        long_run.outcome(),
        short_run.seconds,
        excess_over_best_known(name, short_run),
        peer["seconds"],
        highs_outcome(peer),
        ratio,
    )
    return ratio


def compare_with_peer(names: list[str]) -> None:
    """Print fuzzygen's figures beside the peer's, and then the geometric mean of the ratios of their times."""
    compile_kernels()
    headings(
        "Study",
        "fuzzygen s",
        "MB",
        "Widest gap",
        f"With a limit of {SHORT_LIMIT} s: s",
        "Z⁺ above the best known",
        "Peer s",
        "Peer's gap",
        "Ratio",
    )
    ratios = [compare_study(name) for name in names]
    mean = statistics.geometric_mean(ratios)
    print(f"\nThe geometric mean of the ratios is {mean:.2f}×. A run without a proof counts as {LONG_LIMIT} s.")


def run_with_defaults(names: list[str]) -> None:
    """Print how fuzzygen ends when it is given neither a gap nor a time limit."""
    compile_kernels()
    headings("Study", "fuzzygen s", "MB", "Status", "Widest gap")
    for name in names:
        run = run_fuzzygen(STUDIES / name)
        row(name, run.seconds, round(run.megabytes), run.status, run.widest_gap())


def compare_compact_files(names: list[str]) -> None:
    """Print the time that plain HiGHS takes on the compact `z_plus.lp`, beside its time on the peer's model."""
    headings("Study", "Compact file s", "Gap", "Peer s", "Peer's gap", "Ratio")
    for name in names:
        with tempfile.TemporaryDirectory() as out:
            measure(*FUZZYGEN, "emit", STUDIES / name, "--no-solve", "--formulation", "compact", "--out", out)
            compact = run_peer("plain_highs.py", Path(out, "z_plus.lp"), GAP, LONG_LIMIT)
        peer = run_peer("study_peer.py", STUDIES / name, LONG_LIMIT)
        require_agreement(name, compact["best"], compact["bound"], peer)

        compact_seconds = counted_seconds(compact["seconds"], compact["proved"])
        peer_seconds = counted_seconds(peer["seconds"], peer["proved"])
        ratio = peer_seconds / compact_seconds
        row(name, compact["seconds"], highs_outcome(compact), peer["seconds"], highs_outcome(peer), ratio)


def main() -> None:
    """Run the comparison that the command line asks for."""
    parser = argparse.ArgumentParser(description="Measures fuzzygen beside a hand-written model on network studies.")
    parser.add_argument("names", nargs="*", metavar="NAME", help="a study to run (default: all ten)")
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument("--default", action="store_true", help="run fuzzygen alone, with no gap and no time limit")
    modes.add_argument(
        "--compact", action="store_true", help="time plain HiGHS on the compact file (default: annual and seasonal)"
    )
    arguments = parser.parse_args()
    all_names = list(BEST_KNOWN_Z_PLUS)
    for name in arguments.names:
        if name not in all_names:
            parser.error(f'There is no study called "{name}". The studies are {", ".join(all_names)}.')

    if arguments.compact:
        compare_compact_files(arguments.names or COMPACT_STUDIES)
    elif arguments.default:
        run_with_defaults(arguments.names or all_names)
    else:
        compare_with_peer(arguments.names or all_names)


if __name__ == "__main__":
    main()
