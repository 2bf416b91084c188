"""Decides which sheet, or which block of one, is which table."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.grid import Grid, text_of
from fuzzygen.tables.naming import by_headings, spec_for
from fuzzygen.tables.numbers import is_figure
from fuzzygen.tables.regions import regions, top_rows, used_box
from fuzzygen.tables.remarks import warn_of_remarks
from fuzzygen.tables.spec import TableSpec, misspelt, readings
from fuzzygen.tables.vocabulary import marks, mentions


@dataclass(frozen=True)
class Candidate:
    name: str
    source: str
    read: Callable[[], Grid | None]


def is_passed_over(name: str) -> bool:
    return bool(marks("passed_over").intersection(readings(name)))


class Finder:
    def __init__(self, specs: Sequence[TableSpec], findings: Findings) -> None:
        self._specs, self._findings = specs, findings
        self._grids: dict[str, Grid | None] = {}
        self._sources: dict[str, str] = {}

    def search(
        self, sheets: Sequence[Candidate], are_enough: Callable[[Collection[str]], bool]
    ) -> dict[str, Grid | None]:
        spare: list[Grid] = []
        self._findings.passed_over += [f"{sheet.source}: not a table" for sheet in sheets if is_passed_over(sheet.name)]
        for sheet in (sheet for sheet in sheets if is_passed_over(sheet.name) and mentions(sheet.name, "note")):
            with suppress(InputError):  # prose need not be a sound table
                if grid := sheet.read():
                    warn_of_remarks(grid, self._findings, is_prose=True)
        strangers = [sheet for sheet in sheets if not is_passed_over(sheet.name)]
        for loosely in False, True:
            absent, was_enough = self._absent(), are_enough(self._grids)
            for sheet in list(strangers):
                if (spec := spec_for(sheet.name, self._specs, loosely=loosely)) and spec in absent:
                    strangers.remove(sheet)
                    spare += self._take(spec, sheet)
                    if was_enough:
                        message = f"{sheet.source} is taken for the {spec.name} table. Name it that, or move it away."
                        self._findings.warnings.add(sheet.source, "loose name", message)
        self._adopt(spare)
        slips = {sheet: misspelt(sheet.name, self._absent()) for sheet in strangers}
        searched = [] if are_enough(self._grids) else [sheet for sheet in strangers if not slips[sheet]]
        for sheet in strangers:
            grid = self._read(sheet) if sheet in searched else None
            if grid and not mentions(sheet.name, "past"):
                warn_of_remarks(grid, self._findings)
                self._adopt(regions(grid, self._specs))
            elif sheet not in searched or grid:
                self._judge(sheet, slips[sheet])
        return self._grids

    def _absent(self) -> list[TableSpec]:
        return [spec for spec in self._specs if spec.name not in self._grids]

    def _read(self, sheet: Candidate) -> Grid | None:
        try:
            return sheet.read()
        except InputError as error:
            self._findings.errors.add(sheet.source, "unreadable", str(error))
            return None

    def _take(self, spec: TableSpec, sheet: Candidate) -> list[Grid]:
        """The sheet's own table. Returns whatever else is on the sheet."""

        def merit(part: Grid) -> tuple[bool, int]:
            fields = (
                len({f.name for c in cells if (f := spec.field_for(text_of(c)))}) for _, cells in top_rows(part, 8)
            )
            box = used_box(part)
            is_block = box is not None and min(box.bottom - box.top, box.right - box.left) > 2
            return self._titled(part) in (None, spec), max(
                min(max(fields, default=0), 2), 2 * (is_block and bool(spec.matrix or spec.wide))
            )

        if (grid := self._read(sheet)) and not grid.source.in_memory:
            warn_of_remarks(grid, self._findings)
        parts = regions(grid, self._specs, spec) if grid and not grid.source.in_memory else [grid] if grid else []
        own = max(parts, key=merit) if len(parts) > 1 else next(iter(parts), None)
        self._claim(spec, sheet.source, own)
        for part in parts:
            if part is not own and self._identified(part) is spec and not mentions(_title(part), "past"):
                message = (
                    f"{_place(part)}: {quoted(_title(part))} is a second {spec.name} table, beside or below the first."
                )
                self._findings.errors.add(sheet.source, "repeated table", f"{message} Join them, or move one away.")
        return [part for part in parts if part is not own]

    def _titled(self, part: Grid) -> TableSpec | None:
        titles = [part.title, *(text_of(cells[0]) for _, cells in top_rows(part, 2) if len(cells) == 1)]
        return next((spec for title in titles if (spec := spec_for(title, self._specs, loosely=True))), None)

    def _identified(self, part: Grid) -> TableSpec | None:
        rows = ([*map(text_of, cells)] for _, cells in top_rows(part, 5))
        return self._titled(part) or next((spec for row in rows if (spec := by_headings(row, self._specs))), None)

    def _adopt(self, parts: Sequence[Grid]) -> None:
        for part in (part for part in parts if used_box(part)):
            spec = None if mentions(_title(part), "past") else self._identified(part)
            if spec and spec.name not in self._grids:
                self._claim(spec, _place(part), part)
                continue
            self._findings.passed_over.append(f"{_place(part)}: {quoted(_title(part))} is not one of the tables")
            cells = [cell for _, cells in top_rows(part) for cell in cells]
            if any(map(is_figure, cells)) or any(len(cells) > 1 for _, cells in top_rows(part)):
                why = (
                    f"is not used, as {self._sources[spec.name]} is the {spec.name} table"
                    if spec
                    else "is not one of our tables, and is not used"
                )
                message = f"{_place(part)}: the block that starts with {quoted(_title(part))} {why}."
                self._findings.warnings.add(part.source.name, "foreign block", message)

    def _claim(self, spec: TableSpec, source: str, grid: Grid | None) -> None:
        if spec.name not in self._grids:
            self._grids[spec.name], self._sources[spec.name] = grid, source
            return
        message = f"{self._sources[spec.name]} and {source} are both the {spec.name} table."
        rival = self._grids[spec.name]
        if grid and rival and grid.source.marks.hidden != rival.source.marks.hidden:
            self._grids[spec.name] = rival if grid.source.marks.hidden else grid
            self._findings.warnings.add(source, "repeated table", f"{message} The hidden one is not used.")
        else:
            self._findings.errors.add(source, "repeated table", f"{message} Remove or rename one.")

    def _judge(self, sheet: Candidate, meant: str | None) -> None:
        if meant:
            message = f'{sheet.source}: no table has this name. Did you mean "{meant}"? Rename it, or move it away.'
            self._findings.errors.add(sheet.source, "misspelt table", message)
            self._grids[meant] = None
        else:
            self._findings.passed_over.append(f"{sheet.source}: no table has this name")
            message = f"{sheet.source} is not one of our tables and is not used, so nothing in it affects the answer."
            self._findings.warnings.add(sheet.source, "foreign table", message)


def _title(part: Grid) -> str:
    return next((text_of(cells[0]) for _, cells in top_rows(part, 1)), "")


def _place(part: Grid) -> str:
    return f"{part.source.name}, {part.source.extent(used_box(part) or part.box)}"
