"""`emit --no-solve`, a real solver run by hand, and `report`."""

import json
import shlex
from pathlib import Path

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
    files_for,
    follow,
    needs_solver,
    shop,
    write,
)

from fuzzygen import InputError, Limits
from fuzzygen.fuzzy.files.handoff import Handoff
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.backends import solver_named
from fuzzygen.solve.direct import DirectStrategy
from fuzzygen.support.control import SolveControl

pytestmark = pytest.mark.slow

OUT = Path("o")


def step(command, instance, *options):
    """Run a step, and then the solver commands that it advises."""
    *solves, back = cli_json(command, instance, "--out", OUT, *options)["next"]
    assert back.startswith("fuzzygen report")
    for solve in solves:
        follow(solve)


def hand_off(instance, solver, *options):
    step("emit", instance, "--no-solve", "--solver", solver, *options)
    step("report", instance, *options)
    return cli_json("report", instance, "--out", OUT, *options)


@pytest.mark.parametrize("file_format", ["lp", "mps"])
@pytest.mark.parametrize("solver", SOLVERS)
def test_the_papers_example_by_hand(solver, file_format):
    result = hand_off(PAPER, solver, "--format", file_format)
    assert figures(result) == PAPER_FIGURES
    assert result["solver"] == solver
    assert result["status"] == ("feasible" if solver in ("scip", "gurobi", "xpress") else "optimal")
    assert json.loads((OUT / "result.json").read_text()) == result


@pytest.mark.parametrize("solver", SOLVERS[:3])
def test_a_jump_and_a_general_model_by_hand(solver):
    assert figures(hand_off(shop(), solver)) == pytest.approx((180, 1120, 0.5, 200))
    mix = INSTANCES / "product-mix"
    result = hand_off(mix / "model.lp", solver, "--soft", mix / "soft.csv", "--format", "mps")
    assert result["z_plus"] == pytest.approx(19_980)
    assert result["alpha"] == pytest.approx(0.5)
    assert result["status"] == "optimal"


def refusal(network, *options):
    return cli("report", network, "--out", OUT, *options, code=2).stderr


