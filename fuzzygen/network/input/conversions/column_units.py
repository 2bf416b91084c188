"""The unit that each column of numbers states, and the units that the model counts in."""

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
CWT = units.read("cwt").above["mass"]


def is_money(name: str) -> bool:
    """Whether a field is a cost."""
    return "cost" in name


@dataclass(frozen=True)
class ColumnUnit:
    """A column of numbers, with the unit that its heading or its title states."""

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
        said = units.goods_in(self.heading) or self.unit.load.removesuffix("s")
        if not said and speaks_of(self.table.title, self):
            said = units.goods_in(self.table.title)
        return said


@dataclass(frozen=True)
class BaseUnits:
    """The units that the model counts in."""

    mass: float | None
    goods: str
    period: float | None  # in years
    periods: int
    times: frozenset[float]  # all the spans of time that the headings state
    demand_words: frozenset[str]  # a unit that the headings of demand name is the unit of demand, whatever it is


def column_units_of(table: Table, findings: Findings) -> Iterator[ColumnUnit]:
    """Yield a table's columns of numbers. Its title speaks for those with no scale, if it is clear which it means."""
    names = [name for name in table.headings if table.spec[name].kind == "number" and name in table.columns]
    names = [name for name in names if name not in table.as_typed]
    title = units.read(table.title)
    is_of_money = bool(title.currency) or mentions(table.title, "money")
    meant = [name for name in names if (is_money(name) if is_of_money else name in (*DEMANDS, "km"))]
    above = _scale_and_length(title.above)
    below = _scale_and_length(title.below)
    if names and "scale" in above | below and not _is_title_applied(table, meant, findings):
        meant = []
    for name in names:
        own = units.read(table.headings[name])
        if name in meant:
            own = replace(
                own,
                above=above | own.above,
                below=below | own.below,
                currency=own.currency or title.currency,
                load=own.load or title.load,
            )
        yield ColumnUnit(table, name, own)


def _scale_and_length(sizes: dict[str, float]) -> dict[str, float]:
    return {dimension: size for dimension, size in sizes.items() if dimension in ("scale", "length")}


def _is_title_applied(table: Table, meant: Sequence[str], findings: Findings) -> bool:
    answers = {"apply": f"it is applied to {format_list(meant)}"} if meant else {}
    answers["typed"] = "the numbers are used as typed"
    question = Question(
        about=f"{table.spec.name}: scale in the title",
        where=table.source.name,
        doubt=f"the title {quoted(table.title)} gives a scale. Which columns is it for?",
        choices=answers,
        assumed=next(iter(answers)),
        cure="Put the unit in each heading.",
        preview=table.preview(range(len(table))),
    )
    return findings.ask(question) == "apply"


def speaks_of(title: str, column: ColumnUnit) -> bool:
    """Whether a title is about a column. One over several kinds of figure must name the kind."""
    meaning = "demand" if column.is_demand else column.name
    return bool(title) and (column.is_demand or hints_at(title, meaning) or column.table.is_from_matrix)
