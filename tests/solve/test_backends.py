"""One conformance suite for every solver, in both formats."""

import json
import math
import os
import signal
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from generate import SHAPES, generate
from helpers import PAPER, PAPER_FIGURES, ROOT, SOLVERS, cli_json, figures, needs_solver, shop, solve, start

from fuzzygen import SolverError
from fuzzygen.files.writers.render import ModelDocument, ModelRenderer
from fuzzygen.model.builder import LinearModelBuilder, grid
from fuzzygen.model.linear import AT_LEAST, Axis
from fuzzygen.solve.backends import highs, solver_named
from fuzzygen.solve.backends.interface import SolverRequest
from fuzzygen.solve.backends.process import logged_bound
from fuzzygen.solve.backends.scip import Scip
from fuzzygen.support.control import ProgressListener, SolveControl

pytestmark = pytest.mark.slow

every_solver = pytest.mark.parametrize("name", SOLVERS)
both_formats = pytest.mark.parametrize("file_format", ["lp", "mps"])
AWKWARD_LABELS = ("end", "1e5", "inf", "bin", "a b", "a_b", "NAME", "$a", "x[1]+/|", "東京\n", "e" * 300, "-")


def one_third(rhs=1.0, labels=("a",)):
    """Return the model that minimises x + 10 y, with 3 x ≥ rhs, x ≤ 2 y and y binary, for each label."""
    builder = LinearModelBuilder()
    axis = Axis("thing", labels)
    each = np.arange(len(labels))
    x = builder.columns("x", "", grid(axis), 1)
    y = builder.columns("y", "", grid(axis), 10, binary=True)
    builder.rows("need", "", grid(axis), [((each,), x, 3)], ">=", rhs)
    builder.rows("gate", "", grid(axis), [((each,), x, 1), ((each,), y, -2)], "<=", 0)
    return builder.model([])


