"""Finds words around a table that would change its meaning, in footnotes, legends, comments and number formats.

No remark is ever applied. One that speaks of a scale, an amount, a rule or a colour becomes a question.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import shortened_label
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Grid, text_of
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.vocabulary import mentions, plain

# People write remarks near the top, the foot and the left edge of a sheet.
_ROWS_AT_EACH_END = 40
_COLUMNS_SEARCHED = 40
_LONGEST_SHOWN = 160  # characters

_AMOUNT = re.compile(r"[1-9][\d,.]*")
_MONEY_OR_SHARE = re.compile(
    r"[$€£¥₹] ?[1-9]|\d ?(?:[%€]|percent|per cent|EUR|USD|GBP)|(?:EUR|USD|GBP) (?!20\d\d\b)[1-9]"
)
_DEFINITION = re.compile(r"[a-z]+(_[a-z0-9]+)+( \S+){5}")  # of a setting or a column, as `init` writes them
_CASE_THAT_IS_NO_GOODS = re.compile(r"\b(in|base|low|high|best|worst|business|this|that|any) case\b")


@dataclass(frozen=True)
class _Remark:
    """A text that is no part of a table, with where it stands."""

    row: int
    column: int
    text: str
    kind: Literal["title", "footnote", "prose", "on a figure"]


@dataclass(frozen=True)
class _RemarkDoubt:
    """What is assumed in spite of a remark, and how the user can make the remark count."""

    assumption: str
    cure: str


_EVERY_COLOUR_COUNTS = "every row counts, whatever its colour"
_SCALE = _RemarkDoubt("the numbers are to be used as typed", "Put the unit in the heading, as in cost (thousands).")
_COLOURED_ROWS = _RemarkDoubt(_EVERY_COLOUR_COUNTS, "Delete those rows, or give a site the status closed.")
_LEGEND = _RemarkDoubt(_EVERY_COLOUR_COUNTS, "Delete the rows that do not.")
_ADJUSTMENT = _RemarkDoubt("the figures are to be used without it", "Work it into them.")
_RULE = _RemarkDoubt("it is no rule of the network", "If it is one, state it in the settings, or in a column status.")
_TIME_SPAN = _RemarkDoubt("the figures are for one period", "Put the span in the heading, as in capacity per week.")
_MIXED_GOODS = _RemarkDoubt(
    "all the tables count goods in one unit", "Put the unit in each heading, or convert the figures."
)


def ask_about_remarks(grid: Grid, findings: Findings, *, is_prose: bool = False) -> None:
    """Ask about the remarks on a sheet that could change the answer. In prose, every line is a remark."""
    remarks = [*_remarks_in_cells(grid, is_prose=is_prose), *_attached_remarks(grid)]
    remarks = [remark for remark in remarks if not _DEFINITION.match(remark.text)]
    for remark in remarks:
        doubt = _doubt_in(remark) or _doubt_among(remark, remarks)
        if doubt:
            findings.confirm(
                f"{grid.source.name}: remark {remark.text}",
                grid.source.where(remark.row, remark.column),
                f'should "{shortened_label(remark.text, _LONGEST_SHOWN)}" change the data? Remarks are not applied.',
                doubt.assumption,
                doubt.cure,
            )


def changes_figures(text: str) -> bool:
    """Return whether a remark gives an amount to add or take off, or says that figures are not what they seem."""
    if mentions(text, "surcharge") and re.search(r"\d", text):
        return True
    if mentions(text, "on_top") and _MONEY_OR_SHARE.search(text):
        return True
    return mentions(text, "not_as_typed")


def _doubt_in(remark: _Remark) -> _RemarkDoubt | None:
    """Return the doubt that a remark raises by itself, if any."""
    text = remark.text
    # A scale in a title has a question of its own.
    if remark.kind != "title" and _states_scale(text):
        return _SCALE
    if mentions(text, "colour") and mentions(text, "left_aside", "cancelled"):
        return _COLOURED_ROWS
    if _adjusts_figures(remark):
        return _ADJUSTMENT
    if _states_rule(text):
        return _RULE
    if remark.kind == "footnote" and _states_time_span(text):
        return _TIME_SPAN
    return None


def _states_scale(text: str) -> bool:
    """Return whether a text says that figures are in thousands or the like. An amount such as 1,000 does not."""
    without_amounts = _AMOUNT.sub(" ", text)
    return "scale" in units.read(without_amounts).above


def _adjusts_figures(remark: _Remark) -> bool:
    if changes_figures(remark.text):
        return True
    if remark.kind == "footnote":
        return _MONEY_OR_SHARE.search(remark.text) is not None
    return remark.kind == "on a figure" and not mentions(remark.text, "provenance")


def _states_rule(text: str) -> bool:
    if mentions(text, "states_a_rule"):
        return True
    return mentions(text, "states_a_limit") and bool(re.search(r"\b[1-9]", text) or mentions(text, "small_number"))


def _states_time_span(text: str) -> bool:
    """Return whether a text says that figures are for a span other than a year, such as a week."""
    return mentions(text, "figure") and units.read(text).below.get("time", 1) != 1


def _doubt_among(remark: _Remark, remarks: Sequence[_Remark]) -> _RemarkDoubt | None:
    """Return a doubt that takes several remarks to see, if any. It is raised at the first of them."""
    if mentions(remark.text, "colour") and mentions(remark.text, "legend"):
        only_marks_inputs = any(mentions(other.text, "kind_of_cell") for other in remarks)
        return None if only_marks_inputs else _LEGEND
    with_goods = [other for other in remarks if other.kind != "title" and _units_of_goods(other.text)]
    if not with_goods or remark is not with_goods[0]:
        return None
    goods = {unit for other in with_goods for unit in _units_of_goods(other.text)}
    return _MIXED_GOODS if len(goods) > 1 else None


def _units_of_goods(text: str) -> set[str]:
    words = _CASE_THAT_IS_NO_GOODS.sub("", plain(text)).split()
    return set(map(units.goods_in, words)) - {""}


def _remarks_in_cells(grid: Grid, *, is_prose: bool) -> Iterator[_Remark]:
    """Yield the lines near either end of a grid that are too narrow to be rows of its table."""
    rows = range(len(grid.rows))
    is_above_table = True
    for row in sorted({*rows[:_ROWS_AT_EACH_END], *rows[-_ROWS_AT_EACH_END:]}):
        cells = grid.rows[row][:_COLUMNS_SEARCHED]
        texts = {column: text_of(cell) for column, cell in enumerate(cells) if text_of(cell)}
        if not texts:
            continue
        line = " ".join(texts.values())
        is_labelled_share = len(texts) == 2 and line.endswith("%") and _is_set_apart(grid, row)
        if is_prose:
            yield _Remark(row, min(texts), line, "prose")
        elif len(texts) == 1 or is_labelled_share:
            yield _Remark(row, min(texts), line, "title" if is_above_table else "footnote")
        else:
            is_above_table = False


def _is_set_apart(grid: Grid, row: int) -> bool:
    """Return whether a row of two cells has a blank one above it, and is narrower than its table."""
    return row > 0 and not any(map(text_of, grid.rows[row - 1])) and grid.box.width > 2


def _attached_remarks(grid: Grid) -> Iterator[_Remark]:
    """Yield a sheet's comments, its text boxes, and the words in its number formats."""
    marks = grid.source.marks
    for (row, column), text in sorted(marks.remarks.items()):
        cells = grid.rows[row] if row < len(grid.rows) else []
        is_on_figure = column < len(cells) and is_figure(cells[column])
        is_comment = (row, column) in marks.comments
        yield _Remark(row, column, text, "on a figure" if is_comment and is_on_figure else "prose")
