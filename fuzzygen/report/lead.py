"""A network's answer in plain words: what to do, what that costs and saves, and what the risk is."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fuzzygen.fuzzy.answer import Answer
from fuzzygen.model.tolerances import DEFAULT_GAP, MIP_FEASIBILITY
from fuzzygen.network.insight.gather import Insight
from fuzzygen.network.insight.today import Today, facilities_of_today, has_today
from fuzzygen.network.members import Facilities
from fuzzygen.network.operation import Operation
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report import decisions
from fuzzygen.report.network_tables import COST_TITLES
from fuzzygen.support.wording import amount, listing, rough, rounded_down, short

_MOST_NAMED = 8
_Named = tuple[str, str]  # a kind of site, and one of them in words


def paragraphs(result: Answer, plan: NetworkPlan, insight: Insight) -> tuple[list[str], list[str]]:
    """And those sentences in them that are warnings."""
    first = " ".join([*_what_to_do(plan.operation), _what_it_costs(result, plan)])
    against = [_against_today(plan, insight.today)] if insight.today else []
    risk, is_short = _risk(result, plan, insight)
    return [first, *against, *([" ".join(risk)] if risk else [])], risk[:1] if is_short else []


def _technology(sites: Facilities, facility: int) -> str:
    label = short(sites.labels(facility)[1] or "")
    return f"technology {label}" if label and (len(label) < 3 or label[0].isdigit()) else label


def site_in_words(plan: Operation, sites: Facilities, facility: int) -> str:
    site, technology = short(sites.labels(facility)[0]), _technology(sites, facility)
    is_code = technology.startswith("technology ")
    notes = ", ".join(filter(None, ["" if is_code else technology, decisions.when(plan, sites, facility).strip()]))
    return site + f" with {technology}" * is_code + f" ({notes})" * bool(notes)


def _sites(named: Sequence[_Named]) -> str:
    kinds = {kind: [name for own, name in named if own == kind] for kind, _ in named}
    parts = [f"{kind}{'s' * (len(names) > 1)} {listing(names, _MOST_NAMED)}" for kind, names in kinds.items()]
    return "; ".join(parts) if len(parts) > 2 else ", and ".join(parts)


def _all_open(plan: Operation) -> list[_Named]:
    return [(s.kind, site_in_words(plan, s, one)) for s in plan.instance.echelons for one in plan.open_facilities(s)]


def change(before: NetworkPlan, after: NetworkPlan) -> str:
    was, now = _all_open(before.operation), _all_open(after.operation)
    added, dropped = [site for site in now if site not in was], [site for site in was if site not in now]
    if added and dropped:
        return f"has {_sites(added)}, in place of {_sites(dropped)}"
    return (
        f"also opens {_sites(added)}"
        if added
        else f"does without {_sites(dropped)}"
        if dropped
        else "has the same sites"
    )


def _what_to_do(plan: Operation) -> Iterator[str]:
    data, verbs = plan.instance, {verb: list[_Named]() for verb in ("Open", "Convert", "Keep", "Close", "Buy from")}
    for sites in data.echelons:
        today = facilities_of_today(data, sites) & has_today(data)
        for facility in plan.open_facilities(sites):
            verb = "Keep" if today[facility] else "Convert" if sites.at_any(today)[sites.node[facility]] else "Open"
            words = f"{short(sites.labels(facility)[0])} to {_technology(sites, facility)}"
            words = words if verb == "Convert" else site_in_words(plan, sites, facility)
            verbs["Buy from" if sites.kind == "supplier" and verb == "Open" else verb].append((sites.kind, words))
    for kind, site, period in decisions.closed(plan):
        when = f" in {decisions.period_name(data.periods.labels[period])}" if period else " at once" * data.is_phased
        verbs["Close"].append((kind, short(site) + when))
    yield from (f"{verb} {_sites(named)}." for verb, named in verbs.items() if named)
    if not any(verbs.values()):
        yield "Open no site."
    if lanes := [
        routes.describe(route).replace(" → ", " to ")
        for routes, route in decisions.chosen_routes(plan)
        if routes.total(plan.flows[routes.leads.kind])[route].any()
    ]:
        yield f"Open the lane{'s' * (len(lanes) > 1)} from {listing(lanes, 6)}."


def _what_it_costs(result: Answer, plan: NetworkPlan) -> str:
    data = plan.operation.instance
    units, low, high = (float(demand.sum()) for demand in (data.demand(plan.level), data.low, data.high))
    if units == high:
        covers = f"all {rough(units)} units of {'high ' if low < high else ''}demand"
        is_stretched = low == high and plan.level < 1 and not result.problem.has_fuzzy_figures and not result.goals
        is_stretched &= any(sites["stretch"].any() for sites in data.echelons)
        covers += f", using up to {1 - plan.level:.0%} of the stretch" * is_stretched
    else:
        way = min((units - low) / (high - low), 0.99)
        covers = (
            f"a demand of {rough(units)} units, which is {way:.0%} of the way from the low forecast of {rough(low)} "
            f"to the high one of {rough(high)}"
        )
    if plan.shortage:
        covers = f"{rough(units - plan.shortage)} of {covers.removeprefix('all ')}"
    unmet = f" The other {rough(plan.shortage)} go short, at their price." if plan.shortage else ""
    return f"This costs {amount(plan.cost)} and covers {covers}.{unmet}"


def _more(difference: float, base: float) -> str:
    if abs(difference) <= DEFAULT_GAP * abs(base):
        return "the same"
    share = f" ({abs(difference) / base:.{1 if abs(difference) > 0.001 * base else 3}%})" if base else ""
    return f"{rough(abs(difference))}{share} {'more' if difference > 0 else 'less'}"


def _falls_short(plan: NetworkPlan, unmet: float) -> str:
    data = plan.operation.instance
    limits = [name for name in ("max_co2", "service_share") if 0 < data.settings[name] < math.inf]
    within, units = f" within {listing(limits)}" * bool(limits), rough(float(data.demand(plan.level).sum()))
    unmarked = [sites.kind for sites in data.echelons if len(sites) and not facilities_of_today(data, sites).any()]
    note = f" No {listing(unmarked, last='or')} is marked as running today." * bool(unmarked)
    return f"Today's network cannot serve this demand{within}: {rough(unmet)} of {units} units go unmet.{note}"


def _against_today(plan: NetworkPlan, today: Today) -> str:
    if today.plan is None:
        if today.unmet:
            return _falls_short(plan, today.unmet)
        if today.is_proved:
            return "Today's network cannot be priced: it breaks a minimum, or a limit on service or emissions."
        return "Today's network could not be priced in the time."
    saving, flows = today.plan.cost - plan.cost, "its best flows" if today.is_proved else "the best flows found"
    sentence = f"Today's network would cost {amount(today.plan.cost)} for the same demand, with {flows}"
    if abs(saving) <= DEFAULT_GAP * plan.cost:
        return f"{sentence}, so the plan saves nothing."
    if saving < 0:
        more = _more(-saving, today.plan.cost)
        return f"{sentence}. The plan costs {more}, as it must keep to statuses, limits or goals."
    savings = {kind: cost - plan.costs.get(kind, 0) for kind, cost in today.plan.costs.items()}
    largest = COST_TITLES[max(savings, key=savings.__getitem__)]
    return f'{sentence}. The plan saves {rough(saving)} ({saving / today.plan.cost:.1%}), the most under "{largest}".'


def _risk(result: Answer, plan: NetworkPlan, insight: Insight) -> tuple[list[str], bool]:
    """Sentences, and whether the first says that the network falls short."""
    data, safe, reach, at_high = (
        plan.operation.instance,
        result.plans["z_plus"],
        result.compromise_reach,
        insight.at_high,
    )
    low, top, high = (float(demand.sum()) for demand in (data.low, data.demand(1), data.high))
    if reach is None or plan.level == 1:
        return [], False
    condition, other, then = "If demand comes in high", "the plan for high demand", "if demand is high"
    if low == high:
        condition, other, then = "At the worst", "the plan for the worst case", "at the worst"
    elif top < high:
        condition, then = f"If demand rises to {rough(top)} units", f"at {rough(top)} units"
    if is_short := reach <= 1 - MIP_FEASIBILITY:
        said = [f"{condition}, this network falls short: it {_limit(result, plan, reach)}."]
    elif at_high:
        served = (
            f"all but {rough(at_high.shortage)} units, which go short at their price,"
            if at_high.shortage
            else "it all,"
        )
        said = [f"{condition}, this network serves {served} at a cost of {amount(at_high.cost)}."]
    else:
        served = "it, but some may go short at its price" if "shortage" in plan.costs else "it all"
        said = [f"{condition}, this network serves {served}."]
    if (
        isinstance(safe, NetworkPlan)
        and not result.goals
        and (is_short or (at_high and at_high.shortage > safe.shortage))
    ):
        said.append(f"To be safe, take {other}, which {change(plan, safe)}.")
        premium = (
            insight.cost_if_safe and f"{_more(insight.cost_if_safe - plan.cost, plan.cost)} at the demand above, and "
        )
        said.append(f"That costs {premium or ''}{amount(safe.cost)} {then}.")
    if top < high:
        said.append(
            f"That is the most that this measure plans for: it may not serve the high forecast of {rough(high)}."
        )
    return said, is_short


def _limit(result: Answer, plan: NetworkPlan, reach: float) -> str:
    data = plan.operation.instance
    keeping = ", with each customer keeping its source" * bool(np.any(data.nodes["customer"]["single_source"]))
    if (data.low == data.high).all():
        return f"holds only {rounded_down(reach, 2):.0%} of the way to the least capacity{keeping}"
    most, top = (float(data.demand(level).sum()) for level in (reach, 1))
    most = math.floor(round(most, 3)) if most >= 1000 else most
    # Where the data jump, the true limit is somewhere in the jump.
    at_least = "at least " * (reach in result.problem.bends)
    return f"can keep up with {at_least}{rough(most)} units, but not with {rough(top)}{keeping}"
