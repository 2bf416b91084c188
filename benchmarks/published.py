"""Measures fuzzygen beside plain HiGHS on published instances, and checks that their answers agree.

    python benchmarks/published.py FOLDER [NAME ...] [--quick]

FOLDER has a folder of tables for each instance, which `convert.py` makes from the published file. fuzzygen's time is
for the whole process and the whole method. The peer's time is for its solve of Z⁺ alone, and it runs only where
fuzzygen has a proof.
"""

import argparse
import statistics
from pathlib import Path

from measuring import compile_kernels, headings, require_agreement, row, run_fuzzygen, run_peer

GAP = 1e-6
"""The peer's gap, which is also fuzzygen's default."""
SECONDS = 90
QUICK_SECONDS = 10


def compare(folder: Path, *, is_quick: bool) -> float | None:
    """Print the row for one instance. Return the peer's time divided by ours, or None if the peer did not run."""
    time_limit = QUICK_SECONDS if is_quick else SECONDS
    ours = run_fuzzygen(folder, "--time-limit", time_limit)
    plan = ours.z_plus_plan
    z_plus = "" if plan is None else plan["cost"]
    cells = [folder.name, ours.seconds, round(ours.megabytes), ours.outcome(), z_plus]
    if is_quick or not ours.is_proved:
        row(*cells, "", "")
        return None

    peer = run_peer("published_peer.py", folder, GAP, SECONDS)
    require_agreement(folder.name, plan["cost"], plan["bound"], peer)
    peer_seconds = min(peer["seconds"], float(SECONDS))
    ratio = peer_seconds / ours.seconds
    row(*cells, peer_seconds, ratio)
    return ratio


def main() -> None:
    """Print a row for each instance, and then the geometric mean of the ratios of the times."""
    parser = argparse.ArgumentParser(description="Measures fuzzygen beside plain HiGHS on published instances.")
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a folder with a folder for each instance")
    parser.add_argument("names", nargs="*", metavar="NAME", help="an instance to run (default: all)")
    parser.add_argument("--quick", action="store_true", help=f"run fuzzygen alone, for {QUICK_SECONDS} s on each")
    arguments = parser.parse_intermixed_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder.")
    all_names = sorted(path.name for path in arguments.folder.iterdir() if path.is_dir())
    for name in arguments.names:
        if name not in all_names:
            parser.error(f'{arguments.folder} has no instance called "{name}".')

    compile_kernels()
    headings("Instance", "fuzzygen s", "MB", "Widest gap", "Z⁺", "HiGHS s", "Ratio")
    ratios = []
    for name in arguments.names or all_names:
        ratio = compare(arguments.folder / name, is_quick=arguments.quick)
        if ratio is not None:
            ratios.append(ratio)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nThe geometric mean of the ratios, over the {len(ratios)} that fuzzygen proved, is {mean:.1f}×.")


if __name__ == "__main__":
    main()
