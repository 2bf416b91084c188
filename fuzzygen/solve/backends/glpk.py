"""GLPK, as the program `glpsol`. It has one thread and takes no start."""

import math
import re

from fuzzygen.solve.backends import process
from fuzzygen.solve.backends.interface import Request, Solution, Solver
from fuzzygen.solve.backends.solution_files import read_glpk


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
        with process.workplace(request) as folder:
            answer, model = folder / "answer.sol", folder / "model.glp"
            command = [*self.command(request.model.name, answer.name, request.gap), "--wglp", model.name]
            code = process.run([*command, "--tmlim", str(math.ceil(min(request.control.left, 2e6)))], folder, request)
            if code is None:
                return Solution("stopped")
            if code or not answer.exists():
                raise self.failure(request, process.last_words(request, code))
            names = re.findall(r"^n j \d+ (\S+)", process.text_of(model), re.MULTILINE)
            stated = read_glpk(process.text_of(answer), names)
        # The file says only "feasible" or "undefined" for several endings that the log tells apart.
        log = process.text_of(request.log)
        if stated.values is not None and (stated.status == "optimal" or "GAP TOLERANCE REACHED" in log):
            return Solution("optimal", stated.values)
        if stated.status == "infeasible" or re.search("NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
            return Solution("infeasible")
        if re.search("UNBOUNDED|NO DUAL FEASIBLE", log):
            return Solution("infeasible or unbounded")
        if "TIME LIMIT EXCEEDED" not in log:
            return Solution("unknown")
        bounds = re.findall(r"([<>])=\s+([-+]?\d\.\d+e[-+]\d+)", log)
        bound = process.logged_bound(bounds[-1][1], is_upper=bounds[-1][0] == "<") if bounds else math.nan
        return Solution("stopped", stated.values, bound)


SOLVER = Glpk()
