"""LP and MPS files as other programs write them: the same model comes back, or the doubtful line is named."""

import math
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from general_models import random_linear
from helpers import SOLVERS, cli, cli_json, write

from fuzzygen import InputError, Limits
from fuzzygen.files.reading import parse, read_model_file

INF = math.inf


def by_solver(name, model, path):
    """The solver reads our plain statement of the model, and writes its own."""
    import highspy

    highs = highspy.Highs()
    highs.silent()
    for column, bounds in enumerate(zip(model.lower, model.upper, strict=True)):
        highs.addVariable(*bounds, model.cost[column], highspy.HighsVarType(int(model.integer[column])), f"x{column}")
    for row, terms in enumerate(model.matrix):
        used = np.flatnonzero(terms)
        highs.addRow(model.row_lower[row], model.row_upper[row], len(used), used, terms[used])
        highs.passRowName(row, f"r{row}")
    # These three write no direction in MPS.
    can_maximise = model.maximise and name not in ("cbc", "glpk", "cplex")
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if can_maximise else highspy.ObjSense.kMinimize)
    highs.writeModel(path if name == "highs" else "plain.mps")
    if name == "cbc":
        subprocess.run(["cbc", "plain.mps", "-presolve", "off", "-export", path], check=True, capture_output=True)
        if Path(f"{path}.gz").exists():
            Path(f"{path}.gz").replace(path)
    elif name == "glpk":
        flag = "--wlp" if path.endswith("lp") else "--wfreemps"
        subprocess.run(["glpsol", "--check", "--freemps", "plain.mps", flag, path], check=True, capture_output=True)
    elif name == "scip":
        scip = __import__("pyscipopt").Model()
        scip.readProblem("plain.mps")
        scip.writeProblem(path)
    elif name == "gurobi":
        __import__("gurobipy").read("plain.mps").write(path)
    elif name == "cplex":
        __import__("cplex").Cplex("plain.mps").write(path)
    elif name == "xpress":
        problem = __import__("xpress").problem()
        problem.readProb("plain.mps")
        problem.writeProb(path, "l" if path.endswith("lp") else "")
    return can_maximise


def finite(bound):
    return float(bound) if math.isfinite(bound) else None


def sides(model):
    for terms, low, high in zip(model.matrix, model.row_lower, model.row_upper, strict=True):
        yield from (
            (sign * terms, float(sign * limit)) for sign, limit in ((-1, low), (1, high)) if math.isfinite(limit)
        )


