"""The table that says which rows are soft, and by how much."""

import fnmatch
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fuzzygen.support.arrays import Floats, Ints
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import did_you_mean, quoted
from fuzzygen.tables.layout import lay_out
from fuzzygen.tables.sources import read_one_table
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels

SOFT = TableSpec(
    "soft",
    "The soft rows of an LP or MPS model.",
    (
        Field("constraint", "label", "A row's name, or a pattern with * and ?.", True),
        Field("tolerance", "number", "A number, or a percentage of the right-hand side.", True),
    ),
)


@dataclass(frozen=True)
class Tolerances:
    """For each row, how far its lower and its upper limit give way at level 0."""

    below: Floats
    above: Floats


def read_tolerances(
    path: Path, rows: list[str], limits: tuple[Floats, Floats], caps: Limits, findings: Findings
) -> Tolerances:
    table = lay_out(
        read_one_table(path, SOFT, caps, findings), SOFT, {"constraint": {row.casefold() for row in rows}}, findings
    )
    if table and not len(table):
        findings.errors.add(path.name, "empty", f"{path.name} has no rows. Name at least one soft constraint.")
    findings.raise_errors()
    assert table is not None
    column = table.columns["tolerance"]
    percent = column.each([text.endswith("%") for text in column.texts])
    bare = [cell.strip().removesuffix("%") or cell if isinstance(cell, str) else cell for cell in column.cells]
    table.columns["tolerance"] = replace(column, cells=bare)
    amounts = Values([table], findings).read(table, "tolerance")
    record = _records(table, rows, list(zip(amounts.tolist(), percent.tolist(), strict=True)), findings)
    findings.raise_errors()
    soft, sides = record >= 0, []
    for limit in limits:
        size = np.where(np.isfinite(limit), np.abs(limit), 0)
        given = np.where(percent[record], amounts[record] * size / 100, amounts[record])
        sides.append(np.where(soft & np.isfinite(limit), given, 0.0))
    rigid = np.flatnonzero(soft & percent[record] & (amounts[record] > 0) & (sides[0] + sides[1] == 0))
    findings.warnings.add_each(
        path.name,
        "percentage of 0",
        rigid,
        lambda row: f"{table.where(record[row])}: {quoted(rows[row])} stays hard, as its right-hand side is 0.",
    )
    return Tolerances(*sides)


def _records(table: Table, rows: list[str], tolerances: list[tuple[float, bool]], findings: Findings) -> Ints:
    """The record that speaks for each row, or -1. A name beats a pattern, and a longer pattern a shorter one."""
    patterns, sound = table.columns["constraint"], check_labels(table, "constraint", findings)
    position = {name: row for row, name in enumerate(rows)}
    chosen, strength = np.full(len(rows), -1), np.full(len(rows), -1.0)
    clashes = []
    for record in np.flatnonzero(patterns.each(sound)).tolist():
        text = patterns.text(record)
        # Brackets are common in names, so only * and ? are wild.
        wild = re.compile(fnmatch.translate(text.replace("[", "[[]")))
        matched = (
            [position[text]] if text in position else [row for row, name in enumerate(rows) if wild.fullmatch(name)]
        )
        if not matched:
            message = f"{table.where(record, 'constraint')}: {quoted(text)} matches no constraint of the model."
            findings.errors.add(table.source.name, "no match", message + did_you_mean(text, rows[:5000]))
        specific = math.inf if text in position else len(text.replace("*", ""))
        for row in matched:
            if specific > strength[row]:
                chosen[row], strength[row] = record, specific
            elif specific == strength[row] and tolerances[record] != tolerances[chosen[row]]:
                clashes.append((row, record, specific))
    for row, record, specific in clashes:
        if specific == strength[row]:
            message = f"{table.where(record)} and {table.spot(chosen[row])} give {quoted(rows[row])} two tolerances."
            findings.errors.add(
                table.source.name, "rows that disagree", f"{message} Keep one, or name that row itself."
            )
    return chosen
