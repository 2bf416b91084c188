"""Asks about zeros among freight rates, where people often mean that there is no lane."""

import re

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import fold_label, format_count
from fuzzygen.tables.table import Table

_MOST_EXAMINED = 10_000  # zeros whose two ends are compared; any further ones count as doubtful
_RARE = 0.01  # in a long list, so small a share of zeros is no habit of its author
_OTHER_CHARGES = ("cost_per_km", "fixed_cost")


def ask_about_zeros(table: Table, findings: Findings) -> None:
    """Ask whether the zeros are free lanes, and drop them if not. A zero from a place to itself raises no doubt."""
    if table.spec.matrix is None or not _zero_may_mean_no_lane(table):
        return
    origin, destination, _ = table.spec.matrix
    if origin not in table.columns or destination not in table.columns:
        return
    costs = table.columns["cost"].numbers()
    if not (costs > 0).any():
        return
    is_doubtful = costs == 0
    for record in np.flatnonzero(is_doubtful)[:_MOST_EXAMINED].tolist():
        if _zero_is_plausible(table.columns[origin].text(record), table.columns[destination].text(record)):
            is_doubtful[record] = False
    records = np.flatnonzero(is_doubtful).tolist()
    are_rare = not table.is_from_matrix and len(records) < _RARE * len(table)
    if not records or are_rare:
        return
    question = Question(
        about=f"{table.spec.name}: zeros",
        where=table.where(records[0], "cost"),
        doubt=f"the cost is 0 on {format_count(len(records), 'lane')}. Does a zero mean free, or no lane?",
        choices={"free": "those lanes cost nothing", "no lane": "there are no such lanes"},
        assumed="free",
        cure="Where there is no lane, leave out the row, or leave the cell of a matrix blank.",
        preview=table.preview(records),
    )
    if findings.ask(question) == "no lane":
        table.leave_out(is_doubtful, "zeros that mean no lane")


def _zero_may_mean_no_lane(table: Table) -> bool:
    """Return whether a table of lanes has a cost and no other charge, and is of a kind in which a zero is doubtful."""
    if "cost" not in table.columns or any(name in table.columns for name in _OTHER_CHARGES):
        return False
    # In a list a lane is easily left out, and a plant is often next door to a warehouse.
    return table.is_from_matrix or table.spec.name in ("outbound", "direct")


def _zero_is_plausible(origin: str, destination: str) -> bool:
    """Return whether two labels may be one place, as "Lyon" and "Lyon DC" or "W7" and "C7" may, or one is a `*`."""
    origin = fold_label(origin)
    destination = fold_label(destination)
    if "*" in (origin, destination):
        return True  # such a row is written on purpose
    if origin in destination or destination in origin:
        return True
    numbers = re.findall(r"\d+", origin)
    return bool(numbers) and numbers == re.findall(r"\d+", destination)
