"""Turns a column of dates into the weeks, months, quarters or years that they fall in."""

from contextlib import suppress

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.periods import AmbiguousDatesError, grouped_by, in_time_order, is_date, length_of
from fuzzygen.tables.table import Table

SPANS = ("week", "month", "quarter", "year")
_SAMPLE = 20


def are_dates(column: Column) -> bool:
    """Whether the first cells of a column that are filled are all dates."""
    texts = [text for text in column.texts[:_SAMPLE] if text]
    return bool(texts) and all(map(is_date, texts))


def group_dates(table: Table, span: str, day_first: bool | None, findings: Findings) -> None:
    """Replace each date in the table's periods with the span that it falls in."""
    column = table.columns["period"]
    try:
        groups = grouped_by(column.texts, span, day_first)
    except AmbiguousDatesError as doubt:
        question = Question(
            about=f"{table.spec.name}: order of day and month",
            where=table.source.name,
            doubt=f"in {quoted(doubt.label)}, the day or the month may come first.",
            choices={"day": "the day comes first", "month": "the month comes first"},
            assumed="",
            cure="Write dates as 2026-04-03, or add day_first = true or false to a mapping.",
        )
        groups = grouped_by(column.texts, span, findings.ask(question) != "month")
    findings.errors.add_each(
        table.source.name,
        "not a date",
        np.flatnonzero(column.each([group is None for group in groups])),
        lambda record: (
            f"{table.where(record, 'period')}: {quoted(column.text(record))} is not a date. Write it as 2026-04-03."
        ),
    )
    table.columns["period"] = column.renamed([group or "" for group in groups])
    table.notes.append(f"dates by {span}")


def ask_for_span(table: Table, findings: Findings) -> str:
    """If the periods are dates at uneven steps, as those of orders are, ask what to group them by."""
    column = table.columns["period"]
    if len(column.cells) < 3 or not all(map(is_date, column.texts)) or _are_evenly_spaced(column.texts):
        return ""
    answers = {"date": "each date is a period of its own, with a whole period's capacity"}
    answers |= {span: f"the rows are added up for each {span}" for span in SPANS}
    question = Question(
        about=f"{table.spec.name}: length of a period",
        where=table.where(0, "period"),
        doubt=f"the dates in {quoted(table.headings.get('period', 'period'))} come at uneven steps. "
        "How long is a period of the plan?",
        choices=answers,
        assumed="date",
        cure="To plan by month, write the month in place of each date.",
        preview=[["period"], *([text] for text in column.texts[:4])],
    )
    answer = str(findings.ask(question))
    return answer if answer in SPANS else ""


def _are_evenly_spaced(dates: list[str]) -> bool:
    with suppress(AmbiguousDatesError):
        return length_of(in_time_order(dates) or dates) is not None
    return True  # the order of such dates is refused elsewhere
