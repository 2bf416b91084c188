"""The files that a mapping reads, each opened once."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

from fuzzygen.network.input.mapping.document import Entry, Scalar
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support import encodings
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import count, did_you_mean, folded, listing, quoted
from fuzzygen.tables import units, workbook
from fuzzygen.tables.delimited import read_delimited
from fuzzygen.tables.grid import Box, Cell, Grid, column_of, text_of
from fuzzygen.tables.numbers import is_figure, readings_of
from fuzzygen.tables.regions import filled, used_box

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,6})(?::([A-Z]{1,3})([1-9]\d{0,6})?)?")


def sheets_of(path: Path, limits: Limits) -> dict[str, Grid]:
    """A text file has one sheet, with no name."""
    content = read_bytes(path, limits)
    if path.suffix.lower() not in workbook.SUFFIXES:
        return {"": read_delimited(path.name, content, TABLES, limits, encodings.guess([content]))}
    sheets = workbook.read_workbook(path.name, content, lambda _: True, limits)
    return {name: grid for name, grid in sheets.items() if grid and used_box(grid)}


@dataclass
class Files:
    folder: Path
    limits: Limits
    findings: Findings
    _opened: dict[Path, dict[str, Grid]] = field(default_factory=dict)
    _used: dict[Grid, list[Box]] = field(default_factory=dict)

    def paths(self, entry: Entry) -> list[Path]:
        name = entry.source["file"]
        path = self.folder / name
        found = (
            [path]
            if path.is_file()
            else sorted(path.parent.glob(path.name))
            if "*" in path.name and "**" not in path.name
            else []
        )
        if not found:
            raise entry.error(f"there is no file {quoted(name)} in {self.folder.resolve()}. Correct its name.")
        return [path for path in found if not path.name.startswith("~$")]

    def _sheet(self, entry: Entry, path: Path, name: str | None) -> Grid:
        if path not in self._opened:
            self._opened[path] = sheets_of(path, self.limits)
        sheets = self._opened[path]
        if name is None and len(sheets) != 1:
            raise entry.error(
                f"say which sheet of {path.name}: {listing([*map(quoted, sheets)], last='or') or 'all are empty'}."
            )
        found = [grid for own, grid in sheets.items() if name is None or folded(own) == folded(name)]
        if not found:
            raise entry.error(f"{path.name} has no sheet {quoted(name or '')}.{did_you_mean(name or '', sheets)}")
        return found[0]

    def block(self, entry: Entry, path: Path) -> Grid:
        """A side that the range leaves open runs to the first blank row or column."""
        grid, text = self._sheet(entry, path, entry.source.get("sheet")), entry.source.get("range", "")
        box = used_box(grid) or grid.box
        if text:
            if not (ends := _RANGE.fullmatch(text.replace("$", "").upper())):
                raise entry.error(f'{quoted(text)} is no range. Write "A3", "A3:F" or "A3:F20".')
            top, left = int(ends[2]) - 1, column_of(ends[1])
            heading = grid.rows[top] if top < len(grid.rows) else []
            right = (
                column_of(ends[3]) + 1
                if ends[3]
                else next((at for at in range(left + 1, len(heading)) if not text_of(heading[at])), len(heading))
            )
            below = (at for at in range(top + 1, len(grid.rows)) if not filled(grid.rows[at][left:right]))
            box = Box(top, left, int(ends[4]) if ends[4] else next(below, len(grid.rows)), right)
            if not filled(heading[left:right]) or box.bottom <= top:
                raise entry.error(f"{grid.source.name} has no headings at {text}. Correct the range.")
            self._warn_if_outgrown(entry, grid, box)
        self._used.setdefault(grid, []).append(box)
        return grid.part(box)

    def _warn_if_outgrown(self, entry: Entry, grid: Grid, box: Box) -> None:
        """A row like the last, just below it or after one blank row."""
        last = filled(grid.rows[min(box.bottom, len(grid.rows)) - 1][box.left : box.right])
        after = [
            cells for row in grid.rows[box.bottom : box.bottom + 2] if (cells := filled(row[box.left : box.right]))
        ][:1]
        goes_on = (
            after
            and len(last) > 1
            and [*map(is_figure, after[0])] == [*map(is_figure, last)]
            and any(map(is_figure, last))
        )
        if goes_on and not any((box.bottom + step, box.right - 1) in grid.source.marks.formulas for step in (0, 1)):
            message = (
                f"{entry.where}: {grid.source.name} goes on below {grid.source.extent(box)}, and that is not used."
            )
            self.findings.warnings.add(entry.where, "range", f"{message} If it should be, widen the range.")

    def factor(self, entry: Entry, path: Path | None, given: Scalar) -> float:
        """A number, "1/1000", a unit such as "miles", or a cell such as "B2" or "Rates!B2"."""
        if not isinstance(given, str):
            return float(given)
        if given.startswith("1/") and (divisor := self.factor(entry, path, given[2:])):
            return 1 / divisor
        sheet, _, place = given.rpartition("!")
        if path and (at := re.fullmatch(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})", place)):
            grid, row, column = (
                self._sheet(entry, path, sheet.strip("'") or entry.source.get("sheet")),
                int(at[2]) - 1,
                column_of(at[1]),
            )
            self._used.setdefault(grid, []).append(Box(row, column, row + 1, column + 1))
            cell = grid.rows[row][column] if row < len(grid.rows) and column < len(grid.rows[row]) else ""
            return _number(entry, cell, grid.source.where(row, column))
        unit = units.read(given)
        if unit.is_whole_text and unit and not unit.above.keys() - {"scale", "length"} and not unit.below:
            return math.prod(unit.above.values())
        return _number(entry, given, "the factor")

    def account(self) -> None:
        for grid in (grid for sheets in self._opened.values() for grid in sheets.values()):
            boxes = self._used.get(grid, [])
            spare = sum(
                not any(box.top <= row < box.bottom and box.left <= column < box.right for box in boxes)
                and is_figure(cell)
                for row, cells in enumerate(grid.rows)
                if not any(box.top <= row < box.bottom and box.left == 0 and box.right >= len(cells) for box in boxes)
                for column, cell in enumerate(cells)
                if cell != ""
            )
            if spare:
                self.findings.passed_over.append(
                    f"{grid.source.name}: {count(spare, 'number')} that the mapping does not name"
                )


def _number(entry: Entry, cell: Cell, where: str) -> float:
    readings = {reading for reading in readings_of(cell) if math.isfinite(reading)}
    if len(readings) != 1:
        raise entry.error(
            f"{where} is {quoted(text_of(cell))}, which is not clearly a number. Write one, such as 0.001."
        )
    return readings.pop()
