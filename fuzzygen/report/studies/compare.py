"""The report of `compare`."""

from collections.abc import Mapping, Sequence
from typing import Any

from fuzzygen.network.data.network import Network
from fuzzygen.report.content import FORMAT_VERSION, PLAN_TITLES, Cell, Level, Percent, Report, ReportTable
from fuzzygen.report.drawing.bars import Bar, Bars
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Scale
from fuzzygen.report.figures import PLAN_STYLES
from fuzzygen.support.wording import amount, count, listing, rough, short

NAMED_MESSAGE = "message_in_names"
"""The key under which an outcome has its message with names, if that differs. The study's JSON leaves it out."""
_STATUSES = ("interrupted", "failed", "time_limit", "feasible", "optimal")


def compare_report(
    name: str, networks: Sequence[Network], outcomes: Mapping[str, dict[str, Any]], *, interrupted: bool
) -> Report:
    """The base comes first in `outcomes`."""
    solved = {scenario: outcome for scenario, outcome in outcomes.items() if outcome.get("z_star") is not None}
    base = next(iter(outcomes.values())).get("z_star")
    sites = {(kind, site): _openings(solved, kind, label) for (kind, label), site in _sites(networks).items()}
    verdicts = {
        site: "none" if not where else "all" if len(where) == len(solved) else "some" for site, where in sites.items()
    }
    rows: list[list[Cell]] = [
        [scenario, *_figures(outcome, base), outcome["status"].replace("_", " ")]
        for scenario, outcome in outcomes.items()
    ]
    side_by_side = ReportTable("Scenarios", ["Scenario", "Z⁻", "Z⁺", "α", "Z*", "Against base", "Status"], rows)
    openings: list[list[Cell]] = [
        [f"{kind.title()} {short(site)}", verdict, _where(sites[kind, site], list(solved), verdict)]
        for verdict in ("all", "some")
        for (kind, site), found in verdicts.items()
        if found == verdict
    ]
    never = [f"{kind} {short(site)}" for (kind, site), verdict in verdicts.items() if verdict == "none"]
    troubles: list[list[Cell]] = [
        [scenario, _why_unsolved(outcome)] for scenario, outcome in outcomes.items() if "message" in outcome
    ]
    overview = [
        ReportTable(
            "Scenarios",
            [h for h in side_by_side.headings if h not in ("Z⁻", "Z⁺")],
            [[row[0], *row[3:]] for row in rows],
        ),
        ReportTable(
            "Sites in the recommended plans",
            ["", "Open in", "How"],
            openings,
            f"Open in none: {listing(never, 12)}." if never else "",
        ),
        ReportTable("Scenarios with no answer", ["Scenario", "Why"], troubles),
    ]
    grid: list[list[Cell]] = [[*site, verdicts[site], *map(where.get, solved)] for site, where in sites.items()]
    details = {"compare": side_by_side, "compare_sites": ReportTable("", ["kind", "site", "open_in", *solved], grid)}
    statuses = {outcome["status"] for outcome in outcomes.values()} | ({"interrupted"} if interrupted else set())
    summary = {
        "format_version": FORMAT_VERSION,
        "status": next((status for status in _STATUSES if status in statuses), "optimal"),
        "scenarios": [_scenario_as_data(scenario, outcome) for scenario, outcome in outcomes.items()],
        "sites": [
            {"kind": kind, "site": site, "open_in": verdicts[kind, site], "technologies": where}
            for (kind, site), where in sites.items()
        ],
    }
    lead = _lead(outcomes, solved, [f"{kind} {short(site)}" for (kind, site), v in verdicts.items() if v == "all"])
    footer = ["Each scenario has its own Z⁻, Z⁺ and α, so its Z* may serve more or less demand than the base's."]
    return Report(
        "compare",
        name,
        [lead],
        [t for t in overview if t.rows],
        details,
        summary,
        ([_chart(solved)] if solved else []),
        footer,
    )


def _sites(networks: Sequence[Network]) -> dict[tuple[str, str], str]:
    """Return what the report calls each site of any of the networks, by its kind and its label in the data."""
    called: dict[tuple[str, str], str] = {}
    for network in networks:
        for echelon in network.echelons:
            for label, shown in zip(echelon.axis.data_labels, echelon.axis.labels, strict=True):
                # A scenario may add a namesake, and only its network then has the longer form that tells them apart.
                known = called.get((echelon.kind, label), "")
                called[echelon.kind, label] = max(known, shown, key=len)
    return called


def _openings(solved: Mapping[str, dict[str, Any]], kind: str, label: str) -> dict[str, str]:
    """Return how a site is open, in each scenario whose recommended plan has it."""
    openings = {}
    for scenario, outcome in solved.items():
        for opened in outcome["plans"]["compromise"].get(f"{kind}s", ()):
            if opened[kind] == label:
                openings[scenario] = (opened["technology"] or "open") + _timing(opened)
    return openings


def _why_unsolved(outcome: Mapping[str, Any]) -> str:
    lines = outcome.get(NAMED_MESSAGE, outcome["message"]).split("\n")
    return " ".join(line if line.endswith((".", ":")) else f"{line}." for line in lines)


def _scenario_as_data(scenario: str, outcome: Mapping[str, Any]) -> dict[str, Any]:
    data = {"scenario": scenario, **outcome}
    data.pop(NAMED_MESSAGE, None)
    return data


def _timing(opened: Mapping[str, Any]) -> str:
    words = {"opens": "from", "closes": "shut from"}
    return "".join(f", {word} {opened[key]}" for key, word in words.items() if opened.get(key))


def _figures(outcome: dict[str, Any], base: float | None) -> list[Cell]:
    alpha, cost = outcome.get("alpha"), outcome.get("z_star")
    change = Percent(round(cost / base - 1, 9)) if base and cost is not None else None
    return [outcome.get("z_minus"), outcome.get("z_plus"), None if alpha is None else Level(alpha), cost, change]


def _where(technologies: Mapping[str, str], scenarios: list[str], verdict: str) -> str:
    """The technologies used; and for a site that comes and goes, the shorter of the lists of where it does and not."""
    used = listing(sorted({short(technology) for technology in technologies.values()}), last="or")
    shut = [short(scenario) for scenario in scenarios if scenario not in technologies]
    if verdict == "all":
        return used
    return (
        f"{used}; not in {listing(shut)}"
        if len(shut) < len(technologies)
        else f"{used}; only in {listing([*map(short, technologies)])}"
    )


def _lead(outcomes: Mapping[str, Any], solved: Mapping[str, dict[str, Any]], always: list[str]) -> str:
    if not solved:
        return "No scenario has an answer."
    costs = [outcome["z_star"] for outcome in solved.values()]
    sites = f"Open in all of them: {listing(always)}." if always else "No site opens in all of them."
    answered = f"{len(solved)} of {count(len(outcomes), 'scenario')}, base included, could be solved"
    return f"{answered}, at costs from {amount(min(costs))} to {amount(max(costs))}. {sites}"


def _chart(solved: Mapping[str, dict[str, Any]]) -> Figure:
    costs = {name: [outcome[key] for key in ("z_minus", "z_star", "z_plus")] for name, outcome in solved.items()}
    rows = [
        (short(name), [None if cost is None else Bar(0, cost, rough(cost)) for cost in own])
        for name, own in costs.items()
    ]
    scale = Scale(0, 1.3 * max(cost or 0 for own in costs.values() for cost in own) or 1, [])
    series = {title: PLAN_STYLES[name] for name, title in PLAN_TITLES.items()}
    return Bars(title="Cost by scenario", series=series, rows=rows, scale=scale, wide=True)
