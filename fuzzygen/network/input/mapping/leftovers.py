"""Accounts for the cells that no entry reads, and asks about those that could change the answer."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry, Origin
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_count, printable, quoted
from fuzzygen.tables.cells.grid import CellRange, Grid
from fuzzygen.tables.discovery.regions import preview_of, top_rows
from fuzzygen.tables.discovery.sources import is_passed_over
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.discovery.titles import identify_table, place_of
from fuzzygen.tables.layout.blocks import Block, blocks_of, with_blanked_ranges
from fuzzygen.tables.layout.remarks import ask_about_remarks
from fuzzygen.tables.spec import TableSpec, intended_name, possible_spellings
from fuzzygen.tables.vocabulary import hints_at, keywords, mentions

_UNUSED = "unused"
_MOST_BLOCKS_ASKED = 5  # on one page
_SAMPLE_ROWS = 500  # enough to tell whether a page holds amounts
_USUAL_TABLES = ("settings", "demand", "plants", "warehouses", "lanes")  # offered when nothing hints at a table
_LARGEST_OPENED = 20_000_000  # bytes of a file that no entry reads


class Leftovers:
    """The leftovers of a mapping are the files, pages and blocks that none of its entries has pointed to."""

    def __init__(self, cells: CellLocator, entries: Sequence[Entry], findings: Findings) -> None:
        self._cells = cells
        self._files = cells.files
        self._findings = findings
        self._tables = {entry.spec.name for entry in entries}

    def review(self) -> Iterator[Entry]:
        """List the leftovers in the findings, and yield an entry for each that an answer says is a table."""
        listed = self._files.listed()
        opened = [page.file for page in self._cells.used]
        for file in dict.fromkeys([*opened, *listed]):
            if file not in opened and self._skip_if_too_large(file):
                continue
            try:
                pages = self._files.pages(file)
            except InputError:
                self._findings.unused_parts.append(f"{printable(file)}: it cannot be read")
                continue
            for page in pages:
                with suppress(InputError):  # a page that is not used need not be sound
                    if page in self._cells.used:
                        yield from self._review_rest_of_page(
                            page, may_ask=file in listed or page in self._cells.searched
                        )
                    else:
                        yield from self._review_unused_page(page, may_ask=file in listed, is_alone=len(pages) == 1)

    def _skip_if_too_large(self, file: str) -> bool:
        """Return whether an unused file is too large to be worth opening. If so, ask about it by its name alone."""
        if file in self._files.document.frames or self._files.path(file).stat().st_size <= _LARGEST_OPENED:
            return False
        shown = printable(self._files.path(file).name)
        self._findings.unused_parts.append(f"{shown}: no table has this name")
        if not mentions(self._files.name_of(file), "past"):
            doubt = "this is not one of the tables. Does it matter?"
            self._findings.confirm(shown, shown, doubt, "it is not used", "If it is a table, give it that name.")
        return True

    def _review_unused_page(self, page: Page, *, may_ask: bool, is_alone: bool) -> Iterator[Entry]:
        """Account for a page that no entry reads. `is_alone` says that it is the only page of its file."""
        names = [page.name]
        if page.sheet and is_alone:
            names.append(self._files.name_of(page.file))
        is_prose = any(map(_is_about_the_file, names))
        self._findings.unused_parts.append(f"{page.shown}: {'not a table' if is_prose else 'no table has this name'}")
        if not may_ask or any(mentions(name, "past") for name in names) or _is_of_scenarios(page.name):
            return
        meant = self._misspelled_table(names)
        origin = Origin(page.file, page.sheet)
        grid = self._files.grid(page)
        is_stray_workbook = page.sheet is not None and all(page.file != used.file for used in self._cells.used)
        if meant and not (is_prose or is_stray_workbook):
            yield from self._ask_about_misspelling(page, origin, meant)
        elif is_prose:
            ask_about_remarks(grid, self._findings, is_prose=True)
        elif _could_matter(grid, page.name):
            named = [spec_for(name, TABLES, loosely=True) for name in names]
            likely = [TABLE_BY_NAME.get(meant or ""), *named, identify_table(grid, TABLES)]
            yield from self._ask_if_it_matters(page.shown, page.shown, "this", origin, grid, likely)
        else:
            ask_about_remarks(grid, self._findings, is_prose=True)

    def _misspelled_table(self, names: Sequence[str]) -> str | None:
        """Return the absent table whose name one of these nearly is, if there is one."""
        absent = [spec for spec in TABLES if spec.name not in self._tables]
        for name in names:
            if not spec_for(name, TABLES) and not _is_a_list_of_products(name):
                meant = intended_name(name, absent)
                if meant:
                    return meant
        return None

    def _review_rest_of_page(self, page: Page, *, may_ask: bool) -> Iterator[Entry]:
        """Account for the cells of a page that lie outside the ranges that entries read."""
        grid = self._files.grid(page)
        if may_ask and not grid.source.in_memory:
            ask_about_remarks(grid, self._findings)
        used = self._cells.used[page]
        if any(_covers(box, grid.box) for box in used):
            return
        rest = with_blanked_ranges(grid, used)
        blocks = blocks_of(rest)
        if not may_ask:
            numbers = sum(block.count_figures() for block in blocks)
            if numbers:
                self._findings.unused_parts.append(
                    f"{page.shown}: {format_count(numbers, 'number')} that the mapping does not name"
                )
            return
        if not grid.source.in_memory:
            ask_about_remarks(rest, self._findings, is_prose=True)
        for block in blocks:
            self._findings.unused_parts.append(f"{place_of(block.grid)}: {quoted(block.name)} is not one of the tables")
        doubtful = [block for block in blocks if _is_doubtful(block)]
        for block in doubtful[:_MOST_BLOCKS_ASKED]:
            origin = Origin(page.file, page.sheet, block.range)
            subject = f"the block that starts with {quoted(block.name)}"
            likely = [identify_table(block.grid, TABLES), spec_for(page.name, TABLES, loosely=True)]
            yield from self._ask_if_it_matters(
                f"{page.shown}: block {block.name}", place_of(block.grid), subject, origin, block.grid, likely
            )

    def _ask_about_misspelling(self, page: Page, origin: Origin, meant: str) -> Iterator[Entry]:
        question = Question(
            about=page.shown,
            where=page.shown,
            doubt=f'no table has this name. Did you mean "{meant}"?',
            choices={meant: f"it is the {meant} table", _UNUSED: "it is not used"},
            assumed="",
            cure="Rename it, or move it away.",
            preview=preview_of(self._files.grid(page)),
        )
        if self._findings.ask(question) == meant:
            self._findings.unused_parts.pop()
            yield Entry(TABLE_BY_NAME[meant], page.shown, origin)

    def _ask_if_it_matters(
        self, about: str, where: str, subject: str, origin: Origin, grid: Grid, likely: Sequence[TableSpec | None]
    ) -> Iterator[Entry]:
        """Ask whether some cells are a table, offering the `likely` ones, and yield an entry if they are."""
        names = [spec.name for spec in likely if spec] or _USUAL_TABLES
        choices = {_UNUSED: "it is not used, so nothing in it affects the answer"}
        for name in names:
            choices[name] = f"it is more of the {name} table" if name in self._tables else f"it is the {name} table"
        question = Question(
            about=about,
            where=where,
            doubt=f"{subject} is not one of the tables that are read. Does it matter?",
            choices=choices,
            assumed=_UNUSED,
            cure="If it does, work its figures into the tables, or give it an entry in a mapping.",
            preview=preview_of(grid),
        )
        answer = str(self._findings.ask(question))
        if answer != _UNUSED:
            self._findings.unused_parts[:] = [
                line for line in self._findings.unused_parts if not line.startswith(f"{where}:")
            ]
            yield Entry(TABLE_BY_NAME[answer], where, origin)


def _covers(outer: CellRange, inner: CellRange) -> bool:
    starts_before = outer.top <= inner.top and outer.left <= inner.left
    return starts_before and outer.bottom >= inner.bottom and outer.right >= inner.right


def _is_about_the_file(name: str) -> bool:
    """Return whether a page's name, such as "Notes", says that it is no table."""
    spellings = [*possible_spellings(name), name.casefold()]
    return is_passed_over(name) or not keywords("about_the_file").isdisjoint(spellings)


