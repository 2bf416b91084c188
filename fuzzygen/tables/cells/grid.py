"""A file or sheet as rows of cells, before anything is known of what they mean. Rows and columns count from 0."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, Self

Cell = str | float
"""Only workbooks and frames have cells that are numbers. Their dates and truth values arrive as text."""

Position = tuple[int, int]
"""The row and the column of a cell."""

UNLIMITED = "unlimited"
"""The cell that stands for an infinite number."""

UNSAVED_FORMULA = "#UNSAVED!"
"""The cell that stands for a formula whose value the workbook does not hold."""

NO_DELIMITER = "\x1f"
"""The separator of a text file with only one column. The CSV reader needs one, and nobody types this character."""

_FORMULA_ERROR = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:REF|DIV/0|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC|UNSAVED|ERROR)[!?])|Err:\d{3}"
)
_LETTERS = 26


class SpeltNumber(float):
    """A number that carries its own text, because its float would show another label.

    Two of them are equal only if their texts are, so long codes stay apart even where their floats are the same.
    """

    __slots__ = ("text",)
    text: str

    def __new__(cls, number: float, text: str = "") -> Self:
        """Return the number, with the text that is its label."""
        spelt = super().__new__(cls, number)
        spelt.text = text
        return spelt

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SpeltNumber) and float(self) == float(other) and self.text == other.text

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.text)


class RoundedNumber(SpeltNumber):
    """A float so large that, if it is a code, it may have lost its last digits before fuzzygen saw it."""

    __slots__ = ()


class CellRange(NamedTuple):
    """A rectangle of cells. `bottom` and `right` are just beyond it."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def height(self) -> int:
        """The number of rows."""
        return self.bottom - self.top

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.right - self.left


@dataclass
class SheetMarks:
    """The marks of a sheet are what it shows a person beyond its values. Positions are those in the whole sheet."""

    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Position] = field(default_factory=set)  # the cells that are struck out
    formulas: set[Position] = field(default_factory=set)
    remarks: dict[Position, str] = field(default_factory=dict)  # comments, text boxes, and words in number formats
    comments: set[Position] = field(default_factory=set)  # the remarks that are comments on their cells
    currencies: set[str] = field(default_factory=set)  # the signs and codes that number formats show
    tables: dict[str, CellRange] = field(default_factory=dict)  # those that the spreadsheet program knows by name


@dataclass(frozen=True, eq=False)
class Source:
    """A source says where a grid came from, and turns the grid's rows and columns into places that a user can find.

    Attributes:
        name: The file and the sheet, as messages name them.
        format_note: A phrase on its format, such as the encoding and the separator.
        delimiter: The separator of a text file, and "" for any other source.
        lines: The line on which each row starts, if some cell holds a line break.
        in_memory: Whether it is a frame or a list.
        origin: The position of the grid's first cell in its sheet.
        transposed: Whether the grid's rows are columns of the sheet.
        marks: What the sheet hides, strikes out or remarks on.
    """

    name: str
    format_note: str = ""
    delimiter: str = ""
    lines: Sequence[int] | None = None
    in_memory: bool = False
    origin: Position = (0, 0)
    transposed: bool = False
    marks: SheetMarks = field(default_factory=SheetMarks)

    def sheet_position(self, row: int, column: int) -> Position:
        """Return the position in the whole sheet of a cell of the grid."""
        top, left = self.origin
        if self.transposed:
            return top + column, left + row
        return top + row, left + column

    def letters_of(self, column: int) -> str:
        """Return the letters of the sheet's column that holds the first cell of one of the grid's columns."""
        _, sheet_column = self.sheet_position(0, column)
        return column_letters(sheet_column)

    def line_or_cell(self, row: int, column: int | None = None) -> str:
        """Return a row or a cell of the grid in the user's terms, such as "line 3" or "cell B3"."""
        sheet_row, sheet_column = self.sheet_position(row, column or 0)
        if self.in_memory:
            return f"row {sheet_row - 1} (counting from 0)" if sheet_row else "headings"
        if self.transposed and column is None:
            return f"column {column_letters(sheet_column)}"
        if self.delimiter:
            return f"line {self._line_of(sheet_row)}"
        if column is None:
            return f"row {sheet_row + 1}"
        return f"cell {column_letters(sheet_column)}{sheet_row + 1}"

    def where(self, row: int, column: int | None = None) -> str:
        """Return the same as `line_or_cell`, after the name of the source."""
        return f"{self.name}, {self.line_or_cell(row, column)}"

    def extent(self, box: CellRange) -> str:
        """Return a rectangle of the grid as a spreadsheet writes it, such as A2:C40, or A2 for a single cell."""
        first = self._reference(box.top, box.left)
        last = self._reference(box.bottom - 1, box.right - 1)
        return first if first == last else f"{first}:{last}"

    def _reference(self, row: int, column: int) -> str:
        sheet_row, sheet_column = self.sheet_position(row, column)
        return f"{column_letters(sheet_column)}{self._line_of(sheet_row)}"

    def _line_of(self, sheet_row: int) -> int:
        return sheet_row + 1 if self.lines is None else self.lines[sheet_row]


