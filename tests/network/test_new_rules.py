"""A new rule is safe until it says what it preserves, and the checks on rules reject one that is faulty."""

import numpy as np
import pytest
import rule_cases
import rule_checks
from helpers import instance_of, problem_of, shop, solve, write
from rule_checks import RuleCase

from fuzzygen import CheckError, InputError
from fuzzygen.model.builder import ONLY_ROW, Term, grid
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation import formulation, rules
from fuzzygen.network.formulation.builder import SoftRhs
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.network.problem import NetworkProblem

SINGLE_SOURCE = {"customers": "customer,single_source\nShop,yes"}
ONE_PERIOD = {"demand": "customer,low,high\nShop,80,120"}


def base_case(**tables):
    """The shop wants 40 to 60 units and then 80 to 120. Near is the cheaper warehouse, but it can send only 100."""
    return write(rule_cases.BASE | tables)


def sent_by_near(model):
    """Return `Σ flow` from the warehouse Near to the customers, for rows by period."""
    lanes = model.network.lanes["outbound"]
    is_near = model.network.warehouses.node[lanes.facility] == model.network.warehouses.axis.labels.index("Near")
    return Term(rows=(model.periods,), columns=model.flow(lanes)[is_near], coefficient=1)


def units_from_near(plan):
    sites = plan.instance.warehouses
    return plan.units_sent(sites)[sites.axis.labels.index("Near")]


class TrialRule(Rule):
    """A rule that is not in the product, and so is unknown to the audit and to the reference model."""

    name = "trial"

    def add_rows_by_period(self, model, terms, sense, rhs):
        model.add_rows("trial", "", index=grid(model.network.periods), terms=terms, sense=sense, rhs=rhs)


class PeriodLimit(TrialRule):
    """Near sends at most 90 units in a period. With the periods merged, that would be 90 in all."""

    def add_rows(self, model):
        self.add_rows_by_period(model, [sent_by_near(model)], "<=", 90)


class ShiftCost(TrialRule):
    """Near pays 30 for each period in which it sends anything. This rule has binaries of its own."""

    def add_columns(self, model):
        model.add_columns("shift", "", index=grid(model.network.periods), cost=30, binary=True)

    def add_rows(self, model):
        shift = Term(rows=(model.periods,), columns=model.columns["shift"], coefficient=-1000)
        self.add_rows_by_period(model, [sent_by_near(model), shift], "<=", 0)

    def costs_paid(self, plan):
        yield "outbound", 30 * np.count_nonzero(units_from_near(plan))


class PeakCharge(TrialRule):
    """Near pays 1 for each unit of its busiest period. This rule has a continuous column of its own."""

    def add_columns(self, model):
        model.add_columns("peak", "", index=[], cost=1)

    def add_rows(self, model):
        peak = Term(rows=(model.periods,), columns=model.columns["peak"], coefficient=-1)
        self.add_rows_by_period(model, [sent_by_near(model), peak], "<=", 0)

    def costs_paid(self, plan):
        yield "outbound", units_from_near(plan).max()


class BoundedPeakCharge(PeakCharge):
    """The same charge, with the bound that decomposition needs."""

    def add_upper_bounds(self, model, upper_bounds):
        upper_bounds.add(model.columns["peak"], most=model.network.high.sum())


class Toll(TrialRule):
    """Each unit from Near costs 1 more. This rule has no rows and no columns."""

    toll = 1

    def add_costs(self, model):
        model.add_cost(sent_by_near(model).columns, self.toll)

    def costs_paid(self, plan):
        yield "outbound", self.toll * units_from_near(plan).sum()


class Subsidy(Toll):
    """Each unit from Near earns more than it costs, so it pays to send more than the demand."""

    toll = -3


class MinimumFlow(TrialRule):
    """Near sends at least 50 units in a period, which is more than the low demand of the first."""

    def add_rows(self, model):
        self.add_rows_by_period(model, [sent_by_near(model)], ">=", 50)


class CounterSales(TrialRule):
    """Each open warehouse meets 10 units of the demand by itself. This rule adds terms to the demand rows."""

    def terms_in(self, model, family, group):
        if family == "demand":
            yield Term(rows=(0, 0, model.periods), columns=model.running(model.network.warehouses), coefficient=10)


