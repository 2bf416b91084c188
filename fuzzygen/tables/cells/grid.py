"""A file or sheet as rows of cells, before anything is known of what they mean."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, Self

Cell = str | float
"""Only a workbook has numbers of its own. Its dates and truth values arrive as text."""

UNSAVED_FORMULA = "#UNSAVED!"
_ERROR = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:REF|DIV/0|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC|UNSAVED|ERROR)[!?])|Err:\d{3}"
)


class SpeltNumber(float):
    """A number whose label is not what its float would show. Two long codes differ even if their floats are equal."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, number: float, text: str = "") -> Self:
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


class Box(NamedTuple):
    """A rectangle of cells. `bottom` and `right` are just beyond it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Marks:
    """What a sheet shows that its values do not."""

    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    formulas: set[tuple[int, int]] = field(default_factory=set)
    remarks: dict[tuple[int, int], str] = field(default_factory=dict)  # comments, text boxes, words in number formats
    comments: set[tuple[int, int]] = field(default_factory=set)  # the remarks that are comments on their cells
    currencies: set[str] = field(default_factory=set)  # that number formats show
    tables: dict[str, Box] = field(default_factory=dict)  # those that the spreadsheet program knows by name


@dataclass(frozen=True, eq=False)
class Source:
    """Where a grid came from, for messages."""

    name: str
    how: str = ""
    delimiter: str = ""  # none in a workbook
    lines: Sequence[int] | None = None  # each row's line, if some cell holds a line break
    in_memory: bool = False
    origin: tuple[int, int] = (0, 0)  # of the grid's first cell, in its sheet
    transposed: bool = False
    marks: Marks = field(default_factory=Marks)

    def place(self, row: int, column: int) -> tuple[int, int]:
        """In the sheet."""
        down, across = (column, row) if self.transposed else (row, column)
        return self.origin[0] + down, self.origin[1] + across

    def _line(self, row: int) -> int:
        return row + 1 if self.lines is None else self.lines[row]

    def spot(self, row: int, column: int | None = None) -> str:
        down, across = self.place(row, column or 0)
        if self.in_memory:
            return f"row {down - 1} (counting from 0)" if down else "headings"
        if self.transposed and column is None:
            return f"column {column_letters(across)}"
        if self.delimiter:
            return f"line {self._line(down)}"
        return f"row {down + 1}" if column is None else f"cell {column_letters(across)}{down + 1}"

    def where(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, {self.spot(row, column)}"

    def extent(self, box: Box) -> str:
        """As a spreadsheet writes it."""
        corners = self.place(box.top, box.left), self.place(box.bottom - 1, box.right - 1)
        return ":".join(dict.fromkeys(f"{column_letters(across)}{self._line(down)}" for down, across in corners))


@dataclass(frozen=True, eq=False)
class Grid:
    source: Source
    rows: Sequence[Sequence[Cell]]
    title: str = ""  # a name that the spreadsheet program has for it

    @cached_property
    def box(self) -> Box:
        return Box(0, 0, len(self.rows), max(map(len, self.rows), default=0))

    def part(self, box: Box, title: str = "") -> "Grid":
        if box == self.box:
            return replace(self, title=title or self.title)
        rows = self.rows[box.top : box.bottom]
        rows = [row[box.left : box.right] for row in rows] if box[1::2] != self.box[1::2] else rows
        return Grid(replace(self.source, origin=self.source.place(box.top, box.left)), rows, title)

    def head(self, rows: int) -> "Grid":
        """Return the first rows."""
        return Grid(self.source, self.rows[:rows], self.title)

    def turned(self) -> "Grid":
        return Grid(replace(self.source, transposed=True), list(zip_longest(*self.rows, fillvalue="")), self.title)


def cell_of(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def text_of(cell: Cell) -> str:
    """A cell as a label. A number reads as the spreadsheet shows it."""
    if isinstance(cell, str):
        return cell.strip()
    return cell.text if isinstance(cell, SpeltNumber) else f"{cell:.15g}"


def fault_in(text: str) -> str | None:
    """What to say of a cell that a formula left broken."""
    if text == UNSAVED_FORMULA:
        return "is a formula with no saved value. Open the workbook in a spreadsheet program, recalculate and save it."
    return f"is the error {text}. Mend the formula, or type the value." if _ERROR.fullmatch(text) else None


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_of(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