def market_split(*, with_slack):
    """Return a tiny model that is far beyond any solver.

    With slack, every choice is a plan. Without it, finding a plan is the whole problem.
    """
    builder = LinearModelBuilder()
    rows = Axis("row", tuple("abcdefgh"))
    items = Axis("item", tuple(map(str, range(70))))
    weights = np.random.default_rng(1).integers(1, 100, (len(rows), len(items)))
    each = np.arange(len(rows))
    x = builder.columns("x", "", grid(items), 0, binary=True)
    terms = [((each[:, None],), x, weights)]
    if with_slack:
        for name, sign in ("s0", -1), ("s2", 1):
            slack = builder.columns(name, "", grid(rows), 1)
            terms.append(((each,), slack, sign))
    builder.rows("split", "", grid(rows), terms, "=", weights.sum(axis=1) // 2)
    return builder.model([])


def ask(name, model, file_format, control=None, **request):
    """Write a model to a file, and return the named solver's answer."""
    path = Path(f"model.{file_format}")
    ModelRenderer(file_format).write([ModelDocument("model", model, ("A test.",))], [path])
    return solver_named(name).solve(SolverRequest(path, Path("solver.log"), control or SolveControl(), **request))


@every_solver
@both_formats
class TestConformance:
    def test_optimal_with_every_digit_and_awkward_names(self, name, file_format):
        solution = ask(name, one_third(labels=AWKWARD_LABELS), file_format, threads=1)
        count = len(AWKWARD_LABELS)
        assert solution.status == "optimal"
        assert sorted(solution.values.values()) == pytest.approx([1 / 3] * count + [1] * count, abs=1e-13)

    def test_infeasible(self, name, file_format):
        solution = ask(name, one_third(rhs=7), file_format)
        assert solution.status in ("infeasible", "infeasible or unbounded")
        assert solution.values is None

    def test_unbounded(self, name, file_format):
        model = one_third()
        first_row_twice = model.matrix.take_rows(np.array([0, 0]))
        model = replace(model, maximise=True, matrix=first_row_twice, sense=np.array([AT_LEAST, AT_LEAST]))
        solution = ask(name, model, file_format)
        assert solution.status in ("unbounded", "infeasible or unbounded")
        assert solution.values is None

    def test_time_limit_with_a_plan(self, name, file_format):
        solution = ask(name, market_split(with_slack=True), file_format, SolveControl().within(1.5))
        assert solution.status == "stopped"
        slacks = [value for column, value in solution.values.items() if column.startswith("s")]
        binaries = [value for column, value in solution.values.items() if column.startswith("x")]
        assert sum(solution.values.values()) > 10
        assert -1e-3 <= solution.bound <= sum(slacks)
        assert binaries == pytest.approx(np.round(binaries), abs=1e-5)

    def test_time_limit_with_no_plan(self, name, file_format):
        solution = ask(name, market_split(with_slack=False), file_format, SolveControl().within(0.5))
        assert solution.status == "stopped"
        assert solution.values is None

    @pytest.mark.parametrize(
        "text", ["Dear colleague,\n", "Minimize\n x +* <= [\nSubject To\n c: >= >= x\nROWS\n ? ?\nEnd\nENDATA\n"]
    )
    def test_an_unreadable_file(self, name, file_format, text):
        path = Path(f"model.{file_format}")
        path.write_text(text)
        with pytest.raises(SolverError, match=r"Its log is solver\.log"):
            solver_named(name).solve(SolverRequest(path, Path("solver.log"), SolveControl().within(5)))

    def test_the_papers_example(self, name, file_format):
        result = solve(PAPER, solver=name, format=file_format)
        assert result.status == "optimal"
        assert figures(result) == PAPER_FIGURES


@every_solver
def test_tight_tolerances_and_a_start_are_accepted(name):
    solution = ask(name, one_third(), "lp", start={"y(a)": 1.0}, careful=True)
    assert solution.status == "optimal"
    assert solution.values == pytest.approx({"x(a)": 1 / 3, "y(a)": 1})


@every_solver
def test_a_stop_is_obeyed_and_keeps_the_best_plan(name):
    control = SolveControl().within(100)
    threading.Timer(5 if name == "xpress" else 2.5, control.stop.set).start()
    solution = ask(name, market_split(with_slack=True), "lp", control)
    assert solution.status == "stopped"
    if name == "glpk":  # it writes nothing when it is interrupted
        assert solution.values is None
    else:
        assert solution.values is not None


@needs_solver("cbc")
def test_cbc_is_given_time_to_hand_over_its_plan():
    """On this model its first plan takes a twentieth of the time that its proof does."""
    network = ROOT / "benchmarks" / "networks" / "small"
    process = start("run", network, "--formulation", "paper", "--solver", "cbc", "--json", "--out", "o")
    while process.poll() is None and not Path("o/logs/z_minus.log").exists():
        time.sleep(0.1)
    time.sleep(5)
    process.terminate()
    result = json.loads(process.communicate(timeout=90)[0])
    assert process.returncode == 130
    assert result["status"] == "interrupted"
    assert result["plans"]["z_minus"]["bound"] <= 1_259_456.82 <= result["z_minus"] + 0.01


def test_a_bound_from_a_log_allows_for_its_rounding():
    assert logged_bound("0.519", is_upper=True) == pytest.approx(0.5195)
    assert logged_bound("2.500000000e+03", is_upper=False) == 2500 - 5e-7


@needs_solver("cplex")
def test_a_licence_limit_is_named():
    process = start("run", PAPER.parent / "colombia", "--solver", "cplex")
    _, stderr = process.communicate()
    if process.returncode == 0:
        pytest.skip("this CPLEX has a full licence")
    assert process.returncode == 4
    assert "licence does not allow" in stderr
    assert "z_minus.log" in stderr


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    process = start("run", shop(), "--solver", "cbc")
    _, stderr = process.communicate()
    assert process.returncode == 4
    assert "apt install coinor-cbc" in stderr
    listing, _ = start("solvers").communicate()
    assert "missing: apt install glpk-utils" in listing


def test_a_missing_package_says_how_to_get_it():
    class Absent(Scip):
        """A solver whose package is not installed."""

        package = "fuzzygen_absent_solver"

    with pytest.raises(SolverError, match="To get it: pip install fuzzygen_absent_solver"):
        Absent().require()


def test_a_missing_model_file_is_an_error():
    with pytest.raises(SolverError, match="the file is missing"):
        solver_named("highs").solve(SolverRequest(Path("missing.lp"), Path("solver.log")))


@needs_solver("glpk")
def test_the_model_is_copied_where_it_cannot_be_linked(monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "symlink_to", refuse)
    assert ask("glpk", one_third(), "lp").status == "optimal"


def test_a_search_in_a_worker_process_keeps_its_plan_and_bound_when_it_is_stopped(monkeypatch):
    class StopAtFirstPlan(ProgressListener):
        """Asks the search to stop once it has a plan and a bound."""

        def progress(self, best, bound):
            if math.isfinite(best) and math.isfinite(bound):
                control.stop.set()

    monkeypatch.setattr(highs, "_MANY_TERMS", 0)
    control = SolveControl(StopAtFirstPlan()).within(60)
    solution = ask("highs", market_split(with_slack=True), "lp", control)
    assert solution.status == "stopped"
    slacks = [value for column, value in solution.values.items() if column.startswith("s")]
    assert solution.bound <= sum(slacks)


def test_solvers_lists_all_seven():
    listed = [solver["name"] for solver in cli_json("solvers")["solvers"]]
    assert listed == [parameter.values[0] for parameter in SOLVERS]


def children(process):
    return [int(pid) for pid in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]


def solver_of(process):
    """Wait until a run has started its solver, and return the id of the solver's process."""
    assert "Z⁻" in process.stderr.readline() + process.stderr.readline()
    while not children(process):
        time.sleep(0.05)
    return children(process)[0]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("name", [solver for solver in SOLVERS if solver.values[0] in ("cbc", "glpk", "scip")])
class TestProcesses:
    @pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM])
    def test_an_interrupt_leaves_none_behind(self, name, signal_number):
        process = start("run", generate(SHAPES["sparse"], Path("hard")), "--solver", name)
        solver = solver_of(process)
        process.send_signal(signal_number)
        assert "Traceback" not in process.communicate(timeout=30)[1]
        assert process.returncode == 130
        assert not Path(f"/proc/{solver}").exists()

    def test_a_crash_is_exit_4(self, name):
        process = start("run", generate(SHAPES["sparse"], Path("hard")), "--solver", name)
        os.kill(solver_of(process), signal.SIGKILL)
        assert "killed by signal 9" in process.communicate(timeout=30)[1]
        assert process.returncode == 4
