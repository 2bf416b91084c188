"""The report of `stress`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fuzzygen.network.stress import Bottleneck, StressResult
from fuzzygen.report.as_json import plan_dict
from fuzzygen.report.content import FORMAT_VERSION, PLAN_STYLES, PLAN_TITLES, Cell, Level, Percent, Report, ReportTable
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.network.phrases import describe_network, list_of_kind
from fuzzygen.report.network.plan_tables import main_plan_name
from fuzzygen.report.proof import STATUS_WORDS
from fuzzygen.report.studies.sample_statistics import SampleStatistics
from fuzzygen.support.wording import format_amount, format_list, rounded_down, shortened_label

_MODE_WORDS = {"independent": "varying independently", "together": "moving together"}
_STATISTIC_TITLES = {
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
# What is full and what it does, for each kind of limit. Where no noun is given, it is the kind itself.
_LIMIT_NOUNS = {"storage": "warehouse", "product": "site"}
_LIMIT_VERBS = {
    "supplier": "make",
    "plant": "make",
    "warehouse": "ship",
    "storage": "hold",
    "product": "do",
    "lane": "carry",
}
_MOST_LIMITS_NAMED = 3
_MOST_DRAWS_PLOTTED = 1000  # for each network, which keeps the page small

_Networks = Mapping[str, StressResult]
"""The results of the networks that were tried, by the names of their plans."""
_Statistics = Mapping[str, Mapping[str, SampleStatistics]]
"""Statistics by the name of a plan, and then by the mode in which the demands were drawn."""


def stress_report(name: str, status: str, stressed: _Networks, seed: int) -> Report:
    """Return the report on how far each network can go, and on how it fares on random demands."""
    statistics = {plan: _statistics_by_mode(network) for plan, network in stressed.items()}
    overview = [_reach_table(stressed)]
    charts = []
    for mode in _MODE_WORDS:
        if all(mode in by_mode for by_mode in statistics.values()):
            overview.append(_mode_table(mode, statistics))
            charts.append(_draws_chart(mode, stressed))
    content = {
        "format_version": FORMAT_VERSION,
        "status": status,
        "seed": seed,
        "networks": {plan: _network_dict(network, statistics[plan]) for plan, network in stressed.items()},
    }
    main_plan = main_plan_name(stressed)
    return Report(
        command="stress",
        title=name,
        lead=[_first_paragraph(main_plan, stressed[main_plan], statistics[main_plan])],
        overview=overview,
        details={"stress": _statistics_table(stressed, statistics), "stress_samples": _draws_table(stressed)},
        data=content,
        charts=charts,
        footer=_footer(status, stressed, seed),
    )


def _statistics_by_mode(network: StressResult) -> dict[str, SampleStatistics]:
    """Return the statistics of each mode. One that the time limit left with fewer than two draws has none."""
    return {samples.mode: SampleStatistics.of(samples) for samples in network.samples if len(samples.costs) > 1}


def _first_paragraph(plan: str, network: StressResult, statistics: Mapping[str, SampleStatistics]) -> str:
    subject = f"The {PLAN_TITLES[plan].lower()} network"
    highest = network.highest_plan
    if highest.level == 1 and network.plan.operation.instance.level_one_is_high_demand:
        sentence = f"{subject} serves any demand within the intervals"
        if highest.shortage:
            sentence += f", but at high demand leaves {format_amount(highest.shortage)} units short, at their price"
        return f"{sentence}."
    paragraph = f"{subject} serves up to α = {rounded_down(highest.level, 4):g}"
    if highest.shortage:
        paragraph += f", where {format_amount(highest.shortage)} units go short at their price"
    paragraph += f". What binds there: {_what_binds(network)}."
    chances = [
        f"{statistics[mode].shortfall_chance:.1%} of draws with demands {_MODE_WORDS[mode]}" for mode in statistics
    ]
    if chances:
        paragraph += f" It falls short in {format_list(chances)}."
    return paragraph


def _what_binds(network: StressResult) -> str:
    """Return what keeps a network from going beyond its highest level."""
    highest = network.highest_plan
    if highest.level == 1:
        served = (
            "high demand"
            if network.plan.operation.instance.level_one_is_high_demand
            else "all that this measure plans for"
        )
        if highest.shortage:
            served += f", but for {format_amount(highest.shortage)} units short at their price"
        return f"nothing: it serves {served}"
    if network.is_at_jump and not network.bottlenecks:
        return "the data jump there, across their likely range, to more than it can serve"
    if not network.named_bottlenecks:
        return "its lanes: some demand has none from an open site"
    return "; ".join(map(_describe_limit, network.named_bottlenecks[:_MOST_LIMITS_NAMED]))


def _describe_limit(limit: Bottleneck) -> str:
    if not limit.sites:
        return f"the setting {limit.kind}"
    sites = list_of_kind(_LIMIT_NOUNS.get(limit.kind, limit.kind), limit.sites, most=4)
    words = f"{sites} can {_LIMIT_VERBS[limit.kind]} at most {format_amount(sum(limit.units.values()))} units"
    periods = [shortened_label(period, 20) for period in limit.units if period]
    if periods:
        preposition = "in period" if len(periods) == 1 else "over periods"
        words += f" {preposition} {format_list(periods, most=5)}"
    return words


def _reach_table(stressed: _Networks) -> ReportTable:
    rows: list[list[Cell]] = [
        [PLAN_TITLES[plan], describe_network(network.plan), Level(network.highest_plan.level), _what_binds(network)]
        for plan, network in stressed.items()
    ]
    return ReportTable("How far each network can go", ["", "Open", "Highest α", "What binds there"], rows)


def _mode_table(mode: str, statistics: _Statistics) -> ReportTable:
    """Return the statistics of one mode for people to read, with a column for each network."""
    rows = []
    for field, title in _STATISTIC_TITLES.items():
        values = [getattr(by_mode[mode], field) for by_mode in statistics.values()]
        rows.append([title, *values])
    headings = ["", *(PLAN_TITLES[plan] for plan in statistics)]
    return ReportTable(f"Random demands {_MODE_WORDS[mode]}", headings, rows)


def _statistics_table(stressed: _Networks, statistics: _Statistics) -> ReportTable:
    """Return the statistics for the CSV file, with a row for each network and mode."""
    rows: list[list[Cell]] = []
    for plan, network in stressed.items():
        rows += [[plan, Level(network.highest_plan.level), mode, *values] for mode, values in statistics[plan].items()]
    headings = ["network", "highest_level", "demand"]
    if rows:
        headings += SampleStatistics._fields
    return ReportTable("", headings, rows)


def _draws_table(stressed: _Networks) -> ReportTable:
    rows: list[list[Cell]] = []
    for plan, network in stressed.items():
        for samples in network.samples:
            draws = zip(samples.costs.tolist(), samples.fill_rates.tolist(), strict=True)
            for number, (cost, fill_rate) in enumerate(draws, start=1):
                rows.append([plan, samples.mode, str(number), cost, Percent(fill_rate)])
    return ReportTable("", ["network", "demand", "draw", "cost", "fill_rate"], rows)


def _draws_chart(mode: str, stressed: _Networks) -> Plot:
    series = []
    for plan, network in stressed.items():
        samples = next(samples for samples in network.samples if samples.mode == mode)
        costs = samples.costs[:_MOST_DRAWS_PLOTTED].tolist()
        fill_rates = samples.fill_rates[:_MOST_DRAWS_PLOTTED].tolist()
        series.append(Series(PLAN_TITLES[plan], costs, fill_rates, style=PLAN_STYLES[plan], joined=False, marked=True))
    title = f"Each draw, with demands {_MODE_WORDS[mode]}"
    return Plot(title=title, series=series, x_title="Cost", y_title="Fill rate", y_percent=True)


def _network_dict(network: StressResult, statistics: Mapping[str, SampleStatistics]) -> dict[str, Any]:
    return {
        "plan": plan_dict(network.plan),
        "highest_level": network.highest_plan.level,
        "cost_at_highest_level": network.highest_plan.cost,
        "limits": [asdict(limit) for limit in network.bottlenecks],
        "samples": {mode: values._asdict() for mode, values in statistics.items()},
    }


def _footer(status: str, stressed: _Networks, seed: int) -> list[str]:
    plans = [network.plan for network in stressed.values()]
    footer = [
        f"Each demand is uniform between its low and high, or follows its triangle or trapezoid (seed {seed}). "
        "Errors are for 95% confidence. "
        "Cost is that of the demand served: a shortfall has no price."
    ]
    if any("shortage" in plan.costs for plan in plans):
        footer.append("Shortage that has a price is in the cost, and counts against the fill rate.")
    if any(sites["stretch"].any() for plan in plans for sites in plan.operation.instance.echelons):
        footer.append("In the draws, each network keeps the stretch of its own α; at its highest α it has less.")
    if status != "optimal":
        footer.append(f"{STATUS_WORDS[status]}.")
    return footer
