"""Every kind of sentence in the report of `run` on a network, with a check that recomputes it from the data.

A new sentence in the report needs a function here with `@claim`, and an example in `report/test_claims.py`.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pytest
from recomputing import ReferenceNetwork, demand_at, hours_worked

NUMBER = r"([\d,.]+(?:e[-+]\d+)?)"
CLAIMS = {}
"""The pattern and the check of each claim, by its name."""
_STEP = 2e-3  # of the level, to one side of a limit


def claim(pattern):
    """Register a check. It gets the facts and the pattern's groups, in which `#` stands for a number."""

    def register(check):
        CLAIMS[check.__name__] = re.compile(pattern.replace("#", NUMBER)), check
        return check

    return register


def check_sentence(facts, sentence):
    """Check a sentence, and return the name of its claim. A sentence that is no known claim is a failure."""
    for name, (pattern, check) in CLAIMS.items():
        match = pattern.fullmatch(sentence)
        if match:
            check(facts, *match.groups())
            return name
    raise AssertionError(f"No check knows this sentence: {sentence}")


def as_printed(text, share=2e-6):
    """Return a printed number as one that equals anything within its last digit, plus a share of itself."""
    figure = float(text.replace(",", ""))
    last_digit = 0.01 if figure >= 100 else 1e-5 * figure
    if figure >= 1000 and "." not in text:
        last_digit = 1
    return pytest.approx(figure, abs=last_digit + share * figure + 1e-9)


def just_below(level):
    """Return a level a little lower. A plan may sit exactly at its network's limit, where rounding decides."""
    return max(level - 1e-8, 0)


@dataclass
class Facts:
    """A run's result, and what the reference model says of the same data."""

    result: object

    @property
    def network(self):
        return self.result.problem.instance

    @property
    def plan(self):
        """The recommended plan."""
        return self.result.plans["compromise"]

    @property
    def safe(self):
        """The plan for high demand."""
        return self.result.plans["z_plus"]

    @property
    def free(self):
        """The network with all its choices open."""
        return ReferenceNetwork(self.network)

    @property
    def held(self):
        """The network with the recommended plan's choices fixed."""
        return self.free.holding(self.plan)

    def units(self, level):
        return demand_at(self.network, level).sum()

    @cached_property
    def sites_today(self):
        """Facility × period for each kind of site. The tests mark one technology of each site of today."""
        periods = len(self.network.periods)
        return {sites.kind: np.tile(sites["today"][:, None] > 0, periods) for sites in self.network.echelons}

    @cached_property
    def today(self):
        """The network with today's sites fixed, and with no limit on how many sites are open."""
        network = self.network.with_settings(max_suppliers=math.inf, max_plants=math.inf, max_warehouses=math.inf)
        groups = network.nodes["group"]
        network = network.with_values(groups, min=np.zeros(len(groups)), max=np.full(len(groups), 99.0))
        return ReferenceNetwork(network).with_sites(self.sites_today)

    @cached_property
    def cost_today(self):
        return self.today.cost(self.plan.level)

    def assert_is_the_reach(self, units):
        """Check that the recommended network has a plan for up to so many units, and for no more."""
        reach = self.result.compromise_reach
        assert self.units(reach) == as_printed(units)
        assert self.held.cost(max(reach - _STEP, 0)) < math.inf
        assert self.held.cost(min(reach + _STEP, 1)) == math.inf


def names_in(words):
    return set(re.findall(r"\b[SPW]\d\b", words))


class Opening(NamedTuple):
    """The technology with which a site is open, and whether it runs in each period."""

    technology: str | None
    running: tuple[bool, ...]


def open_sites(network, running):
    """Return how each open site is open, by its name."""
    sites = {}
    for echelon in network.echelons:
        for facility in np.flatnonzero(running[echelon.kind].any(axis=1)):
            name, technology = echelon.labels(facility)
            sites[name] = Opening(technology, tuple(running[echelon.kind][facility]))
    return sites


def assert_is_the_change(network, before, after, words):
    """Check that the words name exactly the sites by which the second plan differs from the first."""
    old = open_sites(network, before.operation.running)
    new = open_sites(network, after.operation.running)
    match = re.fullmatch(r"(?:(?:has|also opens) (.*?))?(?:(?:, in place of|does without) (.*))?", words)
    added, dropped = match.groups("")
    assert names_in(added) == {name for name in new if new[name] != old.get(name)}
    assert names_in(dropped) == {name for name in old if old[name] != new.get(name)}


