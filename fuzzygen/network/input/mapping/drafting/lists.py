"""Guesses which table a list with unknown headings is, and which of its columns hold the labels."""

from collections.abc import Iterator
from itertools import permutations

from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.shapes import OF_A_SITE, is_money
from fuzzygen.network.input.mapping.drafting.unknown import Knowledge, UnknownBlock
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.vocabulary import hints_at


def guess_list(unknown: UnknownBlock, knowledge: Knowledge) -> Iterator[Entry]:
    """Yield the entries that a list seems to give, if any."""
    block = unknown.block
    keys = knowledge.label_columns(unknown)
    if not block.numeric_columns and knowledge.kind_of({fold_label(text) for text in block.headings if text}, "plant"):
        yield unknown.entry("production", across="site", value="product")
    elif keys and set(block.numeric_columns) - set(keys):
        is_demand = unknown.meaning == "demand" or (not unknown.meaning and not _names_sites(unknown, keys, knowledge))
        if not is_demand:
            yield from _of_sites_or_lanes(unknown, keys, knowledge)
        elif not knowledge.has("demand"):
            yield guess_demand(unknown, knowledge)


def _names_sites(unknown: UnknownBlock, keys: list[int], knowledge: Knowledge) -> bool:
    return any(knowledge.kind_of(unknown.block.labels(column), "plant", "warehouse") for column in keys)


def _named(unknown: UnknownBlock, table: str, guessed: dict[str, int]) -> dict[str, str]:
    """Return the headings of the guessed fields that the usual reading would not find by itself."""
    spec = TABLE_BY_NAME[table]
    recognised = {field.name for field in map(spec.field_for, unknown.block.headings) if field}
    return {name: unknown.block.name_of(column) for name, column in guessed.items() if name not in recognised}


def guess_demand(unknown: UnknownBlock, knowledge: Knowledge) -> Entry:
    """Return the entry of a block of demand. The usual reading finds any periods or products across its top."""
    block = unknown.block
    spec = TABLE_BY_NAME["demand"]
    fields = {column: spec.field_for(block.headings[column]) for column in knowledge.label_columns(unknown) or [0]}

    def merit(column: int) -> tuple[bool, ...]:
        field = fields[column]
        is_free = field is None or field.kind == "place"
        return field is spec["customer"], is_free and hints_at(block.headings[column], "customer"), is_free

    customer = max(fields, key=merit)
    knowledge.learn("customer", block.labels(customer))
    for column, field in fields.items():
        if field is spec["product"]:
            knowledge.learn("product", block.labels(column))
    if unknown.is_matrix:
        knowledge.learn("product", {fold_label(block.headings[column]) for column in block.numeric_columns})
    return unknown.entry("demand", headings=_named(unknown, "demand", {"customer": customer}))


def _of_sites_or_lanes(unknown: UnknownBlock, keys: list[int], knowledge: Knowledge) -> Iterator[Entry]:
    block = unknown.block
    labels = {column: block.labels(column) for column in keys}
    sites = [column for column in keys if knowledge.kind_of(labels[column], "plant", "warehouse")]
    products = [column for column in keys if knowledge.kind_of(labels[column], "product")]
    if unknown.meaning not in ("capacity", "fixed_cost"):
        for origin, end in permutations(dict.fromkeys([*sites, *keys]), 2):
            table = knowledge.lanes_between(labels[origin], labels[end]) if origin not in products else ""
            if table and not knowledge.has(table):
                yield from _lanes(unknown, table, origin, end, knowledge)
                return
    costs = [column for column in block.numeric_columns if is_money(block.headings[column])]
    if sites and products and costs and not knowledge.has("production"):
        table = "production" if knowledge.kind_of(labels[sites[0]], "plant") else "handling"
        guessed = {"site": sites[0], "product": products[0], "cost": costs[0]}
        yield unknown.entry(table, headings=_named(unknown, table, guessed))
    elif unknown.meaning in OF_A_SITE and not products:
        site = (sites or keys)[0]
        kind = knowledge.kind_of_site(labels[site], block.headings[site], *unknown.names)
        yield unknown.entry(f"{kind}s", headings=_named(unknown, f"{kind}s", {kind: site}))
    elif sites and unknown.meaning == "cost" and not any(map(knowledge.has, ("direct", "outbound", "lanes"))):
        table = "direct" if knowledge.kind_of(labels[sites[0]], "plant") else "outbound"
        guessed = {LANE_KINDS[table].origin: sites[0]}
        yield unknown.entry(
            table, headings=_named(unknown, table, guessed), question="Each rate holds for every customer."
        )


def _lanes(unknown: UnknownBlock, table: str, origin: int, end: int, knowledge: Knowledge) -> Iterator[Entry]:
    block = unknown.block
    names = TABLE_BY_NAME[table].matrix
    assert names
    if table != "lanes" and not knowledge.labels.get(names[0]):
        knowledge.learn(names[0], block.labels(origin))
        doubt = "They have no capacity and no fixed cost."
        yield unknown.entry(f"{names[0]}s", columns={names[0]: block.name_of(origin)}, repeats="first", question=doubt)
    yield unknown.entry(table, headings={names[0]: block.name_of(origin), names[1]: block.name_of(end)})
