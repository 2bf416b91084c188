"""A network's answer in plain words: what to do, what that costs and saves, and what the risk is.

Every kind of sentence here and in `risk.py` has a check in `tests/claims.py`, which recomputes it from the data.
"""

from typing import NamedTuple

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.model.tolerances import AUDIT_TOLERANCE, DEFAULT_GAP
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.insight.explained import Insight
from fuzzygen.network.insight.today import TodayResult, facilities_of_today, has_today
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.network import decisions, phrases
from fuzzygen.report.network.phrases import SitePhrase
from fuzzygen.report.network.plan_tables import COST_TITLES
from fuzzygen.report.network.risk import risk_of
from fuzzygen.support.arrays import Bools
from fuzzygen.support.wording import format_amount, format_list, format_rounded, shortened_label

_VERBS = ("Open", "Convert", "Keep", "Close", "Buy from")  # in the order of their sentences
_MOST_LANES_NAMED = 6
_NEARLY_ALL = 0.99  # a demand below the high forecast must not read as 100% of the way to it


class Lead(NamedTuple):
    """The paragraphs at the top of a report, and those sentences in them that are also warnings."""

    paragraphs: list[str]
    cautions: list[str]


def network_lead(result: Answer, network: Network, plan: NetworkPlan, insight: Insight) -> Lead:
    """Return up to three paragraphs on the recommended plan: the decision, the saving against today, and the risk."""
    solution = plan.operation
    decision = [*_site_sentences(solution), *_lane_sentences(solution), *_cost_sentences(plan)]
    paragraphs = [" ".join(decision)]
    if insight.today:
        paragraphs.append(_against_today(result, plan, insight.today))
    risk = risk_of(result, network, plan, insight.outlook)
    if risk.sentences:
        paragraphs.append(" ".join(risk.sentences))
    return Lead(paragraphs, risk.cautions)


def _site_sentences(solution: NetworkSolution) -> list[str]:
    """Return an instruction for each verb that applies to some site, such as "Open plant Leeds."."""
    network = solution.instance
    by_verb: dict[str, list[SitePhrase]] = {verb: [] for verb in _VERBS}
    for sites in network.echelons:
        runs_today = facilities_of_today(network, sites) & has_today(network)
        for facility in solution.open_facilities(sites):
            verb = _verb_for(sites, facility, runs_today)
            if verb == "Convert":
                site, _ = sites.labels(facility)
                words = f"{shortened_label(site)} to {phrases.technology_in_words(sites, facility)}"
            else:
                words = phrases.site_in_words(solution, sites, facility)
            by_verb[verb].append(SitePhrase(sites.kind, words))
    for closure in decisions.closures(solution):
        by_verb["Close"].append(
            SitePhrase(closure.kind, shortened_label(closure.site) + _closing_time(network, closure.period))
        )
    sentences = [f"{verb} {phrases.sites_in_words(sites)}." for verb, sites in by_verb.items() if sites]
    return sentences or ["Open no site."]


def _verb_for(sites: Facilities, facility: int, runs_today: Bools) -> str:
    """Return what to do about a facility that is open in the plan. `runs_today` has a flag for each facility."""
    if runs_today[facility]:
        return "Keep"
    site_runs_today = sites.any_by_node(runs_today)[sites.node[facility]]
    if site_runs_today:
        return "Convert"
    return "Buy from" if sites.kind == "supplier" else "Open"


def _closing_time(network: Network, period: int) -> str:
    if period > 0:
        return f" in {phrases.period_name(network.periods.labels[period])}"
    return " at once" if network.is_phased else ""


def _lane_sentences(solution: NetworkSolution) -> list[str]:
    """Return the instruction to open lanes, if the plan uses any that it had to choose."""
    lanes = []
    for routes, route in decisions.chosen_routes(solution):
        carried = routes.sum_by_route(solution.flows[routes.representatives.kind])[route]
        if carried.any():
            lanes.append(routes.describe(route).replace(" → ", " to "))
    if not lanes:
        return []
    noun = "lanes" if len(lanes) > 1 else "lane"
    return [f"Open the {noun} from {format_list(lanes, _MOST_LANES_NAMED)}."]


