"""Gives the tables one set of units."""

from collections.abc import Sequence

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.conversions.column_units import (
    DEMANDS,
    HUNDREDWEIGHT_KG,
    BaseUnits,
    ColumnUnit,
    column_units_of,
    is_money,
)
from fuzzygen.network.input.conversions.converter import ColumnConverter
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.numbers import currencies_in
from fuzzygen.tables.cells.periods import common_length
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import mentions, plain

_ROUNDING_ERROR = 1e-12  # a factor this close to 1 comes from units that cancel
_SAMPLE_CELLS = 1000  # of a column, searched for the sign of a currency


def convert_units(tables: Sequence[Table], periods: Axis, findings: Findings) -> None:
    """Give each table the factors that turn its columns into the base units, and ask about units that conflict."""
    stated = [column for table in tables for column in column_units_of(table, findings)]
    base = _base_units(stated, periods)
    _ask_about_weights(stated, findings)
    for column in stated:
        factor = ColumnConverter(column, base, findings).factor()
        is_percent_of_demand = column.unit.is_percent and column.name in DEMANDS
        if abs(factor - 1) > _ROUNDING_ERROR and not is_percent_of_demand:
            column.table.multiply(column.name, factor)
    _ask_about_currencies(tables, stated, findings)
    _ask_about_unit_columns(tables, stated, base, findings)


def _base_units(stated: Sequence[ColumnUnit], periods: Axis) -> BaseUnits:
    """Return the units of demand, with what it does not state taken from the other columns."""
    of_demand = [column for column in stated if column.is_demand]
    masses = (column.mass for column in (*of_demand, *stated) if column.mass)
    demand_times = (column.unit.below["time"] for column in of_demand if "time" in column.unit.below)
    times = {column.unit.below.get("time", 0) for column in stated if column.name != "lead_time"}
    return BaseUnits(
        mass=next(masses, None),
        goods=_goods_of(of_demand, stated),
        period=common_length(periods.labels) or next(demand_times, None),
        periods=len(periods),
        times=frozenset(times - {0}),
        demand_words=frozenset(units.unknown_unit_in(column.heading) for column in of_demand),
    )


def _ask_about_weights(stated: Sequence[ColumnUnit], findings: Findings) -> None:
    """Ask which unit demand is in, if it states no weight and the other columns state several."""
    weighed = [column for column in stated if column.mass]
    if len({column.mass for column in weighed}) > 1 and not any(column.is_demand for column in weighed):
        first = weighed[0]
        doubt = f"the headings have several units of weight. Is demand in that of {quoted(first.heading)}?"
        cure = "Put the unit in its heading."
        findings.confirm("demand: unit of weight", first.table.source.name, doubt, "it is", cure)


def _goods_of(of_demand: Sequence[ColumnUnit], stated: Sequence[ColumnUnit]) -> str:
    """Return the unit of demand. If it states none, a unit of goods that all the others agree on is taken for it."""
    for column in of_demand:
        if column.goods or "count" in column.unit.above:
            return column.goods or "unit"
    others = [column for column in stated if column.goods]
    is_one_unit = len({column.goods for column in others}) == 1
    # Nobody counts demand in trucks or hundredweights without saying so.
    if not is_one_unit or others[0].mass == HUNDREDWEIGHT_KG:
        return ""
    goods = others[0].goods
    return goods if goods == "weight" or mentions(goods, "goods") else ""


def ask_about_unapplied_units(table: Table, findings: Findings) -> None:
    """Ask about each unit in a heading that has no factor, since a mapping of format 1 does not apply it."""
    for name, heading in table.headings.items():
        unit = units.read(heading)
        is_scaled = "scale" in unit.above | unit.below or unit.load or unit.above.get("length", 1) != 1
        if table.spec[name].kind == "number" and is_scaled and name not in table.as_typed:
            findings.confirm(
                f"{table.spec.name}: unit of {heading}",
                table.source.name,
                f"{quoted(heading)} has a unit, but the mapping gives {name} no factor.",
                "its numbers are used as typed",
                "Add one to factors, if only 1.",
            )


def _ask_about_unit_columns(
    tables: Sequence[Table], stated: Sequence[ColumnUnit], base: BaseUnits, findings: Findings
) -> None:
    """Ask about a unit that a column such as "UoM" gives, unless all the others use it too. It is never applied."""
    named = [(table, text) for table in tables for text in table.units_named if not units.is_currency(text)]
    in_headings = {column.mass or column.goods for column in stated} - {""}
    in_columns = {_unit_of_goods(text) for _, text in named} - {""}
    used = in_headings | in_columns
    for table, text in named:
        years = units.read(text).below.get("time")
        is_other_time = years is not None and years != (base.period or base.assumed_plan_years)
        if is_other_time or (_unit_of_goods(text) and len(used) > 1):
            findings.confirm(
                f"{table.spec.name}: rows in {text}",
                table.source.name,
                f"a column gives the unit {quoted(text)} for these rows, and the other tables use another.",
                "the numbers are used as typed",
                "Put the unit in the headings of the numbers, or convert them.",
            )


def _unit_of_goods(text: str) -> float | str:
    """Return the weight in kg that a text names, or else its word for a unit of goods, or nothing."""
    unit = units.read(text)
    if "count" in unit.above | unit.below or plain(text) == "each":
        return "unit"
    return unit.above.get("mass") or unit.below.get("mass") or units.goods_in(text) or unit.load


def _ask_about_currencies(tables: Sequence[Table], stated: Sequence[ColumnUnit], findings: Findings) -> None:
    """Ask if no one currency fits all the costs, by their headings, their cells and their formats."""
    seen = {column.unit.currency: column.table for column in stated if column.unit.currency and is_money(column.name)}
    for table in tables:
        costs = [column for name, column in table.columns.items() if is_money(name) and name not in table.factors]
        for column in costs:
            texts = (cell for cell in column.cells[:_SAMPLE_CELLS] if isinstance(cell, str))
            seen |= dict.fromkeys(currencies_in(texts)[:1], table)
        if costs:
            seen |= dict.fromkeys(sorted(table.source.marks.currencies), table)
            seen |= dict.fromkeys(filter(units.is_currency, table.units_named), table)
    if seen and not frozenset.intersection(*map(units.currency_codes, seen)):
        places = format_list([f"{currency} in {table.source.name}" for currency, table in seen.items()])
        findings.confirm(
            f"currencies {format_list(sorted(seen))}",
            "costs",
            f"there is more than one currency: {places}.",
            "nothing is to be converted, so they are added as if they were one",
            "Convert them to one, in the files or with `factors` in a mapping.",
        )
