"""The settings table, and `--set`, which overrides it."""

import math
from collections.abc import Mapping

from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.support.arrays import tidy
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, listing, quoted
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels
from fuzzygen.tables.vocabulary import plain

SPREAD_BELOW = "demand_spread_from"
_SHARES = ("discount_rate", "service_share")


def read_settings(table: Table, values: Values, findings: Findings) -> dict[str, float]:
    settings = {field.name: field.default for field in SETTINGS.fields} | {SPREAD_BELOW: math.nan}
    if not len(table):
        return settings
    sound, names = check_labels(table, "setting", findings), table.columns["setting"]
    seen: dict[str, int] = {}
    for record in range(len(table)):
        field = SETTINGS.field_for(names.text(record))
        fault = None
        if field is None:
            fault = _unknown(names.text(record)) if sound[names.codes[record]] else None
        elif seen.setdefault(field.name, record) != record:
            fault = f"{field.name} is also set on {table.spot(seen[field.name])}. Keep one of the two."
        elif field.name == "demand_spread" or (field.name in _SHARES and "%" in table.columns["value"].text(record)):
            try:
                settings |= checked_settings({field.name: table.columns["value"].text(record)}, table.where(record))
            except InputError as error:
                findings.errors.add(table.source.name, "setting", str(error))
        else:
            settings[field.name] = values.read_one(table, "value", record, field)
            fault = _fault(field, settings[field.name])
        if fault:
            findings.errors.add(table.source.name, "setting", f"{table.where(record)}: {fault}")
    return settings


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
