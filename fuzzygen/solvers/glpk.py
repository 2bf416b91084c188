"""GLPK, as the program `glpsol`. It has one thread and takes no start."""

import math
import re
import tempfile
from pathlib import Path

from fuzzygen.solvers import process
from fuzzygen.solvers.interface import Request, Solution, Solver
from fuzzygen.solvers.solution_files import read_glpk


class Glpk(Solver):
    name, how_to_get = "glpk", "apt install glpk-utils, or brew install glpk"
    file_proves_gap = False

    def version(self) -> str | None:
        banner = process.banner("glpsol", "--version")
        return banner and banner.splitlines()[0].split()[-1]

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        return [
            "glpsol",
            "--freemps" if model.endswith(".mps") else "--lp",
            model,
            "--mipgap",
            f"{gap:g}",
            "-w",
            solution,
        ]

    def _solve(self, request: Request) -> Solution:
        with tempfile.TemporaryDirectory() as folder:
            answer, model = Path(folder, "answer.sol"), Path(folder, "model.glp")
            command = [*self.command(str(request.model.absolute()), str(answer), request.gap), "--wglp", str(model)]
            code = process.run([*command, "--tmlim", str(math.ceil(min(request.watch.left, 2e6)))], request)
            if code is None:
                return Solution("stopped")
            if code or not answer.exists():
                raise self.failure(request, process.last_words(request, code))
            names = re.findall(r"^n j \d+ (\S+)", model.read_text(), re.MULTILINE)
            stated = read_glpk(answer.read_text(), names)
        # The file says only "feasible" or "undefined" for several endings that the log tells apart.
        log = request.log.read_text(errors="replace")
        if stated.values is not None and (stated.status == "optimal" or "GAP TOLERANCE REACHED" in log):
            return Solution("optimal", stated.values)
        if stated.status == "infeasible" or re.search("NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            return Solution("infeasible")
        if re.search("UNBOUNDED|NO DUAL FEASIBLE", log):
            return Solution("infeasible or unbounded")
        if "TIME LIMIT EXCEEDED" not in log:
            raise self.failure(request, process.last_words(request, code))
        bounds = re.findall(r"[<>]=\s+([-+]?\d\.\d+e[-+]\d+)", log)
        return Solution("stopped", stated.values, float(bounds[-1]) if bounds else math.nan)


SOLVER = Glpk()
