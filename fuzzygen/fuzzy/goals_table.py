"""The table of goals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, folded, quoted
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values
from fuzzygen.tables.vocabulary import choices

LEVEL = "level"


def _figure(name: str, note: str) -> Field:
    return Field(name, "number", note, default=math.nan, blank_ok=True, span=(-1e15, 1e15))


GOALS = TableSpec(
    "goals",
    "Several goals, in order of rank.",
    (
        Field(
            "goal",
            "label",
            "For a network cost, co2 or distance; or level, to give the data's satisfaction a weight.",
            True,
        ),
        Field(
            "sense",
            "choice",
            "For a variable of an LP or MPS file.",
            blank_ok=True,
            choices=choices(min=1, max=-1),
            shown_choices=("min", "max"),
            span=(-1, 1),
        ),
        _figure("best", "The value that satisfies wholly, if not its optimum at level 0."),
        _figure("worst", "The value that does not satisfy at all, if not its worst in the pay-off table."),
        Field("weight", "number", "In the weighted sum.", default=1, blank_ok=True),
    ),
    advanced=True,
)


@dataclass(frozen=True)
class GoalRow:
    name: str
    sign: float  # 1 to minimise, -1 to maximise
    best: float = math.nan
    worst: float = math.nan
    weight: float = 1.0


def read_goals(table: Table, values: Values, senses: Mapping[str, float], findings: Findings) -> tuple[GoalRow, ...]:
    """`senses` has each possible goal, with its sign if that is settled and otherwise 0."""
    goals: dict[str, GoalRow] = {}
    names = {folded(name): name for name in senses} | {name: name for name in senses}
    figures = zip(*(values.read(table, name).tolist() for name in ("sense", "best", "worst", "weight")), strict=True)
    for record, (sense, best, worst, weight) in enumerate(figures):
        text, fault = table.columns["goal"].text(record), ""
        name = names.get(text) or names.get(folded(text).replace("₂", "2")) or folded(text)
        sign = senses.get(name) or sense or 1.0
        if name not in senses and name != LEVEL:
            fault = f"there is no goal {quoted(text)}.{did_you_mean(text, list(senses)[:5000])}"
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
