"""Solves one model file on HiGHS, with default options but for the gap and the time limit, and prints JSON.

    python benchmarks/baseline.py FILE SECONDS

`run.py` measures the time and the memory of this whole process, so it imports nothing large but HiGHS.
"""

import json
import sys

import highspy

GAP = 1e-6
"""The relative optimality gap, which is also fuzzygen's default."""


def solve_file(file: str, seconds: float) -> dict:
    """Solve a model file, and return `proved`, `best` and `bound`. Without a plan, `best` is infinite."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", GAP)
    highs.setOptionValue("time_limit", seconds)
    highs.readModel(file)
    highs.run()

    info = highs.getInfo()
    return {
        "proved": highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        "best": info.objective_function_value,
        "bound": info.mip_dual_bound,
    }


if __name__ == "__main__":
    print(json.dumps(solve_file(sys.argv[1], seconds=float(sys.argv[2]))))
