"""LP and MPS files as other programs write them: the same model comes back, or the doubtful line is named."""

import gzip
import math
import subprocess
import warnings
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from general_models import random_linear
from helpers import SOLVERS, cli, cli_json, write

from fuzzygen import InputError, Limits
from fuzzygen.files.diff import model_changes
from fuzzygen.files.readers.reading import parse, read_model_file

INF = math.inf


def write_with_highs(model, path, *, maximise):
    import highspy

    highs = highspy.Highs()
    highs.silent()
    for column, (lower, upper) in enumerate(zip(model.lower, model.upper, strict=True)):
        kind = highspy.HighsVarType(int(model.integer[column]))
        highs.addVariable(lower, upper, model.cost[column], kind, f"x{column}")
    for row, coefficients in enumerate(model.matrix):
        used = np.flatnonzero(coefficients)
        highs.addRow(model.row_lower[row], model.row_upper[row], len(used), used, coefficients[used])
        highs.passRowName(row, f"r{row}")
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if maximise else highspy.ObjSense.kMinimize)
    highs.writeModel(path)


def rewrite_with_solver(name, source, path):
    """Have a solver read the MPS file `source`, and write the model in its own way."""
    if name == "cbc":
        subprocess.run(["cbc", source, "-presolve", "off", "-export", path], check=True, capture_output=True)
        if Path(f"{path}.gz").exists():
            Path(f"{path}.gz").replace(path)
    elif name == "glpk":
        flag = "--wlp" if path.endswith("lp") else "--wfreemps"
        subprocess.run(["glpsol", "--check", "--freemps", source, flag, path], check=True, capture_output=True)
    elif name == "scip":
        scip = import_module("pyscipopt").Model()
        scip.readProblem(source)
        scip.writeProblem(path)
    elif name == "gurobi":
        import_module("gurobipy").read(source).write(path)
    elif name == "cplex":
        import_module("cplex").Cplex(source).write(path)
    elif name == "xpress":
        problem = import_module("xpress").problem()
        problem.readProb(source)
        problem.writeProb(path, "l" if path.endswith("lp") else "")


def finite_or_none(bound):
    return float(bound) if math.isfinite(bound) else None


def inequalities(matrix, row_lower, row_upper):
    """Yield each finite side of each row as the coefficients and the limit of a ≤ row."""
    for coefficients, lower, upper in zip(matrix, row_lower, row_upper, strict=True):
        if math.isfinite(lower):
            yield -coefficients, float(-lower)
        if math.isfinite(upper):
            yield coefficients, float(upper)


