"""Words around a table that would change its meaning: footnotes, legends, comments and number formats."""

import re
from collections.abc import Iterator

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables import units
from fuzzygen.tables.grid import Grid, text_of
from fuzzygen.tables.vocabulary import mentions

_NEAR_AN_END = 40  # rows
_AMOUNT = re.compile(r"[1-9][\d,.]*")


def warn_of_remarks(grid: Grid, findings: Findings, *, is_prose: bool = False) -> None:
    for row, column, text, is_title in _remarks(grid, is_prose):
        if consequence := _consequence(text, is_title):
            message = f"{grid.source.where(row, column)}: {quoted(text)} is not applied, so {consequence}."
            findings.warnings.add(grid.source.name, "remark", message)


def _consequence(text: str, is_title: bool) -> str:
    """A scale in a title is applied, and has a warning of its own."""
    if not is_title and "scale" in units.read(_AMOUNT.sub(" ", text)).above:
        return "the numbers are used as typed. Put the unit in the heading, as in fixed_cost (thousands)"
    if mentions(text, "colour") and mentions(text, "left_aside"):
        return "every row is used, whatever its colour. Delete those rows, or give a site the status closed"
    if mentions(text, "surcharge") and re.search(r"\d", text):
        return "the figures are used without it. Work it into them"
    return ""


def _remarks(grid: Grid, is_prose: bool) -> Iterator[tuple[int, int, str, bool]]:
    height, is_title = len(grid.rows), not is_prose
    for row in sorted({*range(min(_NEAR_AN_END, height)), *range(max(height - _NEAR_AN_END, 0), height)}):
        cells = [(column, text) for column, cell in enumerate(grid.rows[row][:_NEAR_AN_END]) if (text := text_of(cell))]
        line = " ".join(text for _, text in cells)
        if cells and (is_prose or len(cells) == 1 or (len(cells) == 2 and line.endswith("%"))):
            yield row, cells[0][0], line, is_title
        else:
            is_title &= not cells
    for (row, column), text in sorted(grid.source.marks.remarks.items()):
        yield row, column, text, False
