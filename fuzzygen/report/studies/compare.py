"""The report of `compare`.

It is built from each scenario's *outcome*, which is plain JSON because it may come from another machine or from an
earlier run. An outcome is the content of `result.json`, or else a `status` with a `message` that says what went wrong.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from fuzzygen.network.data.network import Network
from fuzzygen.report.content import FORMAT_VERSION, PLAN_STYLES, PLAN_TITLES, Cell, Level, Percent, Report, ReportTable
from fuzzygen.report.drawing.bars import Bar, BarChart, BarRow
from fuzzygen.report.drawing.scale import AxisScale
from fuzzygen.support.wording import format_amount, format_count, format_list, format_rounded, shortened_label

NAMED_MESSAGE_KEY = "message_in_names"
"""The key under which an outcome has its message with names, if that differs. The study's JSON leaves it out."""
_STATUSES_WORST_FIRST = ("interrupted", "failed", "time_limit", "feasible", "optimal")
_COST_KEYS = {"z_minus": "z_minus", "compromise": "z_star", "z_plus": "z_plus"}  # in an outcome, for each plan
_MOST_UNUSED_SITES_NAMED = 12
_DECIMALS_WITHOUT_NOISE = 9
_ROOM_FOR_LABELS = 1.3  # the length of the axis, as a multiple of the longest bar

_Outcomes = Mapping[str, dict[str, Any]]
"""Outcomes by the name of their scenario."""


@dataclass(frozen=True)
class _SiteUse:
    """How the recommended plans of the solved scenarios use one site.

    Attributes:
        name: What the report calls the site.
        technologies: How the site is open, by scenario. Scenarios that do not open it are left out.
        open_in: How many of the solved scenarios open it.
    """

    kind: str
    name: str
    technologies: dict[str, str]
    open_in: Literal["all", "some", "none"]


def compare_report(name: str, networks: Sequence[Network], outcomes: _Outcomes, *, interrupted: bool) -> Report:
    """Return the report on all the scenarios. The base comes first in `outcomes`."""
    solved = {scenario: outcome for scenario, outcome in outcomes.items() if outcome.get("z_star") is not None}
    sites = [_site_use(kind, label, site, solved) for (kind, label), site in _site_names(networks).items()]
    scenarios = _scenarios_table(outcomes)
    overview = [_without_anchors(scenarios), _sites_table(sites, list(solved)), _unsolved_table(outcomes)]
    content = {
        "format_version": FORMAT_VERSION,
        "status": _overall_status(outcomes, interrupted=interrupted),
        "scenarios": [_scenario_dict(scenario, outcome) for scenario, outcome in outcomes.items()],
        "sites": [
            {"kind": site.kind, "site": site.name, "open_in": site.open_in, "technologies": site.technologies}
            for site in sites
        ],
    }
    return Report(
        command="compare",
        title=name,
        lead=[_first_paragraph(outcomes, solved, sites)],
        overview=[table for table in overview if table.rows],
        details={"compare": scenarios, "compare_sites": _sites_by_scenario_table(sites, list(solved))},
        data=content,
        charts=[_cost_chart(solved)] if solved else [],
        footer=["Each scenario has its own Z⁻, Z⁺ and α, so its Z* may serve more or less demand than the base's."],
    )


def _site_names(networks: Sequence[Network]) -> dict[tuple[str, str], str]:
    """Return what the report calls each site of any of the networks, by its kind and its label in the data."""
    names: dict[tuple[str, str], str] = {}
    for network in networks:
        for sites in network.echelons:
            for label, name in zip(sites.axis.data_labels, sites.axis.labels, strict=True):
                # A scenario may add a namesake, and only its network then has the longer form that tells them apart.
                earlier_name = names.get((sites.kind, label), "")
                names[sites.kind, label] = max(earlier_name, name, key=len)
    return names


def _site_use(kind: str, label: str, name: str, solved: _Outcomes) -> _SiteUse:
    technologies = {}
    for scenario, outcome in solved.items():
        for facility in outcome["plans"]["compromise"].get(f"{kind}s", ()):
            if facility[kind] == label:
                technologies[scenario] = _describe_opening(facility)
    if not technologies:
        return _SiteUse(kind, name, technologies, open_in="none")
    return _SiteUse(kind, name, technologies, open_in="all" if len(technologies) == len(solved) else "some")


def _describe_opening(facility: Mapping[str, Any]) -> str:
    """Return the technology of a facility in a plan's JSON, and its periods if the plan is phased."""
    words: str = facility["technology"] or "open"
    if facility.get("opens"):
        words += f", from {facility['opens']}"
    if facility.get("closes"):
        words += f", shut from {facility['closes']}"
    return words


def _first_paragraph(outcomes: _Outcomes, solved: _Outcomes, sites: Sequence[_SiteUse]) -> str:
    if not solved:
        return "No scenario has an answer."
    costs = [outcome["z_star"] for outcome in solved.values()]
    always_open = [f"{site.kind} {shortened_label(site.name)}" for site in sites if site.open_in == "all"]
    common_sites = (
        f"Open in all of them: {format_list(always_open)}." if always_open else "No site opens in all of them."
    )
    return (
        f"{len(solved)} of {format_count(len(outcomes), 'scenario')}, base included, could be solved, "
        f"at costs from {format_amount(min(costs))} to {format_amount(max(costs))}. {common_sites}"
    )


