"""A file or sheet as rows of cells, before anything is known of what they mean."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

Cell = str | float
"""Only a workbook has numbers of its own. Its dates and truth values arrive as text."""

UNSAVED_FORMULA = "#UNSAVED!"
_ERROR = re.compile(
    r"#(?:N/[AD]|[¡¿]?(?:REF|DIV/0|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|SPILL|CALC|UNSAVED|ERROR)[!?])|Err:\d{3}"
)


@dataclass(frozen=True, eq=False)
class Source:
    """Where a grid came from, for messages."""

    name: str
    how: str = ""
    delimiter: str = ""  # none in a workbook
    lines: Sequence[int] | None = None  # each row's line, if some cell holds a line break
    in_memory: bool = False

    def line(self, row: int) -> int:
        return row + 1 if self.lines is None else self.lines[row]

    def spot(self, row: int, column: int | None = None) -> str:
        if self.in_memory:
            return f"row {row - 1} (counting from 0)" if row else "headings"
        if self.delimiter:
            return f"line {self.line(row)}"
        return f"row {row + 1}" if column is None else f"cell {column_letters(column)}{row + 1}"

    def where(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, {self.spot(row, column)}"


@dataclass(frozen=True, eq=False)
class Grid:
    source: Source
    rows: Sequence[Sequence[Cell]]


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
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def fault_in(text: str) -> str | None:
    """What to say of a cell that a formula left broken."""
    if text == UNSAVED_FORMULA:
        return "is a formula with no saved value. Open the workbook in a spreadsheet program, recalculate and save it."
    return f"is the error {text}. Mend the formula, or type the value." if _ERROR.fullmatch(text) else None


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
