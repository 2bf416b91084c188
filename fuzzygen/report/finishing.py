"""The last steps of building a report: names in the place of codes, and the doubts about the input.

They are kept here so that the code of each command's report does not have to remember them.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fuzzygen.model.naming import in_labels, with_names
from fuzzygen.report.content import Report
from fuzzygen.support.questions import Question, assumptions_notice


def finish_report(
    build: partial[Report], warnings: Sequence[str], questions: Sequence[Question], *, has_names: bool
) -> Report:
    """Build a report, and give it the names for people and the doubts about the input.

    Args:
        build: A function that makes the report, with its arguments. It may be called twice.
        warnings: All the doubts, with the text of the questions among them.
        questions: The open questions about the input.
        has_names: Whether some labels in those arguments are codes that have names.
    """
    report = _in_names(build) if has_names else build()
    return _with_doubts(report, warnings, questions)


def _in_names(build: partial[Report]) -> Report:
    """Build the report from the names for people, and again from the labels for the JSON, CSV files and frames."""
    arguments, keywords = with_names((build.args, build.keywords))
    named = build.func(*arguments, **keywords)
    labelled = build()
    return replace(named, data=labelled.data, details=labelled.details, named_details=named.details)


def _with_doubts(report: Report, warnings: Sequence[str], questions: Sequence[Question]) -> Report:
    """Return the report with the doubts in its JSON, and with a first paragraph that mentions any open questions."""
    lead = list(report.lead)
    if questions:
        lead[0] = f"{lead[0]} {assumptions_notice(questions)}"
    content = report.data | doubts_dict(warnings, questions)
    return replace(report, lead=lead, data=content, questions=tuple(questions))


def doubts_dict(warnings: Sequence[str], questions: Sequence[Question]) -> dict[str, Any]:
    """Return the keys `warnings` and `questions` of a command's JSON. The warnings must include the questions' text."""
    return {
        "warnings": [in_labels(warning) for warning in warnings],
        "questions": [question.to_dict() for question in questions],
    }
