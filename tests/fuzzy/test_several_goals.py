"""Several goals on a small LP file, whose answers are worked by hand, and each way in which they can be refused."""

import re

import pytest
from helpers import cli_json, figures, solve, write

import fuzzygen
from fuzzygen import InfeasibleError, InputError, Options, SolverError
from fuzzygen.fuzzy.reference.cross_check import cross_check
from fuzzygen.support.control import SolveControl

# Each unit of x gains 3 and wastes 1. There is room for 10, or for 12 at level 0.
MODEL = "Maximize\n gain: 3 x\nSubject To\n room: x <= 10\n made: waste - x = 0\n idle: spare <= 5\nEnd\n"
HEADING = "goal,sense,best,worst\n"
GAIN_AND_WASTE = "gain,,,\nwaste,min,,"


def problem(goals, model=MODEL, soft="room,2"):
    """Write a model with its tables. Return its path, and the options that name the tables."""
    folder = write({"model.lp": model, "soft": "constraint,tolerance\n" + soft, "goals": HEADING + goals})
    return folder / "model.lp", {"soft": folder / "soft.csv", "goals": folder / "goals.csv"}


def answer(goals, model=MODEL, soft="room,2", **options):
    path, tables = problem(goals, model, soft)
    return solve(path, **tables, **options)


def test_a_variable_can_be_a_goal():
    """The gain is satisfied to x / 12, and the waste to 1 − x / 10. They meet at x = 60 / 11."""
    path, tables = problem(GAIN_AND_WASTE)
    result = solve(path, **tables)
    assert figures(result) == pytest.approx((0, 36, 5 / 11, 180 / 11), abs=1e-5)
    assert [goal.sense for goal in result.goals] == ["max", "min"]
    assert result.goals[1].payoff == pytest.approx({"gain": 10, "waste": 0})
    checks = cross_check(result, Options(**tables), SolveControl())
    assert [check.twin for check in checks] == pytest.approx([0, 36, 5 / 11], abs=1e-4)


def test_the_cross_check_of_a_variable_that_ranks_first_is_written_as_json():
    path, tables = problem("waste,min,,\ngain,,,")
    result = cli_json("run", path, "--soft", tables["soft"], "--goals", tables["goals"], "--cross-check")
    assert [check["agrees"] for check in result["cross_check"]] == [True] * 3


def test_given_ends_are_not_solved_for():
    result = answer("gain,,30,0\nwaste,min,0,10")
    assert figures(result) == pytest.approx((0, 30, 0.5, 15), abs=1e-5)
    assert result.plans["z_minus"] is None
    assert result.plans["z_plus"] is None


@pytest.mark.parametrize("compensation", [None, 0.9])
def test_a_goal_that_conflicts_with_none_is_held_at_its_best(compensation):
    result = answer(GAIN_AND_WASTE + "\nspare,max,,", compensation=compensation)
    spare = result.goals[2]
    assert spare.best == spare.worst == 5
    assert spare.value == pytest.approx(5)
    assert spare.satisfaction == 1
    assert result.alpha == pytest.approx(5 / 11, abs=1e-5)


def test_ties_need_no_objective():
    result = answer("x,max,,\nwaste,min,,", MODEL.replace("3 x", "0 x"))
    assert result.z_star == pytest.approx(60 / 11, abs=1e-5)


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ("gain,,,\ngain,,,", '"gain" is listed twice'),
        ("gain,min,,", '"gain" is always maximised'),
        ("waste,min,5,1", 'the best of "waste" is worse than its worst'),
    ],
)
def test_a_faulty_table_of_goals_is_refused(goals, message):
    with pytest.raises(InputError, match=re.escape(message)):
        answer(goals)


@pytest.mark.parametrize(
    ("goals", "compensation", "message"),
    [
        ("gain,,,40\nwaste,min,,", None, 'For the goal "gain", the best (36) is worse than its worst (40).'),
        ("gain,,36,30\nwaste,min,0,5", None, "reaches the worst of every goal"),
        ("gain,,36,30\nwaste,min,0,5", 0.5, "reaches the worst of every goal"),
    ],
)
def test_ends_that_no_plan_reaches_are_explained(goals, compensation, message):
    with pytest.raises(InfeasibleError, match=re.escape(message)):
        answer(goals, compensation=compensation)


def test_an_unbounded_goal_is_explained():
    with pytest.raises(InfeasibleError, match="A goal is unbounded"):
        answer("gain,,,\nspare,max,,", MODEL.replace("spare <= 5", "spare >= 5"))


@pytest.mark.parametrize(("least", "end"), [(11, "strict"), (13, "loosened")])
def test_an_infeasible_end_is_named(least, end):
    with pytest.raises(InfeasibleError, match=f"No plan can meet the {end} constraints") as refusal:
        answer(GAIN_AND_WASTE, MODEL.replace("End", f" order: x >= {least}\nEnd"))
    advises_a_worst = "give each goal its worst" in str(refusal.value)
    assert advises_a_worst == (end == "strict")


def test_a_trade_off_at_an_infeasible_level_is_explained():
    path, tables = problem(GAIN_AND_WASTE, MODEL.replace("End", " order: x >= 11\nEnd"))
    with pytest.raises(InfeasibleError, match=r"No plan can meet level 1\.\nThe nearest plan misses:\n  room by 1"):
        fuzzygen.sweep(path, Options(**tables), between=["gain", "waste"])


def test_a_trade_off_among_integers_has_each_plan_once():
    model = MODEL.replace("<= 10", "<= 2").replace("End", "General\n x\nEnd")
    path, tables = problem(GAIN_AND_WASTE, model)
    points = fuzzygen.sweep(path, Options(**tables), between=["gain", "waste"], steps=5).to_dict()["points"]
    assert [point["gain"] for point in points] == pytest.approx([6, 3, 0])


def test_no_time_for_any_plan_is_explained():
    with pytest.raises(SolverError, match="No plan was found in the time"):
        answer(GAIN_AND_WASTE, time_limit=1e-9)
