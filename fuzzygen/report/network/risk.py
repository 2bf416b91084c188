"""In plain words: what happens to the recommended network if demand comes in higher than it plans for."""

import math
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.model.tolerances import AUDIT
from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.headroom import Headroom
from fuzzygen.network.insight.outlook import Outlook
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.network.phrases import change, more_or_less, share_of_stretch, within_limits
from fuzzygen.support.wording import amount, rough, rough_below, rounded_down


@dataclass
class Risk:
    """Sentences, and those of them that are warnings too."""

    sentences: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        self.sentences.append(sentence)
        self.cautions.append(sentence)


@dataclass(frozen=True)
class _TopLevel:
    """What level 1 is called: as a condition, as a plan, and after a cost."""

    condition: str
    plan: str
    after_cost: str

    @classmethod
    def of(cls, network: Network) -> "_TopLevel":
        if (network.low == network.high).all():
            return cls("At the worst", "the plan for the worst case", "at the worst")
        if not network.plans_for_high:
            units = rough(float(network.demand(1).sum()))
            return cls(f"If demand rises to {units} units", "the plan for high demand", f"at {units} units")
        return cls("If demand comes in high", "the plan for high demand", "if demand is high")


def risk_of(result: Answer, network: Network, plan: NetworkPlan, outlook: Outlook) -> Risk:
    """`network` is the data as given, with its fuzzy figures."""
    risk = Risk()
    reach = result.compromise_reach
    if reach is not None and plan.level < 1:
        top = _TopLevel.of(network)
        falls_short = not Headroom(reach).has_full_reach
        if falls_short:
            limit = _limit(result, network, plan, reach, outlook)
            risk.warn(f"{top.condition}, this network falls short{_at_strictest(network, plan)}. {limit}")
        else:
            risk.sentences.append(f"{top.condition}, this network serves {_served_at_top(plan, outlook.at_top)}.")
        safe = result.plans["z_plus"]
        if isinstance(safe, NetworkPlan) and not result.goals:
            leaves_more_short = outlook.at_top and outlook.at_top.shortage > safe.shortage * (1 + AUDIT)
            if falls_short or leaves_more_short:
                risk.sentences += _remedy(network, plan, safe, outlook.cost_if_safe)
    if not network.plans_for_high:
        _add_high_forecast(risk, network, plan, outlook.delivered_at_high)
    return risk


def _has_stretch(plan: NetworkPlan) -> bool:
    operation = plan.operation
    return any(sites["stretch"][operation.opened[sites.kind]].any() for sites in operation.instance.echelons)


def _at_strictest(network: Network, plan: NetworkPlan) -> str:
    """What a claim about level 1 takes for granted."""
    conditions = ["without its stretch"] if _has_stretch(plan) else []
    if levels.has_fuzzy_supply(network):
        conditions.append("at the least capacities that it plans for")
    return within_limits(network) + (" " + " and ".join(conditions) if conditions else "")


def _keeping_sources(network: Network) -> str:
    return ", with each customer keeping its source" if np.any(network.nodes["customer"]["single_source"]) else ""


def _limit(result: Answer, network: Network, plan: NetworkPlan, reach: float, outlook: Outlook) -> str:
    """How far the network can go, and what that relies on."""
    keeping = _keeping_sources(network)
    if (network.low == network.high).all():
        return f"It holds only {rounded_down(reach, 2):.0%} of the way to the least capacity{keeping}."
    most = rough_below(float(network.demand(reach).sum()))
    top = rough(float(network.demand(1).sum()))
    if reach in result.problem.bends:  # the data jump there, and the true limit is somewhere in the jump
        most = f"at least {most}"
    if "shortage" in plan.costs:
        sentences = [
            f"If all demands rise together, it has a plan for a demand of {most} units, but not for {top}{keeping}.",
            _part_delivered(outlook.delivered_at_reach),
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
    return f"It can deliver {rough_below(delivered)} units of that demand, and any others go short at their price."


def _served_at_top(plan: NetworkPlan, at_top: NetworkPlan | None) -> str:
    if at_top is None:
        return "it, but some may go short at its price" if "shortage" in plan.costs else "it all"
    cost = f"at a cost of {amount(at_top.cost)}"
    if at_top.shortage:
        return f"all but {rough(at_top.shortage)} units, which go short at their price, {cost}"
    return f"it all, {cost}"


def _remedy(network: Network, plan: NetworkPlan, safe: NetworkPlan, cost_if_safe: float | None) -> list[str]:
    top = _TopLevel.of(network)
    purpose = "To be safe" if network.plans_for_high else "To serve that demand"
    cost = f"{amount(safe.cost)} {top.after_cost}"
    if cost_if_safe is not None:
        cost = f"{more_or_less(cost_if_safe - plan.cost, plan.cost)} at the recommended demand, and {cost}"
    sentences = [f"{purpose}, take {top.plan}, which {change(plan, safe)}.", f"That costs {cost}."]
    if safe.shortage:
        sentences.append(f"It then leaves {rough(safe.shortage)} units short, at their price.")
    return sentences


def _add_high_forecast(risk: Risk, network: Network, plan: NetworkPlan, delivered: float | None) -> None:
    high = float(network.high.sum())
    risk.sentences.append(f"This measure plans for {rough(float(network.demand(1).sum()))} units at most.")
    forecast = f"the high forecast of {rough(high)} units"
    if delivered is None:
        risk.warn(f"This network may not be able to serve {forecast}.")
    elif math.isclose(delivered, high, rel_tol=AUDIT):
        risk.sentences.append(f"This network can also serve {forecast}.")
    else:
        most = f"it can deliver at most {rough_below(delivered)} of them{_keeping_sources(network)}"
        risk.warn(f"At {forecast}, this network falls short{_at_strictest(network, plan)}: {most}.")
