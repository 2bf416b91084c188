"""In plain words: what happens to the recommended network if demand comes in higher than it plans for.

The *top* is level 1, the most that is planned for. The *reach* of a network is the highest level at which it has a
plan, with its sites, lanes and single sources held. The *safe* plan is the plan for the top.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.model.tolerances import AUDIT_TOLERANCE
from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.headroom import Headroom
from fuzzygen.network.insight.outlook import Outlook
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.network.phrases import describe_change, more_or_less, share_of_stretch, within_limits
from fuzzygen.support.wording import format_amount, format_rounded, format_rounded_down, rounded_down


@dataclass
class Risk:
    """The sentences of the paragraph on risk, and those of them that are also warnings."""

    sentences: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        """Add a sentence that is also a warning."""
        self.sentences.append(sentence)
        self.cautions.append(sentence)


@dataclass(frozen=True)
class _TopLevel:
    """The words for level 1: as the condition of a sentence, as the name of its plan, and after a cost."""

    condition: str
    plan: str
    after_cost: str

    @classmethod
    def of(cls, network: Network) -> "_TopLevel":
        if (network.low == network.high).all():  # then it is not the demand that is fuzzy
            return cls("At the worst", "the plan for the worst case", "at the worst")
        if not network.level_one_is_high_demand:
            units = format_rounded(_total_demand(network, 1))
            return cls(f"If demand rises to {units} units", "the plan for high demand", f"at {units} units")
        return cls("If demand comes in high", "the plan for high demand", "if demand is high")


def risk_of(result: Answer, network: Network, plan: NetworkPlan, outlook: Outlook) -> Risk:
    """Return the paragraph on the recommended plan's risk. `network` is the data as given, with its fuzzy numbers."""
    risk = Risk()
    reach = result.compromise_reach
    if reach is not None and plan.level < 1:
        _add_top_level(risk, result, network, plan, reach, outlook)
    if not network.level_one_is_high_demand:
        _add_high_forecast(risk, network, plan, outlook.delivered_at_high)
    return risk


def _add_top_level(
    risk: Risk, result: Answer, network: Network, plan: NetworkPlan, reach: float, outlook: Outlook
) -> None:
    """Say how the network fares at the top, and offer the safe plan if that would do better."""
    top = _TopLevel.of(network)
    falls_short = not Headroom(reach).reaches_level_one
    if falls_short:
        limit = _describe_reach(result, network, plan, reach, outlook)
        risk.warn(f"{top.condition}, this network falls short{_conditions_at_top(network, plan)}. {limit}")
    else:
        risk.sentences.append(
            f"{top.condition}, this network serves {_served_at_top(plan, outlook.plan_at_level_one)}."
        )
    safe = result.plans["z_plus"]
    if isinstance(safe, NetworkPlan) and not result.goals:
        leaves_more_short = (
            outlook.plan_at_level_one is not None
            and outlook.plan_at_level_one.shortage > safe.shortage * (1 + AUDIT_TOLERANCE)
        )
        if falls_short or leaves_more_short:
            risk.sentences += _offer_safe_plan(network, plan, safe, outlook.cost_of_z_plus_network)


def _total_demand(network: Network, level: float) -> float:
    return float(network.demand(level).sum())


def _has_stretch(plan: NetworkPlan) -> bool:
    """Return whether any open facility may stretch its capacity."""
    solution = plan.operation
    return any(sites["stretch"][solution.opened[sites.kind]].any() for sites in solution.instance.echelons)


def _conditions_at_top(network: Network, plan: NetworkPlan) -> str:
    """Return what a claim about level 1 takes for granted, as words that start with a space, or nothing."""
    conditions = []
    if _has_stretch(plan):
        conditions.append("without its stretch")
    if levels.has_fuzzy_supply(network):
        conditions.append("at the least capacities that it plans for")
    words = within_limits(network)
    if conditions:
        words += " " + " and ".join(conditions)
    return words


