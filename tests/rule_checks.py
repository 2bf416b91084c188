"""The checks that every rule must pass. Each raises AssertionError with a message that says what to do.

They rest on one experiment. A rule's case is solved with the rule and again without it, and the rule *binds* if that
changes the least cost. The audit must then see through the plan that was found without the rule, and the reference
model and every strategy must give the cost that was found with it.
"""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import cvxpy as cp
import numpy as np
import pytest
import rule_cases
from helpers import instance_of

from fuzzygen.fuzzy.reference.method import optimal_value
from fuzzygen.model.linear import at_level, family_slices
from fuzzygen.model.reformulation import keep_rows
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, DEFAULT_GAP
from fuzzygen.network import problem as problem_module
from fuzzygen.network.data import levels
from fuzzygen.network.data.kinds import LANE_KINDS, SITE_KINDS
from fuzzygen.network.decomposition.merged_periods import in_one_period
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.network.formulation.rules import costs_of
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.network.verify import audit, crisp_reading
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.solve.benders import strategy as benders
from fuzzygen.solve.lagrange.strategy import LagrangianStrategy
from fuzzygen.support.control import SolveControl

LEVELS = (0.0, 1.0)
NEVER_BINDING = {
    "tightening": "its rows follow from the others",
    "geography": "it does its work while the tables are read, by making lanes",
    "today": "only the reports read it",
}
"""The rules that are meant to leave the least cost as it is. They are checked for that instead."""


@dataclass(frozen=True)
class Optimum:
    """The least cost of a model, which is infinite if it has no plan, and the columns' values."""

    cost: float
    values: object = None


@dataclass(frozen=True)
class PlanWithoutRule:
    """The best plan at a level when all or part of a rule is left out."""

    left_out: str
    level: float
    cost: float
    solution: NetworkSolution


def optimum_of(model, level):
    values, is_proved = solve_model(at_level(model, level), SolveControl())
    assert is_proved
    return Optimum(math.inf) if values is None else Optimum(float(model.cost @ values), values)


def is_close(cost, other):
    return math.isclose(cost, other, rel_tol=AUDIT_TOLERANCE, abs_tol=AUDIT_TOLERANCE)


def is_at_most(cost, other):
    return cost <= other or is_close(cost, other)


class RuleCase:
    """A rule with the network that tests it, solved with no shortcut in the first formulation that has the rule."""

    def __init__(self, rule, folder):
        self.rule = rule
        self.network = instance_of(folder)
        self.formulation = Formulation(self.network, rule.formulations[0], exact=True)
        self.optima = {level: optimum_of(self.formulation.model, level) for level in LEVELS}
        assert self.optima[1].cost < math.inf, f"The case of {rule.name} has no plan at high demand. Give it more room."

    def solution(self, values, level):
        return NetworkSolution.from_values(
            levels.with_supply_at(self.network, level), self.formulation.columns, values, level
        )

    @cached_property
    def row_families(self):
        """The rule's families of rows in this case, as the slice of each by its name."""
        rows = self.formulation.footprints[self.rule].rows
        return {
            family.name: span
            for family, span in family_slices(self.formulation.model.row_families)
            if span.start in rows
        }

    @cached_property
    def plans_without_rule(self):
        """The plans that are found without the rule, and whose cost differs from the true least cost.

        A rule with rows loses each family of them in turn. Any other has its data set to the defaults.
        """
        plans = self._plans_without_rows() if self.row_families else self._plans_without_data()
        return [plan for plan in plans if not is_close(plan.cost, self.optima[plan.level].cost)]

    def _plans_without_rows(self):
        model = self.formulation.model
        for family, span in self.row_families.items():
            is_kept = np.ones(model.matrix.height, bool)
            is_kept[span] = False
            for level in LEVELS:
                optimum = optimum_of(keep_rows(model, is_kept), level)
                yield PlanWithoutRule(f"{family} rows", level, optimum.cost, self.solution(optimum.values, level))

    def _plans_without_data(self):
        network = self.network.with_settings(**{setting.name: setting.default for setting in self.rule.settings})
        for parameter in self.rule.parameters:
            for group in parameter.groups(network):
                defaults = np.full(group[parameter.name].shape, parameter.default)
                network = network.with_values(group, **{parameter.name: defaults})
        formulation = Formulation(network, "paper", exact=True)
        for level in LEVELS:
            optimum = optimum_of(formulation.model, level)
            assert optimum.cost < math.inf, f"The case of {self.rule.name} must have a plan without the rule's data."
            solution = NetworkSolution.from_values(network, formulation.columns, optimum.values, level)
            yield PlanWithoutRule("data", level, optimum.cost, replace(solution, instance=self.network))


