"""Guesses what a matrix is. It may be a transport tableau, with the figures of sites and the demand at its edges."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.input.mapping.document import Entry, Scalar
from fuzzygen.network.input.mapping.drafting.lists import guess_demand
from fuzzygen.network.input.mapping.drafting.shapes import SITE_FIELDS, meaning_of
from fuzzygen.network.input.mapping.drafting.unknown_blocks import PartialDraft, UnknownBlock
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.wording import fold_label, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import column_letters, text_of
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.vocabulary import hints_at, mentions

_AT_AN_EDGE = (*SITE_FIELDS, "demand", "result")


def guess_matrix(unknown: UnknownBlock, draft: PartialDraft) -> Iterator[Entry]:
    """Yield an entry for each edge of a matrix that holds something else, and one for its body."""
    block = unknown.block
    side = block.name_of(0)
    column_meanings = {column: meaning_of(block.headings[column]) for column in block.numeric_columns}
    edge_columns = {column: meaning for column, meaning in column_meanings.items() if meaning in _AT_AN_EDGE}
    edge_headings: list[Scalar] = [block.headings[column] for column in edge_columns]
    side_texts = [text_of(cell) for cell in block.cells(0)]
    edge_rows = {text: meaning_of(text) for text in side_texts if _is_edge_row(text)}

    body_headings = [block.headings[column] for column in block.numeric_columns if column not in edge_columns]
    column_labels = {fold_label(heading) for heading in body_headings if not is_total(heading)}
    row_labels = {fold_label(text) for text in side_texts if text not in edge_rows}

    # A row at the edge has a figure for each label across the top.
    for text, meaning in edge_rows.items():
        if meaning in ("demand", *SITE_FIELDS):
            table, key = _table_for(meaning, column_labels, draft, *unknown.names)
            dropped = {key: edge_headings} if edge_headings else {}
            yield unknown.entry(table, text, across=key, value=meaning, keep={side: [text]}, drop=dropped)

    # A column at the edge has a figure for each label down the side.
    for fields in _by_table(edge_columns):
        meaning = next(iter(fields))
        table, key = _table_for(meaning, row_labels, draft, block.headings[0], *unknown.names)
        columns = {key: side} | {name: block.name_of(column) for name, column in fields.items()}
        yield unknown.entry(table, columns=columns, drop={key: list(edge_rows)} if edge_rows else {})

    if not (row_labels and column_labels):
        return
    meaning = "cost" if edge_columns or any(edge_rows.values()) else unknown.meaning
    for entry in _body_entries(unknown, meaning, row_labels, column_labels, draft):
        dropped = {key: list(edge_rows) for key in entry.columns if edge_rows}
        if edge_headings and entry.across:
            dropped[entry.across] = edge_headings
        yield replace(entry, drop=dropped)


def _is_edge_row(label: str) -> bool:
    return meaning_of(label) in _AT_AN_EDGE or mentions(label, "total")


def _by_table(edges: dict[int, str]) -> list[dict[str, int]]:
    """Return the column of each field at the edge: first those of demand, and then those of sites."""
    columns = {meaning: column for column, meaning in reversed(edges.items())}
    of_demand = {meaning: column for meaning, column in columns.items() if meaning == "demand"}
    of_sites = {meaning: columns[meaning] for meaning in SITE_FIELDS if meaning in columns}
    return [fields for fields in (of_demand, of_sites) if fields]


def _table_for(meaning: str, labels: set[str], draft: PartialDraft, *texts: str) -> tuple[str, str]:
    """Return the table that holds a field, and the key that these labels are."""
    if meaning == "demand":
        draft.add_labels("customer", labels)
        return "demand", "customer"
    kind = draft.kind_of_site(labels, *texts)
    return f"{kind}s", kind


def _body_entries(
    unknown: UnknownBlock, meaning: str, row_labels: set[str], column_labels: set[str], draft: PartialDraft
) -> Iterator[Entry]:
    """Yield the entries for the cells inside a matrix, whose figures seem to be the field `meaning`."""
    side = unknown.block.name_of(0)
    caption = unknown.block.headings[0]
    is_timed = all(map(looks_like_period, column_labels))
    if meaning == "demand" and not draft.has_table("demand"):
        yield guess_demand(unknown, draft)
    elif meaning in ("unit_cost", "cost") and draft.kind_of(column_labels, "product"):
        yield unknown.entry("production", caption, columns={"site": side}, across="product", value="cost")
    elif meaning in ("capacity", "fixed_cost"):
        kind = draft.kind_of_site(row_labels, caption, *unknown.names)
        is_by_period = is_timed and meaning == "capacity"
        table = f"{kind}_capacity" if is_by_period else f"{kind}s"
        across = "period" if is_by_period else "technology"
        yield unknown.entry(table, caption, columns={kind: side}, across=across, value=meaning)
    elif meaning != "demand":
        yield from _lane_entries(unknown, meaning, row_labels, column_labels, draft)


def _lane_entries(
    unknown: UnknownBlock, meaning: str, row_labels: set[str], column_labels: set[str], draft: PartialDraft
) -> Iterator[Entry]:
    """Yield the entry for a matrix of lanes, after one for their origins if nothing else declares those."""
    side = unknown.block.name_of(0)
    caption = unknown.block.headings[0]
    upright = draft.lanes_between(row_labels, column_labels)
    transposed = draft.lanes_between(column_labels, row_labels)
    row_caption = re.split(r"[\\/]", caption)[0]  # as in "From \ To"
    lanes = TABLE_BY_NAME["lanes"]
    rows_are_ends = hints_at(row_caption, "customer") or lanes.field_for(row_caption) is lanes["to"]
    is_transposed = bool(transposed) and (rows_are_ends or not upright)
    table = transposed if is_transposed else upright
    if table not in LANE_KINDS or (draft.has_table(table) and meaning != "unit_cost"):
        return
    kind = LANE_KINDS[table]
    if not draft.labels.get(kind.origin):
        draft.add_labels(kind.origin, column_labels if is_transposed else row_labels)
        only_names = {"across": kind.origin} if is_transposed else {"columns": {kind.origin: side}}
        yield unknown.entry(f"{kind.origin}s", question="They have no capacity and no fixed cost.", **only_names)
    row_key, across = (kind.destination, kind.origin) if is_transposed else (kind.origin, kind.destination)
    entry = unknown.entry(table, caption, columns={row_key: side}, across=across, value="cost")
    if meaning == "km":
        entry = _at_a_rate(entry, unknown, draft)
    yield replace(entry, adds=draft.has_table(table))


def _at_a_rate(entry: Entry, unknown: UnknownBlock, draft: PartialDraft) -> Entry:
    """Multiply a matrix of distances by the cost for each km or mile that stands in a cell of the same file."""
    rates = [(page, figure) for page, figure in draft.rates if page.file == unknown.page.file]
    if not rates:
        doubt = "They look like distances, so each is to be multiplied by a rate: add factors = { cost = … }."
        return replace(entry, units={}, factors={"cost": 1}, question=doubt)
    page, rate = rates[0]
    cell = f"{column_letters(rate.column)}{rate.row + 1}"
    factors: list[Scalar] = [cell if page == unknown.page else f"{page.sheet}!{cell}"]
    length = units.read(" ".join([unknown.block.headings[0], *unknown.names])).above.get("length")
    rate_length = units.read(rate.label).below["length"]
    if length not in (None, rate_length):
        factors.append(float(f"{length / rate_length:.12g}"))
    return replace(entry, units={}, factors={"cost": factors}, question=f"Each is multiplied by {quoted(rate.label)}.")