def write_with_pulp(model, path):
    import pulp

    problem = pulp.LpProblem("p", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    add_variable = getattr(problem, "add_variable", pulp.LpVariable)
    x = []
    for column, is_integer in enumerate(model.integer):
        bounds = finite_or_none(model.lower[column]), finite_or_none(model.upper[column])
        x.append(add_variable(f"x{column}", *bounds, "Integer" if is_integer else "Continuous"))
    problem += pulp.lpDot(model.cost.tolist(), x)
    for coefficients, limit in inequalities(model.matrix, model.row_lower, model.row_upper):
        problem += pulp.lpDot(coefficients.tolist(), x) <= limit
    if path.endswith("lp"):
        problem.writeLP(path)
    else:
        problem.writeMPS(path)


def write_with_pyomo(model, path):
    import pyomo.environ as pyo

    problem = pyo.ConcreteModel()
    x = []
    for column, is_integer in enumerate(model.integer):
        bounds = finite_or_none(model.lower[column]), finite_or_none(model.upper[column])
        variable = pyo.Var(within=pyo.Integers if is_integer else pyo.Reals, bounds=bounds)
        problem.add_component(f"x{column}", variable)
        x.append(variable)
    objective = pyo.sum_product(model.cost.tolist(), x, index=range(len(x)))
    problem.goal = pyo.Objective(expr=objective, sense=pyo.maximize if model.maximise else pyo.minimize)
    problem.rows = pyo.ConstraintList()
    for coefficients, lower, upper in zip(model.matrix.tolist(), model.row_lower, model.row_upper, strict=True):
        activity = sum(coefficient * variable for coefficient, variable in zip(coefficients, x, strict=True))
        problem.rows.add((finite_or_none(lower), activity, finite_or_none(upper)))
    problem.write(path, io_options={"symbolic_solver_labels": True})


def write_with_linopy(model, path):
    import linopy

    problem = linopy.Model()
    x = []
    for lower, upper, is_integer in zip(model.lower, model.upper, model.integer, strict=True):
        x.append(problem.add_variables(lower, upper, integer=bool(is_integer)))
    for coefficients, limit in inequalities(model.matrix, model.row_lower, model.row_upper):
        problem.add_constraints(problem.linexpr(*zip(coefficients.tolist(), x, strict=True)) <= limit)
    objective = problem.linexpr(*zip(model.cost.tolist(), x, strict=True))
    problem.add_objective(objective, sense="max" if model.maximise else "min")
    problem.to_file(Path(path))


MODELLING_TOOLS = {"pulp": write_with_pulp, "pyomo": write_with_pyomo, "linopy": write_with_linopy}


def write_with(writer, model, path):
    """Have another program write a model to a file, and return whether it was told to maximise."""
    # These three write no direction in MPS.
    maximise = model.maximise and writer not in ("cbc", "glpk", "cplex")
    if writer in MODELLING_TOOLS:
        MODELLING_TOOLS[writer](model, path)
    elif writer == "highs":
        write_with_highs(model, path, maximise=maximise)
    else:
        write_with_highs(model, "plain.mps", maximise=maximise)
        rewrite_with_solver(writer, "plain.mps", path)
    return maximise


def half_spaces(matrix, row_lower, row_upper):
    """Return the rows in a form that does not depend on their order, their direction, or their last digits."""
    rows = [[*coefficients, limit] for coefficients, limit in inequalities(matrix, row_lower, row_upper)]
    return sorted((np.round(row, 7) + 0.0).tolist() for row in rows)


def half_spaces_without_slacks(parsed, columns):
    """Return the half-spaces on these columns. Writers state a range as one row, as two, or with a slack variable."""
    matrix = parsed.matrix().dense()
    row_lower = np.array(parsed.row_lower)
    row_upper = np.array(parsed.row_upper)
    for slack in set(parsed.columns.values()) - set(columns):
        (row,) = np.flatnonzero(matrix[:, slack])
        least, most = sorted(matrix[row, slack] * bound for bound in (parsed.lower[slack], parsed.upper[slack]))
        row_lower[row] -= most
        row_upper[row] -= least
    return half_spaces(matrix[:, columns], row_lower, row_upper)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("writer", [*SOLVERS, *MODELLING_TOOLS])
def test_what_another_program_writes_is_read_back(writer, suffix):
    expected_doubts = ["direction"] if (writer, suffix) == ("glpk", "mps") else []
    for seed in range(3 if writer in ("linopy", "xpress") else 10):
        model = random_linear(seed)
        path = f"m{seed}.{suffix}"
        with warnings.catch_warnings(action="ignore"):
            maximise = write_with(writer, model, path)
        parsed = read_model_file(Path(path), Limits())

        columns = [parsed.columns[f"x{column}"] for column in range(len(model.cost))]
        assert parsed.maximise == maximise
        assert parsed.constant == 0
        assert [parsed.objective[column] for column in columns] == model.cost.tolist()
        assert [parsed.lower[column] for column in columns] == model.lower.tolist()
        assert [parsed.upper[column] for column in columns] == model.upper.tolist()
        assert [parsed.integer[column] for column in columns] == model.integer.tolist()
        expected_rows = half_spaces(model.matrix, model.row_lower, model.row_upper)
        assert half_spaces_without_slacks(parsed, columns) == expected_rows
        assert [kind for _, kind in parsed.doubts.shown] == expected_doubts


class ModelText(NamedTuple):
    """The text of a model file, and its format."""

    text: str
    file_format: str

    def parse(self):
        return parse(f"m.{self.file_format}", self.text, self.file_format)


def lp(rows="", tail="", head=""):
    """Return a small LP file. With no `head`, the given `rows` start on line 5, and `tail` follows them."""
    return ModelText(f"{head}Maximize\n gain: 3 x + 2 y\nSubject To\n wood: x + y <= 10\n{rows}{tail}End\n", "lp")


def mps(columns="", rhs="", bounds="", head="", tail=""):
    """Return a small MPS file, with more lines at the end of these sections, before NAME, or after ENDATA."""
    text = f"{head}NAME m\nROWS\n N cost\n L wood\nCOLUMNS\n x cost -3 wood 1\n{columns}"
    text += f"RHS\n r wood 10\n{rhs}BOUNDS\n{bounds}ENDATA\n{tail}"
    return ModelText(text, "mps")


def domain_of_x(parsed):
    return parsed.lower[0], parsed.upper[0], parsed.integer[0]


def domains(parsed):
    return {name: (parsed.lower[j], parsed.upper[j], parsed.integer[j]) for name, j in parsed.columns.items()}


def row_limits(parsed):
    return list(zip(parsed.rows, parsed.row_lower, parsed.row_upper, strict=True))


def terms(parsed):
    return parsed.matrix().dense().tolist()


def names(parsed):
    return list(parsed.columns)


constant = attrgetter("constant")
integers = attrgetter("integer")
objective = attrgetter("objective")
row_names = attrgetter("rows")
upper_bounds = attrgetter("upper")

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
XPRESS = "\\FICO Xpress v9.9.1\n"
LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n"
MARKED = " M 'MARKER' 'INTORG'\n n wood 1\n M 'MARKER' 'INTEND'\n"
FIXED = "    y         cost                -2\n              wood                 4\n"


@pytest.mark.parametrize(
    ("file", "fact", "expected", "warning"),
    [
        (lp(tail="Binary\n x\nBounds\n x free\n"), domain_of_x, (0, 1, True), 'line 6: "x" is read as binary'),
        (lp(tail="Bounds\n x <= 5\nBinary\n x\n"), domain_of_x, (0, 1, True), 'line 8: "x" is read as binary'),
        (lp(tail="Bounds\n x = 0\nBinary\n x\n"), domain_of_x, (0, 0, True), ""),
        (lp(tail="Bounds\n x <= 3\n x free\n"), domain_of_x, (-INF, 3, False), 'line 7: "x" keeps its upper bound'),
        (lp(tail="Integers\n x\n"), domain_of_x, (0, INF, True), "line 6"),
        (lp(tail="Integers\n x\n", head=XPRESS), domain_of_x, (0, 1, True), ""),
        (lp(" t: week-1 + a*b <= 4\n", head=GUROBI), names, ["x", "y", "week-1", "a*b"], ""),
        (lp(" t: x-y <= 4\n", head=GUROBI), names, ["x", "y", "x-y"], '"x-y" is one variable'),
        (lp(" t: x-y <= 4\n"), terms, [[1, 1], [1, -1]], 'line 5: the hyphen in "x-y"'),
        (lp(" t: 2x+3e-1y-x<=4\n u: 2 * x >= 1e-1\n"), terms, [[1, 1], [1, 0.3], [2, 0]], ""),
        (lp("\\*** a\n t: x <= 4\n\\*** b ***\\\n"), terms, [[1, 1], [1, 0]], "line 5: this \\* comment"),
        (lp("\\* a\n t: x <= 4\n*\\\n"), terms, [[1, 1]], ""),
        (lp(" t: x \\* a *\\ + y\n <= 4\n"), terms, [[1, 1], [1, 0]], "line 5: solvers skip the text after"),
        (
            lp(" t: bin + end <= 4\n", "General\nbin\nend\ny\n"),
            integers,
            [False, True, True, True],
            'line 7: "bin"',
        ),
        (lp(" t: x +\nmax + 2\nbounds <= 4\nst - x >= 0\n"), names, ["x", "y", "max", "bounds", "st"], ""),
        (lp("Lazy Constraints\n t: x <= 4\n"), terms, [[1, 1], [1, 0]], ""),
        (lp(" x <= 4\n R2: y <= 3\n"), row_names, ["wood", "R2_", "R2"], ""),
        (
            lp(" x + y >= 2\n", head=XPRESS),
            row_limits,
            [("wood", 2, 10)],
            "",
        ),
        (lp(tail="End\nwritten on Monday\n\\"), names, ["x", "y"], "line 6: the text after End"),
        (mps(bounds=" UP b spare 4\n"), names, ["x", "spare"], 'line 10: "spare" is not in the COLUMNS'),
        (mps(bounds=" BV x 1\n"), domains, {"x": (0, 1, True)}, ""),
        (mps(bounds=" UP b x 3\n UP b x 5\n"), domain_of_x, (0, 5, False), "line 11: this bound"),
        (mps(FIXED), terms, [[1, 4]], ""),
        (mps(" y wood 0 $ empty column\n"), names, ["x", "y"], ""),
        (mps(" x wood 1\n"), terms, [[1]], 'line 7: "x" is repeated'),
        (
            mps(" y wood 2\n z wood 3\n y cost 1\n"),
            objective,
            [-3, 1, 0],
            'line 9: "y" comes again',
        ),
        (mps(MARKED), upper_bounds, [INF, 1], 'line 8: the integer "n" has no bounds'),
        (mps(MARKED, bounds=" LO b n 0\n"), upper_bounds, [INF, INF], "line 13: the integer"),
        (lp(" 1.2.3: 3\u00a0x <= 4\n"), terms, [[1, 1], [3, 0]], "line 5: a non-breaking"),
        (mps(MARKED, head=LP_SOLVE), upper_bounds, [INF, INF], ""),
        (mps(rhs=" r cost 7\n"), constant, -7, "line 9: the objective's constant"),
        (mps(rhs=" r cost 7\n", head=LP_SOLVE), constant, 7, ""),
        (mps(rhs=" r cost 7\n", head=LP_SOLVE + "OBJSENSE\n MAX\n"), constant, -7, ""),
        (mps(head=LP_SOLVE + "*<meta origsense='MAX'>\n"), attrgetter("maximise", "objective"), (True, [3]), ""),
        (mps(" y wood 2\n x cost -3\n y cost 1\n"), objective, [-3, 1], 'line 8: "x" comes again'),
        (mps(tail="PRIORITIES\n x 1\n"), names, ["x"], "line 11: the text after ENDATA"),
    ],
)
def test_a_line_that_solvers_read_differently_is_named(file, fact, expected, warning):
    parsed = file.parse()
    assert fact(parsed) == expected
    if warning:
        assert warning in parsed.doubts.lines()[0]
    else:
        assert parsed.doubts.lines() == []


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (mps(" x wood 2\n"), 'line 7: "x" is given twice'),
        (mps(" y wood 2\n x wood 5\n"), 'line 8: "x" is given twice'),
        (mps(rhs=" r wood 5\n"), 'line 9: "RHS" is given twice'),
        (mps(bounds=" UP b x -1\n"), "line 10: .* negative upper bound"),
        (mps(tail="QUADOBJ\n x x 1\n"), "line 11: the QUADOBJ section"),
        (mps(tail="BOUNDS\n UP b x 1\n"), "line 11: a part of a model comes after ENDATA"),
        (mps(head="OBJNAME profit\n"), 'OBJNAME names "profit"'),
        (mps(rhs=" r cost inf\n"), "line 9: the objective cannot have a range or an infinite constant"),
        (mps(rhs="RANGES\n r wood 1\n s wood 1\n"), "line 11: this is a second set of RANGES"),
        (mps(bounds=" LO b x 1e30\n"), "line 10: nothing can meet this infinite bound"),
        (mps(bounds=" UP x\n"), "line 10: this is not a bound"),
        (mps(" M 'MARKER' 'SOSORG'\n"), "line 7: the marker .* is not supported"),
        (ModelText("ROWS\n G r\nRHS\n r inf\nENDATA\n", "mps"), "line 4: nothing can meet this infinite limit"),
        (ModelText("Minimize\nEnd\n", "lp"), "has no variables"),
        (lp(tail="Minimize\n x\n"), "line 5: there is a second objective"),
        (lp(" t: x + 1e20 <= 4\n"), "line 5: a constant is too large"),
        (lp(" t: 1e20 x <= 4\n"), "line 5: the coefficient 1e.20 is too large"),
        (lp(" t: x >= inf\n"), "line 5: nothing can meet this infinite limit"),
        (lp(tail="End\n t: x <= 1\n"), "line 6: a part of the model comes after End"),
        (lp(" t: 1 <= x >= 2\n"), "line 5: both limits are on the same side"),
        (ModelText("/* mine */\nmax: 3x;\nc: x <= 4;\n", "lp"), "lp_solve's own format"),
    ],
)
def test_a_line_with_no_one_meaning_is_refused(file, words):
    with pytest.raises(InputError, match=words):
        file.parse()