@claim(r"(Open|Buy from|Keep|Convert|Close) ((?:supplier|plant|warehouse).*)\.")
def what_to_do(facts, verb, words):
    today = open_sites(facts.network, facts.sites_today)
    planned = open_sites(facts.network, facts.plan.operation.running)
    new = planned.keys() - today.keys()
    staying = planned.keys() & today.keys()
    expected = {
        "Open": {name for name in new if not name.startswith("S")},
        "Buy from": {name for name in new if name.startswith("S")},
        "Keep": {name for name in staying if planned[name].technology == today[name].technology},
        "Convert": {name for name in staying if planned[name].technology != today[name].technology},
        "Close": {name for name in today if name not in planned or not all(planned[name].running)},
    }
    assert names_in(words) == expected[verb]


@claim(r"Open no site\.")
def no_site(facts):
    assert not open_sites(facts.network, facts.plan.operation.running)


@claim(r"Open the lanes? from (.*)\.")
def lanes_to_open(facts, words):
    in_use = set()
    for lanes in facts.network.lane_groups:
        needs_a_contract = (lanes["fixed_cost"] > 0) | (lanes["minimum"] > 0)
        for lane in np.flatnonzero(needs_a_contract & facts.plan.operation.flows[lanes.kind].any(axis=1)):
            origin, _ = facts.network.origins(lanes).labels(lanes.facility[lane])
            in_use.add((origin, facts.network.destinations(lanes).axis.labels[lanes.destination[lane]]))
    named = set(re.findall(r"(\w\d)(?: \(\w\))? to (\w\d)", words))
    assert named
    assert named <= in_use


@claim(
    r"This costs # and covers (?:# of )?a demand of # units, "
    r"which is #% of the way from the low forecast of # to the high one of #\."
)
def cost_and_demand(facts, cost, covered, units, way, low, high):
    level = facts.plan.level
    assert facts.held.cost(just_below(level)) == as_printed(cost)
    assert facts.units(level) == as_printed(units)
    assert facts.units(level) - facts.plan.operation.shortage.sum() == as_printed(covered or units)
    assert facts.network.low.sum() == as_printed(low)
    assert facts.network.high.sum() == as_printed(high)
    share = (facts.units(level) - facts.network.low.sum()) / (facts.network.high - facts.network.low).sum()
    assert 100 * share == pytest.approx(float(way), abs=1)


@claim(r"This costs # and covers (?:all|# of) # units of (?:high )?demand\.")
def cost_of_all_demand(facts, cost, covered, units):
    assert facts.held.cost(facts.plan.level) == as_printed(cost)
    assert facts.network.high.sum() == as_printed(units)
    assert np.minimum(facts.plan.operation.served, facts.network.high).sum() == as_printed(covered or units)


@claim(r"The other # go short, at their price\.")
def units_short(facts, units):
    missing = np.maximum(demand_at(facts.network, facts.plan.level) - facts.plan.operation.served, 0)
    assert missing.sum() == as_printed(units)


@claim(r"The plan uses up to #% of the stretch\.")
def stretch_in_the_plan(facts, percent):
    shares = []
    for sites in facts.plan.operation.instance.echelons:
        beyond = hours_worked(facts.plan, sites) - sites.capacity - facts.plan.operation.extra[sites.kind]
        has_stretch = sites["stretch"] > 0
        shares += (beyond[has_stretch] / sites["stretch"][has_stretch, None]).ravel().tolist()
    assert 0 < 100 * max(shares) <= float(percent) + 1e-3


@claim(r"Today's network would cost # for the same demand, with its best flows(, so the plan saves nothing)?\.")
def cost_of_today(facts, cost, saves_nothing):
    assert facts.cost_today == as_printed(cost)
    assert bool(saves_nothing) == math.isclose(facts.cost_today, facts.plan.cost, rel_tol=1e-6)


@claim(r'The plan saves # \(#%\), the most under "(.*)"\.')
def saving(facts, saved, percent, _):
    difference = facts.cost_today - facts.plan.cost
    assert difference == as_printed(saved, 2e-6 * facts.cost_today / difference)
    assert 100 * difference / facts.cost_today == pytest.approx(float(percent), abs=0.051)


@claim(r"The plan costs # \(#%\) more, as it must keep to statuses, limits or goals\.")
def dearer_than_today(facts, more, _):
    difference = facts.plan.cost - facts.cost_today
    assert difference == as_printed(more, 2e-6 * facts.cost_today / difference)
    assert facts.free.with_sites(facts.sites_today).cost(facts.plan.level) == math.inf


