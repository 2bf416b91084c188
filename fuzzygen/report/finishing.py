"""What is done to the report of every command, so that no command's own code need remember it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fuzzygen.report.content import Report
from fuzzygen.support.questions import Question, rests_on


def with_doubts(report: Report, warnings: Sequence[str], questions: Sequence[Question]) -> Report:
    """Return the report with the doubts in its JSON, and with a first paragraph that mentions any open questions."""
    lead = list(report.lead)
    if questions:
        lead[0] = f"{lead[0]} {rests_on(questions)}"
    data = report.data | doubts_as_data(warnings, questions)
    return replace(report, lead=lead, data=data, questions=tuple(questions))


def doubts_as_data(warnings: Sequence[str], questions: Sequence[Question]) -> dict[str, Any]:
    """Return the keys `warnings` and `questions` of a command's JSON. The warnings must include the questions' text."""
    return {
        "warnings": list(warnings),
        "questions": [question.to_dict() for question in questions],
    }
