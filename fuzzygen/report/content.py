"""What a report says, apart from how it is shown."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from fuzzygen.report.drawing.chart import DARK_BLUE, LIGHT_BLUE, ORANGE, Chart
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_amount

FORMAT_VERSION = 1
"""The version of the layout of the JSON that the commands write."""
PLAN_TITLES = {"z_minus": "Low demand", "compromise": "Recommended", "z_plus": "High demand"}
"""What the three plans of a network are called, in the order in which they are shown."""
PLAN_NOTATION = {"z_minus": "Z⁻", "compromise": "Compromise", "z_plus": "Z⁺"}
"""What they are called in summary.csv, and for a general model, whose anchors are not the ends of a demand."""
PLAN_STYLES = {"z_minus": LIGHT_BLUE, "compromise": ORANGE, "z_plus": DARK_BLUE}
"""Each plan looks the same in every chart."""

_ROUNDING_NOISE = 1e-8  # a fraction this close to 0 or 1 is shown as 0.0% or 100.0%
_ONE_DECIMAL = 1e-3  # the smallest fraction that a percentage with one decimal can show
_MOST_DECIMALS = 6


class Percent(float):
    """A fraction that is shown as a percentage."""


class Level(float):
    """A value of α, which is shown with up to six decimals."""


Cell = str | float | None
"""One cell of a table. None is an empty cell."""


@dataclass(frozen=True)
class ReportTable:
    """A table in a report. Each row has one cell for each heading, and the caption is shown under the table."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""

    def numeric_columns(self) -> list[bool]:
        """Return, for each column, whether it holds any number. Such columns are aligned to the right."""
        return [self._has_number(column) for column in range(len(self.headings))]

    def _has_number(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)

    def shortened(self, most_rows: int, *, rest_in: str) -> "ReportTable":
        """Return the table with only its first rows. If any are cut, the caption says that they are in `rest_in`."""
        cut = len(self.rows) - most_rows
        if cut <= 0:
            return self
        return replace(self, rows=self.rows[:most_rows], caption=f"And {cut:,} more, in {rest_in}.")


@dataclass(frozen=True, kw_only=True)
class Report:
    """Everything that one command has to say. The writers need to know nothing else about the command.

    Attributes:
        command: The command's name, such as `run`.
        title: The name of the input.
        lead: The answer in words, as paragraphs. The first is the most important.
        overview: The tables for people to read.
        details: The complete tables, each of which is saved as a CSV file of that name.
        data: What is saved or printed as JSON.
        charts: The charts for the page and the workbook.
        footer: Notes on what is proved and what was assumed.
        cautions: Those sentences of the lead that are also warnings.
        main_table_count: How many of the overview's tables come before the charts.
        questions: The open questions about the input.
        named_details: The details with names in the place of codes, for the workbook. None if there are no names.
    """

    command: str
    title: str
    lead: Sequence[str]
    overview: Sequence[ReportTable]
    details: dict[str, ReportTable]
    data: dict[str, Any]
    charts: Sequence[Chart] = ()
    footer: Sequence[str] = ()
    cautions: Sequence[str] = ()
    main_table_count: int = 0
    questions: Sequence[Question] = ()
    named_details: dict[str, ReportTable] | None = None


def cell_text(cell: Cell) -> str:
    """Return a cell as people read it. The type of a number decides its format."""
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Percent):
        return f"{cell:.{_percent_decimals(cell)}%}"
    if isinstance(cell, Level):
        return f"{cell:.6f}".rstrip("0").rstrip(".")
    return format_amount(cell)


def _percent_decimals(fraction: float) -> int:
    """Return enough decimals that nearly none does not read as 0%, nor nearly all as 100%."""
    distance = min(abs(fraction), abs(1 - fraction))
    if _ROUNDING_NOISE < distance < _ONE_DECIMAL:
        return min(-math.floor(math.log10(distance)) - 1, _MOST_DECIMALS)
    return 1


def json_text(content: dict[str, Any]) -> str:
    """Return the text of a JSON file. An infinity or a nan raises `ValueError`, since JSON has neither."""
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def finite_or_none(value: float | None) -> float | None:
    """Return None in the place of an infinity or a nan, which JSON and spreadsheets cannot hold."""
    return value if value is not None and math.isfinite(value) else None