def _scenarios_table(outcomes: _Outcomes) -> ReportTable:
    base_cost = next(iter(outcomes.values())).get("z_star")
    rows: list[list[Cell]] = []
    for scenario, outcome in outcomes.items():
        alpha = None if outcome.get("alpha") is None else Level(outcome["alpha"])
        cost = outcome.get("z_star")
        against_base = None
        if base_cost and cost is not None:
            against_base = Percent(round(cost / base_cost - 1, _DECIMALS_WITHOUT_NOISE))
        status = outcome["status"].replace("_", " ")
        rows.append([scenario, outcome.get("z_minus"), outcome.get("z_plus"), alpha, cost, against_base, status])
    return ReportTable("Scenarios", ["Scenario", "Z⁻", "Z⁺", "α", "Z*", "Against base", "Status"], rows)


def _without_anchors(scenarios: ReportTable) -> ReportTable:
    """Return the table of scenarios without Z⁻ and Z⁺, so that it fits in a terminal."""
    kept = [column for column, heading in enumerate(scenarios.headings) if heading not in ("Z⁻", "Z⁺")]
    rows = []
    for row in scenarios.rows:
        rows.append([row[column] for column in kept])
    return ReportTable(scenarios.title, [scenarios.headings[column] for column in kept], rows)


def _sites_table(sites: Sequence[_SiteUse], scenarios: Sequence[str]) -> ReportTable:
    """Return the sites that are open in all the scenarios, and then those open in some. The caption has the rest."""
    always = [site for site in sites if site.open_in == "all"]
    sometimes = [site for site in sites if site.open_in == "some"]
    rows: list[list[Cell]] = [
        [f"{site.kind.title()} {shortened_label(site.name)}", site.open_in, _describe_use(site, scenarios)]
        for site in always + sometimes
    ]
    never = [f"{site.kind} {shortened_label(site.name)}" for site in sites if site.open_in == "none"]
    caption = f"Open in none: {format_list(never, _MOST_UNUSED_SITES_NAMED)}." if never else ""
    return ReportTable("Sites in the recommended plans", ["", "Open in", "How"], rows, caption)


def _describe_use(site: _SiteUse, scenarios: Sequence[str]) -> str:
    """Return the site's technologies, with the scenarios that open it or those that do not, whichever are fewer."""
    technologies = format_list(
        sorted({shortened_label(technology) for technology in site.technologies.values()}), last="or"
    )
    if site.open_in == "all":
        return technologies
    with_site = [shortened_label(scenario) for scenario in site.technologies]
    without_site = [shortened_label(scenario) for scenario in scenarios if scenario not in site.technologies]
    if len(without_site) < len(with_site):
        return f"{technologies}; not in {format_list(without_site)}"
    return f"{technologies}; only in {format_list(with_site)}"


def _sites_by_scenario_table(sites: Sequence[_SiteUse], scenarios: Sequence[str]) -> ReportTable:
    rows: list[list[Cell]] = []
    for site in sites:
        technologies = [site.technologies.get(scenario) for scenario in scenarios]
        rows.append([site.kind, site.name, site.open_in, *technologies])
    return ReportTable("", ["kind", "site", "open_in", *scenarios], rows)


def _unsolved_table(outcomes: _Outcomes) -> ReportTable:
    rows = [[scenario, _why_unsolved(outcome)] for scenario, outcome in outcomes.items() if "message" in outcome]
    return ReportTable("Scenarios with no answer", ["Scenario", "Why"], rows)


def _why_unsolved(outcome: Mapping[str, Any]) -> str:
    """Return the outcome's message with its lines joined into one paragraph."""
    lines = outcome.get(NAMED_MESSAGE_KEY, outcome["message"]).split("\n")
    return " ".join(line if line.endswith((".", ":")) else f"{line}." for line in lines)


def _overall_status(outcomes: _Outcomes, *, interrupted: bool) -> str:
    """Return the worst status of any scenario. An infeasible one does not count, since that is a proved answer."""
    if interrupted:
        return "interrupted"
    statuses = {outcome["status"] for outcome in outcomes.values()}
    return next((status for status in _STATUSES_WORST_FIRST if status in statuses), "optimal")


def _scenario_dict(scenario: str, outcome: Mapping[str, Any]) -> dict[str, Any]:
    content = {"scenario": scenario, **outcome}
    content.pop(NAMED_MESSAGE_KEY, None)
    return content


def _cost_chart(solved: _Outcomes) -> BarChart:
    rows = []
    largest = 0.0
    for scenario, outcome in solved.items():
        costs = [outcome[key] for key in _COST_KEYS.values()]
        bars = [None if cost is None else Bar(0, cost, format_rounded(cost)) for cost in costs]
        rows.append(BarRow(shortened_label(scenario), bars))
        largest = max(largest, *(cost or 0 for cost in costs))
    series = {PLAN_TITLES[name]: PLAN_STYLES[name] for name in _COST_KEYS}
    scale = AxisScale(0, _ROOM_FOR_LABELS * largest or 1)
    return BarChart(title="Cost by scenario", series=series, rows=rows, scale=scale, wide=True)