@claim(
    r"Today's network cannot serve this demand.*: "
    r"# of # units go unmet(?:, besides any that go short at their price)?\."
)
def today_falls_short(facts, unmet, units):
    assert facts.cost_today == math.inf
    assert facts.today.unmet(facts.plan.level, counts_shortage=False) == as_printed(unmet, 1e-4)
    assert facts.units(facts.plan.level) == as_printed(units)


@claim(r"No (.*) is marked as running today\.")
def none_marked_today(facts, kinds):
    assert not any(facts.sites_today[kind].any() for kind in re.split(", | or ", kinds))


@claim(r"Today's network cannot be priced: whatever it serves, it breaks some rule, such as a minimum\.")
def today_breaks_a_rule(facts):
    assert facts.today.unmet(facts.plan.level) == math.inf


_AT_THE_TOP = r"(?:If demand comes in high|At the worst|If demand rises to # units), this network "


def assert_is_the_top(facts, units):
    """Check the demand at level 1. If the sentence gives no units, it must be the high forecast."""
    expected = as_printed(units) if units else pytest.approx(facts.network.high.sum())
    assert facts.units(1) == expected


@claim(_AT_THE_TOP + r"serves (?:it all|all but # units, which go short at their price), at a cost of #\.")
def serves_the_top(facts, units, short, cost):
    assert_is_the_top(facts, units)
    assert facts.held.cost(1) == as_printed(cost)
    missing = np.maximum(
        demand_at(facts.network, 1) - facts.result.insight.outlook.plan_at_level_one.operation.served, 0
    )
    expected = as_printed(short) if short else pytest.approx(0, abs=1e-7 * facts.units(1))
    assert missing.sum() == expected


@claim(_AT_THE_TOP + r"serves (it all|it, but some may go short at its price)\.")
def serves_the_top_at_some_cost(facts, units, how):
    assert_is_the_top(facts, units)
    assert facts.held.cost(1) < math.inf
    if how == "it all":
        assert facts.held.unmet(1) <= 1e-6 * facts.units(1)


@claim(_AT_THE_TOP + r"falls short(.*)\.")
def falls_short(facts, units, conditions):
    assert_is_the_top(facts, units)
    assert facts.held.cost(1) == math.inf
    running = facts.plan.operation.running
    has_stretch = any(sites["stretch"][running[sites.kind].any(axis=1)].any() for sites in facts.network.echelons)
    assert ("without its stretch" in conditions) == has_stretch


_KEEPING = r"(, with each customer keeping its source)?"


@claim(rf"If all demands rise together, it can keep up with (?:at least )?# units, but not with #{_KEEPING}\.")
def keeps_up_with(facts, units, top, keeping):
    facts.assert_is_the_reach(units)
    assert_is_the_top(facts, top)
    assert facts.held.unmet(facts.result.compromise_reach) <= 1e-6 * facts.units(1)
    assert bool(keeping) == facts.network.nodes["customer"]["single_source"].any()


@claim(rf"If all demands rise together, it has a plan for a demand of (?:at least )?# units, but not for #{_KEEPING}\.")
def has_a_plan_for(facts, units, top, _):
    facts.assert_is_the_reach(units)
    assert_is_the_top(facts, top)


@claim(r"It can deliver # units of that demand, and any others go short at their price\.")
def delivers_at_its_reach(facts, units):
    reach = facts.result.compromise_reach
    assert facts.units(reach) - facts.held.unmet(reach) == as_printed(units)


@claim(r"Some of that demand may go short at its price\.")
def may_go_short_at_its_reach(facts):
    assert facts.held.unmet(facts.result.compromise_reach) > 0


@claim(r"It holds only #% of the way to the least capacity.*\.")
def holds_part_of_the_way(facts, percent):
    assert facts.held.cost(float(percent) / 100 - 1e-7) < math.inf
    assert facts.held.cost(float(percent) / 100 + 0.01) == math.inf


@claim(r"That figure allows it up to #% of the stretch\.")
def stretch_at_its_reach(facts, percent):
    assert float(percent) - 1 <= 100 * (1 - facts.result.compromise_reach) <= float(percent) + 1e-2


@claim(r"That figure is for the capacities and hours of level #\.")
def capacities_at_its_reach(facts, level):
    assert float(level) == pytest.approx(facts.result.compromise_reach, abs=0.01)


@claim(r"To (?:be safe|serve that demand), take the plan for (?:high demand|the worst case), which (.*)\.")
def the_safe_plan(facts, change):
    assert facts.free.holding(facts.safe).cost(1) < math.inf
    assert_is_the_change(facts.network, facts.plan, facts.safe, change)


