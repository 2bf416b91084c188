"""Words around a table that would change its meaning: footnotes, legends, comments, text boxes and number formats.

No remark is ever applied. One that speaks of a scale, an amount, a rule or a colour becomes a question.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import short
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.vocabulary import mentions, plain

_NEAR_AN_END = 40  # rows
_LONGEST_SHOWN = 160  # characters
_AMOUNT = re.compile(r"[1-9][\d,.]*")
_MONEY_OR_SHARE = re.compile(
    r"[$€£¥₹] ?[1-9]|\d ?(?:[%€]|percent|per cent|EUR|USD|GBP)|(?:EUR|USD|GBP) (?!20\d\d\b)[1-9]"
)
_DEFINITION = re.compile(r"[a-z]+(_[a-z0-9]+)+( \S+){5}")  # of a setting or a column, as `init` writes them


@dataclass(frozen=True)
class _Remark:
    row: int
    column: int
    text: str
    kind: Literal["title", "footnote", "prose", "on a figure"]


@dataclass(frozen=True)
class _Doubt:
    assumption: str
    cure: str


def ask_about_remarks(grid: Grid, findings: Findings, *, is_prose: bool = False) -> None:
    """Ask about the remarks on a sheet that could change the answer. In prose, every line is a remark."""
    remarks = [remark for remark in _remarks(grid, is_prose) if not _DEFINITION.match(remark.text)]
    for remark in remarks:
        doubt = _doubt_in(remark) or _doubt_among(remark, remarks)
        if doubt:
            findings.confirm(
                f"{grid.source.name}: remark {remark.text}",
                grid.source.where(remark.row, remark.column),
                f'should "{short(remark.text, _LONGEST_SHOWN)}" change the data? Remarks are not applied.',
                doubt.assumption,
                doubt.cure,
            )


def changes_figures(text: str) -> bool:
    """Whether a remark gives an amount to add or take off, or says that figures are not what they seem."""
    if mentions(text, "surcharge") and re.search(r"\d", text):
        return True
    return mentions(text, "not_as_typed") or (mentions(text, "on_top") and _MONEY_OR_SHARE.search(text) is not None)


def _doubt_in(remark: _Remark) -> _Doubt | None:
    """A scale or a unit in a title has a question of its own."""
    text = remark.text
    if remark.kind != "title" and "scale" in units.read(_AMOUNT.sub(" ", text)).above:
        return _Doubt("the numbers are to be used as typed", "Put the unit in the heading, as in cost (thousands).")
    if mentions(text, "colour") and mentions(text, "left_aside", "cancelled"):
        return _Doubt("every row counts, whatever its colour", "Delete those rows, or give a site the status closed.")
    has_amount = remark.kind == "footnote" and _MONEY_OR_SHARE.search(text)
    if changes_figures(text) or has_amount or (remark.kind == "on a figure" and not mentions(text, "provenance")):
        return _Doubt("the figures are to be used without it", "Work it into them.")
    is_limit = mentions(text, "states_a_limit") and (re.search(r"\b[1-9]", text) or mentions(text, "small_number"))
    if is_limit or mentions(text, "states_a_rule"):
        return _Doubt("it is no rule of the network", "If it is one, state it in the settings, or in a column status.")
    if remark.kind == "footnote" and mentions(text, "figure") and units.read(text).below.get("time", 1) != 1:
        return _Doubt("the figures are for one period", "Put the span in the heading, as in capacity per week.")
    return None


def _doubt_among(remark: _Remark, remarks: Sequence[_Remark]) -> _Doubt | None:
    """Return a doubt that takes several lines to see. It is raised at the first of them."""
    if mentions(remark.text, "colour") and mentions(remark.text, "legend"):
        is_of_inputs = any(mentions(other.text, "kind_of_cell") for other in remarks)
        return None if is_of_inputs else _Doubt("every row counts, whatever its colour", "Delete the rows that do not.")
    with_goods = [other for other in remarks if other.kind != "title" and _goods_in(other.text)]
    if with_goods and remark is with_goods[0] and len(set().union(*(_goods_in(one.text) for one in with_goods))) > 1:
        return _Doubt("all the tables count goods in one unit", "Put the unit in each heading, or convert the figures.")
    return None


def _goods_in(text: str) -> set[str]:
    # "In case" and "base case" are no goods.
    words = re.sub(r"\b(in|base|low|high|best|worst|business|this|that|any) case\b", "", plain(text)).split()
    return set(map(units.goods_in, words)) - {""}


def _is_set_apart(grid: Grid, row: int) -> bool:
    """Whether a row has a blank one above it, and is too narrow to be a row of its table."""
    return row > 0 and not any(map(text_of, grid.rows[row - 1])) and grid.box.right > 2


def _remarks(grid: Grid, is_prose: bool) -> Iterator[_Remark]:
    height = len(grid.rows)
    is_above = True
    for row in sorted({*range(min(_NEAR_AN_END, height)), *range(max(height - _NEAR_AN_END, 0), height)}):
        texts = {column: text_of(cell) for column, cell in enumerate(grid.rows[row][:_NEAR_AN_END]) if text_of(cell)}
        line = " ".join(texts.values())
        if texts and is_prose:
            yield _Remark(row, min(texts), line, "prose")
        elif len(texts) == 1 or (len(texts) == 2 and line.endswith("%") and _is_set_apart(grid, row)):
            yield _Remark(row, min(texts), line, "title" if is_above else "footnote")
        elif texts:
            is_above = False
    for (row, column), text in sorted(grid.source.marks.remarks.items()):
        cells = grid.rows[row] if row < height else []
        is_on_a_figure = column < len(cells) and cells[column] != "" and is_figure(cells[column])
        is_comment = (row, column) in grid.source.marks.comments
        yield _Remark(row, column, text, "on a figure" if is_comment and is_on_a_figure else "prose")
