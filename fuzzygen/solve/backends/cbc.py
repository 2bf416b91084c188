"""CBC, as the program `cbc`."""

import re

import numpy as np

from fuzzygen.model.tolerances import CAREFUL_FEASIBILITY
from fuzzygen.solve.backends import process
from fuzzygen.solve.backends.interface import Request, Solution, Solver, SolverStatus
from fuzzygen.solve.backends.solution_files import read_cbc


class Cbc(Solver):
    name, how_to_get = "cbc", "apt install coinor-cbc, or brew install cbc"
    file_proves_gap = False

    def version(self) -> str | None:
        banner = process.banner("cbc", "-quit")
        return None if banner is None else "".join(re.findall(r"Version: (\S+)", banner)) or "unknown"

    def command(self, model: str, solution: str, gap: float) -> list[str]:
        options = ["-ratioGap", f"{gap:g}", "-increment", "0"]
        return ["cbc", model, *options, "-solve", "-printingOptions", "all", "-solution", solution]

    def _solve(self, request: Request) -> Solution:
        with process.workplace(request) as folder:
            text, exact = folder / "text.sol", folder / "exact.sol"
            command = self.command(request.model.name, text.name, request.gap)
            command[2:2] = self._options(request)
            code = process.run([*command, "-saveSolution", exact.name], folder, request)
            if not exact.exists() or code not in (0, None):
                if code is None:
                    return Solution("stopped")
                raise self.failure(request, process.last_words(request, code))
            stated, doubles = read_cbc(process.text_of(text)), exact.read_bytes()
        log = process.text_of(request.log)
        if stated.status == "infeasible" and request.control.over:
            return Solution("stopped")  # CBC calls a model infeasible when time runs out in its preprocessing
        if stated.values is None:
            return Solution(stated.status or "stopped")
        # The text has the names and 8 digits; the binary file has the values in full.
        rows, columns = np.frombuffer(doubles, np.int32, 2)
        values = np.frombuffer(doubles, np.float64, columns, 8 + 8 * (1 + 2 * int(rows)))
        bound = re.search(r"^(Lower|Upper) bound:\s+(-?\d{1,19}\.\d+)$", log, re.MULTILINE)
        status: SolverStatus = "optimal" if stated.status == "optimal" else "stopped"
        named = dict(zip(stated.values, values.tolist(), strict=True))
        # The bound is printed to three decimals, so it is of use only after a stop.
        if bound and status == "stopped":
            return Solution(status, named, process.logged_bound(bound[2], is_upper=bound[1] == "Upper"))
        return Solution(status, named)

    def _options(self, request: Request) -> list[str]:
        options = ["-timeMode", "elapsed", "-seconds", f"{min(request.control.left, 1e9):.3f}"]
        options += ["-threads", str(request.threads)] if request.threads and request.threads > 1 else []
        return options + (
            ["-integerTolerance", str(CAREFUL_FEASIBILITY / 10), "-primalTolerance", str(CAREFUL_FEASIBILITY)]
            if request.careful
            else []
        )


SOLVER = Cbc()