def test_a_gzipped_file_that_is_cut_short_is_refused():
    Path("m.lp.gz").write_bytes(gzip.compress(lp().text.encode())[:30])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_model_file(Path("m.lp.gz"), Limits())


def test_a_file_with_more_rows_than_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(Limits, "columns", 2)  # the limit on rows is never below this default
    with pytest.raises(InputError, match="would give the model 3 rows"):
        parse("m.lp", lp(" x <= 4\n x <= 5\n").text, "lp", Limits(columns=2))


def test_a_new_row_and_a_new_variable_are_changes_with_no_details():
    groups = model_changes(lp().parse(), lp(" time: x + z >= 1\n").parse(), phrases={})
    assert [(group.kind, group.family) for group in groups] == [("added", "variable"), ("added", "constraint")]


@pytest.mark.parametrize(
    ("row", "sense"), [("x <= 4", "≤"), ("x = 4", "="), ("1 <= x <= 4", "from 1.0 to"), ("x <= inf", "free")]
)
def test_a_change_of_sense_is_described(row, sense):
    groups = model_changes(lp(" t: x >= 4\n").parse(), lp(f" t: {row}\n").parse(), phrases={})
    (change,) = next(group.changes for group in groups if group.family == "sense")
    assert change.old == "≥"
    assert change.new == sense


def test_doubts_reach_the_user_and_the_cross_check_follows_our_reading():
    text = "Maximize\n 3 x + 2 y\nSubject To\n c: x + y <= 10\nBounds\n x <= 5\nBinary\n x\nEnd\n"
    folder = write({"m.lp": text, "soft": "constraint,tolerance\nc,1"})
    result = cli_json("run", folder / "m.lp", "--soft", folder / "soft.csv", "--cross-check")
    assert result["z_minus"] == 21
    assert result["warnings"][0].startswith("m.lp, line 8:")
    assert "m.lp, line 8:" in cli("diff", folder / "m.lp", folder / "m.lp").stderr
