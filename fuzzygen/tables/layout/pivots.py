"""Turns a table with labels across the top into one with a record for each cell.

There are two such layouts. `matrices.py` recognises a matrix of lanes, and `wide_tables.py` a table with a column for
each period or product. Either becomes a `Pivot` here, and a mapping may also state one outright.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.model.tolerances import SHOWN_SUM
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_count, format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.layout import matrices, wide_tables
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.totals import is_only_a_summary_word
from fuzzygen.tables.layout.unused_columns import leave_out
from fuzzygen.tables.layout.wide_tables import WideTable
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.values import DASHES
from fuzzygen.tables.vocabulary import keywords, plain

KnownLabels = Mapping[str, Collection[str]]
"""For each key, the folded labels that the tables read so far have declared."""

COLUMNS_ACROSS_QUESTION = "demand: the columns across"
"""The name of the question on whether the headings of demand are products, periods or the ends of a range."""

_BLANK_OR_DASH = ("", *DASHES, "--")
_LONGEST_NO_ENTRY = 14  # characters; any longer cell, and any number, is spared the slower look-up
_PERIOD_OR_PRODUCT = re.compile(r"(?i)p\W?\d+")  # such as P1
_FORECASTS_FOR_COLUMNS = {len(names): names for names in (domain.RANGE_ENDS, domain.FORECASTS)}
_LABELS_NAMED = 4


@dataclass(frozen=True)
class Pivot:
    """A pivot describes a sheet in which the labels of one key run across the top.

    Attributes:
        keys: The column of each key that runs down the side.
        across: The key that runs across the top.
        labels: Its labels.
        values: For each field of values, the column under each label.
        totals: The columns that only sum up the others.
        sparse: Whether a blank means that there is no such record. There is then only one field of values.
        note: A phrase that describes the layout in the account.
        caption: Any text that may tell the unit of the values.
        beside: The column of each value that holds for a whole row.
    """

    keys: dict[str, int]
    across: str
    labels: list[str]
    values: dict[str, list[int]]
    totals: list[int]
    sparse: bool
    note: str
    caption: str = ""
    beside: Mapping[str, int] = field(default_factory=dict)

    @property
    def used(self) -> list[int]:
        """The columns of the keys, the totals and the values under the labels."""
        value_columns = [column for columns in self.values.values() for column in columns]
        return [*self.keys.values(), *self.totals, *value_columns]

    def fill(self, sheet: Sheet, keys: Mapping[str, int]) -> None:
        """Give the sheet's table a record for each row and label, row by row. `keys` may add to the pivot's own."""
        table = sheet.table
        row_of_record = np.repeat(np.arange(len(sheet)), len(self.labels))
        label_of_record = np.tile(np.arange(len(self.labels)), len(sheet))
        side_columns = {**self.keys, **keys, **self.beside}
        table.columns = {name: sheet.body[column].take(row_of_record) for name, column in side_columns.items()}
        table.aliases = {name: sheet.body[column].take(row_of_record) for name, column in sheet.aliases.items()}

        columns_of_labels = np.array(next(iter(self.values.values())))
        labels = Column.of(self.labels, sheet.heading_row, columns_of_labels)
        table.columns[self.across] = labels.take(label_of_record)
        for name, columns in self.values.items():
            table.columns[name] = _row_by_row(sheet, columns)
            table.tallies[0].sum_up(f"{name}, in {format_count(len(columns), 'column')}", columns)
        if self.sparse:
            (value_name,) = self.values
            table.keep(~table.columns[value_name].where_text(is_no_entry))

        table.headings = {name: sheet.headings[column] for name, column in side_columns.items()}
        table.headings |= dict.fromkeys(self.values, self.caption)
        table.notes.append(self.note)
        table.is_from_matrix = True
        for column in self.totals:
            leave_out(sheet, column)


def _row_by_row(sheet: Sheet, positions: Sequence[int]) -> Column:
    """Return the cells of several columns as one: all those of the first row, then all those of the second."""
    columns = [sheet.body[position] for position in positions]
    cells = [cell for column in columns for cell in column.cells]
    first_codes = np.cumsum([0, *(len(column.cells) for column in columns[:-1])])
    codes = np.column_stack([column.codes for column in columns]) + first_codes
    return Column(cells, codes.ravel(), np.repeat(sheet.rows, len(positions)), np.tile(positions, len(sheet)))


def is_no_entry(text: str) -> bool:
    """Return whether a cell is blank, or says in another way that there is nothing, such as by a dash or "n/a"."""
    if text in _BLANK_OR_DASH:
        return True
    return len(text) <= _LONGEST_NO_ENTRY and text[0].isalpha() and plain(text) in keywords("no_entry")


def label_columns(spec: TableSpec, headings: Sequence[str], known: KnownLabels) -> set[int]:
    """Return the columns of a possible matrix whose headings are known labels, and so name no field.

    Across a matrix, a customer called Store is that customer, and not a word for the column of customers.
    """
    if not spec.matrix or spec.matrix_value in spec.fields_named_by(headings[1:]):
        return set()
    return {column for column in range(1, len(headings)) if matrices.is_known_end(headings[column], spec, known)}


def find(sheet: Sheet, assignment: ColumnAssignment, known: KnownLabels) -> Pivot | None:
    """Return the pivot of a sheet that has labels across the top, or None if it has not."""
    spec = sheet.table.spec
    # The rarer values may stand beside the columns of a wide table, and hold for the whole row.
    beside = {
        name: column for name, column in assignment.fields.items() if spec[name].advanced and spec[name].kind != "label"
    }
    fields = {name: column for name, column in assignment.fields.items() if name not in beside}
    columns = [
        column
        for column in range(len(sheet.headings))
        if column not in assignment.accounted_for and sheet.is_in_use(column)
    ]
    # A usual value with a column of its own rules out a pivot. In the corner, its name is only a caption.
    if any(spec[name].kind != "label" and column > columns[0] for name, column in fields.items()):
        return None
    if not all(end in fields for end in spec.matrix_ends):
        return _pivot_of_matrix(sheet, fields, columns, known)
    if not spec.wide or domain.LIKELY in beside:
        return None
    columns = [column for column in columns if column not in beside.values()]
    wide = wide_tables.find(assignment, spec.wide, fields, columns, known)
    if wide is None:
        return None
    across = _ask_what_is_across(sheet, wide) if _is_in_doubt(wide, spec, known) else wide.across
    if across == "range":
        _claim_as_forecasts(assignment, wide)
        return None
    if across == domain.PRODUCT:
        _ask_about_totals_that_may_be_products(sheet, wide)
    return Pivot(
        keys=wide.keys,
        across=across,
        labels=wide.labels,
        values=wide.values,
        totals=wide.totals,
        sparse=spec[spec.wide].required,
        note=f"a column a {across}",
        caption=wide.caption,
        beside=beside,
    )


def _pivot_of_matrix(sheet: Sheet, fields: Mapping[str, int], columns: list[int], known: KnownLabels) -> Pivot | None:
    spec = sheet.table.spec
    of_matrix = (*spec.matrix_ends, spec.matrix_value)
    other_keys = {name: column for name, column in fields.items() if name not in of_matrix}
    matrix = matrices.find(sheet, [column for column in columns if column not in other_keys.values()], known)
    if matrix is None:
        return None
    return Pivot(
        keys={matrix.down: matrix.side, **other_keys},
        across=matrix.across,
        labels=[sheet.headings[column] for column in matrix.columns],
        values={matrix.value: matrix.columns},
        totals=matrix.totals,
        sparse=True,
        note=f"a matrix with a row a {matrix.down} and a column a {matrix.across}",
        caption=sheet.headings[matrix.side],
    )


def _is_in_doubt(wide: WideTable, spec: TableSpec, known: KnownLabels) -> bool:
    """Return whether the labels across a wide table may be something other than they were taken for."""
    if wide.across == domain.PRODUCT:
        return True  # any headings at all could be products
    may_be_products = domain.PERIOD not in known and domain.PRODUCT not in wide.keys and spec.has(domain.PRODUCT)
    return may_be_products and all(map(_PERIOD_OR_PRODUCT.fullmatch, wide.labels))


def _ask_what_is_across(sheet: Sheet, wide: WideTable) -> str:
    """Return the key whose labels are across a wide table, or "range" if the columns are forecasts."""
    answers = {domain.PRODUCT: "they are to be taken as products"}
    if domain.PERIOD not in wide.keys:
        answers[domain.PERIOD] = "they are to be taken as periods"
    if len(wide.values) == 1 and len(wide.labels) in _FORECASTS_FOR_COLUMNS:
        answers["range"] = "the smallest is the low forecast, and the largest is the high one"
    labels = format_list([quoted(label) for label in wide.labels], _LABELS_NAMED)
    question = Question(
        about=COLUMNS_ACROSS_QUESTION,
        where=sheet.where_is_heading(wide.first_columns[0]),
        doubt=f"{labels} could be periods or products, or something else.",
        choices=answers,
        assumed=wide.across,
        cure="Use a column product, list them in a periods table, or rename them to low and high.",
        preview=sheet.preview(wide.first_columns),
    )
    return str(sheet.findings.ask(question))


def _ask_about_totals_that_may_be_products(sheet: Sheet, wide: WideTable) -> None:
    """Ask about each column that is left out as a total, if its heading could be a name and it does not add up."""
    for column in wide.totals:
        heading = sheet.headings[column]
        if not is_only_a_summary_word(heading) and not _sums_other_columns(sheet, wide, column):
            sheet.findings.confirm(
                about=sheet.question_id(f"column {heading}"),
                where=sheet.where_is_heading(column),
                doubt=f"{quoted(heading)} is called a total, but it is not the sum of the other columns.",
                assumption="it is a total, so it is not used",
                cure="If it is a product, use a column product, with a row for each product.",
            )


def _sums_other_columns(sheet: Sheet, wide: WideTable, total: int) -> bool:
    """Return whether a column is, in every row, the sum of one field's columns, or of the last few before it."""
    stated = np.nan_to_num(sheet.body[total].numbers())
    for columns in wide.values.values():
        numbers = {column: np.nan_to_num(sheet.body[column].numbers()) for column in columns}
        if np.allclose(sum(numbers.values()), stated, rtol=SHOWN_SUM):
            return True
        before = [column for column in columns if column < total]
        running_sum = np.zeros(len(stated))
        for column in sorted(before, reverse=True):
            running_sum += numbers[column]
            if np.allclose(running_sum, stated, rtol=SHOWN_SUM):
                return True
    return False


def _claim_as_forecasts(assignment: ColumnAssignment, wide: WideTable) -> None:
    """Take two or three columns for the low, likely and high forecasts, in the order of their sums."""
    body = assignment.sheet.body
    rising = sorted(wide.first_columns, key=lambda column: np.nansum(body[column].numbers()))
    assignment.fields.update(wide.keys)
    assignment.fields.update(zip(_FORECASTS_FOR_COLUMNS[len(rising)], rising, strict=True))
