"""What a report says, apart from how it is shown."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from fuzzygen.model.tolerances import SHOWN_GAP
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import amount, rounded_down

FORMAT_VERSION = 1
STATUS_WORDS = {
    "optimal": "Proved optimal",
    "feasible": "Feasible, with no proof that it is the best",
    "time_limit": "Stopped at the time limit: these are the best plans found",
    "interrupted": "Interrupted: these are the best plans found",
}
PLAN_TITLES = {"z_minus": "Low demand", "compromise": "Recommended", "z_plus": "High demand"}
NOTATION = {"z_minus": "Z⁻", "compromise": "Compromise", "z_plus": "Z⁺"}
"""For summary.csv, and for a general model, whose ends are not those of a demand."""


class Percent(float):
    """A fraction, shown as a percentage."""


class Level(float):
    """A value of α."""


Cell = str | float | None


@dataclass(frozen=True)
class ReportTable:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""


@dataclass(frozen=True)
class Report:
    command: str
    title: str
    lead: Sequence[str]  # the answer in words
    overview: Sequence[ReportTable]  # short enough for a terminal
    details: dict[str, ReportTable]  # each saved as a CSV file of that name
    data: dict[str, Any]  # saved as JSON
    figures: Sequence[Figure] = ()
    footer: Sequence[str] = ()
    cautions: Sequence[str] = ()  # those of the lead's sentences that are warnings too
    leading: int = 0  # how many of the overview's tables come before the figures
    questions: Sequence[Question] = ()  # the open questions about the input
    named_details: dict[str, ReportTable] | None = None  # the details for the workbook, if the labels have names


def status_words(status: str, gaps: Iterable[float]) -> str:
    """What "optimal" means depends on the gap that was asked for."""
    widest = max(gaps, default=0.0)
    if status == "optimal" and SHOWN_GAP < widest < math.inf:
        return f"Proved to be within {percent_above(widest)} of optimal"
    return STATUS_WORDS[status]


def percent_above(gap: float) -> str:
    """A gap above 0 as a percentage, rounded up to two digits."""
    places = max(1 - math.floor(math.log10(100 * gap)), 0)
    return f"{-rounded_down(-100 * gap, places):.{places}f}%"


def shown(cell: Cell) -> str:
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Percent):
        # Nearly none must not read as none, nor nearly all as all.
        nearness = min(abs(cell), abs(1 - cell))
        return f"{cell:.{min(-math.floor(math.log10(nearness)) - 1, 6) if 1e-8 < nearness < 1e-3 else 1}%}"
    return f"{cell:.6f}".rstrip("0").rstrip(".") if isinstance(cell, Level) else amount(cell)


def json_text(data: dict[str, Any]) -> str:
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def known(value: float | None) -> float | None:
    """JSON and spreadsheets have no infinity and no nan."""
    return value if value is not None and math.isfinite(value) else None


def capped(rows: Sequence[Sequence[Cell]], most: int, rest_in: str) -> tuple[Sequence[Sequence[Cell]], str]:
    """The first rows, and a caption that says where the others are."""
    return rows[:most], f"And {len(rows) - most:,} more, in {rest_in}." if len(rows) > most else ""