def _cost_sentences(plan: NetworkPlan) -> list[str]:
    sentences = [f"This costs {format_amount(plan.cost)} and covers {_demand_covered(plan)}."]
    if plan.shortage:
        sentences.append(f"The other {format_rounded(plan.shortage)} go short, at their price.")
    if _uses_stretch(plan.operation):
        sentences.append(f"The plan uses {phrases.share_of_stretch(plan.level)}.")
    return sentences


def _demand_covered(plan: NetworkPlan) -> str:
    """Return how many units the plan delivers, and where its demand lies between the two forecasts."""
    network = plan.operation.instance
    units = float(network.demand(plan.level).sum())
    low = float(network.low.sum())
    high = float(network.high.sum())
    part_delivered = f"{format_rounded(units - plan.shortage)} of"
    if units == high:
        demand = f"{format_rounded(units)} units of {'high demand' if low < high else 'demand'}"
        return f"{part_delivered} {demand}" if plan.shortage else f"all {demand}"
    share = min((units - low) / (high - low), _NEARLY_ALL)
    demand = (
        f"a demand of {format_rounded(units)} units, which is {share:.0%} of the way "
        f"from the low forecast of {format_rounded(low)} to the high one of {format_rounded(high)}"
    )
    return f"{part_delivered} {demand}" if plan.shortage else demand


def _uses_stretch(solution: NetworkSolution) -> bool:
    """Return whether any facility that may stretch works beyond its capacity and the hours that it buys."""
    network = solution.instance
    for sites in network.echelons:
        without_stretch = network.capacity_at(sites, 1) + solution.extra[sites.kind]
        is_beyond = solution.hours_worked(sites) > without_stretch * (1 + AUDIT_TOLERANCE)
        if is_beyond[sites["stretch"] > 0].any():
            return True
    return False


def _against_today(result: Answer, plan: NetworkPlan, today: TodayResult) -> str:
    """Return the paragraph that compares the plan with today's network, at the same demand."""
    if today.plan is None:
        return _why_today_has_no_cost(plan, today)
    flows = "its best flows" if today.is_proved else "the best flows found"
    cost_of_today = f"Today's network would cost {format_amount(today.plan.cost)} for the same demand, with {flows}"
    saving = today.plan.cost - plan.cost
    if abs(saving) <= DEFAULT_GAP * plan.cost:
        return f"{cost_of_today}, so the plan saves nothing."
    if saving < 0:
        # A cost below the plan's bound shows that today's network breaks some limit that the plan must keep.
        is_explained = bool(result.goals) or today.plan.cost < plan.bound
        reason = "as it must keep to statuses, limits or goals" if is_explained else "and is not proved to be the best"
        return f"{cost_of_today}. The plan costs {phrases.more_or_less(-saving, today.plan.cost)}, {reason}."
    savings = {kind: cost - plan.costs.get(kind, 0) for kind, cost in today.plan.costs.items()}
    largest = max(savings, key=lambda kind: savings[kind])
    share = saving / today.plan.cost
    saved = f"{format_rounded(saving)} ({share:.1%})"
    return f'{cost_of_today}. The plan saves {saved}, the most under "{COST_TITLES[largest]}".'


def _why_today_has_no_cost(plan: NetworkPlan, today: TodayResult) -> str:
    if today.unmet:
        return _today_falls_short(plan, today.unmet)
    if today.is_proved:
        return "Today's network cannot be priced: whatever it serves, it breaks some rule, such as a minimum."
    return "Today's network could not be priced in the time."


def _today_falls_short(plan: NetworkPlan, unmet: float) -> str:
    network = plan.operation.instance
    units = float(network.demand(plan.level).sum())
    shortfall = f"{format_rounded(unmet)} of {format_rounded(units)} units go unmet"
    if "shortage" in plan.costs:
        shortfall += ", besides any that go short at their price"
    paragraph = f"Today's network cannot serve this demand{phrases.within_limits(network)}: {shortfall}."
    # The user may have marked the sites of one kind and forgotten those of another.
    unmarked = [
        sites.kind for sites in network.echelons if len(sites) and not facilities_of_today(network, sites).any()
    ]
    if unmarked:
        paragraph += f" No {format_list(unmarked, last='or')} is marked as running today."
    return paragraph
