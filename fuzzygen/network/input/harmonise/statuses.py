"""Asks what a status such as "Existing" or "Inactive" means, since a status can only be open, closed or free."""

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import keywords, mentions, plain

_MEANINGS = {
    "today": "it runs today, and the plan may close it",
    "free": "the plan may use it or not",
    "open": "it must stay open",
    "closed": "it must not be used",
}


def ask_about_statuses(table: Table, findings: Findings) -> None:
    """Replace each status that has a likely meaning with the user's answer. Any other stays, to be refused."""
    if "status" not in table.columns:
        return
    column = table.columns["status"]
    if _says_all_are_active(column):
        table.columns["status"] = column.constant("")
        return
    answers = {}
    for text in column.texts:
        likely_meaning = _likely_meaning(text)
        if likely_meaning and plain(text) not in table.spec["status"].choices:
            answers[text] = _ask_for_meaning(table, text, likely_meaning, findings)
    if not answers:
        return
    # A site that runs today is free, and is marked in a column of its own.
    if "today" in answers.values():
        runs_today = ["yes" if answers.get(text) == "today" else "" for text in column.texts]
        table.columns["today"] = column.renamed(runs_today)
    statuses = [answers.get(text, text) for text in column.texts]
    table.columns["status"] = column.renamed(["free" if status == "today" else status for status in statuses])


def _says_all_are_active(column: Column) -> bool:
    """Return whether every row has the same word, such as "Active". Master data often do, and it says nothing."""
    if len(column.labels) != 1 or column.blank.any():
        return False
    (label,) = column.labels
    return plain(label) in keywords("merely_active")


def _likely_meaning(text: str) -> str | None:
    if mentions(text, "left_aside", "cancelled"):
        return "closed"
    if mentions(text, "running_today"):
        return "today"
    if plain(text) in keywords("not_yet"):
        return "free"
    return None


def _ask_for_meaning(table: Table, text: str, likely_meaning: str, findings: Findings) -> str:
    choices = dict(_MEANINGS)
    if not table.spec.has("today") or "today" in table.columns:
        del choices["today"]
    record = int(table.columns["status"].where_text(text.__eq__).argmax())
    question = Question(
        about=f"{table.spec.name}: status {text}",
        where=table.where(record, "status"),
        doubt=f"what does the status {quoted(text)} allow?",
        choices=choices,
        assumed=likely_meaning if likely_meaning in choices else "free",
        cure="Write open, closed or nothing. A column today says which sites exist now.",
        preview=table.preview([record]),
    )
    return str(findings.ask(question))
