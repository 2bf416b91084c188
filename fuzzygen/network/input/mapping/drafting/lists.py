"""Guesses which table a list with unknown headings is, and which of its columns hold the labels."""

from collections.abc import Iterator
from itertools import permutations

from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.shapes import SITE_FIELDS, is_money
from fuzzygen.network.input.mapping.drafting.unknown_blocks import PartialDraft, UnknownBlock
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.vocabulary import hints_at


def guess_list(unknown: UnknownBlock, draft: PartialDraft) -> Iterator[Entry]:
    """Yield the entries that a list seems to give, if any."""
    block = unknown.block
    keys = draft.label_columns(unknown)
    if not block.numeric_columns and draft.kind_of({fold_label(text) for text in block.headings if text}, "plant"):
        yield unknown.entry("production", across="site", value="product")
    elif keys and set(block.numeric_columns) - set(keys):
        is_demand = unknown.meaning == "demand" or (not unknown.meaning and not _names_sites(unknown, keys, draft))
        if not is_demand:
            yield from _guess_sites_or_lanes(unknown, keys, draft)
        elif not draft.has_table("demand"):
            yield guess_demand(unknown, draft)


def _names_sites(unknown: UnknownBlock, keys: list[int], draft: PartialDraft) -> bool:
    return any(draft.kind_of(unknown.block.labels(column), "plant", "warehouse") for column in keys)


def _headings_to_name(unknown: UnknownBlock, table: str, guessed: dict[str, int]) -> dict[str, str]:
    """Return the headings of the guessed fields that the usual reading would not find by itself."""
    spec = TABLE_BY_NAME[table]
    recognised = {field.name for field in map(spec.field_for, unknown.block.headings) if field}
    return {name: unknown.block.name_of(column) for name, column in guessed.items() if name not in recognised}


def guess_demand(unknown: UnknownBlock, draft: PartialDraft) -> Entry:
    """Return the entry of a block of demand. The usual reading finds any periods or products across its top."""
    block = unknown.block
    spec = TABLE_BY_NAME["demand"]
    fields = {column: spec.field_for(block.headings[column]) for column in draft.label_columns(unknown) or [0]}

    def merit(column: int) -> tuple[bool, ...]:
        """Rank a column as the customer's: by its usual name, then by a hint, then by being no other field."""
        field = fields[column]
        is_free = field is None or field.kind == "place"
        return field is spec["customer"], is_free and hints_at(block.headings[column], "customer"), is_free

    customer = max(fields, key=merit)
    draft.add_labels("customer", block.labels(customer))
    for column, field in fields.items():
        if field is spec["product"]:
            draft.add_labels("product", block.labels(column))
    if unknown.is_matrix:
        draft.add_labels("product", {fold_label(block.headings[column]) for column in block.numeric_columns})
    return unknown.entry("demand", headings=_headings_to_name(unknown, "demand", {"customer": customer}))


def _guess_sites_or_lanes(unknown: UnknownBlock, keys: list[int], draft: PartialDraft) -> Iterator[Entry]:
    """Yield the entries for a list that is not demand: lanes, costs of products, sites, or one rate for each site."""
    block = unknown.block
    labels = {column: block.labels(column) for column in keys}
    sites = [column for column in keys if draft.kind_of(labels[column], "plant", "warehouse")]
    products = [column for column in keys if draft.kind_of(labels[column], "product")]
    if unknown.meaning not in ("capacity", "fixed_cost"):
        for origin, end in permutations(dict.fromkeys([*sites, *keys]), 2):
            table = draft.lanes_between(labels[origin], labels[end]) if origin not in products else ""
            if table and not draft.has_table(table):
                yield from _lane_entries(unknown, table, origin, end, draft)
                return
    costs = [column for column in block.numeric_columns if is_money(block.headings[column])]
    if sites and products and costs and not draft.has_table("production"):
        table = "production" if draft.kind_of(labels[sites[0]], "plant") else "handling"
        guessed = {"site": sites[0], "product": products[0], "cost": costs[0]}
        yield unknown.entry(table, headings=_headings_to_name(unknown, table, guessed))
    elif unknown.meaning in SITE_FIELDS and not products:
        site = (sites or keys)[0]
        kind = draft.kind_of_site(labels[site], block.headings[site], *unknown.names)
        yield unknown.entry(f"{kind}s", headings=_headings_to_name(unknown, f"{kind}s", {kind: site}))
    elif sites and unknown.meaning == "cost" and not any(map(draft.has_table, ("direct", "outbound", "lanes"))):
        table = "direct" if draft.kind_of(labels[sites[0]], "plant") else "outbound"
        guessed = {LANE_KINDS[table].origin: sites[0]}
        doubt = "Each rate holds for every customer."
        yield unknown.entry(table, headings=_headings_to_name(unknown, table, guessed), question=doubt)


def _lane_entries(unknown: UnknownBlock, table: str, origin: int, end: int, draft: PartialDraft) -> Iterator[Entry]:
    """Yield the entry for a list of lanes, after one for their origins if nothing else declares those."""
    block = unknown.block
    matrix_fields = TABLE_BY_NAME[table].matrix
    assert matrix_fields
    origin_field, end_field = matrix_fields[:2]
    origin_heading = block.name_of(origin)
    if table != "lanes" and not draft.labels.get(origin_field):
        draft.add_labels(origin_field, block.labels(origin))
        doubt = "They have no capacity and no fixed cost."
        yield unknown.entry(f"{origin_field}s", columns={origin_field: origin_heading}, repeats="first", question=doubt)
    yield unknown.entry(table, headings={origin_field: origin_heading, end_field: block.name_of(end)})
