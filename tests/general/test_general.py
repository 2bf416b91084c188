"""Zimmermann's method on LP and MPS files."""

import contextlib
import gzip
import re
import subprocess
import warnings
from pathlib import Path

import openpyxl
import pytest
from damage import mutations
from helpers import (
    INSTANCES,
    PAPER,
    PAPER_FIGURES,
    SOLVERS,
    cli,
    cli_json,
    figures,
    needs_solver,
    read_csv,
    solve,
    write,
)

from fuzzygen import FuzzygenError, InputError

# The example of Werners' method in the manual of the R package FuzzyLP (Villacorta, Rabelo, Pelta and Verdegay).
FUZZYLP = "Maximize\n 3 x1 + x2\nSubject To\n first: 1.875 x1 - 1.5 x2 <= 4\n second: 4.75 x1 + 2.125 x2 <= 14.5\nEnd\n"
EVERYTHING = """\\* two
lines *\\
Minimize
 cost: 2 alpha + 3 x[1] + 10 end - z + 7
Subject To
 need_a: alpha >= 10
 budget: -5 <= z - alpha <= 2
 same: x[1] + 1 = 21
 link: alpha + x[1] - 100 end <= 0
Bounds
 z free
Binaries
 end
End
"""
MPS = """NAME          with spaces
OBJSENSE
    MAX
ROWS
 N  profit
 E  my row
 N  spare
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    n         profit               1   my row               2
    MARKER    'MARKER'                 'INTEND'
    y         profit              -1   spare                1
RHS
    RHS       my row               5   profit              -3
RANGES
    RNG       my row               2
BOUNDS
 PL BND       n
 LO BND       y                   -4
ENDATA
"""


def write_model(text, soft, name="model.lp"):
    """Write a model file, and a table of soft rows with these records. Return the two paths."""
    folder = write({name: text, "soft": "constraint,tolerance\n" + soft})
    return folder / name, folder / "soft.csv"


def soft_table(records):
    return write({"soft": "constraint,tolerance\n" + records}) / "soft.csv"


def answer(text, soft, name="model.lp", **options):
    path, table = write_model(text, soft, name)
    return solve(path, soft=table, **options)


