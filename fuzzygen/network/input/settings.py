"""The settings table, and `--set`, which overrides it."""

import math
from collections.abc import Mapping

from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import did_you_mean, listing, quoted
from fuzzygen.tables.spec import Field, plain
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values, check_labels


def read_settings(table: Table, values: Values, findings: Findings) -> dict[str, float]:
    settings = {field.name: field.default for field in SETTINGS.fields}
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
        try:
            value = math.inf if str(given).strip().lower() == "unlimited" else float(given)
        except ValueError:
            value = math.nan
        if not (0 <= value <= field.span[1] and value < 1e15) and not (value == math.inf and field.unlimited_ok):
            span = " from 0 to 1" if field.span[1] == 1 else ", 0 or more"
            raise InputError(f"{origin}: {field.name} is {quoted(str(given))}. Write a number{span}.")
        if fault := _fault(field, value):
            raise InputError(f"{origin}: {fault}")
        settings[field.name] = value
    return settings


def _unknown(name: str) -> str:
    return f"there is no setting {quoted(name)}.{did_you_mean(name, [field.name for field in SETTINGS.fields])}"


def _fault(field: Field, value: float) -> str | None:
    is_sound = not field.whole or not math.isfinite(value) or value == round(value)
    return None if is_sound else f"{field.name} is {value}. Write a whole number."
