"""A network's answer in plain words: what to do, what that costs and saves, and what the risk is."""

from collections.abc import Iterator

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.model.tolerances import AUDIT, DEFAULT_GAP
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.explained import Insight
from fuzzygen.network.insight.today import Today, facilities_of_today, has_today
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.network import decisions, phrases
from fuzzygen.report.network.phrases import NamedSite, site_in_words, sites_in_words, technology_in_words
from fuzzygen.report.network.plan_tables import COST_TITLES
from fuzzygen.report.network.risk import risk_of
from fuzzygen.support.wording import amount, listing, rough, short


def paragraphs(result: Answer, network: Network, plan: NetworkPlan, insight: Insight) -> tuple[list[str], list[str]]:
    """Returns the paragraphs, and those sentences in them that are warnings."""
    said = [" ".join([*_what_to_do(plan.operation), _what_it_costs(plan)])]
    if insight.today:
        said.append(_against_today(result, plan, insight.today))
    risk = risk_of(result, network, plan, insight.outlook)
    if risk.sentences:
        said.append(" ".join(risk.sentences))
    return said, risk.cautions


def _what_to_do(plan: NetworkSolution) -> Iterator[str]:
    data = plan.instance
    verbs = {verb: list[NamedSite]() for verb in ("Open", "Convert", "Keep", "Close", "Buy from")}
    for sites in data.echelons:
        today = facilities_of_today(data, sites) & has_today(data)
        for facility in plan.open_facilities(sites):
            verb = "Keep" if today[facility] else "Convert" if sites.at_any(today)[sites.node[facility]] else "Open"
            words = f"{short(sites.labels(facility)[0])} to {technology_in_words(sites, facility)}"
            words = words if verb == "Convert" else site_in_words(plan, sites, facility)
            verbs["Buy from" if sites.kind == "supplier" and verb == "Open" else verb].append((sites.kind, words))
    for kind, site, period in decisions.closed(plan):
        when = f" in {decisions.period_name(data.periods.labels[period])}" if period else " at once" * data.is_phased
        verbs["Close"].append((kind, short(site) + when))
    yield from (f"{verb} {sites_in_words(named)}." for verb, named in verbs.items() if named)
    if not any(verbs.values()):
        yield "Open no site."
    if lanes := [
        routes.describe(route).replace(" → ", " to ")
        for routes, route in decisions.chosen_routes(plan)
        if routes.total(plan.flows[routes.leads.kind])[route].any()
    ]:
        yield f"Open the lane{'s' * (len(lanes) > 1)} from {listing(lanes, 6)}."


def _what_it_costs(plan: NetworkPlan) -> str:
    data = plan.operation.instance
    units, low, high = (float(demand.sum()) for demand in (data.demand(plan.level), data.low, data.high))
    if units == high:
        covers = f"all {rough(units)} units of {'high ' if low < high else ''}demand"
    else:
        way = min((units - low) / (high - low), 0.99)
        covers = (
            f"a demand of {rough(units)} units, which is {way:.0%} of the way from the low forecast of {rough(low)} "
            f"to the high one of {rough(high)}"
        )
    if plan.shortage:
        covers = f"{rough(units - plan.shortage)} of {covers.removeprefix('all ')}"
    sentences = [f"This costs {amount(plan.cost)} and covers {covers}."]
    if plan.shortage:
        sentences.append(f"The other {rough(plan.shortage)} go short, at their price.")
    if _uses_stretch(plan.operation):
        sentences.append(f"The plan uses {phrases.share_of_stretch(plan.level)}.")
    return " ".join(sentences)


def _uses_stretch(plan: NetworkSolution) -> bool:
    for sites in plan.instance.echelons:
        usual = plan.instance.capacity_at(sites, 1) + plan.extra[sites.kind]
        if (plan.hours_worked(sites) > usual * (1 + AUDIT))[sites["stretch"] > 0].any():
            return True
    return False


def _falls_short(plan: NetworkPlan, unmet: float) -> str:
    data = plan.operation.instance
    units = rough(float(data.demand(plan.level).sum()))
    sentence = f"Today's network cannot serve this demand{phrases.within_limits(data)}: "
    sentence += f"{rough(unmet)} of {units} units go unmet"
    sentence += ", besides any that go short at their price." if "shortage" in plan.costs else "."
    unmarked = [sites.kind for sites in data.echelons if len(sites) and not facilities_of_today(data, sites).any()]
    return f"{sentence} No {listing(unmarked, last='or')} is marked as running today." if unmarked else sentence


def _against_today(result: Answer, plan: NetworkPlan, today: Today) -> str:
    if today.plan is None:
        if today.unmet:
            return _falls_short(plan, today.unmet)
        if today.is_proved:
            return "Today's network cannot be priced: whatever it serves, it breaks some rule, such as a minimum."
        return "Today's network could not be priced in the time."
    saving = today.plan.cost - plan.cost
    flows = "its best flows" if today.is_proved else "the best flows found"
    sentence = f"Today's network would cost {amount(today.plan.cost)} for the same demand, with {flows}"
    if abs(saving) <= DEFAULT_GAP * plan.cost:
        return f"{sentence}, so the plan saves nothing."
    if saving < 0:
        is_explained = bool(result.goals) or today.plan.cost < plan.bound
        reason = "as it must keep to statuses, limits or goals" if is_explained else "and is not proved to be the best"
        return f"{sentence}. The plan costs {phrases.more_or_less(-saving, today.plan.cost)}, {reason}."
    savings = {kind: cost - plan.costs.get(kind, 0) for kind, cost in today.plan.costs.items()}
    largest = COST_TITLES[max(savings, key=savings.__getitem__)]
    return f'{sentence}. The plan saves {rough(saving)} ({saving / today.plan.cost:.1%}), the most under "{largest}".'