def _is_a_list_of_products(name: str) -> bool:
    """Return whether a name means products. "Products" is one letter from "produces", but is no misspelling."""
    return TABLE_BY_NAME["demand"].field_for(name) is TABLE_BY_NAME["demand"]["product"]


def _is_of_scenarios(name: str) -> bool:
    """Return whether a page holds scenarios. They are for `compare`, and say nothing of the network itself."""
    return is_passed_over(name) and possible_spellings(name)[0].endswith("scenarios")


def _could_matter(grid: Grid, name: str) -> bool:
    """Return whether a page holds figures, or lists something that could restrict the network."""
    blocks = blocks_of(grid.head(_SAMPLE_ROWS))
    if hints_at(name, "result") and all(block.is_calculated for block in blocks):
        return False
    has_rows = len(list(top_rows(grid, 2))) > 1
    is_a_table = identify_table(grid, TABLES) or spec_for(name, TABLES, loosely=True)
    is_a_list = is_a_table is not None or mentions(name, "left_aside", "cancelled")
    return any(block.has_amounts for block in blocks) or (has_rows and is_a_list)


def _is_doubtful(block: Block) -> bool:
    """Return whether a block beside or below a table could be data, and not a result or an old version."""
    if mentions(block.name, "past", "solver_cells") or (hints_at(block.name, "result") and block.is_calculated):
        return False
    return block.has_amounts or identify_table(block.grid, TABLES) is not None