@pytest.fixture
def register(monkeypatch):
    """Return a function that adds a rule to the registry for one test."""

    def with_rule(rule_class, preserves=None):
        rule = rule_class()
        if preserves is not None:
            rule.preserves = preserves
        registry = (*rules.RULES, rule)
        monkeypatch.setattr(rules, "RULES", registry)
        monkeypatch.setattr(formulation, "RULES", registry)
        return rule

    return with_rule


# What a rule gets if it says nothing


@pytest.mark.parametrize(
    ("rule_class", "z_minus", "z_plus"),
    [
        # With no rule the costs are 390 and 990. At high demand, Far then sends 20 units, at 4 more than Near.
        (PeriodLimit, 390, 990 + 10 * 4),
        (ShiftCost, 390 + 2 * 30, 990 + 2 * 30),
        (PeakCharge, 390 + 80, 990 + 100),
        (Toll, 390 + 120, 990 + 160),
    ],
)
def test_a_rule_that_says_nothing_gets_the_right_answer(register, rule_class, z_minus, z_plus):
    register(rule_class)
    result = solve(base_case(outbound="warehouse,cost\nNear,1\nFar,5"))
    assert result.z_minus == pytest.approx(z_minus)
    assert result.z_plus == pytest.approx(z_plus)


@pytest.mark.parametrize("rule_class", [PeriodLimit, ShiftCost, PeakCharge, Toll])
def test_a_rule_that_says_nothing_gets_no_shortcut(register, rule_class):
    network = instance_of(base_case(**ONE_PERIOD, **SINGLE_SOURCE, plants=None, inbound=None))
    before = NetworkProblem("", network)
    assert before.location
    assert before.has_shares
    register(rule_class)
    after = NetworkProblem("", network)
    assert after.location is None
    assert not after.has_shares
    assert after.first_stage is None
    assert after.upper_bounds() is None


def test_decomposition_is_refused_in_the_name_of_the_rule(register):
    register(PeriodLimit)
    with pytest.raises(InputError, match="does not apply: the rule trial does not allow it"):
        solve(base_case(), strategy="decompose")


def test_single_sources_are_not_decomposed_unless_the_rule_preserves_shares(register):
    register(PeriodLimit, Structure.DECOMPOSITION)
    assert problem_of(base_case()).first_stage is not None
    assert problem_of(base_case(**SINGLE_SOURCE)).first_stage is None


def test_a_rule_that_changes_the_model_is_in_use_whatever_it_says(register):
    rule = register(PeriodLimit)
    rule.is_used = lambda _: False
    assert problem_of(base_case()).first_stage is None


def test_a_rule_that_the_data_do_not_use_costs_no_shortcut(register):
    network = instance_of(base_case()).with_settings(trial=0)
    rule = register(TrialRule)
    assert NetworkProblem("", network).first_stage is None  # with no data of its own, it is always in use
    rule.settings = (advanced_number("trial", ""),)
    assert NetworkProblem("", network).first_stage is not None
    assert NetworkProblem("", network.with_settings(trial=1)).first_stage is None


@pytest.mark.parametrize(
    ("rule_class", "reason"),
    [
        (MinimumFlow, "has a row that a plan could meet by moving more goods"),
        (Subsidy, "makes a cost negative"),
        (CounterSales, "adds terms to the rows of another rule"),
    ],
)
def test_a_rule_that_may_break_the_flow_bounds_is_refused(register, rule_class, reason):
    register(rule_class)
    with pytest.raises(CheckError, match=f"The rule trial {reason}, so"):
        solve(base_case(), strategy="direct", formulation="paper")


def test_the_lagrangian_search_leaves_alone_a_term_that_it_does_not_know(register):
    network = instance_of(shop())
    assert NetworkProblem("", network).location
    register(CounterSales, Structure.ALL)
    assert NetworkProblem("", network).location is None


def test_a_cost_that_the_rule_does_not_report_stops_the_run(register):
    rule = register(Toll)
    rule.costs_paid = lambda _: ()
    with pytest.raises(CheckError, match="but the data cost it at"):
        solve(base_case())


