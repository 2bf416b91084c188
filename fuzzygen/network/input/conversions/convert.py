"""Gives the tables one set of units."""

from collections.abc import Sequence

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.conversions.column_units import (
    CWT,
    DEMANDS,
    BaseUnits,
    ColumnUnit,
    column_units_of,
    is_money,
)
from fuzzygen.network.input.conversions.converter import Converter
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.numbers import currencies_in
from fuzzygen.tables.cells.periods import common_length
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import mentions, plain


def convert(tables: Sequence[Table], periods: Axis, findings: Findings) -> None:
    """Give each table the factors for its columns' units."""
    stated = [column for table in tables for column in column_units_of(table, findings)]
    of_demand = [column for column in stated if column.is_demand]
    masses = [column.mass for column in (*of_demand, *stated) if column.mass]
    own_time = next((column.unit.below["time"] for column in of_demand if "time" in column.unit.below), None)
    basis = BaseUnits(
        mass=next(iter(masses), None),
        goods=_goods_of(of_demand, stated),
        period=common_length(periods.labels) or own_time,
        periods=len(periods),
        times=frozenset(column.unit.below.get("time", 0) for column in stated if column.name != "lead_time") - {0},
        demand_words=frozenset(units.unknown_unit_in(column.heading) for column in of_demand),
    )
    if len(set(masses)) > 1 and not any(column.mass for column in of_demand):
        first = next(column for column in stated if column.mass)
        doubt = f"the headings have several units of weight. Is demand in that of {quoted(first.heading)}?"
        findings.confirm(
            "demand: unit of weight", first.table.source.name, doubt, "it is", "Put the unit in its heading."
        )
    for column in stated:
        factor = Converter(column, basis, findings).factor()
        if abs(factor - 1) > 1e-12 and not (column.unit.is_percent and column.name in DEMANDS):
            column.table.multiply(column.name, factor)
    _ask_about_currencies(tables, stated, findings)
    _ask_about_unit_columns(tables, stated, basis, findings)


def _goods_of(of_demand: Sequence[ColumnUnit], stated: Sequence[ColumnUnit]) -> str:
    """Return the unit of demand. If it states none, a unit of goods that all the others agree on is taken for it."""
    for column in of_demand:
        if column.goods or "count" in column.unit.above:
            return column.goods or "unit"
    others = [column for column in stated if column.goods]
    is_one_unit = len({column.goods for column in others}) == 1
    # Nobody counts demand in trucks or hundredweights without saying so.
    if not is_one_unit or others[0].mass == CWT:
        return ""
    goods = others[0].goods
    return goods if goods == "weight" or mentions(goods, "goods") else ""


def ask_about_unapplied_units(table: Table, findings: Findings) -> None:
    """In a mapping of format 1, a heading's unit is applied only through a factor."""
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
    tables: Sequence[Table], stated: Sequence[ColumnUnit], basis: BaseUnits, findings: Findings
) -> None:
    """A unit that a column names, such as "UoM", is not applied. So it must be the unit that all the others use."""
    named = [(table, text) for table in tables for text in table.units_named if not units.is_currency(text)]
    in_headings = {column.mass or column.goods for column in stated} - {""}
    used = in_headings | set(map(_unit_of_goods, (text for _, text in named))) - {""}
    for table, text in named:
        years = units.read(text).below.get("time")
        is_other_time = years is not None and years != (basis.period or float(basis.periods == 1))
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
    seen = {column.unit.currency: column.table for column in stated if column.unit.currency and is_money(column.name)}
    for table in tables:
        costs = [column for name, column in table.columns.items() if is_money(name) and name not in table.factors]
        for column in costs:
            seen |= dict.fromkeys(
                currencies_in(cell for cell in column.cells[:1000] if isinstance(cell, str))[:1], table
            )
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
