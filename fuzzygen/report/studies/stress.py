"""The report of `stress`."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fuzzygen.network.stress import Limit, Samples, Stressed
from fuzzygen.report.as_json import plan_dict
from fuzzygen.report.content import (
    FORMAT_VERSION,
    PLAN_TITLES,
    STATUS_WORDS,
    Cell,
    Level,
    Percent,
    Report,
    ReportTable,
)
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.figures import PLAN_STYLES
from fuzzygen.report.network.decisions import describe_network
from fuzzygen.support.arrays import Floats
from fuzzygen.support.wording import amount, listing, rounded_down, short

_Z95 = 1.959964
_MODE_WORDS = {"independent": "varying independently", "together": "moving together"}
_STRETCH_NOTE = "In the draws, each network keeps the stretch of its own α; at its highest α it has less."
_SHORTAGE_NOTE = "Shortage that has a price is in the cost, and counts against the fill rate."
_VERBS = {"supplier": "make", "plant": "make", "warehouse": "ship", "storage": "hold", "product": "do", "lane": "carry"}


def stress_report(name: str, status: str, stressed: Mapping[str, Stressed], seed: int) -> Report:
    titles = [PLAN_TITLES[plan] for plan in stressed]
    stats = {plan: {s.mode: _statistics(s) for s in one.samples if len(s.costs) > 1} for plan, one in stressed.items()}
    reach: list[list[Cell]] = [
        [title, describe_network(one.plan), Level(one.highest.level), _binds(one)]
        for title, one in zip(titles, stressed.values(), strict=True)
    ]
    overview = [ReportTable("How far each network can go", ["", "Open", "Highest α", "What binds there"], reach)]
    drawn = []
    for mode, words in _MODE_WORDS.items():
        if all(mode in by_mode for by_mode in stats.values()):
            rows = _rows([by_mode[mode] for by_mode in stats.values()])
            overview.append(ReportTable(f"Random demands {words}", ["", *titles], rows))
            drawn.append(
                _chart(words, {plan: next(s for s in one.samples if s.mode == mode) for plan, one in stressed.items()})
            )
    data = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "seed": seed,
        "networks": {
            plan: {
                "plan": plan_dict(one.plan),
                "highest_level": one.highest.level,
                "cost_at_highest_level": one.highest.cost,
                "limits": [asdict(limit) for limit in one.limits],
                "samples": stats[plan],
            }
            for plan, one in stressed.items()
        },
    }
    each: list[list[Cell]] = [
        [plan, samples.mode, str(draw), cost, Percent(fill)]
        for plan, one in stressed.items()
        for samples in one.samples
        for draw, (cost, fill) in enumerate(zip(samples.costs.tolist(), samples.fill_rates.tolist(), strict=True), 1)
    ]
    flat: list[list[Cell]] = [
        [plan, Level(stressed[plan].highest.level), mode, *found.values()]
        for plan in stats
        for mode, found in stats[plan].items()
    ]
    headings = [
        "network",
        "highest_level",
        "demand",
        *next((found for by_mode in stats.values() for found in by_mode.values()), {}),
    ]
    details = {
        "stress": ReportTable("", headings, flat),
        "stress_samples": ReportTable("", ["network", "demand", "draw", "cost", "fill_rate"], each),
    }
    stretched = any(s["stretch"].any() for one in stressed.values() for s in one.plan.operation.instance.echelons)
    footer = [
        f"Each demand is uniform between its low and high, or follows its triangle or trapezoid (seed {seed}). "
        "Errors are for 95% confidence. "
        "Cost is that of the demand served: a shortfall has no price.",
        *([_SHORTAGE_NOTE] if any("shortage" in one.plan.costs for one in stressed.values()) else []),
        *([_STRETCH_NOTE] if stretched else []),
        *([f"{STATUS_WORDS[status]}."] if status != "optimal" else []),
    ]
    return Report("stress", name, [_lead(stressed, stats)], overview, details, data, drawn, footer)


def _statistics(samples: Samples) -> dict[str, Any]:
    size, chance = len(samples.costs), float((samples.fill_rates < 1).mean())
    # Wilson's interval, which stays honest when no draw, or every draw, falls short.
    centre, spread = (
        chance + _Z95**2 / (2 * size),
        _Z95 * math.sqrt(chance * (1 - chance) / size + _Z95**2 / (4 * size**2)),
    )
    low, high = (min(max((centre + sign * spread) / (1 + _Z95**2 / size), 0.0), 1.0) for sign in (-1, 1))
    return {
        "samples": size,
        "cost": float(samples.costs.mean()),
        "cost_error": _error(samples.costs),
        "fill_rate": Percent(samples.fill_rates.mean()),
        "fill_rate_error": Percent(_error(samples.fill_rates)),
        "worst_fill_rate": Percent(samples.fill_rates.min()),
        "shortfall_chance": Percent(chance),
        "shortfall_chance_low": Percent(round(low, 12)),
        "shortfall_chance_high": Percent(round(high, 12)),
    }


def _error(values: Floats) -> float:
    return _Z95 * float(values.std(ddof=1)) / math.sqrt(len(values))


def _rows(stats: list[dict[str, Any]]) -> list[list[Cell]]:
    titles = {
        "samples": "Draws",
        "cost": "Mean cost",
        "cost_error": "  ±",
        "fill_rate": "Mean fill rate",
        "fill_rate_error": "  ±",
        "worst_fill_rate": "Worst fill rate",
        "shortfall_chance": "Chance of a shortfall",
        "shortfall_chance_low": "  at least",
        "shortfall_chance_high": "  at most",
    }
    return [[title, *(found[key] for found in stats)] for key, title in titles.items()]


def _limit_words(limit: Limit) -> str:
    if not limit.sites:
        return f"the setting {limit.kind}"
    noun = {"storage": "warehouse", "product": "site"}.get(limit.kind, limit.kind)
    sites = f"{noun}{'s' if len(limit.sites) > 1 else ''} {listing(limit.sites, 4)}"
    periods = [short(period, 20) for period in limit.units if period]
    when = f" {'in period' if len(periods) == 1 else 'over periods'} {listing(periods, 5)}" if periods else ""
    return f"{sites} can {_VERBS[limit.kind]} at most {amount(sum(limit.units.values()))} units{when}"


def _binds(one: Stressed) -> str:
    if one.highest.level == 1:
        unmet = f", but for {amount(one.highest.shortage)} units short at their price" if one.highest.shortage else ""
        served = "high demand" if one.plan.operation.instance.plans_for_high else "all that this measure plans for"
        return f"nothing: it serves {served}{unmet}"
    if one.is_at_jump and not one.limits:
        return "the data jump there, across their likely range, to more than it can serve"
    return "; ".join(map(_limit_words, one.named_limits[:3])) or "its lanes: some demand has none from an open site"


def _lead(stressed: Mapping[str, Stressed], stats: Mapping[str, Mapping[str, dict[str, Any]]]) -> str:
    name = "compromise" if "compromise" in stressed else next(iter(stressed))
    one, subject = stressed[name], f"The {PLAN_TITLES[name].lower()} network"
    if one.highest.level == 1 and one.plan.operation.instance.plans_for_high:
        unmet = f", but at high demand leaves {amount(one.highest.shortage)} units short, at their price"
        return f"{subject} serves any demand within the intervals{unmet if one.highest.shortage else ''}."
    chances = [
        f"{found['shortfall_chance']:.1%} of draws with demands {_MODE_WORDS[mode]}"
        for mode, found in stats[name].items()
    ]
    unmet = f", where {amount(one.highest.shortage)} units go short at their price" if one.highest.shortage else ""
    level = rounded_down(one.highest.level, 4)
    reach = f"{subject} serves up to α = {level:g}{unmet}. What binds there: {_binds(one)}."
    return reach + (f" It falls short in {listing(chances)}." if chances else "")


def _chart(words: str, samples: Mapping[str, Samples]) -> Figure:
    series = [
        Series(
            PLAN_TITLES[plan], own.costs[:1000].tolist(), own.fill_rates[:1000].tolist(), PLAN_STYLES[plan], False, True
        )
        for plan, own in samples.items()
    ]
    return Plot(
        title=f"Each draw, with demands {words}", series=series, x_title="Cost", y_title="Fill rate", y_percent=True
    )
