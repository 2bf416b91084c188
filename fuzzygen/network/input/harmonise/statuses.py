"""Asks what a status such as "Existing" or "Inactive" means, since fuzzygen's own are only open and closed."""

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import quoted
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import marks, mentions, plain


def ask_about_words(table: Table, findings: Findings) -> None:
    """Replace each status that has a likely meaning with the user's answer. Any other stays, to be refused."""
    if "status" not in table.columns:
        return
    column = table.columns["status"]
    # Master data often say this of every site, which then says nothing.
    if (
        len(column.labels) == 1
        and plain(next(iter(column.labels))) in marks("merely_active")
        and not column.blank.any()
    ):
        table.columns["status"] = column.constant("")
        return
    meanings = {}
    for text in column.texts:
        assumed = _likely_meaning(text)
        if assumed and plain(text) not in table.spec["status"].choices:
            meanings[text] = _ask(table, text, assumed, findings)
    if "today" in meanings.values():
        table.columns["today"] = column.renamed(
            ["yes" if meanings.get(text) == "today" else "" for text in column.texts]
        )
    if meanings:
        statuses = [meanings.get(text, text) for text in column.texts]
        table.columns["status"] = column.renamed(["free" if status == "today" else status for status in statuses])


def _likely_meaning(text: str) -> str:
    if mentions(text, "left_aside", "cancelled"):
        return "closed"
    if mentions(text, "running_today"):
        return "today"
    return "free" if plain(text) in marks("not_yet") else ""


def _ask(table: Table, text: str, assumed: str, findings: Findings) -> str:
    answers = {
        "today": "it runs today, and the plan may close it",
        "free": "the plan may use it or not",
        "open": "it must stay open",
        "closed": "it must not be used",
    }
    if not table.spec.has("today") or "today" in table.columns:
        del answers["today"]
    record = int(table.columns["status"].where_text(text.__eq__).argmax())
    question = Question(
        about=f"{table.spec.name}: status {text}",
        where=table.where(record, "status"),
        doubt=f"what does the status {quoted(text)} allow?",
        choices=answers,
        assumed=assumed if assumed in answers else "free",
        cure="Write open, closed or nothing. A column today says which sites exist now.",
        preview=table.preview([record]),
    )
    return str(findings.ask(question))