@claim(
    r"That costs (?:(?:the same|# \(#%\) (more|less)) at the recommended demand, and )?# (?:if demand is high|at .*)\."
)
def price_of_safety(facts, difference, percent, direction, cost):
    safe = facts.free.holding(facts.safe)
    assert safe.cost(1) == as_printed(cost)
    if difference:
        more = safe.cost(facts.plan.level) - facts.plan.cost
        assert direction == "more"
        assert more == as_printed(difference, 2e-6 * facts.plan.cost / more)
        assert 100 * more / facts.plan.cost == pytest.approx(float(percent), abs=0.051)


@claim(r"It then leaves # units short, at their price\.")
def short_in_the_safe_plan(facts, units):
    assert np.maximum(demand_at(facts.network, 1) - facts.safe.operation.served, 0).sum() == as_printed(units)


@claim(r"This measure plans for # units at most\.")
def the_top_of_the_measure(facts, units):
    assert facts.units(1) == as_printed(units)


@claim(r"This network can also serve the high forecast of # units\.")
def serves_the_high_forecast(facts, units):
    assert facts.network.high.sum() == as_printed(units)
    assert facts.held.unmet(1, facts.network.high) <= 1e-6 * facts.network.high.sum()


@claim(rf"At the high forecast of # units, this network falls short.*: it can deliver at most # of them{_KEEPING}\.")
def fails_the_high_forecast(facts, units, most, _):
    assert facts.network.high.sum() == as_printed(units)
    assert facts.network.high.sum() - facts.held.unmet(1, facts.network.high) == as_printed(most)


@claim(r"This network may not be able to serve the high forecast of # units\.")
def may_fail_the_high_forecast(facts, units):
    assert facts.network.high.sum() == as_printed(units)
    assert facts.held.unmet(1, facts.network.high) > 0


@claim(r"Proved optimal \(highs, \w+\)\.")
def proved_optimal(facts):
    result = facts.result
    band = result.z_plus - result.z_minus
    assert facts.free.cost(0) == pytest.approx(result.z_minus, rel=2e-6)
    assert facts.free.cost(1) == pytest.approx(result.z_plus, rel=2e-6)
    assert facts.free.cost(just_below(facts.plan.level)) == pytest.approx(result.z_star, rel=3e-6)
    assert result.z_star <= result.z_plus - band * (result.alpha - 1e-4) + 1e-9 * result.z_plus
    higher = result.alpha + 1e-4
    if higher <= 1:
        assert facts.free.cost(higher) > result.z_plus - band * higher


@claim(r"Each plan was checked against the data\.")
def checked_against_the_data(facts):
    for plan in facts.result.plans.values():
        assert facts.free.holding(plan).cost(just_below(plan.level)) == pytest.approx(plan.cost, rel=2e-6)


@claim(r"Periods in order: (.*)\.")
def order_of_periods(_, periods):
    numbers = [int(period) for period in periods.split(", ")]
    assert numbers == list(range(1, len(numbers) + 1))


@claim(r"With no plants or suppliers, the warehouses are the sources: they need no supply and hold no stock\.")
def warehouses_are_sources(facts):
    assert not len(facts.network.plants)
    assert not facts.plan.operation.stock.any()


@claim(r"Nothing is dumped, since there is a minimum or a service share: .*\.")
def nothing_is_dumped(facts):
    assert (facts.plan.operation.served <= facts.network.high * (1 + 1e-6)).all()
    assert (facts.plan.operation.stock[:, :, -1] <= facts.network.initial_stock + 1e-6 * facts.units(1)).all()


@claim(r"Costs are present values, discounted by #% a period\.")
def discounting(facts, percent):
    assert 100 * facts.network.settings["discount_rate"] == as_printed(percent)


@claim(r"Demand is one figure, so there is one plan and α means nothing\.|For a range, add --set demand_spread.*")
def one_figure(facts):
    assert facts.free.cost(0) == pytest.approx(facts.free.cost(1))


@claim(r"This answer rests on (an assumption|assumptions), because the data leave # questions? open \((.*)\)\.")
def rests_on_questions(facts, assumptions, number, places):
    questions = facts.result.problem.account.questions
    assert len(questions) == int(number)
    assert (assumptions == "an assumption") == (len(questions) == 1)
    assert places.startswith(questions[0].where)


@claim(r"See the warnings\.")
def questions_are_warnings(facts):
    questions = facts.result.problem.account.questions
    assert questions
    assert {str(question) for question in questions} <= set(facts.result.warnings)