# The checks on rules


@pytest.mark.parametrize("rule_class", [PeriodLimit, ShiftCost, BoundedPeakCharge])
def test_the_strategies_agree_on_a_rule_whose_claim_is_true(register, rule_class):
    rule = register(rule_class, Structure.ALL_BUT_MERGED_PERIODS)
    rule_checks.check_the_strategies(RuleCase(rule, base_case()))


def test_a_minimum_keeps_the_bounds_only_if_it_forbids_dumping(register, monkeypatch):
    rule = register(MinimumFlow, Structure.ALL_BUT_MERGED_PERIODS)
    folder = base_case(warehouses="warehouse\nNear\nFar")
    with pytest.raises(AssertionError, match="Mend the rule, or take"):
        rule_checks.check_the_strategies(RuleCase(rule, folder))
    monkeypatch.setattr(Network, "forbids_dumping", True)
    rule_checks.check_the_strategies(RuleCase(rule, folder))


def test_a_rule_with_no_case_is_rejected(register):
    with pytest.raises(AssertionError, match="The rule trial has no case"):
        rule_checks.case_of(register(PeriodLimit), ".")


def test_a_rule_that_does_not_bind_is_rejected(register):
    case = RuleCase(register(PeriodLimit), base_case(demand="customer,low,high\nShop,40,60"))
    with pytest.raises(AssertionError, match="The rule trial does not bind in its case"):
        rule_checks.check_that_it_binds(case)


def test_a_rule_with_a_family_of_rows_that_does_not_bind_is_rejected(register):
    class TwoLimits(PeriodLimit):
        """It adds a limit on the total, which is far too high to matter."""

        def add_rows(self, model):
            super().add_rows(model)
            total = sent_by_near(model)._replace(rows=ONLY_ROW)
            model.add_rows("total", "", index=[], terms=[total], sense="<=", rhs=5000)

    with pytest.raises(AssertionError, match="The total rows of the rule trial do not bind"):
        rule_checks.check_that_it_binds(RuleCase(register(TwoLimits), base_case()))


@pytest.mark.parametrize(
    ("check", "message"),
    [
        (rule_checks.check_the_audit, "The audit ignores the rule trial"),
        (rule_checks.check_the_reference_model, "The reference model ignores the rule trial"),
    ],
)
def test_a_rule_that_is_not_restated_is_rejected(register, check, message):
    case = RuleCase(register(PeriodLimit), base_case())
    rule_checks.check_that_it_binds(case)
    with pytest.raises(AssertionError, match=message):
        check(case)


@pytest.mark.parametrize(
    ("rule_class", "structure"),
    [(PeriodLimit, "MERGED_PERIODS"), (PeakCharge, "DECOMPOSITION"), (CounterSales, "FLOW_BOUNDS")],
)
def test_a_rule_whose_claim_is_false_is_rejected(register, rule_class, structure):
    case = RuleCase(
        register(rule_class, Structure.ALL), base_case(demand="customer,period,demand\nShop,1,80\nShop,2,105")
    )
    with pytest.raises(AssertionError, match=f"take Structure.{structure} out"):
        rule_checks.check_the_strategies(case)


def test_a_rule_whose_soft_rows_ignore_the_span_of_the_model_is_rejected(register):
    class SoftLimit(TrialRule):
        """Its limit falls from 100 to 90 over the levels of the model, even if that covers only one level."""

        def add_rows(self, model):
            self.add_rows_by_period(model, [sent_by_near(model)], "<=", SoftRhs(loose=100, strict=90))

    with pytest.raises(AssertionError, match=r"Make them with model\.soft_rhs"):
        rule_checks.check_the_strategies(RuleCase(register(SoftLimit), base_case()))


@pytest.mark.parametrize(
    ("reported", "message"), [([], "Make the rule's costs_paid yield"), ([("tolls", 120)], "Add it to the cost_titles")]
)
def test_a_rule_whose_cost_would_not_be_shown_is_rejected(register, reported, message):
    rule = register(Toll)
    rule.costs_paid = lambda _: reported
    with pytest.raises(AssertionError, match=message):
        rule_checks.check_the_costs(RuleCase(rule, base_case()))
