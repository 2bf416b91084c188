"""The result of `run`, and any single plan, as they appear in JSON. The keys are a promise to users' programs."""

from dataclasses import asdict
from typing import Any

from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.routes import Routes
from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.insight.today import has_today
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import FORMAT_VERSION, finite_or_none
from fuzzygen.report.finishing import doubts_dict
from fuzzygen.report.network import decisions
from fuzzygen.report.network.measures import optional_measures


def result_dict(result: ExplainedAnswer) -> dict[str, Any]:
    """Return the content of `result.json`."""
    comparisons = [asdict(check) | {"twin": finite_or_none(check.twin)} for check in result.cross_check]
    content: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "status": result.status,
        "z_minus": result.z_minus,
        "z_plus": result.z_plus,
        "alpha": result.alpha,
        "z_star": result.z_star,
        "alpha_range": list(result.alpha_range) if result.alpha_range else None,
        "compromise_reach": result.compromise_reach,
        "solver": result.solver,
        "strategy": result.strategy,
        "plans": {name: plan_dict(result.plans[name]) for name in ("z_minus", "z_plus", "compromise")},
        "cross_check": comparisons or None,
        **doubts_dict(result.warnings, result.questions),
    }
    if result.alpha_upper is not None:
        content["alpha_upper"] = result.alpha_upper
    if result.goals:
        content["goals"] = [asdict(goal) for goal in result.goals]
    if result.insight:
        content |= _insight_dict(result.insight)
    return content


def plan_dict(plan: Plan | None) -> dict[str, Any] | None:
    """Return a plan's cost, its bound and what it decides, or None if there is no plan."""
    if plan is None:
        return None
    content: dict[str, Any] = {
        "alpha": plan.level,
        "cost": plan.cost,
        "bound": finite_or_none(plan.bound),
        "gap": finite_or_none(plan.gap),
    }
    fuzzy_cost = plan.fuzzy_cost
    if fuzzy_cost:
        content["fuzzy_cost"] = list(fuzzy_cost)
    if isinstance(plan, NetworkPlan):
        content["costs"] = plan.costs
        content |= _decisions_dict(plan.operation)
        content |= optional_measures(plan)
    if isinstance(plan, GeneralPlan):
        content["values"] = plan.values
        content["soft_rows"] = [asdict(row) for row in plan.soft_rows]
    return content


def _decisions_dict(solution: NetworkSolution) -> dict[str, Any]:
    """Return the open sites, and also the closed sites and the open lanes if the network has such decisions."""
    network = solution.instance
    content: dict[str, Any] = {}
    for sites in network.echelons:
        facilities = solution.open_facilities(sites)
        content[f"{sites.kind}s"] = [_facility_dict(solution, sites, facility) for facility in facilities]
    if has_today(network):
        content["closed"] = [
            {"kind": closure.kind, "site": closure.site, "period": network.periods.labels[closure.period] or None}
            for closure in decisions.closures(solution)
        ]
    if any(Routes.of(network, lanes).has_binary.any() for lanes in network.lane_groups):
        content["lanes"] = [
            {"lane": routes.representatives.kind, **routes.labels(route)}
            for routes, route in decisions.chosen_routes(solution)
        ]
    return content


def _facility_dict(solution: NetworkSolution, sites: Facilities, facility: int) -> dict[str, str | None]:
    site, technology = sites.labels(facility)
    return {sites.kind: site, "technology": technology, **decisions.opening_periods(solution, sites, facility)}


def _insight_dict(insight: Insight) -> dict[str, Any]:
    """Return the plans that the recommended one is compared with. A key is there only if it was solved for."""
    content: dict[str, Any] = {}
    today = insight.today
    if today:
        content["today"] = {"plan": plan_dict(today.plan), "unmet": today.unmet, "proved": today.is_proved}
    if insight.without:
        content["without"] = [
            {"kind": kind, "site": site, "status": alternative.termination, "plan": plan_dict(alternative.plan)}
            for (kind, site), alternative in insight.without.items()
        ]
    if insight.next_best is not None:
        content["alternatives"] = [
            {"status": alternative.termination, "plan": plan_dict(alternative.plan)}
            for alternative in insight.next_best
        ]
    return content
