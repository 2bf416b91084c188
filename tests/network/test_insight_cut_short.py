"""Where an insight cannot be proved, it is left out or marked, and no figure is made up."""

from pathlib import Path

import pytest
from helpers import solve, write

from fuzzygen.network.insight import alternatives, capacity_value, gather, headroom, today

MILLS = {
    "plants": "plant,capacity,fixed_cost\nDear,200,1\nCheap,60,1",
    "demand": "customer,low,high\nShop,80,120",
    "direct": "from,cost\nDear,3\nCheap,1",
}


def withhold_proofs(monkeypatch, module, after=0):
    """Let a module's solves run as usual, but give no proof once so many are done, as at a time limit."""
    solve_model = module.solve_model
    proofs_left = after

    def unproved(*arguments):
        nonlocal proofs_left
        values, is_proved = solve_model(*arguments)
        proofs_left -= 1
        return values, is_proved and proofs_left >= 0

    monkeypatch.setattr(module, "solve_model", unproved)


@pytest.mark.parametrize(("proofs", "savings"), [(0, []), (1, []), (2, [2])])
def test_an_extra_hour_has_a_value_only_if_both_costs_are_proved(proofs, savings, monkeypatch):
    withhold_proofs(monkeypatch, capacity_value, after=proofs)
    insight = solve(write(MILLS), level=1, why=True).insight
    assert list(insight.hour_worth.values()) == pytest.approx(savings)


def test_an_extra_hour_has_no_value_if_a_template_shapes_the_plan():
    Path("mine").mkdir()
    Path("mine/model.lp.j2").write_text(
        '{% extends "fuzzygen/model.lp.j2" %}{% block extra_rows %}\n'
        ' mine: {{ column("direct", plant="Cheap", customer="Shop") }} >= 60\n'
        ' mine_too: {{ column("direct", plant="Dear", customer="Shop") }} >= 70\n{% endblock %}'
    )
    result = solve(write(MILLS), level=1, why=True, templates="mine")
    assert result.z_star == pytest.approx(2 + 60 * 1 + 70 * 3)
    assert result.insight.hour_worth == {}


def test_an_unproved_shortfall_of_today_is_not_given(monkeypatch):
    withhold_proofs(monkeypatch, today)
    tables = MILLS | {"plants": "plant,capacity,today\nDear,200,\nCheap,60,yes"}
    result = solve(write(tables), level=1).insight.today
    assert result.unmet is None
    assert not result.is_proved


@pytest.mark.parametrize(("proofs", "delivered"), [(0, None), (99, 260)])
def test_the_most_that_can_be_delivered_is_given_only_if_proved(proofs, delivered, monkeypatch):
    withhold_proofs(monkeypatch, headroom, after=proofs)
    tables = MILLS | {"demand": "customer,demand\nShop,80..90..300"}
    outlook = solve(write(tables), measure="possibility").insight.outlook
    assert outlook.delivered_at_high == pytest.approx(delivered)


def test_a_search_for_the_next_best_that_has_no_time_does_not_say_that_there_is_none(monkeypatch):
    cheapest_within = alternatives.cheapest_within

    def with_no_time(context, level, cuts, limits, control):
        return cheapest_within(context, level, cuts, limits, control.within(0))

    monkeypatch.setattr(alternatives, "cheapest_within", with_no_time)
    (alternative,) = solve(write(MILLS), level=1, alternatives=1).insight.next_best
    assert alternative.plan is None
    assert alternative.termination == "stopped"


def test_an_interrupt_during_the_insight_keeps_the_plan(monkeypatch):
    saving_per_extra_hour = gather.saving_per_extra_hour

    def interrupted(plan, integers, control):
        control.stop.set()
        return saving_per_extra_hour(plan, integers, control)

    monkeypatch.setattr(gather, "saving_per_extra_hour", interrupted)
    result = solve(write(MILLS), level=1, why=True)
    assert result.status == "interrupted"
    assert result.z_star == pytest.approx(2 + 60 * 1 + 60 * 3)
    assert result.insight.hour_worth == {}
