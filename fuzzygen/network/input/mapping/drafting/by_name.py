"""Drafts entries for the pages and blocks whose names, titles or headings say which table they are."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry, Origin
from fuzzygen.network.input.mapping.drafting import families, shared_sheets
from fuzzygen.network.input.mapping.drafting.shapes import is_tableau
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells.grid import Grid, text_of
from fuzzygen.tables.discovery.regions import top_rows
from fuzzygen.tables.discovery.sources import is_passed_over
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.discovery.titles import (
    identify_table,
    likeliest_block,
    named_by_headings,
    named_by_title,
    title_of,
)
from fuzzygen.tables.layout.blocks import Block, blocks_of
from fuzzygen.tables.spec import TableSpec, intended_name
from fuzzygen.tables.vocabulary import hints_at, mentions, plain

_SITES = {"sites", "suppliers", "plants", "warehouses"}
_SAMPLE_ROWS = 500  # enough to tell the shape of a block
_PLAIN_FROM_HEADINGS = {
    *_SITES,
    "demand",
    "customers",
    "inbound",
    "outbound",
    "direct",
    "lanes",
    "settings",
    "distances",
}
"""Few other tables have the headings of these. Product and cost, on the other hand, need not be holding costs."""


class NamedTableFinder:
    """A finder collects an entry for each table that it can identify without guessing.

    Attributes:
        entries: The entries so far.
        spare: The blocks that none of them reads, with their pages.
    """

    def __init__(self, cells: CellLocator) -> None:
        self.entries: list[Entry] = []
        self.spare: list[tuple[Page, Grid]] = []
        self._cells = cells
        self._lanes_by_distance: set[str] = set()  # the kinds of lane that a setting makes

    def _has(self, *names: str) -> bool:
        """Return whether some entry gives any of these tables."""
        return any(entry.spec.name in names for entry in self.entries)

    def lacks_tables(self) -> bool:
        """Return whether the tables found so far cannot make a network."""
        if not (self._has("demand") and self._has(*_SITES)):
            return True
        if self._has("lanes", "direct"):
            return not self._has("plants", "sites", "suppliers") and self._has("direct")
        needs_inbound = self._has("plants") and "inbound" not in self._lanes_by_distance
        has_outbound = self._has("outbound") or "outbound" in self._lanes_by_distance
        inbound_lacks_plants = self._has("inbound") and not self._has("plants")
        has_ends = self._has("sites") or (self._has("warehouses") and not inbound_lacks_plants)
        lacks_inbound = needs_inbound and not self._has("inbound")
        return lacks_inbound or not (has_outbound and has_ends)

    def search(self, pages: Sequence[Page]) -> None:
        """Take the pages that have the names of tables. Look inside the others only if those are not enough."""
        remaining = [page for page in pages if not is_passed_over(page.name)]
        remaining = self._take_named(remaining, loosely=False)
        remaining = self._take_families(remaining)
        remaining = self._take_named(remaining, loosely=True)
        self._review_spare_blocks()
        if self.lacks_tables():
            self._look_inside(remaining)
            # Once the network is whole, a block with further labels can no longer be one of its missing tables.
            self._review_spare_blocks()

    def _review_spare_blocks(self) -> None:
        """Take the spare blocks that name an absent table. Then look for any absent demand in the tables of places."""
        self.spare = [(page, block) for page, block in self.spare if not self._take_block(page, block)]
        if not self._has("demand"):
            self.entries = shared_sheets.with_demand(self.entries, self._cells)

    def _look_inside(self, pages: Sequence[Page]) -> None:
        """Take the tables that titles or headings identify on some pages, and keep the other blocks as spare."""
        if not self._has("demand"):
            demand_entries = families.demand_by_headings(pages, self._cells)
            self.entries += demand_entries.values()
            pages = [page for page in pages if page not in demand_entries]
        absent = [spec for spec in TABLES if not self._has(spec.name)]
        for page in pages:
            if intended_name(page.name, absent) or mentions(page.name, "past"):
                continue
            with suppress(InputError):  # a page that cannot be read is listed among those that are not used
                blocks = self._cells.files.blocks(page)
                self.spare += [(page, block) for block in blocks if not self._take_block(page, block)]

    def _is_hidden(self, page: Page) -> bool:
        try:
            return page.sheet is not None and self._cells.files.grid(page).source.marks.hidden
        except InputError:
            return False

    def _take_named(self, pages: Sequence[Page], *, loosely: bool) -> list[Page]:
        """Take the pages with the names of tables, and return the others. Of two for one table, a visible one wins."""
        was_enough = not self.lacks_tables()
        others = list(pages)
        for page in sorted(pages, key=lambda page: (self._is_hidden(page), page.name.lower() not in TABLE_BY_NAME)):
            spec = spec_for(page.name, TABLES, loosely=loosely)
            if spec is TABLE_BY_NAME["sites"]:
                spec = self._kind_of_sites(page)
            if spec and not self._has(spec.name):
                others.remove(page)
                is_doubtful = loosely and was_enough
                question = f"by its name, this is taken for the {spec.name} table." if is_doubtful else ""
                self._take_page(page, spec, question)
        return others

    def _kind_of_sites(self, page: Page) -> TableSpec | None:
        """Return the table that a page called "Sites" holds, or None if that is not clear.

        With no column for their type it holds one kind of site, which its headings may tell.
        """
        sites = TABLE_BY_NAME["sites"]
        try:
            block = likeliest_block(self._cells.files.blocks(page), sites, TABLES)
        except InputError:
            return sites
        rows = [cells for _, cells in top_rows(block, 8)]
        if not rows or any(sites.field_for(text_of(cell)) is sites["type"] for cells in rows for cell in cells):
            return sites
        spec = named_by_headings(block, TABLES)
        return spec if spec and spec.name in _SITES else None

    def _take_page(self, page: Page, spec: TableSpec, question: str) -> None:
        """Add an entry for a page, and one for each further block of the same table. Its other blocks are spare."""
        entry = Entry(spec, page.shown, Origin(page.file, page.sheet), question=question)
        self.entries.append(entry)
        try:
            blocks = self._cells.files.blocks(page)
        except InputError:
            return  # it is reported when the entry is read
        main_block = likeliest_block(blocks, spec, TABLES)
        self._note_rates(spec, main_block)
        for block in blocks:
            title = title_of(block)
            if block is main_block:
                continue
            if identify_table(block, TABLES) is spec and not mentions(title, "past", "left_aside", "cancelled"):
                question = (
                    f"the block that starts with {quoted(title)} is taken for more rows of the {spec.name} table."
                )
                self.entries.append(replace(entry, source=self._cells.origin_of(page, block, spec), question=question))
            else:
                self.spare.append((page, block))

    def _take_families(self, pages: Sequence[Page]) -> list[Page]:
        """Take the tables that are spread over several pages, and return the other pages."""
        others = list(pages)
        for spec in TABLES:
            if not self._has(spec.name) and (spec.name == "demand" or self.lacks_tables()):
                family = families.entries_for(spec, others, self._cells)
                self.entries += family.values()
                others = [page for page in others if page not in family]
        return others

    def _take_block(self, page: Page, block: Grid) -> bool:
        """Take a block whose title or headings name a table that is still absent. Return whether it was taken."""
        if not next(top_rows(block), None) or mentions(title_of(block), "past"):
            return False
        spec = identify_table(block, TABLES)
        if spec is None or self._has(spec.name) or (spec.name == "sites" and named_by_headings(block, TABLES) is None):
            return False
        names = page.name, title_of(block)
        if any(hints_at(name, "result") and not hints_at(name, "demand") for name in names) and spec.matrix:
            return False
        pieces = blocks_of(block.head(_SAMPLE_ROWS))
        has_rate = spec.name == "distances" and any(piece.labelled_numbers for piece in pieces)
        if has_rate or any(map(is_tableau, pieces)):
            return False  # it needs a factor, or more than one entry
        is_plain = named_by_title(block, TABLES) is spec or spec.name in _PLAIN_FROM_HEADINGS
        if not is_plain and self.lacks_tables() and any(_fits_loosely(piece, spec) for piece in pieces):
            return False
        question = "" if is_plain else f"by its headings, this is taken for the {spec.name} table."
        origin = self._cells.origin_of(page, block, spec)
        self.entries.append(Entry(spec, page.shown, origin, split=_lists_of_products(block, spec), question=question))
        self._note_rates(spec, block)
        return True

    def _note_rates(self, spec: TableSpec, block: Grid) -> None:
        """Note the settings that make lanes from distances, since each stands in for a table of lanes."""
        if spec is TABLE_BY_NAME["settings"]:
            names = [plain(text_of(cells[0])) for _, cells in top_rows(block)]
            for kind in ("inbound", "outbound"):
                if any(name.startswith(kind) for name in names):
                    self._lanes_by_distance.add(kind)


def _fits_loosely(block: Block, spec: TableSpec) -> bool:
    """Return whether a block with the headings of a minor table could as well be the sites or the lanes."""
    fields = [spec.field_for(heading) for heading in block.headings]
    has_other_labels = any(field is None and column not in block.numeric_columns for column, field in enumerate(fields))
    return has_other_labels or (spec.name == "production" and spec["product"] not in fields)


def _lists_of_products(block: Grid, spec: TableSpec) -> dict[str, str]:
    """Return the `split` for a table of what each site may make, which often lists several products in a cell."""
    if spec.name not in ("production", "handling"):
        return {}
    rows = [cells for _, cells in top_rows(block)]
    if any(len(cells) != 2 for cells in rows):
        return {}
    for separator in ";,":
        if any(separator in text_of(cells[1]) for cells in rows[1:]):
            return {"product": separator}
    return {}