def check_that_it_binds(case):
    """Check that the case would notice if the rule were ignored. The other checks prove nothing otherwise."""
    name = case.rule.name
    assert case.rule.is_used(case.network), f"The case of {name} does not use the rule. Give it the rule's data."
    if name in NEVER_BINDING:
        assert not case.plans_without_rule, f"The rule {name} changes the least cost, though {NEVER_BINDING[name]}."
        return
    assert case.plans_without_rule, (
        f"The rule {name} does not bind in its case: the least cost is the same without it. "
        "Change the case in tests/promises/rule_cases.py so that the cheapest plan would break the rule."
    )
    binding = {_without_kind(plan.left_out) for plan in case.plans_without_rule}
    for family in case.row_families:
        assert _without_kind(f"{family} rows") in binding, (
            f"The {family} rows of the rule {name} do not bind in its case, so nothing shows that they are checked. "
            "Change the case in tests/promises/rule_cases.py so that the cheapest plan would break them."
        )


def _without_kind(family):
    """Take the kind of site or lane out of a family's name, since the same code makes the rows of all the kinds."""
    return re.sub("|".join([*SITE_KINDS, *LANE_KINDS]), "", family)


def check_the_audit(case):
    """Check that the audit accepts the best plans, and no plan that is cheaper because it ignores the rule."""
    name = case.rule.name
    for level, optimum in case.optima.items():
        faults = _faults(case, case.solution(optimum.values, level), level)
        assert not faults, f"The audit rejects the best plan for {name}: {faults}. Mend the audit, or else the rule."
    for plan in case.plans_without_rule:
        cost = sum(costs_of(plan.solution).values())
        assert _faults(case, plan.solution, plan.level) or is_at_most(case.optima[plan.level].cost, cost), (
            f"The audit ignores the rule {name}: it accepts a plan that was found without its {plan.left_out}. "
            "Add a check to fuzzygen/network/verify/audit.py or audit_sites.py."
        )


def _faults(case, solution, level):
    return audit.faults(replace(solution, instance=crisp_reading.crisp_network_at(case.network, level)), level)


def check_the_costs(case):
    """Check that the case pays any cost that the rule has, and that the reports will show it."""
    rule = case.rule
    paid = 0.0
    for level, optimum in case.optima.items():
        solution = case.solution(optimum.values, level)
        reported = sum(costs_of(solution).values())
        assert is_close(reported, optimum.cost), (
            f"The best plan for {rule.name} costs {optimum.cost:g} in the model, but {reported:g} by the data. "
            "Make the rule's costs_paid yield all that it adds to the objective."
        )
        for kind, cost in rule.costs_paid(solution):
            is_titled = any(kind in other.cost_titles for other in case.formulation.footprints)
            assert is_titled, f'Reports would leave out the cost "{kind}". Add it to the cost_titles of {rule.name}.'
            paid += cost
    footprint = case.formulation.footprints[rule]
    if footprint.adds_costs or case.formulation.model.objective[footprint.columns].any():
        assert paid, f"No plan in the case of {rule.name} pays the rule's cost. Change the case so that one does."


def check_the_reference_model(case):
    problem = NetworkProblem("", case.network)
    for level, optimum in case.optima.items():
        reference = problem.reference_model(level)
        cost = (
            optimal_value(cp.Minimize(reference.objective), reference.constraints(level), SolveControl())
            * reference.unit
        )
        assert is_close(cost, optimum.cost), (
            f"The reference model ignores the rule {case.rule.name}, or states it differently: at level {level:g} its "
            f"least cost is {cost:g}, and the formulation's is {optimum.cost:g}. "
            "State the rule in fuzzygen/network/verify/reference_model.py."
        )


def check_the_strategies(case):
    """Check every formulation, shortcut and strategy that the rule allows against a plain solve.

    Shares apply only to single sources, and the Lagrangian search only to one period. So the case is also tried in
    those two forms, at a level at which the rule binds.
    """
    context = f"The rule {case.rule.name} fails on its case"
    _Comparison(context, case.network, LEVELS).check_all()
    level = max((plan.level for plan in case.plans_without_rule), default=1.0)
    customers = case.network.nodes["customer"]
    single_sourced = case.network.with_values(customers, single_source=np.ones(len(customers)))
    _Comparison(f"{context} with single sources", single_sourced, [level]).check_all()
    one_period = in_one_period(levels.linear_between(case.network, 0, 1))
    _Comparison(f"{context} in one period", one_period, [level]).check_lagrangian_search()