@pytest.mark.slow
@pytest.mark.parametrize("file_format", ["lp", "mps"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_textbook_example(solver, file_format):
    result = answer(FUZZYLP, "first,5\nsecond,6", solver=solver, format=file_format)
    assert result.status == "optimal"
    assert figures(result) == pytest.approx((8.9057665, 12.9473684, 0.5080818, 10.95923), rel=1e-6)


@pytest.mark.parametrize("solver", SOLVERS[:3])
def test_ranges_equalities_free_variables_a_constant_and_awkward_names(solver):
    result = answer(EVERYTHING, "need_*,50%\nbudget,1\nsame,4", solver=solver)
    assert figures(result) == pytest.approx((67, 85, 0.5, 76))
    plan = result.plans["compromise"]
    assert plan.values == pytest.approx({"alpha": 7.5, "x[1]": 18, "end": 1, "z": 10})
    assert {row.name: row.gave for row in plan.soft_rows} == pytest.approx({"need_a": 2.5, "budget": 0.5, "same": 2})


def test_fixed_mps_with_spaces_ranges_and_a_constant():
    result = answer(gzip.compress(MPS.encode()), "my row,2", "model.mps.gz")
    assert figures(result) == pytest.approx((10, 11, 0.5, 11))


def test_emit_and_the_cross_check():
    mix = INSTANCES / "product-mix"
    arguments = [mix / "model.lp", "--soft", mix / "soft.csv"]
    checks = cli_json("run", *arguments, "--cross-check")["cross_check"]
    assert [check["agrees"] for check in checks] == [True] * 4
    cli("emit", *arguments, "--check")
    assert re.search(r"timber +2,400 +300 +2,550 +150 +50.0%", cli("run", *arguments).stdout)


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--formulation", "paper"], ["--format", "mps"]])
def test_a_networks_own_file_gives_the_networks_alpha(options):
    cli("emit", PAPER, "--no-solve", "--out", "o", *options)
    records = ""
    for *labels, low, high in read_csv(PAPER / "demand.csv")[1:]:
        if float(high):
            records += f'"demand({",".join(labels)})",{float(high) - float(low)}\n'
    strict_model = next(Path("o").glob("z_plus.*"))
    assert figures(solve(strict_model, soft=soft_table(records))) == PAPER_FIGURES


def check_written(path, constant=0, sign=1):
    """Check the answer for a file that another program wrote.

    It maximises 3 n + y, with 2 n + y ≤ 7 soft by 2, n whole, and y from -1 to 0.5. Then n is 4, or 5 at α = 0.
    """
    result = solve(path, soft=soft_table("*room*,2"))
    z_minus, z_plus = sorted(sign * (z + constant) for z in (11, 14))
    assert figures(result) == pytest.approx((z_minus, z_plus, 0.4, sign * (12.2 + constant)))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_files_written_by_pulp(suffix):
    import pulp

    with warnings.catch_warnings(action="ignore"):
        problem = pulp.LpProblem("p", pulp.LpMaximize)
        variable = getattr(problem, "add_variable", pulp.LpVariable)
        n = variable("n", 0, cat="Integer")
        y = variable("y", -1, 0.5)
        problem += 3 * n + y
        problem += 2 * n + y <= 7, "room"
        write_file = problem.writeLP if suffix == "lp" else problem.writeMPS
        write_file(f"pulp.{suffix}")
    check_written(f"pulp.{suffix}")


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.slow
def test_files_written_by_pyomo(suffix):
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.n = pyo.Var(within=pyo.NonNegativeIntegers)
    model.y = pyo.Var(bounds=(-1, 0.5))
    model.goal = pyo.Objective(expr=3 * model.n + model.y + 2, sense=pyo.maximize)
    model.room = pyo.Constraint(expr=2 * model.n + model.y <= 7)
    model.write(f"pyomo.{suffix}", io_options={"symbolic_solver_labels": True})
    check_written(f"pyomo.{suffix}", constant=2)


@needs_solver("glpk")
@pytest.mark.parametrize(("flag", "suffix"), [("--wlp", "lp"), ("--wfreemps", "mps"), ("--wmps", "mps")])
def test_files_written_by_glpk(flag, suffix):
    Path("m.mod").write_text(
        "var n integer >= 0; var y >= -1, <= 0.5; minimize z: -3*n - y - 2; s.t. room: 2*n + y <= 7; end;\n"
    )
    subprocess.run(["glpsol", "--check", "-m", "m.mod", flag, f"glpk.{suffix}"], check=True, capture_output=True)
    check_written(f"glpk.{suffix}", constant=2 if suffix == "lp" else 0, sign=-1)  # GLPK drops it on the way to MPS


@needs_solver("glpk")
def test_glpks_sign_for_a_constant_in_mps():
    Path("in.mps").write_text("NAME x\nROWS\n N z\n G r\nCOLUMNS\n x z 1 r 1\nRHS\n R z 5 r 3\nENDATA\n")
    subprocess.run(
        ["glpsol", "--check", "--freemps", "in.mps", "--wfreemps", "out.mps"], check=True, capture_output=True
    )
    soft = soft_table("r,1")
    assert solve("in.mps", soft=soft).z_plus == 3 - 5
    assert solve("out.mps", soft=soft).z_plus == 3 + 5


@pytest.mark.parametrize(
    ("text", "soft", "message"),
    [
        (FUZZYLP, "frist,5", 'soft.csv, line 2: "frist" matches no constraint of the model. Did you mean "first"?'),
        (FUZZYLP, "first,-5", "negative"),
        (FUZZYLP, "first,5\nfirst,6", "two tolerances"),
        (FUZZYLP, "", "has no rows"),
        (FUZZYLP.replace("+ x2\n", "+ [ x2 ^ 2 ] / 2\n"), "first,5", "model.lp, line 2: a quadratic term"),
        (
            FUZZYLP.replace("End", "SOS\n s1: S1:: x1:1 x2:2\nEnd"),
            "first,5",
            "line 6: the SOS section is not supported",
        ),
        (FUZZYLP.replace("End", "Semi-Continuous\n x1\nEnd"), "first,5", "not supported"),
        (FUZZYLP.replace("End", " i: b = 1 -> x1 <= 1\nEnd"), "first,5", "an indicator is not supported"),
        (FUZZYLP.replace("<= 4", "<= 4 + x2"), "first,5", "line 4"),
        (FUZZYLP.replace("End", ""), "first,5", "no End line"),
        ("Dear colleague,\nthe end\n", "first,5", "is not an LP model"),
        (MPS.replace("ENDATA", "QUADOBJ\n    y         y                    1\nENDATA"), "my row,1", "line"),
        (
            MPS.replace("my row", "my_row").replace("ENDATA", "SOS\n S1 SOS\nENDATA"),
            "my_row,1",
            "the SOS section is not",
        ),
        (MPS.replace("my row", "my_row").replace(" LO BND", " UP BND"), "my_row,1", "negative upper bound"),
    ],
)
def test_a_part_is_never_dropped(text, soft, message):
    with pytest.raises(InputError, match=re.escape(message)):
        answer(text, soft, "model.mps" if text.startswith("NAME") else "model.lp")


@pytest.mark.parametrize(
    ("rows", "words"),
    [(" c: x >= 1", "unbounded"), (" c: x >= 5\n d: x <= 1", "misses:"), (" c: x >= 5\n d: x <= 4.5", "--z-minus 4.5")],
)
def test_no_optimum_is_exit_3(rows, words):
    path, soft = write_model(f"Maximize\n x\nSubject To\n{rows}\nEnd\n", "c,1")
    assert words in cli("run", path, "--soft", soft, code=3).stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text", "soft"), [("model.lp", EVERYTHING, "need_a,5"), ("model.mps", MPS, "my row,2")]
)
def test_a_damaged_model_gives_an_audited_answer_or_a_clear_error(name, text, soft):
    solved = 0
    for content in mutations(text.encode(), name, 250):
        with contextlib.suppress(FuzzygenError):
            solved += answer(content, soft, name).status == "optimal"
    assert 10 < solved < 200


def test_a_percentage_in_a_workbook_is_not_taken_for_a_small_number():
    workbook = openpyxl.Workbook()
    for row in ["constraint", "tolerance"], ["first", 0.15]:
        workbook.active.append(row)
    workbook.active["B2"].number_format = "0%"
    workbook.save("soft.xlsx")
    path, same_as_csv = write_model(FUZZYLP, "first,15%")
    assert figures(solve(path, soft="soft.xlsx")) == figures(solve(path, soft=same_as_csv))


def test_an_alpha_of_zero_has_no_sign():
    text = "Minimize\n 2 x + 3 y\nSubject To\n a: x + y >= 10\nBounds\n x <= 4\nGeneral\n x y\nEnd\n"
    assert str(answer(text, "a,1").alpha) == "0.0"


def test_no_soft_row_gives_way_further_than_it_needs_to():
    """After Guu and Wu (1999): the same profit can be had with b at its limit."""
    rows = "a: x1 + x2 + x3 + x4 <= 15\nb: 7 x1 + 5 x2 + 3 x3 + 2 x4 <= 80\nc: 3 x1 + 4.4 x2 + 10 x3 + 15 x4 <= 100"
    result = answer(f"Maximize\n 4 x1 + 5 x2 + 9 x3 + 11 x4\nSubject To\n{rows}\nEnd\n", "a,5\nb,40\nc,30")
    assert result.alpha == pytest.approx(0.5)
    assert result.z_star == pytest.approx(114.642857)
    assert [row.gave for row in result.plans["compromise"].soft_rows] == pytest.approx([2.5, 0, 15])


@pytest.mark.parametrize(("harsh", "gentle"), [("p", "q"), ("q", "p")])
def test_the_second_phase_may_change_the_integers(harsh, gentle):
    rows = f"main: x <= 10\none: p + q = 1\nwear: 12 {harsh} + 10 {gentle} <= 10"
    result = answer(f"Maximize\n x + p + q\nSubject To\n{rows}\nBinary\n p q\nEnd\n", "main,2\nwear,10")
    assert result.plans["compromise"].values == pytest.approx({"x": 11, harsh: 0, gentle: 1})
