"""Applies the units that headings and titles state, and says where that cannot be done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from fuzzygen.model.linear import Axis
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables import units
from fuzzygen.tables.numbers import currencies_in
from fuzzygen.tables.periods import length_of
from fuzzygen.tables.table import Column, Table
from fuzzygen.tables.units import Unit
from fuzzygen.tables.vocabulary import mentions

_DEMANDS = ("low", "high", "demand", "likely", "spread")
_EACH_PERIOD = (*_DEMANDS, "capacity", "minimum", "stretch", "extra_capacity", "running_cost")
_QUANTITIES = (*_DEMANDS, "capacity", "minimum", "stretch", "extra_capacity", "storage", "units")


def _is_money(name: str) -> bool:
    return "cost" in name


@dataclass(frozen=True)
class _Basis:
    """The units that the model counts in."""

    mass: float | None
    period: float | None  # in years
    periods: int
    load: str


def convert(tables: Sequence[Table], periods: Axis, findings: Findings) -> None:
    stated = [
        (table, name, unit) for table in tables if not table.is_mapped for name, unit in _units(table, findings) if unit
    ]
    of_demand = [unit for table, name, unit in stated if table.spec.name == "demand" and name in _DEMANDS]
    masses = [unit.above.get("mass") for unit in of_demand]
    masses += [unit.above.get("mass") if name in _QUANTITIES else unit.below.get("mass") for _, name, unit in stated]
    own_time = next((unit.below["time"] for unit in of_demand if "time" in unit.below), None)
    headings = " ".join(
        heading for table in tables if table.spec.name == "demand" for heading in table.headings.values()
    )
    basis = _Basis(
        next(filter(None, masses), None), length_of(periods.labels) or own_time, len(periods), headings.casefold()
    )
    if len({*filter(None, masses)}) > 1 and not any(unit.above.get("mass") for unit in of_demand):
        table, name, _ = next(
            found for found in stated if basis.mass in (found[2].above.get("mass"), found[2].below.get("mass"))
        )
        _warn(
            table,
            name,
            "is one of several units of weight, and demand has none, so demand is taken to be in this one",
            findings,
        )
    for table, name, unit in stated:
        _apply(table, name, unit, basis, findings)
    _check_currencies(tables, stated, findings)


def _units(table: Table, findings: Findings) -> Iterator[tuple[str, Unit]]:
    """A title speaks for the columns that have no scale of their own, if it is clear which it means."""
    title = units.read(table.title)
    of_money = bool(title.currency) or mentions(table.title, "money")
    names = [name for name in table.headings if table.spec[name].kind == "number" and name in table.columns]
    meant = [name for name in names if _is_money(name)] if of_money else [n for n in names if n in (*_DEMANDS, "km")]
    kept = [
        {key: size for key, size in side.items() if key in ("scale", "length")} for side in (title.above, title.below)
    ]
    if any("scale" in side for side in kept):
        fact = f"so it is applied to {listing(meant)}" if meant else "but not of what, so the numbers are used as typed"
        message = f"{table.source.name}: the title {quoted(table.title)} gives a scale, {fact}."
        findings.warnings.add(table.source.name, "title", f"{message} To be sure, put the unit in each heading.")
    for name in names:
        own = units.read(table.headings[name])
        if name in meant:
            above, below = kept[0] | own.above, kept[1] | own.below
            own = replace(
                own, above=above, below=below, currency=own.currency or title.currency, load=own.load or title.load
            )
        yield name, own


def _apply(table: Table, name: str, unit: Unit, basis: _Basis, findings: Findings) -> None:
    above, below = unit.above, unit.below
    factor = above.get("scale", 1) / below.get("scale", 1)
    if basis.mass:
        factor *= (
            above.get("mass", basis.mass) / basis.mass
            if name in _QUANTITIES
            else basis.mass / below.get("mass", basis.mass)
        )
    if name.endswith("km") or name in ("x", "y"):
        factor *= above.get("length", 1) / below.get("length", 1)
    elif "length" in below:
        _warn(table, name, "goes by distance, but is used as typed, for the whole lane", findings)
    if name == "hours" and "clock" in below:
        table.columns[name] = _inverted(table.columns[name])
        table.notes.append(f"{quoted(table.headings[name])} is inverted, to hours a unit")
        factor = below["clock"] / above.get("scale", 1)
    elif name in ("hours", "capacity", "minimum", "stretch", "extra_capacity") and "clock" not in below:
        factor *= above.get("clock", 1)
    elif name == "lead_time" and "clock" in above:
        below = {"time": above["clock"] / 24 / 364}
    elif "clock" in below and name != "extra_cost":
        _warn(table, name, "is for an hour, but is used as typed: no unit is applied", findings)
    if "time" in below:
        factor *= _over_time(table, name, below["time"], basis, findings)
    if unit.load and unit.load not in basis.load:
        _warn(
            table,
            name,
            f"is for a {unit.load}, of no known size, so it is charged for every unit. Write (per 24 units), say",
            findings,
        )
    if unit.is_percent and name not in _DEMANDS:
        _warn(table, name, "is a percentage, but of nothing known, so it is used as typed", findings)
    if abs(factor - 1) > 1e-12 and not (unit.is_percent and name in _DEMANDS):
        table.factors[name] = factor


def _over_time(table: Table, name: str, years: float, basis: _Basis, findings: Findings) -> float:
    is_rate = name in _EACH_PERIOD or table.spec.name == "holding"
    if basis.period is None or not (is_rate or name in ("fixed_cost", "lead_time")):
        why = "the periods do not tell their length" if basis.period is None else f"{name} does not go by time"
        if name == "lead_time" and years < 1 / 100:
            del table.columns[name]
            _warn(table, name, f"is not in periods, and {why}, so there are no lead times", findings)
        else:
            _warn(table, name, f"is used as typed: no unit is applied, as {why}", findings)
        return 1
    if name == "lead_time":
        if years != basis.period:
            _warn(table, name, "is rounded up to whole periods", findings)
        return years / basis.period
    if years < 1 / 100 < basis.period:
        _warn(table, name, f"is taken to hold on all {basis.period / years:.3g} days of a period", findings)
    return basis.period / years * (1 if is_rate else basis.periods)


def _inverted(column: Column) -> Column:
    rates = [next((rate for rate in both if rate > 0), None) for both in column.readings]
    return replace(column, cells=[1 / rate if rate else cell for rate, cell in zip(rates, column.cells, strict=True)])


def _warn(table: Table, name: str, fact: str, findings: Findings) -> None:
    heading = quoted(table.headings[name] or table.title)
    findings.warnings.add(table.source.name, "unit", f"{table.source.name}: {heading} {fact}.")


def _check_currencies(tables: Sequence[Table], stated: Sequence[tuple[Table, str, Unit]], findings: Findings) -> None:
    seen = {unit.currency: table for table, name, unit in stated if unit.currency and _is_money(name)}
    for table in tables:
        for cells in (column.cells[:1000] for name, column in table.columns.items() if _is_money(name)):
            seen |= dict.fromkeys(currencies_in(cell for cell in cells if isinstance(cell, str))[:1], table)
    if seen and not frozenset.intersection(*map(units.could_be, seen)):
        places = listing([f"{currency} in {table.source.name}" for currency, table in seen.items()])
        message = (
            f"There is more than one currency: {places}. Nothing is converted, so they are added as if they were one."
        )
        findings.warnings.add("", "currencies", message)
