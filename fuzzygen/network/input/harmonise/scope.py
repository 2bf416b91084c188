"""Leaves out the rows about things that are no part of this study, where it is clear that they are not."""

from collections.abc import Sequence

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.labels import declared
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import closest_label, fold_label, format_list, quoted
from fuzzygen.tables.table import Table

_DROPPED_ELSEWHERE = "rows about labels that another table dropped"
_ANY_PLACE_COLUMNS = ("site", "from", "to")
_MOST_COMPARED = 2000  # unknown labels that are searched for a slip


def drop_rows_out_of_scope(tables: Sequence[Table], findings: Findings) -> None:
    """Drop the rows that name something that the user has left out, or a product or a customer with no demand."""
    _drop_demand_of_dropped_customers(tables)
    known = _known_labels_by_column(tables)
    dropped = {label for table in tables for label in _labels_dropped_from(table)}
    in_demand = declared.labels_in(table for table in tables if table.spec.name == "demand")
    products = in_demand.get("product", set())
    customers = in_demand.get("customer", set())
    for table in tables:
        if table.spec.name in declared.DECLARING_COLUMNS:
            continue
        for column in [name for name in table.columns if name in known]:
            unknown = table.columns[column].labels - known[column] - {"*"}
            _leave_out(table, column, unknown & dropped, _DROPPED_ELSEWHERE)
            unknown -= dropped
            if column == "product" and _is_wider_than_demand(table, column, unknown, products):
                _leave_out(table, column, unknown, "rows for products that have no demand")
            elif column in ("customer", "to") and _is_wider_than_demand(table, column, unknown, customers):
                _ask_about_customers(table, column, unknown, findings)


def _known_labels_by_column(tables: Sequence[Table]) -> declared.Labels:
    """Return the declared labels that each column of places or products may hold."""
    labels = declared.labels_in(tables)
    known = {kind: labels.get(kind, set()) for kind in NODE_KINDS}
    places = {label for of_kind in known.values() for label in of_kind}
    known |= dict.fromkeys(_ANY_PLACE_COLUMNS, places)
    known["product"] = labels.get("product", set()) | labels.get("part", set())
    return known


def _labels_dropped_from(table: Table) -> set[str]:
    """Return the labels that a table would have declared, had the user not left their rows out."""
    if table.spec.name not in declared.DECLARING_COLUMNS:
        return set()
    columns = ["site", *declared.DECLARING_COLUMNS[table.spec.name]]
    return {label for column in columns for label in table.labels_left_out.get(column, ())}


def _drop_demand_of_dropped_customers(tables: Sequence[Table]) -> None:
    """Drop the demand of each customer that an answer took out of the tables of customers."""
    dropped: set[str] = set()
    still_listed: set[str] = set()
    for table in tables:
        if table.spec.name in ("customers", "sites"):
            dropped |= table.labels_left_out.get("customer", set())
            if "customer" in table.columns:
                still_listed |= table.columns["customer"].labels
    for table in tables:
        if table.spec.name == "demand" and "customer" in table.columns:
            _leave_out(table, "customer", dropped - still_listed, _DROPPED_ELSEWHERE)


def _is_wider_than_demand(table: Table, column: str, unknown: set[str], in_demand: set[str]) -> bool:
    """Return whether a column has every label of the demand and more, so that the rest are no other names for those."""
    if not unknown or not in_demand or not in_demand <= table.columns[column].labels:
        return False
    # Labels such as SKU-10 and SKU-11 are close by design, so only those with no digit can have been mistyped.
    words = [label for label in in_demand if not any(map(str.isdigit, label))]
    return not any(closest_label(label, words) for label in sorted(unknown)[:_MOST_COMPARED])


def _ask_about_customers(table: Table, column: str, unknown: set[str], findings: Findings) -> None:
    """Leave out the lanes to places that no other table names, and ask whether that is right."""
    cells = table.columns[column]
    names = [text for text in cells.texts if fold_label(text) in unknown]
    first_record = int(np.argmax(cells.where_text(names[0].__eq__)))
    quoted_names = format_list([quoted(name) for name in names], most=5)
    findings.confirm(
        about=f"{table.spec.name}: no demand for {format_list(names, most=5)}",
        where=table.where(first_record, column),
        doubt=f"there are lanes to {quoted_names}, which no other table names.",
        assumption="they are customers with no demand, so those lanes are not used",
        cure="If they belong to the network, add them to the demand or to a table of sites.",
    )
    _leave_out(table, column, unknown, "lanes to customers that have no demand")


def _leave_out(table: Table, column: str, labels: set[str], why: str) -> None:
    """Leave out the rows that have one of these folded labels in a column."""
    if not labels:
        return
    has_label = table.columns[column].where_text(lambda text: fold_label(text) in labels)
    if column == "product" and table.spec.name in ("production", "handling"):
        # A site with no row at all could make every product, so these rows must stay, though they match nothing.
        table.excused_labels |= labels
        table.account_for(has_label, why)
    else:
        table.leave_out(has_label, why)
