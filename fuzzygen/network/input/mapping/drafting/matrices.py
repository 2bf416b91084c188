"""Guesses what a matrix is. It may be a transport tableau, with the figures of sites and the demand at its edges."""

import re
from collections.abc import Iterator
from dataclasses import replace

from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.input.mapping.document import Entry, Scalar
from fuzzygen.network.input.mapping.drafting.lists import guess_demand
from fuzzygen.network.input.mapping.drafting.shapes import OF_A_SITE, meaning_of
from fuzzygen.network.input.mapping.drafting.unknown import Knowledge, UnknownBlock
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.wording import fold_label, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import column_letters, text_of
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.vocabulary import hints_at, mentions

_AT_AN_EDGE = (*OF_A_SITE, "demand", "result")


def guess_matrix(unknown: UnknownBlock, knowledge: Knowledge) -> Iterator[Entry]:
    """Yield an entry for each edge of a matrix that holds something else, and one for its body."""
    block = unknown.block
    side = block.name_of(0)
    edges = {column: meaning_of(block.headings[column]) for column in block.numeric_columns}
    edges = {column: meaning for column, meaning in edges.items() if meaning in _AT_AN_EDGE}
    texts = [*map(text_of, block.cells(0))]
    feet = {text: meaning_of(text) for text in texts if meaning_of(text) in _AT_AN_EDGE or mentions(text, "total")}
    outside: list[Scalar] = [block.headings[column] for column in edges]
    top = [block.headings[column] for column in block.numeric_columns if column not in edges]
    along = {fold_label(heading) for heading in top if not is_total(heading)}
    down = {fold_label(text) for text in texts if text not in feet}
    for text, meaning in feet.items():
        if meaning in ("demand", *OF_A_SITE):
            table, key = _table_for(meaning, along, knowledge, *unknown.names)
            dropped = {key: outside} if outside else {}
            yield unknown.entry(table, text, across=key, value=meaning, keep={side: [text]}, drop=dropped)
    for meanings_by_table in _by_table(edges):
        meaning = next(iter(meanings_by_table))
        table, key = _table_for(meaning, down, knowledge, block.headings[0], *unknown.names)
        columns = {key: side} | {name: block.name_of(column) for name, column in meanings_by_table.items()}
        yield unknown.entry(table, columns=columns, drop={key: list(feet)} if feet else {})
    meaning = "cost" if edges or any(feet.values()) else unknown.meaning
    if not (down and along):
        return
    for entry in _body(unknown, meaning, down, along, knowledge):
        dropped = {key: list(feet) for key in entry.columns if feet}
        if outside and entry.across:
            dropped[entry.across] = outside
        yield replace(entry, drop=dropped)


def _by_table(edges: dict[int, str]) -> list[dict[str, int]]:
    """Return the column of each field at the edge: first those of demand, and then those of sites."""
    columns = {meaning: column for column, meaning in reversed(edges.items())}
    of_demand = {meaning: column for meaning, column in columns.items() if meaning == "demand"}
    of_sites = {meaning: columns[meaning] for meaning in OF_A_SITE if meaning in columns}
    return [fields for fields in (of_demand, of_sites) if fields]


def _table_for(meaning: str, labels: set[str], knowledge: Knowledge, *texts: str) -> tuple[str, str]:
    """Return the table that holds a field, and the key that these labels are."""
    if meaning == "demand":
        knowledge.learn("customer", labels)
        return "demand", "customer"
    kind = knowledge.kind_of_site(labels, *texts)
    return f"{kind}s", kind


def _body(
    unknown: UnknownBlock, meaning: str, down: set[str], along: set[str], knowledge: Knowledge
) -> Iterator[Entry]:
    side = unknown.block.name_of(0)
    caption = unknown.block.headings[0]
    is_timed = all(map(looks_like_period, along))
    if meaning == "demand" and not knowledge.has("demand"):
        yield guess_demand(unknown, knowledge)
    elif meaning in ("unit_cost", "cost") and knowledge.kind_of(along, "product"):
        yield unknown.entry("production", caption, columns={"site": side}, across="product", value="cost")
    elif meaning in ("capacity", "fixed_cost"):
        kind = knowledge.kind_of_site(down, caption, *unknown.names)
        is_by_period = is_timed and meaning == "capacity"
        table = f"{kind}_capacity" if is_by_period else f"{kind}s"
        across = "period" if is_by_period else "technology"
        yield unknown.entry(table, caption, columns={kind: side}, across=across, value=meaning)
    elif meaning != "demand":
        yield from _lanes(unknown, meaning, down, along, knowledge)


def _lanes(
    unknown: UnknownBlock, meaning: str, down: set[str], along: set[str], knowledge: Knowledge
) -> Iterator[Entry]:
    side = unknown.block.name_of(0)
    caption = unknown.block.headings[0]
    upright = knowledge.lanes_between(down, along)
    turned = knowledge.lanes_between(along, down)
    rows_are = re.split(r"[\\/]", caption)[0]
    rows_are_ends = (
        hints_at(rows_are, "customer") or TABLE_BY_NAME["lanes"].field_for(rows_are) is TABLE_BY_NAME["lanes"]["to"]
    )
    is_turned = bool(turned) and (rows_are_ends or not upright)
    table = turned if is_turned else upright
    if table not in LANE_KINDS or (knowledge.has(table) and meaning != "unit_cost"):
        return
    kind = LANE_KINDS[table]
    if not knowledge.labels.get(kind.origin):
        knowledge.learn(kind.origin, along if is_turned else down)
        only_names = {"across": kind.origin} if is_turned else {"columns": {kind.origin: side}}
        yield unknown.entry(f"{kind.origin}s", question="They have no capacity and no fixed cost.", **only_names)
    row_key, across = (kind.destination, kind.origin) if is_turned else (kind.origin, kind.destination)
    entry = unknown.entry(table, caption, columns={row_key: side}, across=across, value="cost")
    if meaning == "km":
        entry = _at_a_rate(entry, unknown, knowledge)
    yield replace(entry, adds=knowledge.has(table))


def _at_a_rate(entry: Entry, unknown: UnknownBlock, knowledge: Knowledge) -> Entry:
    """Multiply a matrix of distances by the cost for each km or mile that stands in a cell of the same file."""
    rates = [(page, figure) for page, figure in knowledge.rates if page.file == unknown.page.file]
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
