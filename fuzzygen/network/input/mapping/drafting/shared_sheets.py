"""Drafts an entry for demand that stands in the table of customers or of sites."""

from collections.abc import Sequence
from dataclasses import replace

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.preview import preview_assignment
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.vocabulary import hints_at, plain

_DEMAND = TABLE_BY_NAME["demand"]
_AMOUNTS = ("low", "high", "demand", "likely")


def with_demand(entries: Sequence[Entry], cells: CellLocator) -> list[Entry]:
    """Return the entries, with one more for demand if some table of places has columns of it."""
    result = list(entries)
    for position, entry in enumerate(entries):
        assignment = preview_assignment(entry, cells) if entry.spec.name in ("customers", "sites") else None
        if assignment is None:
            continue
        replacements = (
            _from_customers(entry, assignment) if entry.spec.name == "customers" else _from_sites(entry, assignment)
        )
        if replacements:
            result[position : position + 1] = replacements
            break
    return result


def _from_customers(entry: Entry, assignment: ColumnAssignment) -> list[Entry]:
    """Return the entries that replace one for a table of customers with demand in it, or none if it has no demand.

    The table of demand takes every column but those that only the table of customers has.
    """
    sheet = assignment.sheet
    figures = [heading for heading, column in zip(sheet.headings, sheet.body, strict=True) if column.is_numeric]
    if not any(_is_amount(heading) or looks_like_period(heading) or hints_at(heading, "demand") for heading in figures):
        return []
    fields = assignment.fields
    customer_headings = {name: sheet.headings[column] for name, column in fields.items() if not _DEMAND.has(name)}
    demand = replace(entry, spec=_DEMAND, ignore=list(customer_headings.values()))
    if not customer_headings:
        return [demand]
    kept = {sheet.headings[fields.get("customer", 0)], *customer_headings.values()}
    ignored = [heading for heading in sheet.headings if heading and heading not in kept]
    return [demand, replace(entry, ignore=ignored)]


def _from_sites(entry: Entry, assignment: ColumnAssignment) -> list[Entry]:
    """Return the entries that replace one for a table of sites whose customers have demand, or none if they do not."""
    sheet = assignment.sheet
    fields = assignment.fields
    spare = [heading for column, heading in enumerate(sheet.headings) if column not in fields.values()]
    amounts = [heading for heading in spare if _is_amount(heading)]
    if not amounts or not {"site", "type"} <= fields.keys():
        return []
    customer = list(NODE_KINDS).index("customer")
    types = sheet.body[fields["type"]].texts
    words = [text for text in types if entry.spec["type"].choices.get(plain(text)) == customer]
    site_heading = sheet.headings[fields["site"]]
    demand = replace(
        entry,
        spec=_DEMAND,
        headings={"customer": site_heading},
        ignore=[heading for heading in sheet.headings if heading not in ("", site_heading, *amounts)],
        keep={sheet.headings[fields["type"]]: list(words)},
    )
    return [replace(entry, ignore=amounts), demand]


def _is_amount(heading: str) -> bool:
    field = _DEMAND.field_for(heading)
    return field is not None and field.name in _AMOUNTS
