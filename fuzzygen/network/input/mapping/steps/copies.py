"""Notices that one of the files which a `*` takes in repeats another, as a second download of one month does."""

import re

import numpy as np

from fuzzygen.network.input.mapping.files import Page
from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_count
from fuzzygen.tables.dates import are_dates
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.vocabulary import mentions

_MARK_OF_A_COPY = re.compile(r"(?i)^copy of |(?: ?\(\d+\)| - copy| copy|[ _-]v\d+| final| new| old)+(?=\.\w+$)")

_Hashes = dict[str, Ints]
"""A number for each cell of a file, under its column's folded heading."""


class CopyDetector:
    """A detector remembers the rows of the files that one entry has read so far."""

    def __init__(self) -> None:
        self._files: dict[Page, _Hashes] = {}

    def ask_about(self, page: Page, sheet: Sheet) -> None:
        """Ask whether rows that an earlier file has too should count twice, and drop them if not."""
        hashes = _hashes(sheet)
        for earlier, earlier_hashes in self._files.items():
            is_repeated = _repeated_rows(hashes, earlier_hashes, len(sheet))
            has_its_name = _MARK_OF_A_COPY.sub("", page.file) == _MARK_OF_A_COPY.sub("", earlier.file)
            if has_its_name or _is_beyond_chance(sheet, is_repeated):
                _ask(page, sheet, earlier, is_repeated)
                break
        self._files[page] = hashes


def _ask(page: Page, sheet: Sheet, earlier: Page, is_repeated: Bools) -> None:
    doubt = f"this looks like a second download of {earlier.shown}."
    if is_repeated.any():
        doubt += f" Of its {format_count(len(sheet), 'row')}, that file has {int(is_repeated.sum()):,} too."
    choices = {"use": "both files count in full", "unused": f"{page.shown} is left out"}
    if is_repeated.any() and not is_repeated.all():
        choices["once"] = "the rows that are in both count once"
    question = Question(
        about=sheet.question_id(f"{page.shown} beside {earlier.shown}"),
        where=page.shown,
        doubt=f"{doubt} Should both count?",
        choices=choices,
        assumed="use",
        cure="If not, remove one of them.",
        preview=sheet.preview(range(len(sheet.body)), np.flatnonzero(is_repeated).tolist()),
    )
    answer = sheet.findings.ask(question)
    if answer != "use":
        dropped = np.ones(len(sheet), bool) if answer == "unused" else is_repeated
        sheet.leave_out(dropped, f"rows that repeat {earlier.shown}")


def _is_beyond_chance(sheet: Sheet, is_repeated: Bools) -> bool:
    """Return whether the repeated rows show that a file is a copy.

    Rows with a date or an order's number do not recur by chance. Other rows may, since a customer may order the same
    twice, so more than half of them must be repeated.
    """
    fields = map(sheet.table.spec.field_for, sheet.headings)
    is_dated = any(map(are_dates, sheet.body)) or any(field and field.name == "order" for field in fields)
    shared = int(is_repeated.sum())
    return shared > 0 and (is_dated or 2 * shared > len(sheet))


def _hashes(sheet: Sheet) -> _Hashes:
    """Return a hash of each cell, but for the columns that change from one download to the next.

    Those say when a file was made, or how far an order had got.
    """
    hashes = {}
    for heading, column in zip(sheet.headings, sheet.body, strict=True):
        if not mentions(heading, "of_the_download"):
            of_cells = np.array([hash((fold_label(heading), text)) for text in column.texts], np.int64)
            hashes[fold_label(heading)] = of_cells[column.codes]
    return hashes


def _repeated_rows(hashes: _Hashes, earlier: _Hashes, rows: int) -> Bools:
    """Return whether the earlier file has each row, by the columns that both have."""
    shared = sorted(hashes.keys() & earlier.keys())
    if not shared:
        return np.zeros(rows, bool)
    row_hashes = np.sum([hashes[heading] for heading in shared], axis=0)
    earlier_row_hashes = np.sum([earlier[heading] for heading in shared], axis=0)
    return np.isin(row_hashes, earlier_row_hashes)
