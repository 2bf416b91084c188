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
    """Collects entries, and the blocks that none of them reads."""

    def __init__(self, cells: CellLocator) -> None:
        self.entries: list[Entry] = []
        self.spare: list[tuple[Page, Grid]] = []
        self._cells = cells
        self._rates_by_km: set[str] = set()

    def _has(self, *names: str) -> bool:
        return any(entry.spec.name in names for entry in self.entries)

    def lacks_tables(self) -> bool:
        """Whether the tables found so far cannot make a network."""
        if not (self._has("demand") and self._has(*_SITES)):
            return True
        if self._has("lanes", "direct"):
            return not self._has("plants", "sites", "suppliers") and self._has("direct")
        needs_inbound = self._has("plants") and "inbound" not in self._rates_by_km
        has_outbound = self._has("outbound") or "outbound" in self._rates_by_km
        has_ends = self._has("sites") or (self._has("warehouses") and (self._has("plants") or not self._has("inbound")))
        return not (has_outbound and has_ends) or (needs_inbound and not self._has("inbound"))

    def search(self, pages: Sequence[Page]) -> None:
        """Take the pages that have the names of tables. Look inside the others only if those are not enough."""
        strangers = [page for page in pages if not is_passed_over(page.name)]
        strangers = self._take_named(strangers, loosely=False)
        strangers = self._take_families(strangers)
        strangers = self._take_named(strangers, loosely=True)
        self.spare = [(page, block) for page, block in self.spare if not self._adopt(page, block)]
        if not self._has("demand"):
            self.entries = shared_sheets.with_demand(self.entries, self._cells)
        if not self.lacks_tables():
            return
        if not self._has("demand"):
            found = families.demand_by_headings(strangers, self._cells)
            self.entries += found.values()
            strangers = [page for page in strangers if page not in found]
        absent = [spec for spec in TABLES if not self._has(spec.name)]
        for page in strangers:
            if not (intended_name(page.name, absent) or mentions(page.name, "past")):
                with suppress(InputError):  # a page that cannot be read is listed among those that are not used
                    blocks = self._cells.files.blocks(page)
                    self.spare += [(page, block) for block in blocks if not self._adopt(page, block)]
        # Once the network is whole, a block with further labels can no longer be one of its missing tables.
        self.spare = [(page, block) for page, block in self.spare if not self._adopt(page, block)]
        if not self._has("demand"):
            self.entries = shared_sheets.with_demand(self.entries, self._cells)

    def _is_hidden(self, page: Page) -> bool:
        try:
            return page.sheet is not None and self._cells.files.grid(page).source.marks.hidden
        except InputError:
            return False

    def _take_named(self, pages: Sequence[Page], *, loosely: bool) -> list[Page]:
        """Return the other pages. Of two with one table's name, the first that is not hidden is taken."""
        was_enough = not self.lacks_tables()
        others = list(pages)
        for page in sorted(pages, key=lambda page: (self._is_hidden(page), page.name.lower() not in TABLE_BY_NAME)):
            spec = spec_for(page.name, TABLES, loosely=loosely)
            if spec is TABLE_BY_NAME["sites"]:
                spec = self._kind_of_sites(page)
            if spec and not self._has(spec.name):
                others.remove(page)
                is_doubtful = loosely and was_enough
                self._take(page, spec, f"by its name, this is taken for the {spec.name} table." if is_doubtful else "")
        return others

    def _kind_of_sites(self, page: Page) -> TableSpec | None:
        """A page called "Sites" with no column for their type holds one kind, which its headings may tell."""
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

    def _take(self, page: Page, spec: TableSpec, question: str) -> None:
        entry = Entry(spec, page.shown, Origin(page.file, page.sheet), question=question)
        self.entries.append(entry)
        try:
            blocks = self._cells.files.blocks(page)
        except InputError:
            return  # it is reported when the entry is read
        own = likeliest_block(blocks, spec, TABLES)
        self._note_rates(spec, own)
        for block in blocks:
            title = title_of(block)
            if block is own:
                continue
            if identify_table(block, TABLES) is spec and not mentions(title, "past", "left_aside", "cancelled"):
                question = (
                    f"the block that starts with {quoted(title)} is taken for more rows of the {spec.name} table."
                )
                self.entries.append(replace(entry, source=self._cells.origin_of(page, block, spec), question=question))
            else:
                self.spare.append((page, block))

    def _take_families(self, pages: Sequence[Page]) -> list[Page]:
        others = list(pages)
        for spec in TABLES:
            if not self._has(spec.name) and (spec.name == "demand" or self.lacks_tables()):
                found = families.entries_for(spec, others, self._cells)
                self.entries += found.values()
                others = [page for page in others if page not in found]
        return others

    def _adopt(self, page: Page, block: Grid) -> bool:
        """Take a block whose title or headings name a table that is still absent. Return whether it was taken."""
        if not next(top_rows(block), None) or mentions(title_of(block), "past"):
            return False
        spec = identify_table(block, TABLES)
        if spec is None or self._has(spec.name) or (spec.name == "sites" and named_by_headings(block, TABLES) is None):
            return False
        names = page.name, title_of(block)
        if any(hints_at(name, "result") and not hints_at(name, "demand") for name in names) and spec.matrix:
            return False
        pieces = blocks_of(block.head(500))
        if any(map(is_tableau, pieces)) or (
            spec.name == "distances" and any(piece.labelled_numbers for piece in pieces)
        ):
            return False  # it takes more than one entry, or a factor
        is_plain = named_by_title(block, TABLES) is spec or spec.name in _PLAIN_FROM_HEADINGS
        if not is_plain and self.lacks_tables() and any(_fits_loosely(piece, spec) for piece in pieces):
            return False
        question = "" if is_plain else f"by its headings, this is taken for the {spec.name} table."
        origin = self._cells.origin_of(page, block, spec)
        self.entries.append(Entry(spec, page.shown, origin, split=_lists_of_products(block, spec), question=question))
        self._note_rates(spec, block)
        return True

    def _note_rates(self, spec: TableSpec, block: Grid) -> None:
        """A setting that makes lanes from distances stands in for a table of lanes."""
        if spec is TABLE_BY_NAME["settings"]:
            names = [plain(text_of(cells[0])) for _, cells in top_rows(block)]
            self._rates_by_km |= {kind for kind in ("inbound", "outbound") for name in names if name.startswith(kind)}


def _fits_loosely(block: Block, spec: TableSpec) -> bool:
    """Whether a block with the headings of a minor table could as well be the sites or the lanes."""
    fields = [spec.field_for(heading) for heading in block.headings]
    has_other_labels = any(field is None and column not in block.numeric_columns for column, field in enumerate(fields))
    return has_other_labels or (spec.name == "production" and spec["product"] not in fields)


def _lists_of_products(block: Grid, spec: TableSpec) -> dict[str, str]:
    """A table of what each site may make often lists several products in one cell."""
    if spec.name not in ("production", "handling"):
        return {}
    rows = [cells for _, cells in top_rows(block)]
    if any(len(cells) != 2 for cells in rows):
        return {}
    for separator in ";,":
        if any(separator in text_of(cells[1]) for cells in rows[1:]):
            return {"product": separator}
    return {}
