"""A result as `result.json` holds it."""

from dataclasses import asdict
from typing import Any

from fuzzygen.fuzzy.problem import Plan
from fuzzygen.general.problem import GeneralPlan
from fuzzygen.network.insight.explained import ExplainedAnswer, Insight
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import FORMAT_VERSION, known
from fuzzygen.report.finishing import doubts_as_data
from fuzzygen.report.network import decisions


def result_dict(result: ExplainedAnswer) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        **{name: getattr(result, name) for name in ("status", "z_minus", "z_plus", "alpha", "z_star")},
        "alpha_range": result.alpha_range and list(result.alpha_range),
        "compromise_reach": result.compromise_reach,
        "solver": result.solver,
        "strategy": result.strategy,
        "plans": {name: plan_dict(result.plans[name]) for name in ("z_minus", "z_plus", "compromise")},
        "cross_check": [{**asdict(check), "twin": known(check.twin)} for check in result.cross_check] or None,
        **doubts_as_data(result.warnings, result.questions),
        **({} if result.alpha_upper is None else {"alpha_upper": result.alpha_upper}),
        **({"goals": [asdict(goal) for goal in result.goals]} if result.goals else {}),
        **(_insight_dict(result.insight) if result.insight else {}),
    }


def plan_dict(plan: Plan | None) -> dict[str, Any] | None:
    if plan is None:
        return None
    data: dict[str, Any] = {"alpha": plan.level, "cost": plan.cost, "bound": known(plan.bound), "gap": known(plan.gap)}
    if corners := plan.fuzzy_cost:
        data["fuzzy_cost"] = list(corners)
    if isinstance(plan, NetworkPlan):
        data["costs"] = plan.costs
        data |= decisions.as_data(plan)
    if isinstance(plan, GeneralPlan):
        data["values"] = plan.values
        data["soft_rows"] = [asdict(row) for row in plan.soft_rows]
    return data


def _insight_dict(insight: Insight) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if today := insight.today:
        found["today"] = {"plan": plan_dict(today.plan), "unmet": today.unmet, "proved": today.is_proved}
    if insight.without:
        found["without"] = [
            {"kind": kind, "site": site, "status": other.termination, "plan": plan_dict(other.plan)}
            for (kind, site), other in insight.without.items()
        ]
    if insight.next_best is not None:
        found["alternatives"] = [{"status": one.termination, "plan": plan_dict(one.plan)} for one in insight.next_best]
    return found
