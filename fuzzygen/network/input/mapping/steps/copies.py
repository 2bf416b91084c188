"""Notices that one of the files which a `*` takes in repeats another, as a second download of one month does."""

import re

import numpy as np

from fuzzygen.network.input.mapping.files import Page
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import count, folded
from fuzzygen.tables.dates import are_dates
from fuzzygen.tables.sheet import Sheet

_MARK_OF_A_COPY = re.compile(r"(?i)^copy of |(?: ?\(\d+\)| - copy| copy|[ _-]v\d+| final| new| old)+(?=\.\w+$)")


class Copies:
    """Remembers the rows of the files that one entry has read so far."""

    def __init__(self) -> None:
        self._rows: dict[Page, Ints] = {}

    def ask_about(self, page: Page, sheet: Sheet) -> None:
        """Ask whether rows that an earlier file has too should count twice, and drop them if not."""
        rows = _fingerprints(sheet)
        for earlier, earlier_rows in self._rows.items():
            is_repeated = np.isin(rows, earlier_rows)
            has_its_name = _MARK_OF_A_COPY.sub("", page.file) == _MARK_OF_A_COPY.sub("", earlier.file)
            if has_its_name or _is_telling(sheet, is_repeated, len(earlier_rows)):
                self._ask(page, sheet, earlier, is_repeated)
                break
        self._rows[page] = rows

    def _ask(self, page: Page, sheet: Sheet, earlier: Page, is_repeated: Bools) -> None:
        shared = f"{int(is_repeated.sum()):,} of its {count(len(sheet), 'row')}"
        answers = {"use": "both files count in full", "unused": f"{page.shown} is left out"}
        if is_repeated.any() and not is_repeated.all():
            answers["once"] = "the rows that are in both count once"
        question = Question(
            about=sheet.about(f"{page.shown} beside {earlier.shown}"),
            where=page.shown,
            doubt=f"this looks like a copy of {earlier.shown}, which has {shared} too. Should both count?",
            choices=answers,
            assumed="use",
            cure="If one is a second download, remove it.",
            preview=sheet.preview(range(len(sheet.body)), np.flatnonzero(is_repeated).tolist()),
        )
        answer = sheet.findings.ask(question)
        if answer != "use":
            sheet.leave_out(is_repeated | (answer == "unused"), f"rows that repeat {earlier.shown}")


def _is_telling(sheet: Sheet, is_repeated: Bools, earlier_rows: int) -> bool:
    """Rows with a date or an order's number do not recur by chance, but a customer may order the same twice."""
    spec = sheet.table.spec
    fields = [spec.field_for(heading) for heading in sheet.headings]
    is_dated = any(map(are_dates, sheet.body)) or any(field and field.name == "order" for field in fields)
    shared = int(is_repeated.sum())
    return shared > 0 and (is_dated or 2 * shared > min(len(sheet), earlier_rows))


def _fingerprints(sheet: Sheet) -> Ints:
    """Return a number for each row that depends on all its cells, whatever the order of the columns."""
    total = np.zeros(len(sheet), np.int64)
    for heading, column in zip(sheet.headings, sheet.body, strict=True):
        total += np.array([hash((folded(heading), text)) if text else 0 for text in column.texts], np.int64)[
            column.codes
        ]
    return total
