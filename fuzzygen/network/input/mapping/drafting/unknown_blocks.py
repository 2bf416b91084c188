"""These classes hold a block whose table is to be guessed, and what the guesses so far have shown."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.input.labels.declared import Labels
from fuzzygen.network.input.mapping.document import Entry, Origin
from fuzzygen.network.input.mapping.drafting.shapes import has_matrix_shape, meaning_of, site_field_for, unnamed_columns
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.tables.cells import units
from fuzzygen.tables.layout.blocks import Block, LabelledNumber
from fuzzygen.tables.vocabulary import hints_at, mentions


@dataclass(frozen=True, eq=False)
class UnknownBlock:
    """An unknown block is a block of cells that no name identifies, with the texts that may say what it is."""

    page: Page
    block: Block
    names: Sequence[str]  # its title, and perhaps the names of its sheet and file; the nearest first
    is_alone: bool  # on its page, so that the usual reading finds it with no range
    is_whole_page: bool  # with no title either

    @cached_property
    def is_matrix(self) -> bool:
        """Whether its headings are labels, as those of customers, periods or sizes are."""
        headings = self.block.headings
        is_of_sites = meaning_of(*self.names, headings[0]) in ("capacity", "fixed_cost")
        has_sizes = is_of_sites and not any(map(meaning_of, headings[1:]))
        return has_matrix_shape(self.block) and (has_sizes or len(unnamed_columns(self.block)) > 1)

    @cached_property
    def meaning(self) -> str:
        """The field that its figures seem to be, or "result", or nothing."""
        block = self.block
        if self.is_matrix:
            headings = block.headings[:1]
        else:
            headings = [block.headings[column] for column in block.numeric_columns]
        if block.date_columns and any(meaning_of(heading) == "demand" for heading in headings):
            return "demand"
        if not self.is_matrix:
            site_fields = {site_field_for(heading) for heading in headings}
            # A cost for each unit is as likely to be freight, and a quantity to be demand.
            if {"capacity", "fixed_cost"} <= site_fields or {"capacity", "unit_cost"} <= site_fields:
                return "capacity"
        return meaning_of(block.title, *headings, *self.names)

    def entry(self, table: str, caption: str = "", **keys: Any) -> Entry:
        """Return an entry for the block. `caption` is the text nearest to the figures of a matrix."""
        needs_no_range = self.is_whole_page if keys.keys() & {"columns", "across"} else self.is_alone
        origin = Origin(self.page.file, self.page.sheet, "" if needs_no_range else self.block.range)
        value = keys.get("value")
        if value and TABLE_BY_NAME[table][value].kind == "number" and value not in keys.get("factors", {}):
            unit_text = next((text for text in (caption, *self.names) if _states_a_size(text)), "")
            # A unit in the corner of the matrix is applied without being named.
            keys["units"] = {} if unit_text in ("", self.block.headings[0]) else {value: unit_text}
        return Entry(TABLE_BY_NAME[table], self.page.shown, origin, **keys)


def _states_a_size(text: str) -> bool:
    """Return whether a text states a unit that could change a figure, such as thousands or tonnes."""
    unit = units.read(text)
    return bool(unit.load or (unit.above.keys() | unit.below.keys()) - {"count"})


@dataclass
class PartialDraft:
    """A partial draft holds the entries so far, and the evidence that the next guess can use.

    Attributes:
        labels: The labels that the entries declare, by kind.
        entries: The entries so far.
        words: Every word that each unknown block has.
        rates: The single cells that hold a cost for each km or mile, with their pages.
    """

    labels: Labels
    entries: list[Entry]
    words: dict[UnknownBlock, set[str]] = field(default_factory=dict)
    rates: list[tuple[Page, LabelledNumber]] = field(default_factory=list)

    def label_columns(self, unknown: UnknownBlock) -> list[int]:
        """Return the columns of words or codes. Those whose labels other blocks have too come first."""
        block = unknown.block
        columns = [column for column in range(len(block.headings)) if column not in block.date_columns]
        columns = [
            column for column in columns if column not in block.numeric_columns or self._holds_codes(block, column)
        ]
        elsewhere = [words for other, words in self.words.items() if other is not unknown]
        elsewhere += self.labels.values()

        def is_shared(column: int) -> bool:
            labels = block.labels(column)
            return len(labels) > 1 and any(2 * len(labels & words) > len(labels) for words in elsewhere)

        return sorted(columns, key=lambda column: not is_shared(column))

    def _holds_codes(self, block: Block, column: int) -> bool:
        """Return whether the heading of a column of numbers says that they are labels."""
        heading = block.headings[column]
        if mentions(heading, "id"):
            return True
        fields = (spec.field_for(heading) for spec in TABLE_BY_NAME.values())
        return any(field and field.kind == "label" and field.name != "period" for field in fields)

    def has_table(self, table: str) -> bool:
        """Return whether some entry gives a table."""
        return any(entry.spec.name == table for entry in self.entries)

    def add_labels(self, kind: str, labels: set[str]) -> None:
        """Note labels of one kind."""
        self.labels.setdefault(kind, set()).update(labels)

    def kind_of(self, labels: set[str], *kinds: str) -> str:
        """Return the kind that most of these labels are known to be, or nothing."""
        shared = {kind: len(labels & self.labels.get(kind, set())) for kind in kinds}
        best = max(kinds, key=shared.__getitem__)
        return best if 2 * shared[best] > len(labels) else ""

    def kind_of_site(self, labels: set[str], *texts: str) -> str:
        """Return "plant" or "warehouse" for some sites, by their labels or else by the texts, and note them as such."""
        hinted = (kind for text in texts for kind in ("warehouse", "plant") if hints_at(text, kind))
        kind = self.kind_of(labels, "plant", "warehouse") or next(hinted, "plant")
        self.add_labels(kind, labels)
        return kind

    def lanes_between(self, origins: set[str], ends: set[str]) -> str:
        """Return the table of the lanes between two sets of places, or nothing if none fits."""
        plants = self.labels.get("plant", set())
        warehouses = self.labels.get("warehouse", set())
        if origins & (plants - warehouses) and origins & (warehouses - plants):
            return "lanes" if ends & self.labels.get("customer", set()) else ""
        end = self.kind_of(ends, "customer", "warehouse")
        # A warehouse is often named after a town that is a customer too.
        if ends and ends == self.labels.get("warehouse") and ends != self.labels.get("customer"):
            end = "warehouse"
        start = self.kind_of(origins, "plant", "warehouse") if end == "customer" else self.kind_of(origins, "plant")
        has_sources = plants or (warehouses and end == "customer")
        is_new = not (has_sources or self.kind_of(origins, "customer", "warehouse"))
        if not start and is_new:
            start = "plant"
        fitting = (kind for kind in LANE_KINDS.values() if (kind.origin, kind.destination) == (start, end))
        return next((kind.name for kind in fitting), "")
