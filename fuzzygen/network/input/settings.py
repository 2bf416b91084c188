"""The settings table, and `--set`, which overrides it."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.support.arrays import tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import closest, did_you_mean, listing, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels
from fuzzygen.tables.vocabulary import mentions, plain

SPREAD_BELOW = "demand_spread_from"
_SHARES = ("discount_rate", "service_share")


def read_settings(tables: Sequence[Table], values: Values, findings: Findings) -> dict[str, float]:
    """Return every setting. A later table overrides an earlier one, as a mapping's own values do a file's."""
    settings = {field.name: field.default for field in SETTINGS.fields} | {SPREAD_BELOW: math.nan}
    for table in tables:
        if len(table):
            settings |= _given_in(table, values, findings)
    return settings


def _given_in(table: Table, values: Values, findings: Findings) -> dict[str, float]:
    settings: dict[str, float] = {}
    sound, names = check_labels(table, "setting", findings), table.columns["setting"]
    seen: dict[str, int] = {}
    for record in range(len(table)):
        field = SETTINGS.field_for(names.text(record))
        fault = None
        if field is None:
            fault = _of_a_stranger(table, record, findings) if sound[names.codes[record]] else None
        elif seen.setdefault(field.name, record) != record:
            fault = f"{field.name} is also set on {table.spot(seen[field.name])}. Keep one of the two."
        elif field.name == "demand_spread" or (field.name in _SHARES and "%" in _value_text(table, record)):
            try:
                settings |= checked_settings({field.name: _value_text(table, record)}, table.where(record))
            except InputError as error:
                findings.errors.add(table.source.name, "setting", str(error))
        else:
            settings[field.name] = values.read_one(table, "value", record, field)
            factor = _factor_in_name(field, names.text(record))
            if factor != 1:
                settings[field.name] = float(tidy(settings[field.name] * factor))
                table.notes.append(f"{quoted(names.text(record))} is {field.name} × {factor:.6g}")
            fault = _fault(field, settings[field.name])
        if fault:
            findings.errors.add(table.source.name, "setting", f"{table.where(record)}: {fault}")
    return settings


def _of_a_stranger(table: Table, record: int, findings: Findings) -> str | None:
    """Return the fault in a row that names no setting, if it is a slip. Any other such row is left out."""
    name = table.columns["setting"].text(record)
    value = table.columns["value"].text(record)
    if table.source.how == "settings" or closest(name, [field.name for field in SETTINGS.fields]):
        return _unknown(name)
    table.account_for(np.arange(len(table)) == record, f"the row {quoted(name)}")
    if not mentions(name, "of_the_study"):
        findings.confirm(
            f"settings: row {name}",
            table.where(record),
            f"there is no setting {quoted(name)}. Should its value, {quoted(value)}, change the data?",
            "it is not used",
            "If it should, work it into the tables. The manual lists the settings.",
        )
    return None


def _value_text(table: Table, record: int) -> str:
    """Return a setting's value, with the percent sign that its name may carry for it, as in "Spread (%)"."""
    text = table.columns["value"].text(record)
    is_percent = "%" in table.columns["setting"].text(record) and re.fullmatch(r"[\d.,]+", text)
    # Under such a name, 0.1 may well be a fraction.
    return f"{text}%" if is_percent and not text.startswith("0") else text


def _factor_in_name(field: Field, name: str) -> float:
    """Return the factor for the unit in a setting's name, as in "Outbound cost per mile (cents)"."""
    unit = units.read(name)
    factor = unit.above.get("scale", 1) / unit.below.get("scale", 1)
    if field.name.endswith("km"):
        factor *= unit.above.get("length", 1) / unit.below.get("length", 1)
    return factor if field.kind == "number" else 1


def checked_settings(overrides: Mapping[str, float | str], origin: str = "--set") -> dict[str, float]:
    settings = {}
    for name, given in overrides.items():
        field = SETTINGS.field_for(name)
        if field is None:
            raise InputError(f"{origin}: {_unknown(name)}")
        if field.kind == "choice":
            if (word := plain(str(given).removesuffix(".0"))) not in field.choices:
                raise InputError(
                    f"{origin}: {field.name} is {quoted(str(given))}. Write {listing(field.shown_choices, last='or')}."
                )
            settings[field.name] = float(field.choices[word])
            continue
        if field.name == "demand_spread":
            settings |= _spread(str(given), origin)
            continue
        try:
            value = (
                math.inf
                if str(given).strip().lower() == "unlimited"
                else _share(str(given))
                if field.name in _SHARES
                else float(given)
            )
        except ValueError:
            value = math.nan
        if not (0 <= value <= field.span[1] and value < 1e15) and not (value == math.inf and field.unlimited_ok):
            span = " from 0 to 1" if field.span[1] == 1 else ", 0 or more"
            raise InputError(f"{origin}: {field.name} is {quoted(str(given))}. Write a number{span}.")
        if fault := _fault(field, value):
            raise InputError(f"{origin}: {fault}")
        settings[field.name] = value
    return settings


def _share(text: str) -> float:
    number = float(text.strip().removesuffix("%").replace(",", "."))
    return float(tidy(number / 100)) if "%" in text else number


def _spread(text: str, origin: str) -> dict[str, float]:
    """A bare 10 could be 10% or ten times, so only a fraction may go without its sign."""
    try:
        ends = [_share(end) for end in text.strip().lstrip("±").split("..")]
    except ValueError:
        ends = []
    below, above = (-ends[0], ends[0]) if len(ends) == 1 else ends if len(ends) == 2 else (math.nan, math.nan)
    if not -1 <= below <= above < (1e3 if text.count("%") == len(ends) else 1):
        raise InputError(f"{origin}: demand_spread is {quoted(text)}. Write it like 10%, or -5%..20%.")
    return {"demand_spread": above, SPREAD_BELOW: below}


def _unknown(name: str) -> str:
    return f"there is no setting {quoted(name)}.{did_you_mean(name, [field.name for field in SETTINGS.fields])}"


def _fault(field: Field, value: float) -> str | None:
    is_sound = not field.whole or not math.isfinite(value) or value == round(value)
    return None if is_sound else f"{field.name} is {value}. Write a whole number."
