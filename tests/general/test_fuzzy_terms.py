"""Values that replace the coefficients and right-hand sides of an LP file, and the audit of its plans."""

import re

import numpy as np
import pytest
from helpers import figures, solve, write

from fuzzygen import CheckError, InputError, Options, SolverError
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.general.reading import read_problem
from fuzzygen.support.control import SolveControl

MODEL = "Maximize\n gain: 3 x - y\nSubject To\n room: x <= 10\n need: y >= 1\nEnd\n"
HEADING = "constraint,variable,value,tolerance\n"


def saved(records, model=MODEL, heading=HEADING):
    """Write a model and its table of soft rows. Return the two paths."""
    folder = write({"model.lp": model, "soft": heading + records})
    return folder / "model.lp", folder / "soft.csv"


def answer(records, model=MODEL, heading=HEADING, **options):
    path, soft = saved(records, model, heading)
    return solve(path, soft=soft, **options)


def reference_figures(result, **options):
    return {check.figure: check.twin for check in cross_check(result, Options(**options), SolveControl())}


def test_the_reference_model_takes_each_kind_of_value():
    """At level ½ the gain is 4 x − y, with 1.5 x ≤ 12 and y ≥ 2."""
    result = answer("gain,x,2..6,\nroom,x,1..2,\nroom,,10..14,\nneed,,1..3,", level=0.5)
    assert result.z_star == pytest.approx(30)
    assert result.plans["compromise"].fuzzy_cost == pytest.approx((14, 14, 46, 46))
    assert reference_figures(result, level=0.5) == pytest.approx({"z_star": 30})


def test_a_value_goes_to_the_objective_if_a_row_has_its_name_and_a_variable_is_given():
    model = MODEL.replace("room", "gain")
    on_objective = answer("gain,x,4,\nneed,,,1", model)
    assert on_objective.z_plus == pytest.approx(40)
    assert "a row and the objective are both named" in on_objective.warnings[-1]
    on_row = answer("gain,,20,\nneed,,,1", model)
    assert on_row.z_plus == pytest.approx(60)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        ("rooms,x,1,", 'there is no constraint or objective "rooms". Did you mean "room"?'),
        ("room,z,1,", 'there is no variable "z". Write one of "x" or "y".'),
        ("room,x,1,\nroom,x,2,", "line 3: line 2 gives this value too"),
        ("room,,,1..2..3", "a tolerance may be a range, but no more"),
    ],
)
def test_a_faulty_record_is_refused(records, message):
    with pytest.raises(InputError, match=re.escape(message)):
        answer(records)


def test_a_blank_value_is_refused_where_there_is_no_column_of_tolerances():
    with pytest.raises(InputError, match="line 3: value is blank"):
        answer("room,8..12\nneed,", heading="constraint,value\n")


def test_a_name_settles_a_clash_between_patterns():
    result = answer("r*,,,1\n*m,,,5\nroom,,,2")
    assert figures(result) == pytest.approx((29, 35, 0.5, 32))


def test_bounds_that_leave_an_integer_no_value_are_refused():
    with pytest.raises(InputError, match='no value of "x" lies within its bounds'):
        answer("room,,,2", MODEL.replace("End", "Bounds\n 0.2 <= x <= 0.8\nGeneral\n x\nEnd"))


@pytest.mark.parametrize(
    ("x", "y", "culprit"), [(11.1, 1, "room"), (10, 0.9, "need"), (-1, 1, "x"), (2.5, 1, "x"), (2, np.nan, "y")]
)
def test_the_audit_names_what_a_plan_violates(x, y, culprit):
    path, soft = saved("room,,,2", MODEL.replace("End", "General\n x\nEnd"))
    problem = read_problem("model", path, Options(soft=soft))
    assert problem.audit(np.array([11.0, 1.0]), 0.5, 32).cost == 32
    with pytest.raises(CheckError, match=f'breaks the limits of "{culprit}"'):
        problem.audit(np.array([x, y], float), 0.5, 32)


def test_the_reference_model_has_no_alpha_if_an_anchor_has_no_optimum():
    from fuzzygen.fuzzy.reference.method import solve_reference

    path, soft = saved("room,,,2", MODEL.replace("End", " order: x >= 11\nEnd"))
    model = read_problem("model", path, Options(soft=soft)).reference_model()
    expected = {"z_minus": np.nan, "z_plus": 35, "alpha": np.nan, "z_star": np.nan}
    assert solve_reference(model, None, None, SolveControl()) == pytest.approx(expected, nan_ok=True)


def test_an_interrupted_cross_check_compares_nothing():
    control = SolveControl()
    control.stop.set()
    assert cross_check(answer("room,,,2"), Options(), control) == ()


def test_a_cross_check_with_no_time_says_so():
    model = MODEL.replace("End", " mix: x + y <= 30\n more: x - 2 y <= 7\nGeneral\n x y\nEnd")
    with pytest.raises(SolverError, match="ran out of time"):
        cross_check(answer("room,,,2", model), Options(), SolveControl(deadline=0))
