"""Turns a column of dates into the weeks, months, quarters or years that they fall in."""

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.periods import AmbiguousDatesError, common_length, in_time_order, is_date, periods_containing
from fuzzygen.tables.table import PREVIEW_ROWS, Table

SPANS = ("week", "month", "quarter", "year")
"""The lengths of period that dates can be grouped by."""

_SAMPLE_CELLS = 20  # enough to tell dates from anything else
_FEWEST_UNEVEN_DATES = 3  # two dates have only one step between them


def are_dates(column: Column) -> bool:
    """Return whether a column holds dates, judging by its first distinct cells."""
    texts = [text for text in column.texts[:_SAMPLE_CELLS] if text]
    return bool(texts) and all(map(is_date, texts))


def group_dates(table: Table, span: str, day_first: bool | None, findings: Findings) -> None:
    """Replace each date among a table's periods with the label of the week, month, quarter or year that it is in.

    `span` is one of `SPANS`. If `day_first` is None, the dates themselves settle how 03/04/2026 is read, or else the
    user is asked.
    """
    column = table.columns[domain.PERIOD]
    try:
        periods = periods_containing(column.texts, span, day_first=day_first)
    except AmbiguousDatesError as error:
        day_first = _ask_if_day_is_first(table, error.label, findings)
        periods = periods_containing(column.texts, span, day_first=day_first)

    def describe(record: int) -> str:
        text = quoted(column.text(record))
        return f"{table.where(record, domain.PERIOD)}: {text} is not a date. Write it as 2026-04-03."

    is_no_date = column.per_record([period is None for period in periods])
    findings.errors.add_each(table.source.name, "not a date", np.flatnonzero(is_no_date), describe)
    table.columns[domain.PERIOD] = column.renamed([period or "" for period in periods])
    table.notes.append(f"dates by {span}")


def _ask_if_day_is_first(table: Table, example: str, findings: Findings) -> bool:
    question = Question(
        about=f"{table.spec.name}: order of day and month",
        where=table.source.name,
        doubt=f"in {quoted(example)}, the day or the month may come first.",
        choices={"day": "the day comes first", "month": "the month comes first"},
        assumed="",
        cure="Write dates as 2026-04-03, or add day_first = true or false to a mapping.",
    )
    return findings.ask(question) != "month"


def ask_for_span(table: Table, findings: Findings) -> str:
    """Ask what to group the periods by, if they are dates at uneven steps, as those of orders are.

    Return one of `SPANS`, or "" if the periods are to stay as they are.
    """
    column = table.columns[domain.PERIOD]
    if len(column.cells) < _FEWEST_UNEVEN_DATES or not all(map(is_date, column.texts)):
        return ""
    if _are_evenly_spaced(column.texts):
        return ""
    heading = table.headings.get(domain.PERIOD, domain.PERIOD)
    answers = {"date": "each date is a period of its own, with a whole period's capacity"}
    answers |= {span: f"the rows are added up for each {span}" for span in SPANS}
    question = Question(
        about=f"{table.spec.name}: length of a period",
        where=table.where(0, domain.PERIOD),
        doubt=f"the dates in {quoted(heading)} come at uneven steps. How long is a period of the plan?",
        choices=answers,
        assumed="date",
        cure="To plan by month, write the month in place of each date.",
        preview=[[text] for text in (domain.PERIOD, *column.texts[:PREVIEW_ROWS])],
    )
    answer = str(findings.ask(question))
    return answer if answer in SPANS else ""


def _are_evenly_spaced(dates: list[str]) -> bool:
    try:
        in_order = in_time_order(dates) or dates
    except AmbiguousDatesError:
        return True  # such dates are refused when the periods are put in order
    return common_length(in_order) is not None