def _keeping_sources(network: Network) -> str:
    has_single_sources = np.any(network.nodes["customer"]["single_source"])
    return ", with each customer keeping its source" if has_single_sources else ""


def _describe_reach(result: Answer, network: Network, plan: NetworkPlan, reach: float, outlook: Outlook) -> str:
    """Return the sentences on how far the network can go, and on what that relies."""
    keeping = _keeping_sources(network)
    if (network.low == network.high).all():
        return f"It holds only {rounded_down(reach, 2):.0%} of the way to the least capacity{keeping}."
    most = format_rounded_down(_total_demand(network, reach))
    top = format_rounded(_total_demand(network, 1))
    if reach in result.problem.breakpoints:  # the data jump there, and the true limit is somewhere in the jump
        most = f"at least {most}"
    if "shortage" in plan.costs:
        sentences = [
            f"If all demands rise together, it has a plan for a demand of {most} units, but not for {top}{keeping}.",
            _part_delivered(outlook.delivered_at_max_level),
        ]
    else:
        sentences = [f"If all demands rise together, it can keep up with {most} units, but not with {top}{keeping}."]
    if _has_stretch(plan):
        sentences.append(f"That figure allows it {share_of_stretch(reach)}.")
    if levels.has_fuzzy_supply(network):
        sentences.append(f"That figure is for the capacities and hours of level {rounded_down(reach, 2):g}.")
    return " ".join(sentences)


def _part_delivered(delivered: float | None) -> str:
    if delivered is None:
        return "Some of that demand may go short at its price."
    return (
        f"It can deliver {format_rounded_down(delivered)} units of that demand, and any others go short at their price."
    )


def _served_at_top(plan: NetworkPlan, at_top: NetworkPlan | None) -> str:
    """Return the words after "this network serves". `at_top` is None if its plan for the top was not solved."""
    if at_top is None:
        return "it, but some may go short at its price" if "shortage" in plan.costs else "it all"
    cost = f"at a cost of {format_amount(at_top.cost)}"
    if at_top.shortage:
        return f"all but {format_rounded(at_top.shortage)} units, which go short at their price, {cost}"
    return f"it all, {cost}"


def _offer_safe_plan(network: Network, plan: NetworkPlan, safe: NetworkPlan, cost_if_safe: float | None) -> list[str]:
    """Return how the safe plan differs and what it costs. `cost_if_safe` is its cost at the recommended demand."""
    top = _TopLevel.of(network)
    purpose = "To be safe" if network.level_one_is_high_demand else "To serve that demand"
    cost = f"{format_amount(safe.cost)} {top.after_cost}"
    if cost_if_safe is not None:
        cost = f"{more_or_less(cost_if_safe - plan.cost, plan.cost)} at the recommended demand, and {cost}"
    sentences = [f"{purpose}, take {top.plan}, which {describe_change(plan, safe)}.", f"That costs {cost}."]
    if safe.shortage:
        sentences.append(f"It then leaves {format_rounded(safe.shortage)} units short, at their price.")
    return sentences


def _add_high_forecast(risk: Risk, network: Network, plan: NetworkPlan, delivered: float | None) -> None:
    """Say how the network fares at the high forecast, under a measure whose top lies below that."""
    high = float(network.high.sum())
    risk.sentences.append(f"This measure plans for {format_rounded(_total_demand(network, 1))} units at most.")
    forecast = f"the high forecast of {format_rounded(high)} units"
    if delivered is None:
        risk.warn(f"This network may not be able to serve {forecast}.")
    elif math.isclose(delivered, high, rel_tol=AUDIT_TOLERANCE):
        risk.sentences.append(f"This network can also serve {forecast}.")
    else:
        most = f"it can deliver at most {format_rounded_down(delivered)} of them{_keeping_sources(network)}"
        risk.warn(f"At {forecast}, this network falls short{_conditions_at_top(network, plan)}: {most}.")
