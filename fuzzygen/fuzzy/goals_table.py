"""Declares and reads the table of goals, which gives a problem several goals in the place of one cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import MOST_NAMES_TO_SEARCH, did_you_mean, fold_label, quoted
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader
from fuzzygen.tables.vocabulary import choices

LEVEL = "level"
"""The name of a row that is no goal, and only gives a weight to the satisfaction of the data."""


def _optional_value(name: str, note: str) -> Field:
    """Return a column for a value of a goal, which may have either sign, and is nan where it is blank."""
    return Field(name, "number", note, default=math.nan, blank_ok=True, allowed_range=(-1e15, 1e15))


GOALS = TableSpec(
    "goals",
    "Several goals, in order of rank.",
    (
        Field(
            "goal",
            "label",
            "For a network cost, co2 or distance; or level, to give the data's satisfaction a weight.",
            required=True,
        ),
        Field(
            "sense",
            "choice",
            "For a variable of an LP or MPS file.",
            blank_ok=True,
            choices=choices(min=1, max=-1),
            shown_choices=("min", "max"),
            allowed_range=(-1, 1),
        ),
        _optional_value("best", "The value that satisfies wholly, if not its optimum at level 0."),
        _optional_value("worst", "The value that does not satisfy at all, if not its worst in the pay-off table."),
        Field("weight", "number", "In the weighted sum.", default=1, blank_ok=True),
    ),
    advanced=True,
)


@dataclass(frozen=True)
class GoalRow:
    """One row of the table of goals.

    Attributes:
        name: The name of the goal, as the problem spells it.
        sign: 1 to minimise it and -1 to maximise it. It is 0 for the row `LEVEL`, which is no goal.
        best: The value that satisfies wholly, or nan if it is to be found by solving.
        worst: The value that does not satisfy at all, or nan likewise.
        weight: Its weight in a weighted sum of satisfactions.
    """

    name: str
    sign: float
    best: float = math.nan
    worst: float = math.nan
    weight: float = 1.0


def read_goals(
    table: Table, values: ValueReader, senses: Mapping[str, float], findings: Findings
) -> tuple[GoalRow, ...]:
    """Return the rows of the table in order of rank, and add any faults in them to `findings`.

    `senses` has each possible goal of the problem, with its sign, or with 0 if the user may choose that.
    """
    goals: dict[str, GoalRow] = {}
    spellings = {fold_label(name): name for name in senses} | {name: name for name in senses}
    columns = [values.read(table, name).tolist() for name in ("sense", "best", "worst", "weight")]
    for record, (sense, best, worst, weight) in enumerate(zip(*columns, strict=True)):
        text = table.columns["goal"].text(record)
        name = _goal_name(text, spellings)
        sign = senses.get(name) or sense or 1.0
        fault = ""
        if name not in senses and name != LEVEL:
            suggestion = did_you_mean(text, list(senses)[:MOST_NAMES_TO_SEARCH])
            fault = f"there is no goal {quoted(text)}.{suggestion}"
        elif name in goals:
            fault = f"{quoted(text)} is listed twice. Keep one of the two."
        elif sense not in (0, sign) and not math.isnan(sense):
            fault = f"{quoted(text)} is always {'minimised' if sign > 0 else 'maximised'}. Leave its sense blank."
        elif sign * best > sign * worst:
            fault = f"the best of {quoted(text)} is worse than its worst. Swap them, or correct its sense."
        if fault:
            findings.errors.add(table.source.name, "goal", f"{table.where(record, 'goal')}: {fault}")
        goals[name] = GoalRow(name, sign if name in senses else 0.0, best, worst, weight)
    if len(table) and not any(goal.sign for goal in goals.values()):
        findings.errors.add(table.source.name, "goal", f"{table.source.name} names no goal but level. Add one.")
    return tuple(goals.values())


def _goal_name(text: str, spellings: Mapping[str, str]) -> str:
    """Return the name that a cell stands for. An exact match comes first, as an LP file may have both `x` and `X`."""
    if text in spellings:
        return spellings[text]
    return spellings.get(fold_label(text).replace("₂", "2"), fold_label(text))
