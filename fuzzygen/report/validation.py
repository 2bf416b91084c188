"""The report of `validate`: how each table was read, and how large the model is."""

from typing import Any, NamedTuple

from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.account import account_dict, account_tables
from fuzzygen.report.content import FORMAT_VERSION, Report
from fuzzygen.report.network.footnotes import network_footnotes
from fuzzygen.support.questions import assumptions_notice
from fuzzygen.support.wording import format_amount, format_count, format_list


class _ModelSize(NamedTuple):
    """The size of a model. The names of the fields are keys in the JSON, and `terms` counts the matrix's entries."""

    columns: int
    integers: int
    rows: int
    soft_rows: int
    terms: int

    @classmethod
    def of(cls, model: Model) -> "_ModelSize":
        return cls(
            columns=model.matrix.width,
            integers=int(model.integer.sum()),
            rows=model.matrix.height,
            soft_rows=int(model.is_soft.sum()),
            terms=len(model.matrix.values),
        )

    def sentence(self) -> str:
        columns = f"{format_count(self.columns, 'column')} ({self.integers:,} integer)"
        rows = f"{format_count(self.rows, 'row')} ({self.soft_rows:,} soft)"
        return f"The model has {columns}, {rows} and {format_count(self.terms, 'term')}."


def validation_report(problem: Problem) -> Report:
    """Return the report on a problem that was read without errors."""
    size = _ModelSize.of(problem.model)
    content: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "model": size._asdict(),
        "warnings": list(problem.warnings),
        "questions": [question.to_dict() for question in problem.questions],
    }
    tables = []
    footer = []
    if isinstance(problem, NetworkProblem):
        network = problem.instance
        tables = account_tables(problem.account)
        footer = [_lanes_sentence(network), _demand_sentence(network), *network_footnotes(network)]
        content["periods"] = list(network.periods.labels) if network.periods.has_labels else []
        content |= account_dict(problem.account)
    footer.append(size.sentence())
    return Report(
        command="validate",
        title=problem.name,
        lead=[_verdict(problem)],
        overview=tables,
        details={},
        data=content,
        footer=footer,
    )


def _verdict(problem: Problem) -> str:
    """Return the paragraph that says that the input is valid, what it holds, and whether any question is open."""
    verdict = f"{problem.name} is valid"
    if problem.warnings:
        verdict += f", with {format_count(len(problem.warnings), 'warning')}"
    if isinstance(problem, NetworkProblem):
        network = problem.instance
        axes = [sites.axis for sites in network.echelons]
        axes += [network.customers, network.products, network.periods]
        counts = [format_count(len(axis), axis.name) for axis in axes]
        verdict += f": {format_list(counts)}"
    return f"{verdict}. {assumptions_notice(problem.questions)}".strip()


def _lanes_sentence(network: Network) -> str:
    """Return how many lanes there are of each kind, and how many of them were made and not listed."""
    made_from = "distances" if len(network.pairs["distance"]) else "coordinates"
    parts = []
    for lanes in network.lane_groups:
        words = f"{len(lanes):,} {LANE_KINDS[lanes.kind].title.lower()}"
        if lanes.is_generated.any():
            words += f" ({lanes.is_generated.sum():,} from {made_from})"
        parts.append(words)
    return f"Lanes, by technology and product: {format_list(parts, most=9)}."


def _demand_sentence(network: Network) -> str:
    return f"Demand in all: {format_amount(network.low.sum())} to {format_amount(network.high.sum())} units."
