"""The steps of the method, in situations that only a large network or a time limit would otherwise bring."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import cli, context_for, figures, files_for, shop, solve, write

from fuzzygen import CheckError
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method.anchors import Anchors
from fuzzygen.fuzzy.method.compromise import find_compromise
from fuzzygen.fuzzy.method.restricted_solve import cheapest_within
from fuzzygen.fuzzy.method.sweep import Sweep
from fuzzygen.solve.strategy import Proposal, SolveResult


def test_time_left_over_goes_to_an_anchor_that_was_cut_short_and_alpha_follows(monkeypatch):
    find_anchors = procedure.find_anchors

    def with_a_poor_z_plus(context, **arguments):
        anchors = find_anchors(context, **arguments)
        all_open = np.ones(context.strategy.model.integer.sum())
        poor = context.strategy.solve_fixed(all_open, 1.0, context.control)
        assert poor.cost == pytest.approx(1220)
        results = {0: anchors.results[0], 1: SolveResult("stopped", poor, 0.0)}
        return Anchors(results, replace(anchors.goal, ceiling=poor.cost))

    monkeypatch.setattr(procedure, "find_anchors", with_a_poor_z_plus)
    result = solve(shop(), time_limit=60, out="o")
    assert result.status == "optimal"
    assert figures(result) == pytest.approx((180, 1120, 0.5, 200))
    assert "Z+ = 1120" in (result.out / "alpha.lp").read_text()


def test_many_small_jumps_are_passed_by_bisection():
    """Each of 38 warehouses ships one unit more than the last, for a little more money. Only one may open."""
    sizes = [f"W{extra},{80 + extra},{100 + extra / 10}" for extra in range(38)]
    network = shop(
        warehouses="\n".join(["warehouse,capacity,fixed_cost", *sizes, "Vast,200,9000"]),
        settings="setting,value\nmax_warehouses,1",
    )
    context = context_for(network, strategy="decompose")
    levels_solved = []
    cheapest = context.strategy.cheapest

    def recording(level, *arguments):
        levels_solved.append(level)
        return cheapest(level, *arguments)

    context.strategy.cheapest = recording
    compromise = find_compromise(context.strategy, FuzzyGoal(180, 9120), 1e-6, context.control, Proposal())
    assert compromise.termination == "optimal"
    assert compromise.point.level == pytest.approx(37 / 40)
    assert len(levels_solved) < 38


def test_solves_that_come_after_the_deadline_are_stopped_and_not_wrong():
    context = context_for(shop(), strategy="decompose")
    too_late = context.control.within(0)
    sweep = Sweep(context.strategy, context.gap, too_late)
    sweep.run(2)
    assert sweep.terminations == ["stopped"]
    assert [result.point for result in sweep.levels.values()] == [None, None, None]
    no_rows = np.zeros((1, context.strategy.model.integer.sum()))
    assert cheapest_within(context, 0.5, no_rows, np.zeros(1), too_late).termination == "stopped"


def test_a_template_that_changes_a_cost_is_caught_by_the_audit():
    template = (
        '{% extends "fuzzygen/model.lp.j2" %}{% block objective %}{{ super() | replace("100 ", "90 ") }}{% endblock %}'
    )
    with pytest.raises(CheckError, match="costs a plan at 170, but the data cost it at 180"):
        solve(shop(), templates=write({"model.lp.j2": template}))


def test_a_template_that_changes_a_curved_problem_is_not_cross_checked():
    template = (
        '{% extends "fuzzygen/model.lp.j2" %}{% block extra_rows %} shut: open_warehouse(Small) <= 0\n{% endblock %}'
    )
    options = ["--templates", write({"model.lp.j2": template}), "--shape", "hyperbolic", "--cross-check"]
    assert "--cross-check does not apply" in cli("run", shop(), *options, code=2).stderr


def test_a_shape_moves_a_breakpoint_of_the_data_but_never_crosses_it():
    network = shop(demand="customer,demand\nShop,80..90..110..120")
    problem = files_for(network, shape="0.3:0.6,0.7:0.9")[0].problem
    at_the_jump = problem.shape.satisfaction(0.5)
    assert problem.breakpoints == pytest.approx((0.6, 0.75, 0.9))
    assert problem.level_of(at_the_jump) <= 0.5
    assert problem.level_of(np.nextafter(at_the_jump, 1)) > 0.5


def test_several_goals_go_with_a_shape():
    tables = {"goals": "goal\ncost\nco2", "outbound": "cost,co2\n1,1", "warehouses": "warehouse\nSmall"}
    result = solve(shop(**tables), shape="0.25:0.75")
    # The data are satisfied to 3 × level at first, and each goal to 1 − level.
    assert result.alpha == pytest.approx(0.75)
    assert result.z_star == pytest.approx(90)


def test_alternatives_are_found_for_a_problem_with_a_breakpoint():
    network = shop(demand="customer,demand\nShop,80..90..110..120")
    result = solve(network, level=0.5, alternatives=1)
    assert result.z_star == pytest.approx(190)
    assert result.insight.next_best[0].plan.cost == pytest.approx(1090)
