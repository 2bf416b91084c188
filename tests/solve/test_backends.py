"""One conformance suite for every solver, in both formats."""

import json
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
from fuzzygen.files.render import Document, Renderer
from fuzzygen.model.builder import Builder, grid
from fuzzygen.model.linear import Axis
from fuzzygen.solve.backends import solver_named
from fuzzygen.solve.backends.interface import Request
from fuzzygen.solve.backends.process import logged_bound
from fuzzygen.support.control import SolveControl

every_solver = pytest.mark.parametrize("name", SOLVERS)
both_formats = pytest.mark.parametrize("file_format", ["lp", "mps"])
AWKWARD = ("end", "1e5", "inf", "bin", "a b", "a_b", "NAME", "$a", "x[1]+/|", "東京\n", "e" * 300, "-")


def third(rhs=1.0, labels=("a",)):
    """Minimise x + 10 y, with 3 x ≥ rhs and x ≤ 2 y, for each label."""
    builder, axis, each = Builder(), Axis("thing", labels), np.arange(len(labels))
    x, y = builder.columns("x", "", grid(axis), 1), builder.columns("y", "", grid(axis), 10, binary=True)
    builder.rows("need", "", grid(axis), [((each,), x, 3)], ">=", rhs)
    builder.rows("gate", "", grid(axis), [((each,), x, 1), ((each,), y, -2)], "<=", 0)
    return builder.model([])


def market_split(with_slack):
    """Tiny, and far beyond any solver. With slack every choice is a plan; without, finding one is the whole problem."""
    builder, rows, columns = Builder(), Axis("row", tuple("abcdefgh")), Axis("item", tuple(map(str, range(70))))
    weights, each = np.random.default_rng(1).integers(1, 100, (8, 70)), np.arange(8)
    terms = [((each[:, None],), builder.columns("x", "", grid(columns), 0, binary=True), weights)]
    terms += [((each,), builder.columns(f"s{sign + 1}", "", grid(rows), 1), sign) for sign in (-1, 1) if with_slack]
    builder.rows("split", "", grid(rows), terms, "=", weights.sum(axis=1) // 2)
    return builder.model([])


def ask(name, model, file_format, control=None, **request):
    path = Path(f"model.{file_format}")
    Renderer(file_format).write([Document("model", model, ("A test.",))], [path])
    return solver_named(name).solve(Request(path, Path("solver.log"), control or SolveControl(), **request))


@every_solver
@both_formats
class TestConformance:
    def test_optimal_with_every_digit_and_awkward_names(self, name, file_format):
        solution = ask(name, third(labels=AWKWARD), file_format, threads=1)
        assert solution.status == "optimal"
        assert sorted(solution.values.values()) == pytest.approx([1 / 3] * len(AWKWARD) + [1] * len(AWKWARD), abs=1e-13)

    def test_infeasible(self, name, file_format):
        solution = ask(name, third(rhs=7), file_format)
        assert (solution.status.split()[0], solution.values) == ("infeasible", None)

    def test_unbounded(self, name, file_format):
        model = third()
        model = replace(model, maximise=True, matrix=model.matrix.take_rows(np.array([0, 0])), sense=np.array([1, 1]))
        solution = ask(name, model, file_format)
        assert (solution.status.split()[-1], solution.values) == ("unbounded", None)

    def test_time_limit_with_a_plan(self, name, file_format):
        model = market_split(with_slack=True)
        solution = ask(name, model, file_format, SolveControl().within(1.5))
        values = np.array([*solution.values.values()])
        assert solution.status == "stopped"
        assert values.sum() > 10
        assert -1e-3 <= solution.bound <= sum(value for key, value in solution.values.items() if key[0] == "s")
        assert [
            value for key, value in solution.values.items() if key[0] == "x" and abs(value - round(value)) > 1e-5
        ] == []

    def test_time_limit_with_no_plan(self, name, file_format):
        solution = ask(name, market_split(with_slack=False), file_format, SolveControl().within(0.5))
        assert (solution.status, solution.values) == ("stopped", None)

    @pytest.mark.parametrize(
        "text", ["Dear colleague,\n", "Minimize\n x +* <= [\nSubject To\n c: >= >= x\nROWS\n ? ?\nEnd\nENDATA\n"]
    )
    def test_an_unreadable_file(self, name, file_format, text):
        path = Path(f"model.{file_format}")
        path.write_text(text)
        with pytest.raises(SolverError, match=r"Its log is solver\.log"):
            solver_named(name).solve(Request(path, Path("solver.log"), SolveControl().within(5)))

    def test_the_papers_example(self, name, file_format):
        result = solve(PAPER, solver=name, format=file_format)
        assert (result.status, figures(result)) == ("optimal", PAPER_FIGURES)


@every_solver
def test_a_stop_is_obeyed_and_keeps_the_best_plan(name):
    control = SolveControl().within(100)
    threading.Timer(5 if name == "xpress" else 2.5, control.stop.set).start()
    solution = ask(name, market_split(with_slack=True), "lp", control)
    assert (solution.status, solution.values is None) == ("stopped", name == "glpk")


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
    assert (process.returncode, result["status"]) == (130, "interrupted")
    assert result["plans"]["z_minus"]["bound"] <= 1_259_456.82 <= result["z_minus"] + 0.01


def test_a_bound_from_a_log_allows_for_its_rounding():
    assert logged_bound("0.519", is_upper=True) == pytest.approx(0.5195)
    assert logged_bound("2.500000000e+03", is_upper=False) == 2500 - 5e-7


@needs_solver("cplex")
def test_a_licence_limit_is_named():
    process = start("run", PAPER.parent / "colombia", "--solver", "cplex")
    said = process.communicate()[1]
    if process.returncode == 0:
        pytest.skip("this CPLEX has a full licence")
    assert (process.returncode, "licence does not allow" in said, "z_minus.log" in said) == (4, True, True)


def test_a_missing_solver_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    process = start("run", shop(), "--solver", "cbc")
    assert ("apt install coinor-cbc" in process.communicate()[1], process.returncode) == (True, 4)
    assert "missing: apt install glpk-utils" in start("solvers").communicate()[0]


def test_solvers_lists_all_seven():
    assert [solver["name"] for solver in cli_json("solvers")["solvers"]] == [solver.values[0] for solver in SOLVERS]


def children(process):
    return [int(pid) for pid in Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]


def solver_of(process):
    assert "Z⁻" in process.stderr.readline() + process.stderr.readline()
    while not children(process):
        time.sleep(0.05)
    return children(process)[0]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("name", [solver for solver in SOLVERS if solver.values[0] in ("cbc", "glpk", "scip")])
class TestProcesses:
    @pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
    def test_an_interrupt_leaves_none_behind(self, name, number):
        process = start("run", generate(SHAPES["sparse"], Path("hard")), "--solver", name)
        solver = solver_of(process)
        process.send_signal(number)
        assert "Traceback" not in process.communicate(timeout=30)[1]
        assert (process.returncode, Path(f"/proc/{solver}").exists()) == (130, False)

    def test_a_crash_is_exit_4(self, name):
        process = start("run", generate(SHAPES["sparse"], Path("hard")), "--solver", name)
        os.kill(solver_of(process), signal.SIGKILL)
        assert "killed by signal 9" in process.communicate(timeout=30)[1]
        assert process.returncode == 4
