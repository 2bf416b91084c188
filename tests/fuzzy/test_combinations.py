"""Features of the method that are used together, on one small LP file whose answers are worked by hand."""

import math

import numpy as np
import pytest
from helpers import cli, solve, write

from fuzzygen import InputError
from fuzzygen.fuzzy.membership.numbers import format_fuzzy_number

MODEL = "Maximize\n gain: 3 x\nSubject To\n room: x <= 10\n made: waste - x = 0\nEnd\n"


def answer(soft=None, goals=None, model=MODEL, **options):
    """Solve the model with the given rows in its table of soft rows and in its table of goals."""
    folder = write({"model.lp": model})
    if soft:
        options["soft"] = write({"soft": "constraint,variable,value,tolerance\n" + soft}, folder) / "soft.csv"
    if goals:
        options["goals"] = write({"goals": "goal,sense,best,worst\n" + goals}, folder) / "goals.csv"
    return solve(folder / "model.lp", **options)


@pytest.mark.parametrize("goals", [None, "gain,,,30\nwaste,min,0,1000"], ids=["one goal", "several goals"])
def test_a_tolerance_that_is_a_range_gives_two_alphas(goals):
    """The gain must reach 30 + 6α. It can reach 33 − 3α with a tolerance of 1, and 36 − 6α with one of 2."""
    result = answer("room,,,1..2", goals)
    assert result.z_plus == pytest.approx(36)
    assert result.alpha == pytest.approx(1 / 3, abs=1e-4)
    assert result.alpha_upper == pytest.approx(1 / 2, abs=1e-4)


def test_several_goals_with_a_fuzzy_coefficient_are_written_at_the_alpha_that_was_found():
    """The gain must reach 15 + 15α, and it can reach 30 / (1 + α)."""
    result = answer("room,x,1..2,", "gain,,30,15\nwaste,min,0,1000")
    assert result.alpha == pytest.approx(math.sqrt(2) - 1, abs=1e-4)
    assert "alpha = 0.414" in (result.out / "alpha.lp").read_text()


def test_several_goals_need_no_soft_rows():
    """The gain is satisfied to x / 10, and the waste to 1 − x / 10."""
    result = answer(goals="gain,,,\nwaste,min,,")
    assert result.alpha == pytest.approx(0.5, abs=1e-5)
    assert result.z_star == pytest.approx(15, abs=1e-4)


@pytest.mark.parametrize("goals", [None, "gain,,36,24\nwaste,min,0,1000"], ids=["one goal", "several goals"])
def test_alpha_can_stop_at_the_jump_of_a_trapezoid_under_credibility(goals):
    """The room is 11 at level 1/2, and 9 just above it. The gain needs a room of 10 there."""
    result = answer("room,,8..9..11..12,", goals, measure="credibility")
    assert result.alpha == pytest.approx(0.5, abs=1e-4)


def test_the_second_phase_works_under_a_shape():
    """The spare row need not give way at all, though its tolerance would let it."""
    model = "Maximize\n x + p + q\nSubject To\n room: x <= 10\n one: p + q = 1\n spare: 12 p + 10 q <= 10\nEnd\n"
    result = answer("room,,,2\nspare,,,10", model=model, shape="0.5:0.8")
    assert result.plans["compromise"].values["q"] == pytest.approx(1)


def test_a_percentage_of_a_right_hand_side_of_0_is_pointed_out():
    result = answer("room,,,2\nmade,,,10%")
    assert any('"made" stays hard, as its right-hand side is 0' in warning for warning in result.warnings)


def test_why_is_refused_with_several_goals():
    folder = write(
        {
            "plants": "plant\nMill",
            "demand": "customer,low,high\nShop,1,2",
            "direct": "cost,co2\n1,1",
            "goals": "goal\ncost\nco2",
        }
    )
    assert "go by cost, so they do not go with a table of goals" in cli("run", folder, "--why", code=2).stderr


def test_compensation_is_refused_with_one_goal():
    with pytest.raises(InputError, match="weighs several goals"):
        answer("room,,,2", compensation=0.5)


@pytest.mark.parametrize(
    ("corners", "text"),
    [
        ([5, 5, 5, 5], "5"),
        ([4, math.nan, math.nan, 7000], "4..7000"),
        ([4, 5, 5, 7], "4..5..7"),
        ([4, 5, 6, 7], "4..5..6..7"),
    ],
)
def test_a_fuzzy_number_is_shown_as_a_user_would_type_it(corners, text):
    assert format_fuzzy_number(np.array(corners, float)) == text