def test_solutions_that_are_not_of_these_files_are_refused_by_name():
    network = shop()
    minus = OUT / "z_minus.sol"
    plus = OUT / "z_plus.sol"
    assert "z_minus.lp is missing" in refusal(network)
    cli("emit", network, "--no-solve", "--out", OUT)
    assert "There is no o/z_minus.sol or o/z_plus.sol" in refusal(network)
    step("emit", network, "--no-solve")
    low = minus.read_text()
    high = plus.read_text()
    assert "z_minus.lp is not what these data" in refusal(shop(outbound="cost\n2"))
    for path, text, words in [
        (plus, low, "z_plus.sol breaks demand(Shop)"),
        (minus, high, "z_minus.sol is of another model"),
        (minus, low[: len(low) // 3], "z_minus.sol is cut short"),
        (minus, low.replace("Small", "Tiny"), "z_minus.sol is of another model"),
        (minus, low.replace("open_warehouse(Small) 1", "open_warehouse(Small) 0.8"), "z_minus.sol is fractional"),
        (minus, low.replace("Objective 180", "Objective 170"), "older data"),
        (minus, "Model status\nInfeasible\n", "says that the model is infeasible"),
        (minus, "hello\n", "not a solution"),
    ]:
        path.write_text(text)
        assert words in refusal(network)
        minus.write_text(low)
        plus.write_text(high)


def test_new_data_retire_old_solutions_and_results():
    hand_off(shop(), "highs")
    cli("emit", shop(outbound="cost\n2"), "--no-solve", "--out", OUT)
    assert sorted(file.name for file in OUT.iterdir() if file.is_file()) == ["names.csv", "z_minus.lp", "z_plus.lp"]
    assert (OUT / "previous" / "alpha.sol").exists()


@pytest.mark.lowest
def test_a_gap_too_wide_for_alpha_is_not_called_optimal():
    network = shop()
    step("emit", network, "--no-solve")
    (OUT / "z_plus.sol").write_text(
        (OUT / "z_plus.sol").read_text().replace("Objective_bound 1120", "Objective_bound 1119")
    )
    step("report", network)
    result = cli("report", network, "--out", OUT)
    assert "too wide a gap" in result.stderr
    assert "optimal" not in result.stdout


@needs_solver("cbc")
def test_cbc_without_zeros():
    cli("emit", PAPER, "--no-solve", "--out", OUT)
    for name in "z_minus", "z_plus", "alpha":
        follow(f"cbc o/{name}.lp -solve -solution o/{name}.sol")
        result = cli_json("report", PAPER, "--out", OUT) if name != "z_minus" else None
    assert figures(result) == PAPER_FIGURES


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_damaged_solution_gives_an_audited_plan_or_a_clear_error(solver):
    files, _ = files_for(shop(), out=OUT)
    files.write_anchors()
    follow(shlex.join(solver_named(solver).command("o/z_minus.lp", "o/z_minus.sol", 0)))
    strategy = DirectStrategy(files, Scalings(files.written_model), solver_named("highs"), None)
    handoff = Handoff(files, strategy, Limits(), SolveControl())
    refused = 0
    for content in mutations((OUT / "z_minus.sol").read_bytes(), solver, 200):
        (OUT / "z_minus.sol").write_bytes(content)
        try:
            point = handoff.read_anchor(0, strategy).point
        except InputError as error:
            assert "z_minus.sol" in str(error)
            refused += 1
        else:
            assert files.problem.audit(point.values, 0, 0).cost == pytest.approx(180)
    assert refused > 20


def test_an_alpha_model_written_from_rounded_anchors_is_accepted():
    step("emit", PAPER, "--no-solve")
    step("emit", PAPER, "--no-solve", "--z-minus", 11_263_645.49, "--z-plus", 11_562_954.72)
    assert figures(cli_json("report", PAPER, "--out", OUT)) == PAPER_FIGURES


OTHER_FORMS = {
    "highs": "import highspy; m = highspy.Highs(); m.readModel(model); "
    "m.setOptionValue('mip_rel_gap', 0.0); m.run(); m.writeSolution(answer, 4)",
    "gurobi": "import gurobipy; m = gurobipy.read(model); m.Params.MIPGap = 0; m.optimize(); "
    "m.write('a.json'); Path('a.json').replace(answer)",
    "cplex": "import cplex; m = cplex.Cplex(model); m.parameters.mip.tolerances.mipgap.set(0); "
    "m.solve(); m.solution.pool.write(answer)",
}


@pytest.mark.parametrize("solver", [solver for solver in SOLVERS if solver.values[0] in OTHER_FORMS])
@pytest.mark.lowest
def test_a_sparse_solution_a_json_one_and_a_pool(solver):
    cli("emit", PAPER, "--no-solve", "--out", OUT)
    for name in "z_minus", "z_plus", "alpha":
        exec(OTHER_FORMS[solver], {"model": f"o/{name}.lp", "answer": f"o/{name}.sol", "Path": Path})
        result = cli_json("report", PAPER, "--out", OUT) if name != "z_minus" else None
    assert result["solver"] == solver
    assert result["status"] == "optimal"
    assert figures(result) == PAPER_FIGURES


@needs_solver("cbc")
@pytest.mark.parametrize("limit", [246_913_579, 246_913_563])
def test_an_integer_with_more_digits_than_cbc_prints(limit):
    text = f"Maximize\n 3 x + y\nSubject To\n c: 2 x + y <= {limit}\nGeneral\n x\nEnd\n"
    folder = write({"m.lp": text, "soft": "constraint,tolerance\nc,1000"})
    result = hand_off(folder / "m.lp", "cbc", "--soft", folder / "soft.csv")
    assert result["plans"]["z_minus"]["values"] == {"x": limit // 2, "y": 1}


@needs_solver("glpk")
def test_a_solvers_word_is_no_proof_where_the_objective_is_below_its_tolerance():
    text = "Maximize\n 5e-9 a + 4e-9 b + 4e-9 c\nSubject To\n room: 3 a + 2 b + 2 c <= 4\nBinary\n a b c\nEnd\n"
    folder = write({"m.lp": text, "soft": "constraint,tolerance\nroom,1"})
    assert hand_off(folder / "m.lp", "glpk", "--soft", folder / "soft.csv")["status"] == "feasible"


def test_an_answer_by_hand_can_be_cross_checked():
    network = shop()
    hand_off(network, "highs")
    checks = cli_json("report", network, "--out", OUT, "--cross-check")["cross_check"]
    assert [check["twin"] for check in checks[:2]] == pytest.approx([180, 1120])
    assert all(check["agrees"] for check in checks)


def test_a_solution_of_alpha_for_other_anchors_is_put_aside():
    network = shop()
    hand_off(network, "highs")
    printed = cli("report", network, "--out", OUT, "--z-plus", 2000).stderr
    assert "alpha.sol was for other values" in printed
    assert not (OUT / "alpha.sol").exists()
    assert list((OUT / "previous").rglob("alpha.sol"))
