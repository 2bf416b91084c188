"""What a report says about how much has been proved.

Every bound here is rounded outwards, so that a sentence never claims more than the search has shown.
"""

import math
from collections.abc import Iterable, Sequence

from fuzzygen.fuzzy.method.answer import TO_SEARCH_FURTHER, Answer, Comparison
from fuzzygen.model.tolerances import ALPHA_TOLERANCE, DEFAULT_GAP, SHOWN_GAP
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.report.content import Cell, Level, ReportTable
from fuzzygen.support.wording import rounded_down

STATUS_WORDS = {
    "optimal": "Proved optimal",
    "feasible": "Feasible, with no proof that it is the best",
    "time_limit": "Stopped at the time limit: these are the best plans found",
    "interrupted": "Interrupted: these are the best plans found",
}
STOPPED_EARLY = "The search stopped before there was a compromise. The plans found so far are below."
_SYMBOLS = {"z_minus": "Z⁻", "z_plus": "Z⁺", "alpha": "α", "z_star": "Z*", "alpha_upper": "α, upper"}

# A gap or a range of α above these could change a decision, so it is mentioned at the top of the report.
_WIDE_GAP = 0.01
_WIDE_ALPHA_RANGE = 0.05
_SETTLED_ALPHA_RANGE = 2 * ALPHA_TOLERANCE  # the precision of the search, on either side


def status_words(status: str, gaps: Iterable[float]) -> str:
    """Return a status in words. If the user asked for a wide optimality gap, the plans are not called optimal."""
    widest = max(gaps, default=0.0)
    if status == "optimal" and SHOWN_GAP < widest < math.inf:
        return f"Proved to be within {_percent_rounded_up(widest)} of optimal"
    return STATUS_WORDS[status]


def proof_note(result: Answer) -> str:
    """Return the footer's sentences on how the search ended, and on what it proved of α and the costs."""
    gaps = [plan.gap for plan in result.plans.values() if plan]
    sentences = [f"{status_words(result.status, gaps)} ({result.solver}, {result.strategy})."]
    if result.alpha_range:
        low, high = result.alpha_range
        is_worth_giving = result.status != "feasible" or low > 0
        if high - low > _SETTLED_ALPHA_RANGE and is_worth_giving:
            sentences.append(f"The true α lies between {rounded_down(low, 4):g} and {_rounded_up(high, 4):g}.")
    if result.has_settled:
        widest = max(gaps, default=0.0)
        if 0 < widest < 1:  # with several goals there is no one gap to give
            sentences.append(f"Each plan is within {_percent_rounded_up(widest)} of the best possible.")
        sentences.append(TO_SEARCH_FURTHER)
    sentences.append("Each plan was checked against the data.")
    return " ".join(sentences)


def caveat(result: Answer) -> str | None:
    """Return a warning if so little is proved that the report's first paragraph could mislead."""
    compromise = result.plans["compromise"]
    if compromise is None:
        return None
    doubts = []
    if _WIDE_GAP < compromise.gap < 1:
        doubts.append(f"a plan for this level could be up to {_percent_rounded_up(compromise.gap)} better")
    elif compromise.gap >= 1:
        doubts.append("a plan for this level could be much better")
    if result.alpha_range:
        low, high = result.alpha_range
        if high - low > _WIDE_ALPHA_RANGE:
            levels = f"from {rounded_down(low, 2):g} to {_rounded_up(high, 2):g}"
            doubts.append(f"the best compromise could be at any level {levels}")
    low_plan = result.plans["z_minus"]
    if isinstance(low_plan, NetworkPlan) and not result.goals and compromise.cost < low_plan.cost * (1 - DEFAULT_GAP):
        doubts.append("the recommended network is also cheaper than the one that was found for low demand")
    if not doubts:
        return None
    return f"This answer is not proved: {', and '.join(doubts)}."


def cross_check_table(comparisons: Sequence[Comparison]) -> ReportTable:
    """Return the results from the model files beside those from the reference model."""
    rows: list[list[Cell]] = []
    for comparison in comparisons:
        as_cell = Level if comparison.figure.startswith("alpha") else float
        reference = None if math.isnan(comparison.twin) else as_cell(comparison.twin)
        verdict = "agree" if comparison.agrees else "DIFFER"
        rows.append([_SYMBOLS[comparison.figure], as_cell(comparison.files), reference, verdict])
    return ReportTable("Cross-check", ["", "Model files", "CVXPY", ""], rows)


def _percent_rounded_up(gap: float) -> str:
    """Return a gap above 0 as a percentage, rounded up to two digits."""
    percent = 100 * gap
    places = max(1 - math.floor(math.log10(percent)), 0)
    return f"{_rounded_up(percent, places):.{places}f}%"


def _rounded_up(value: float, places: int) -> float:
    return -rounded_down(-value, places)