def by_pulp(_, model, path):
    import pulp

    problem = pulp.LpProblem("p", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    variable = getattr(problem, "add_variable", pulp.LpVariable)
    x = [
        variable(f"x{j}", finite(model.lower[j]), finite(model.upper[j]), "Integer" if whole else "Continuous")
        for j, whole in enumerate(model.integer)
    ]
    problem += pulp.lpDot(model.cost.tolist(), x)
    for terms, limit in sides(model):
        problem += pulp.lpDot(terms.tolist(), x) <= limit
    (problem.writeLP if path.endswith("lp") else problem.writeMPS)(path)
    return model.maximise


def by_pyomo(_, model, path):
    import pyomo.environ as pyo

    m, x = pyo.ConcreteModel(), []
    for j, whole in enumerate(model.integer):
        x.append(
            pyo.Var(
                within=pyo.Integers if whole else pyo.Reals, bounds=(finite(model.lower[j]), finite(model.upper[j]))
            )
        )
        m.add_component(f"x{j}", x[-1])
    m.goal = pyo.Objective(
        expr=pyo.sum_product(model.cost.tolist(), x, index=range(len(x))), sense=-1 if model.maximise else 1
    )
    m.rows = pyo.ConstraintList()
    for terms, low, high in zip(model.matrix.tolist(), model.row_lower, model.row_upper, strict=True):
        m.rows.add((finite(low), sum(a * v for a, v in zip(terms, x, strict=True)), finite(high)))
    m.write(path, io_options={"symbolic_solver_labels": True})
    return model.maximise


def by_linopy(_, model, path):
    import linopy

    m = linopy.Model()
    x = [m.add_variables(model.lower[j], model.upper[j], integer=bool(whole)) for j, whole in enumerate(model.integer)]
    for terms, limit in sides(model):
        m.add_constraints(m.linexpr(*zip(terms.tolist(), x, strict=True)) <= limit)
    m.add_objective(m.linexpr(*zip(model.cost.tolist(), x, strict=True)), sense="max" if model.maximise else "min")
    m.to_file(Path(path))
    return model.maximise


def half_spaces(matrix, lower, upper):
    found = [
        [*sign * terms, sign * limit]
        for terms, *limits in zip(matrix, lower, upper, strict=True)
        for sign, limit in zip((-1, 1), limits, strict=True)
    ]
    return sorted((np.round(row, 7) + 0.0).tolist() for row in found if math.isfinite(row[-1]))


def meaning(parsed, width):
    """Writers state a range as one row, as two, or with a slack variable. Here all three come to the same."""
    own = [parsed.columns[f"x{j}"] for j in range(width)]
    matrix, lower, upper = parsed.matrix().dense(), np.array(parsed.row_lower), np.array(parsed.row_upper)
    for slack in set(parsed.columns.values()) - set(own):
        (row,) = np.flatnonzero(matrix[:, slack])
        least, most = sorted(matrix[row, slack] * bound for bound in (parsed.lower[slack], parsed.upper[slack]))
        lower[row], upper[row] = lower[row] - most, upper[row] - least
    columns = [[facts[j] for j in own] for facts in (parsed.objective, parsed.lower, parsed.upper, parsed.integer)]
    return parsed.maximise, parsed.constant, columns, half_spaces(matrix[:, own], lower, upper)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("writer", [*SOLVERS, "pulp", "pyomo", "linopy"])
def test_what_another_program_writes_is_read_back(writer, suffix):
    for seed in range(3 if writer in ("linopy", "xpress") else 10):
        model, path = random_linear(seed), f"m{seed}.{suffix}"
        with warnings.catch_warnings(action="ignore"):
            maximise = {"pulp": by_pulp, "pyomo": by_pyomo, "linopy": by_linopy}.get(writer, by_solver)(
                writer, model, path
            )
        parsed = read_model_file(Path(path), Limits())
        columns = [facts.tolist() for facts in (model.cost, model.lower, model.upper, model.integer)]
        assert meaning(parsed, 8) == (maximise, 0, columns, half_spaces(model.matrix, model.row_lower, model.row_upper))
        assert [kind for _, kind in parsed.doubts.shown] == (
            ["direction"] if (writer, suffix) == ("glpk", "mps") else []
        )


def lp(rows="", tail="", head="", objective="3 x + 2 y"):
    return parse("m.lp", f"{head}Maximize\n gain: {objective}\nSubject To\n wood: x + y <= 10\n{rows}{tail}End\n", "lp")


def mps(columns="", rhs="", bounds="", head="", tail=""):
    text = f"{head}NAME m\nROWS\n N cost\n L wood\nCOLUMNS\n x cost -3 wood 1\n{columns}"
    text += f"RHS\n r wood 10\n{rhs}BOUNDS\n{bounds}ENDATA\n{tail}"
    return parse("m.mps", text, "mps")


def of_x(parsed):
    return parsed.lower[0], parsed.upper[0], parsed.integer[0]


def terms(parsed):
    return parsed.matrix().dense().tolist()


def names(parsed):
    return list(parsed.columns)


def constant(parsed):
    return parsed.constant


GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
XPRESS, CBC, LP_SOLVE = "\\FICO Xpress v9.9.1\n", "\\Problem name: m\n", "*<meta creator='lp_solve v5.5'>\n"
MARKED = " M 'MARKER' 'INTORG'\n n wood 1\n M 'MARKER' 'INTEND'\n"
FIXED = "    y         cost                -2\n              wood                 4\n"


@pytest.mark.parametrize(
    ("read", "fact", "expected", "warning"),
    [
        (lambda: lp(tail="Binary\n x\nBounds\n x free\n"), of_x, (0, 1, True), 'line 6: "x" is read as binary'),
        (lambda: lp(tail="Bounds\n x <= 5\nBinary\n x\n"), of_x, (0, 1, True), 'line 8: "x" is read as binary'),
        (lambda: lp(tail="Bounds\n x = 0\nBinary\n x\n"), of_x, (0, 0, True), ""),
        (lambda: lp(tail="Bounds\n x <= 3\n x free\n"), of_x, (-INF, 3, False), 'line 7: "x" keeps its upper bound'),
        (lambda: lp(tail="Integers\n x\n"), of_x, (0, INF, True), "line 6"),
        (lambda: lp(tail="Integers\n x\n", head=XPRESS), of_x, (0, 1, True), ""),
        (lambda: lp(" t: week-1 + a*b <= 4\n", head=GUROBI), names, ["x", "y", "week-1", "a*b"], ""),
        (lambda: lp(" t: x-y <= 4\n", head=GUROBI), names, ["x", "y", "x-y"], '"x-y" is one variable'),
        (lambda: lp(" t: x-y <= 4\n"), terms, [[1, 1], [1, -1]], 'line 5: the hyphen in "x-y"'),
        (lambda: lp(" t: 2x+3e-1y-x<=4\n u: 2 * x >= 1e-1\n"), terms, [[1, 1], [1, 0.3], [2, 0]], ""),
        (lambda: lp("\\*** a\n t: x <= 4\n\\*** b ***\\\n"), terms, [[1, 1], [1, 0]], "line 5: this \\* comment"),
        (lambda: lp("\\* a\n t: x <= 4\n*\\\n"), terms, [[1, 1]], ""),
        (lambda: lp(" t: x \\* a *\\ + y\n <= 4\n"), terms, [[1, 1], [1, 0]], "line 5: solvers skip the text after"),
        (
            lambda: lp(" t: bin + end <= 4\n", "General\nbin\nend\ny\n"),
            lambda p: p.integer,
            [False, True, True, True],
            'line 7: "bin"',
        ),
        (lambda: lp(" t: x +\nmax + 2\nbounds <= 4\nst - x >= 0\n"), names, ["x", "y", "max", "bounds", "st"], ""),
        (lambda: lp("Lazy Constraints\n t: x <= 4\n"), terms, [[1, 1], [1, 0]], ""),
        (lambda: lp(" x <= 4\n R2: y <= 3\n"), lambda p: p.rows, ["wood", "R2_", "R2"], ""),
        (
            lambda: lp(" x + y >= 2\n", head=XPRESS),
            lambda p: (p.rows, p.row_lower, p.row_upper),
            (["wood"], [2], [10]),
            "",
        ),
        (lambda: lp(tail="End\nwritten on Monday\n\\"), names, ["x", "y"], "line 6: the text after End"),
        (lambda: mps(bounds=" UP b spare 4\n"), names, ["x", "spare"], 'line 10: "spare" is not in the COLUMNS'),
        (lambda: mps(bounds=" BV x 1\n"), lambda p: (names(p), of_x(p)), (["x"], (0, 1, True)), ""),
        (lambda: mps(bounds=" UP b x 3\n UP b x 5\n"), of_x, (0, 5, False), "line 11: this bound"),
        (lambda: mps(FIXED), terms, [[1, 4]], ""),
        (lambda: mps(" y wood 0 $ empty column\n"), names, ["x", "y"], ""),
        (lambda: mps(" x wood 1\n"), terms, [[1]], 'line 7: "x" is repeated'),
        (
            lambda: mps(" y wood 2\n z wood 3\n y cost 1\n"),
            lambda p: p.objective,
            [-3, 1, 0],
            'line 9: "y" comes again',
        ),
        (lambda: mps(MARKED), lambda p: p.upper, [INF, 1], 'line 8: the integer "n" has no bounds'),
        (lambda: mps(MARKED, bounds=" LO b n 0\n"), lambda p: p.upper, [INF, INF], "line 13: the integer"),
        (lambda: lp(" 1.2.3: 3\u00a0x <= 4\n"), terms, [[1, 1], [3, 0]], "line 5: a non-breaking"),
        (lambda: mps(MARKED, head=LP_SOLVE), lambda p: p.upper, [INF, INF], ""),
        (lambda: mps(rhs=" r cost 7\n"), constant, -7, "line 9: the objective's constant"),
        (lambda: mps(rhs=" r cost 7\n", head=LP_SOLVE), constant, 7, ""),
        (lambda: mps(rhs=" r cost 7\n", head=LP_SOLVE + "OBJSENSE\n MAX\n"), constant, -7, ""),
        (lambda: mps(tail="PRIORITIES\n x 1\n"), names, ["x"], "line 11: the text after ENDATA"),
    ],
)
def test_a_line_that_solvers_read_differently_is_named(read, fact, expected, warning):
    parsed = read()
    assert fact(parsed) == expected
    assert warning in parsed.doubts.lines()[0] if warning else parsed.doubts.lines() == []


@pytest.mark.parametrize(
    ("read", "words"),
    [
        (lambda: mps(" x wood 2\n"), 'line 7: "x" is given twice'),
        (lambda: mps(" y wood 2\n x wood 5\n"), 'line 8: "x" is given twice'),
        (lambda: mps(rhs=" r wood 5\n"), 'line 9: "RHS" is given twice'),
        (lambda: mps(bounds=" UP b x -1\n"), "line 10: .* negative upper bound"),
        (lambda: mps(tail="QUADOBJ\n x x 1\n"), "line 11: the QUADOBJ section"),
        (lambda: mps(tail="BOUNDS\n UP b x 1\n"), "line 11: a part of a model comes after ENDATA"),
        (lambda: mps(head="OBJNAME profit\n"), 'OBJNAME names "profit"'),
        (lambda: lp(tail="End\n t: x <= 1\n"), "line 6: a part of the model comes after End"),
        (lambda: lp(" t: 1 <= x >= 2\n"), "line 5: both limits are on the same side"),
        (lambda: parse("m.lp", "/* mine */\nmax: 3x;\nc: x <= 4;\n", "lp"), "lp_solve's own format"),
    ],
)
def test_a_line_with_no_one_meaning_is_refused(read, words):
    with pytest.raises(InputError, match=words):
        read()


def test_doubts_reach_the_user_and_the_cross_check_follows_our_reading():
    text = "Maximize\n 3 x + 2 y\nSubject To\n c: x + y <= 10\nBounds\n x <= 5\nBinary\n x\nEnd\n"
    folder = write({"m.lp": text, "soft": "constraint,tolerance\nc,1"})
    result = cli_json("run", folder / "m.lp", "--soft", folder / "soft.csv", "--cross-check")
    assert (result["z_minus"], result["warnings"][0][:13]) == (21, "m.lp, line 8:")
    assert "m.lp, line 8:" in cli("diff", folder / "m.lp", folder / "m.lp").stderr