class _Comparison:
    """Compares the other ways to solve one network with a plain solve of its paper formulation, at some levels."""

    def __init__(self, context, network, compared_levels):
        self.problem = NetworkProblem("", network)
        self._context = context
        self._levels = compared_levels

    @cached_property
    def _optima(self):
        paper = NetworkProblem("", self.problem.instance, "paper").model
        return {level: optimum_of(paper, level) for level in self._levels}

    @cached_property
    def _bounded_model(self):
        return replace(self.problem.model, upper_bounds=self.problem.upper_bounds())

    def _require(self, holds, fault, structure):
        assert holds, f"{self._context}: {fault}. Mend the rule, or take Structure.{structure} out of its `preserves`."

    def _require_optimum(self, cost, level, method, structure):
        expected = self._optima[level].cost
        self._require(is_close(cost, expected), f"{method} gives {cost:g}, and not {expected:g}", structure)

    def check_all(self):
        self.check_formulations()
        if self.problem.first_stage is not None:
            self.check_relaxations()
            self.check_benders_decomposition()
        self.check_lagrangian_search()

    def check_formulations(self):
        problem = self.problem
        for level in self._levels:
            tight = at_level(problem.model, level)
            self._require_optimum(optimum_of(tight, 0).cost, level, "the tight formulation", "FLOW_BOUNDS")
            if problem.has_shares:
                compact = problem.compact(tight).model
                self._require_optimum(optimum_of(compact, 0).cost, level, "the compact formulation", "SHARES")
        assert not problem.piece(1, 1).model.is_soft.any(), (
            f"{self._context}: a model for one level alone has soft rows. Make them with model.soft_rhs."
        )

    def check_relaxations(self):
        """Check that no model that is used as a bound overprices the best choice of sites."""
        model = self._bounded_model
        is_bounded = np.isfinite(model.upper_bounds.strict) | model.integer
        self._require(is_bounded.all(), "add_upper_bounds leaves a column with no bound", "DECOMPOSITION")
        decomposition = self.problem.decomposition(model)
        self._check_bound(decomposition.relaxation.model, "the relaxation", "DECOMPOSITION")
        if decomposition.coarse:
            self._check_bound(decomposition.coarse, "the model with merged periods", "MERGED_PERIODS")

    def _check_bound(self, relaxed, description, structure):
        for level, optimum in self._optima.items():
            if optimum.values is None:
                continue
            sites = optimum.values[self.problem.first_stage].round()
            self._require(relaxed.integer.sum() == len(sites), f"{description} has other binaries", structure)
            lower = relaxed.lower.copy()
            upper = relaxed.upper.copy()
            lower[relaxed.integer] = upper[relaxed.integer] = sites
            bound = optimum_of(replace(relaxed, lower=lower, upper=upper), level).cost
            fault = f"the best sites cost {optimum.cost:g}, but {description} says at least {bound:g}"
            self._require(is_at_most(bound, optimum.cost), fault, structure)

    def check_benders_decomposition(self):
        model = self._bounded_model
        with pytest.MonkeyPatch.context() as patch:
            # Only a very large model would start from zones.
            patch.setattr(benders, "_WORTH_A_SURROGATE", 0)
            patch.setattr(problem_module, "_ZONE_COUNT", 1)
            patch.setattr(problem_module, "_FEWEST_CUSTOMERS_PER_ZONE", 1)
            strategy = benders.BendersStrategy(model, self.problem.decomposition(model), 1, is_compiled=False)
        self._check_search(strategy, "Benders decomposition")

    def check_lagrangian_search(self):
        if self.problem.location:
            strategy = LagrangianStrategy(self.problem.model, self.problem.location, 1)
            self._check_search(strategy, "the Lagrangian search")

    def _check_search(self, strategy, method):
        for level in self._levels:
            point = strategy.cheapest(level, DEFAULT_GAP, SolveControl()).point
            self._require_optimum(point.cost if point else math.inf, level, method, "DECOMPOSITION")


CHECKS = (check_that_it_binds, check_the_audit, check_the_costs, check_the_reference_model, check_the_strategies)


def case_of(rule, parent):
    """Write the network that tests a registered rule into a new folder under `parent`, and solve it."""
    assert rule.name in rule_cases.CASES, (
        f"The rule {rule.name} has no case. Add a small network in which it binds to CASES in "
        "tests/promises/rule_cases.py, under the name of the rule's module."
    )
    return RuleCase(rule, rule_cases.binding_folder_of(rule.name, parent))
