"""A solution file that holds no plan, or only part of one, is never taken for a plan."""

import math

import pytest

from fuzzygen.solve.backends.solution_files import UnreadableSolutionError, read_solution

COLUMNS = ["x", "y"]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("Integer infeasible - objective value 3\n", "infeasible"),
        ("Unbounded - objective value 0\n", "infeasible or unbounded"),
        ("Stopped on time (no integer solution - continuous used) - objective value 3\n", "stopped"),
        ("s mip 1 2 n 0\ne o f\n", "infeasible"),
        ("Model status\nUnbounded\n", "infeasible or unbounded"),
        ("Model status\nTime limit reached\n\n# Primal solution values\nNone\n", "stopped"),
        ("solution status: infeasible\nno solution available\n", "infeasible"),
        ('{"SolutionInfo": {"Status": 3}}', "infeasible"),
        ('{"SolutionInfo": {"Status": 9}}', "stopped"),
        ('<CPLEXSolution><header solutionStatusValue="103"/></CPLEXSolution>', "infeasible"),
    ],
)
def test_a_file_with_no_plan_gives_only_its_status(text, status):
    solution = read_solution(text, COLUMNS)
    assert solution.status == status
    assert solution.values is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Problem: shop\nRows: 1\n", "GLPK's printable report"),
        ("s mip 1 3 o 5\ne o f\n", "another model, with 3 columns and not 2"),
        ("s mip 1 2 o 5\nj 3 1\ne o f\n", "a line that is not GLPK's"),
        ("Model status\nOptimal\n# Columns 2\nx 1\n# Rows 1\n", "is cut short"),
        ("Model status\nOptimal\n# Columns 2\nx 1\ny 2\n", "is cut short, or not in HiGHS's"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"X": 1}]}', "not Gurobi's JSON with the variables' names"),
        ('<CPLEXSolution>\n<variable name="x" value="1"/>\n', "is cut short"),
        ("# Objective value = 3\nx nan\n", "has 'nan' where a number belongs"),
    ],
)
def test_a_file_that_is_not_a_whole_solution_is_refused(text, words):
    with pytest.raises(UnreadableSolutionError, match=words):
        read_solution(text, COLUMNS)


def test_the_figure_that_gurobi_writes_for_no_bound_is_not_a_bound():
    text = '{"SolutionInfo": {"Status": 9, "ObjVal": 3, "ObjBound": -1e100}, "Vars": [{"VarName": "x", "X": 1}]}'
    solution = read_solution(text, COLUMNS)
    assert solution.values == {"x": 1}
    assert math.isnan(solution.bound)
