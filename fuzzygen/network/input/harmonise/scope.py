"""Leaves out the rows about things that are no part of this study, where it is clear that they are not."""

from collections.abc import Sequence

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.labels import declared
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import closest, folded, listing, quoted
from fuzzygen.tables.table import Table

_DROPPED_ELSEWHERE = "rows about labels that another table dropped"
_PLACES = ("site", "from", "to")
_MOST_COMPARED = 2000  # unknown labels that are searched for a slip


def narrow(tables: Sequence[Table], findings: Findings) -> None:
    """Drop rows that name what the user has left out, a product with no demand, or a customer with none."""
    _follow_customers(tables)
    known = declared.labels_in(tables)
    known["product"] = known.get("product", set()) | known.get("part", set())
    known["place"] = {label for kind in NODE_KINDS for label in known.get(kind, ())}
    gone = {label for table in tables for label in _dropped_by(table)}
    demanded = declared.labels_in(table for table in tables if table.spec.name == "demand")
    for table in tables:
        if table.spec.name in declared.DECLARES:
            continue
        for name in [key for key in table.columns if key in (*NODE_KINDS, *_PLACES, "product")]:
            unknown = table.columns[name].labels - known.get("place" if name in _PLACES else name, set()) - {"*"}
            _leave_out(table, name, unknown & gone, _DROPPED_ELSEWHERE)
            unknown -= gone
            if name == "product" and _is_wider(table, name, unknown, demanded.get("product", set())):
                _leave_out(table, name, unknown, "rows for products that have no demand")
            elif name in ("customer", "to") and _is_wider(table, name, unknown, demanded.get("customer", set())):
                _ask_about_customers(table, name, unknown, findings)


def _dropped_by(table: Table) -> set[str]:
    """Return the labels that a table would have declared, had the user not left their rows out."""
    if table.spec.name not in declared.DECLARES:
        return set()
    kinds = ["site", *declared.DECLARES[table.spec.name]]
    return {label for kind in kinds for label in table.labels_left_out.get(kind, ())}


def _follow_customers(tables: Sequence[Table]) -> None:
    """A customer that an answer takes out of the table of customers has no demand either."""
    listing_them = [table for table in tables if table.spec.name in ("customers", "sites")]
    gone: set[str] = set()
    for table in listing_them:
        gone |= table.labels_left_out.get("customer", set())
    for table in listing_them:
        gone -= table.columns["customer"].labels if "customer" in table.columns else set()
    for table in tables:
        if table.spec.name == "demand" and "customer" in table.columns:
            _leave_out(table, "customer", gone, _DROPPED_ELSEWHERE)


def _is_wider(table: Table, name: str, unknown: set[str], demanded: set[str]) -> bool:
    """Whether a column has everything in the demand and more, so that the rest cannot be other names for those."""
    if not unknown or not demanded or not demanded <= table.columns[name].labels:
        return False
    # Labels such as SKU-10 and SKU-11 are close by design.
    words = [label for label in demanded if not any(map(str.isdigit, label))]
    return not any(closest(label, words) for label in sorted(unknown)[:_MOST_COMPARED])


def _ask_about_customers(table: Table, name: str, unknown: set[str], findings: Findings) -> None:
    column = table.columns[name]
    shown = [text for text in column.texts if folded(text) in unknown]
    findings.confirm(
        f"{table.spec.name}: no demand for {listing(shown, 5)}",
        table.where(int(np.argmax(column.where_text(shown[0].__eq__))), name),
        f"there are lanes to {listing([quoted(text) for text in shown], 5)}, which no other table names.",
        "they are customers with no demand, so those lanes are not used",
        "If they belong to the network, add them to the demand or to a table of sites.",
    )
    _leave_out(table, name, unknown, "lanes to customers that have no demand")


def _leave_out(table: Table, name: str, labels: set[str], why: str) -> None:
    if not labels:
        return
    records = table.columns[name].where_text(lambda text: folded(text) in labels)
    if name == "product" and table.spec.name in ("production", "handling"):
        # A site with no row at all could make every product, so these rows must stay, though they match nothing.
        table.excused |= labels
        table.account_for(records, why)
    else:
        table.leave_out(records, why)