@dataclass(frozen=True, eq=False)
class Grid:
    """A grid is the cells of a source, or of a rectangle within one. Its rows may differ in length."""

    source: Source
    rows: Sequence[Sequence[Cell]]
    title: str = ""  # a name that the spreadsheet program has for it

    @cached_property
    def box(self) -> CellRange:
        """The rectangle that holds all the rows."""
        return CellRange(top=0, left=0, bottom=len(self.rows), right=max(map(len, self.rows), default=0))

    def part(self, box: CellRange, title: str = "") -> "Grid":
        """Return a rectangle of the grid, whose cells still know their places in the sheet."""
        if box == self.box:
            return replace(self, title=title or self.title)
        rows = self.rows[box.top : box.bottom]
        if box.left != 0 or box.right != self.box.right:
            rows = [row[box.left : box.right] for row in rows]
        source = replace(self.source, origin=self.source.sheet_position(box.top, box.left))
        return Grid(source, rows, title)

    def rows_between(self, top: int, bottom: int) -> "Grid":
        """Return the part from one row up to another, which is not included."""
        return self.part(self.box._replace(top=top, bottom=bottom))

    def columns_between(self, left: int, right: int) -> "Grid":
        """Return the part from one column up to another, which is not included."""
        return self.part(self.box._replace(left=left, right=right))

    def head(self, rows: int) -> "Grid":
        """Return the first rows. This does not measure the others, so it is quick on a huge grid."""
        return Grid(self.source, self.rows[:rows], self.title)

    def transposed(self) -> "Grid":
        """Return the grid with its columns as rows."""
        rows = list(zip_longest(*self.rows, fillvalue=""))
        return Grid(replace(self.source, transposed=True), rows, self.title)


def cell_of(value: object) -> Cell:
    """Return a value from a workbook or a mapping as a cell. Anything but a number becomes text."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def text_of(cell: Cell) -> str:
    """Return a cell as a label. A number has up to 15 digits, as in a spreadsheet."""
    if isinstance(cell, str):
        return cell.strip()
    return cell.text if isinstance(cell, SpeltNumber) else f"{cell:.15g}"


def describe_formula_error(text: str) -> str | None:
    """Return what to say of a cell that a formula left broken, or None for any other cell."""
    if text == UNSAVED_FORMULA:
        return "is a formula with no saved value. Open the workbook in a spreadsheet program, recalculate and save it."
    if _FORMULA_ERROR.fullmatch(text):
        return f"is the error {text}. Mend the formula, or type the value."
    return None


def column_letters(column: int) -> str:
    """Return the letters of a spreadsheet's column: A for 0, and AA for 26."""
    last_letter = chr(ord("A") + column % _LETTERS)
    if column < _LETTERS:
        return last_letter
    return column_letters(column // _LETTERS - 1) + last_letter


def column_of(letters: str) -> int:
    """Return the column that some capital letters name: 0 for A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = number * _LETTERS + ord(letter) - ord("A") + 1
    return number - 1
