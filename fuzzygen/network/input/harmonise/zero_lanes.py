"""Asks about zeros among freight rates, where people often mean that there is no lane."""

import re

import numpy as np

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import count, folded
from fuzzygen.tables.table import Table

_MOST_EXAMINED = 10_000
_RARE = 0.01  # in a long list, so few zeros are no habit of its author
_OTHER_CHARGES = ("cost_per_km", "fixed_cost")


def ask_about_zeros(table: Table, findings: Findings) -> None:
    """Ask whether the zeros are free lanes, and drop them if not. A zero from a place to itself is no doubt."""
    if not table.spec.matrix or "cost" not in table.columns or table.columns.keys() & set(_OTHER_CHARGES):
        return
    # In a list a lane is easily left out, and a plant is often next door to a warehouse.
    if not table.is_from_matrix and table.spec.name not in ("outbound", "direct"):
        return
    costs = table.columns["cost"].numbers()
    if not (costs > 0).any():
        return
    if not set(table.spec.matrix[:2]) <= table.columns.keys():
        return
    is_zero = costs == 0
    for record in np.flatnonzero(is_zero)[:_MOST_EXAMINED].tolist():
        start, end = (folded(table.columns[name].text(record)) for name in table.spec.matrix[:2])
        is_zero[record] = not _may_be_one_place(start, end)
    records = np.flatnonzero(is_zero).tolist()
    if not records or (not table.is_from_matrix and len(records) < _RARE * len(table)):
        return
    question = Question(
        about=f"{table.spec.name}: zeros",
        where=table.where(records[0], "cost"),
        doubt=f"the cost is 0 on {count(len(records), 'lane')}. Does a zero mean free, or no lane?",
        choices={"free": "those lanes cost nothing", "no lane": "there are no such lanes"},
        assumed="free",
        cure="Where there is no lane, leave out the row, or leave the cell of a matrix blank.",
        preview=table.preview(records),
    )
    if findings.ask(question) == "no lane":
        table.leave_out(is_zero, "zeros that mean no lane")


def _may_be_one_place(start: str, end: str) -> bool:
    """Whether two labels are as alike as "Lyon" and "Lyon DC", or "W7" and "C7". A `*` is written on purpose."""
    numbers = re.findall(r"\d+", start)
    return "*" in (start, end) or start in end or end in start or (bool(numbers) and numbers == re.findall(r"\d+", end))
