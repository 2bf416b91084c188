"""Finds the unit that each column of numbers states, and describes the units that the model counts in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.units import Unit
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import hints_at, mentions

DEMANDS = ("low", "high", "demand", "likely", "spread")
QUANTITIES = (*DEMANDS, "capacity", "minimum", "stretch", "extra_capacity", "storage", "units")
_OF_ONE_UNIT = ("cost", "unit_cost", "cost_per_km", "shortage_cost", "extra_cost")
HUNDREDWEIGHT_KG = units.read("cwt").above["mass"]


def is_money(name: str) -> bool:
    """Return whether a field is a cost."""
    return "cost" in name


@dataclass(frozen=True)
class ColumnUnit:
    """A column unit is the unit that a heading or a title states for the field `name` of a table."""

    table: Table
    name: str
    unit: Unit

    @property
    def heading(self) -> str:
        """The text that states the unit."""
        return self.table.headings[self.name] or self.table.title

    @property
    def is_demand(self) -> bool:
        """Whether it is one of the figures of demand."""
        return self.table.spec.name == "demand" and self.name in DEMANDS

    @property
    def mass(self) -> float | None:
        """The weight in kg that its quantities are counted in, or that its cost is for."""
        return (self.unit.above if self.name in QUANTITIES else self.unit.below).get("mass")

    @property
    def goods(self) -> str:
        """What its quantities are counted in, or what its cost is for: "weight", a word, or nothing."""
        if self.name not in (*QUANTITIES, *_OF_ONE_UNIT):
            return ""
        if self.mass:
            return "weight"
        goods = units.goods_in(self.heading) or self.unit.load.removesuffix("s")
        if not goods and title_describes(self.table.title, self):
            goods = units.goods_in(self.table.title)
        return goods


@dataclass(frozen=True)
class BaseUnits:
    """The base units are those that the model counts in.

    Attributes:
        mass: The weight in kg of one unit of goods, or None if no heading states a weight.
        goods: What demand is counted in: "weight", a word such as "pallet", or nothing if that is not known.
        period: The length of a period in years, or None if it is not known.
        periods: The number of periods.
        times: All the spans of time that the headings state, in years.
        demand_words: The unknown units that the headings of demand name. Whatever they are, demand is counted in them.
    """

    mass: float | None
    goods: str
    period: float | None
    periods: int
    times: frozenset[float]
    demand_words: frozenset[str]

    @property
    def assumed_plan_years(self) -> float:
        """The length of a plan whose periods do not tell it: a year if it has one period, or else 0 for unknown."""
        return 1.0 if self.periods == 1 else 0.0


def column_units_of(table: Table, findings: Findings) -> Iterator[ColumnUnit]:
    """Yield the unit of each column of numbers. The table's title supplies what the headings that it means omit."""
    names = [name for name in table.headings if table.spec[name].kind == "number" and name in table.columns]
    names = [name for name in names if name not in table.as_typed]
    title = units.read(table.title)
    is_of_money = bool(title.currency) or mentions(table.title, "money")
    if is_of_money:
        meant = [name for name in names if is_money(name)]
    else:
        meant = [name for name in names if name in (*DEMANDS, "km")]
    above = _scale_and_length(title.above)
    below = _scale_and_length(title.below)
    if names and "scale" in above | below and not _is_title_applied(table, meant, findings):
        meant = []
    for name in names:
        unit = units.read(table.headings[name])
        if name in meant:
            unit = replace(
                unit,
                above=above | unit.above,
                below=below | unit.below,
                currency=unit.currency or title.currency,
                load=unit.load or title.load,
            )
        yield ColumnUnit(table, name, unit)


def _scale_and_length(sizes: dict[str, float]) -> dict[str, float]:
    return {dimension: size for dimension, size in sizes.items() if dimension in ("scale", "length")}


def _is_title_applied(table: Table, meant: Sequence[str], findings: Findings) -> bool:
    """Ask whether the scale in a table's title is for the columns that it seems to mean."""
    choices = {"apply": f"it is applied to {format_list(meant)}"} if meant else {}
    choices["typed"] = "the numbers are used as typed"
    question = Question(
        about=f"{table.spec.name}: scale in the title",
        where=table.source.name,
        doubt=f"the title {quoted(table.title)} gives a scale. Which columns is it for?",
        choices=choices,
        assumed=next(iter(choices)),
        cure="Put the unit in each heading.",
        preview=table.preview(range(len(table))),
    )
    return findings.ask(question) == "apply"


def title_describes(title: str, column: ColumnUnit) -> bool:
    """Return whether a title is about a column. A title over several kinds of figure must name the kind."""
    meaning = "demand" if column.is_demand else column.name
    return bool(title) and (column.is_demand or hints_at(title, meaning) or column.table.is_from_matrix)
