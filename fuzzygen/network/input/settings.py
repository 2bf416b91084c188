"""Reads the settings of a network: from its settings table, and from the `--set` options that override that."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from fuzzygen.network.input.schema import SETTINGS
from fuzzygen.support.arrays import round_to_12_digits
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import closest_label, did_you_mean, format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.spec import Field
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader, check_labels
from fuzzygen.tables.vocabulary import mentions, plain

SPREAD_BELOW = "demand_spread_from"
"""The key of the lower end of the spread of demand, such as -0.05. The upper end is under "demand_spread"."""

_NAMES = [field.name for field in SETTINGS.fields]
_SHARES = ("discount_rate", "service_share")  # these may be written as percentages
_TOO_LARGE = 1e15  # solvers take such a number for infinite, or refuse it
_TOO_WIDE_SPREAD = 1e3  # a thousand times the demand, which can only be a slip


def read_settings(tables: Sequence[Table], values: ValueReader, findings: Findings) -> dict[str, float]:
    """Return every setting. A later table overrides an earlier one, as the values in a mapping override a file's."""
    settings = {field.name: field.default for field in SETTINGS.fields}
    settings[SPREAD_BELOW] = math.nan
    for table in tables:
        if len(table):
            settings |= _read_table(table, values, findings)
    return settings


def _read_table(table: Table, values: ValueReader, findings: Findings) -> dict[str, float]:
    names = table.columns["setting"]
    has_valid_name = names.per_record(check_labels(table, "setting", findings))
    settings: dict[str, float] = {}
    first_record: dict[str, int] = {}
    for record in range(len(table)):
        field = SETTINGS.field_for(names.text(record))
        if field is None:
            if has_valid_name[record]:
                _report_unknown_row(table, record, findings)
        elif field.name in first_record:
            fault = f"{field.name} is also set on {table.line_or_cell(first_record[field.name])}. Keep one of the two."
            _report(table, record, fault, findings)
        else:
            first_record[field.name] = record
            settings |= _read_row(table, record, field, values, findings)
    return settings


def _read_row(table: Table, record: int, field: Field, values: ValueReader, findings: Findings) -> dict[str, float]:
    """Return what one row sets. That is two values for the spread of demand, and none for some faults."""
    text = _value_text(table, record)
    if field.name == "demand_spread" or (field.name in _SHARES and "%" in text):
        try:
            return parse_settings({field.name: text}, table.where(record))
        except InputError as error:
            findings.errors.add(table.source.name, "setting", str(error))
            return {}
    value = values.read_one(table, "value", record, field)
    typed_name = table.columns["setting"].text(record)
    factor = _factor_in_name(field, typed_name)
    if factor != 1:
        value = float(round_to_12_digits(value * factor))
        table.notes.append(f"{quoted(typed_name)} is {field.name} × {factor:.6g}")
    if _should_be_whole(field, value):
        _report(table, record, _not_whole(field, value), findings)
    return {field.name: value}


def _report_unknown_row(table: Table, record: int, findings: Findings) -> None:
    """Report a row that names no setting. It is an error if it is a slip or in a mapping, and else is left out."""
    name = table.columns["setting"].text(record)
    if table.source.format_note == "settings" or closest_label(name, _NAMES):
        _report(table, record, _no_such_setting(name), findings)
        return
    table.account_for(np.arange(len(table)) == record, f"the row {quoted(name)}")
    if not mentions(name, "of_the_study"):
        value = table.columns["value"].text(record)
        findings.confirm(
            about=f"settings: row {name}",
            where=table.where(record),
            doubt=f"there is no setting {quoted(name)}. Should its value, {quoted(value)}, change the data?",
            assumption="it is not used",
            cure="If it should, work it into the tables. The manual lists the settings.",
        )


def _report(table: Table, record: int, fault: str, findings: Findings) -> None:
    findings.errors.add(table.source.name, "setting", f"{table.where(record)}: {fault}")


def _value_text(table: Table, record: int) -> str:
    """Return a setting's value, with the percent sign that its name may carry for it, as in "Spread (%)"."""
    text = table.columns["value"].text(record)
    name_has_percent = "%" in table.columns["setting"].text(record)
    is_bare_number = re.fullmatch(r"[\d.,]+", text)
    may_be_fraction = text.startswith("0")  # even under such a name, 0.1 may well mean 10%
    if name_has_percent and is_bare_number and not may_be_fraction:
        return f"{text}%"
    return text


def _factor_in_name(field: Field, name: str) -> float:
    """Return the factor for the unit in a setting's name, as in "Outbound cost per mile (cents)"."""
    if field.kind != "number":
        return 1
    unit = units.read(name)
    factor = unit.above.get("scale", 1) / unit.below.get("scale", 1)
    if field.name.endswith("km"):
        factor *= unit.above.get("length", 1) / unit.below.get("length", 1)
    return factor


def parse_settings(typed: Mapping[str, float | str], where: str = "--set") -> dict[str, float]:
    """Return some settings as numbers under their usual names, or raise an `InputError` that starts with `where`."""
    settings = {}
    for name, value in typed.items():
        field = SETTINGS.field_for(name)
        if field is None:
            raise InputError(f"{where}: {_no_such_setting(name)}")
        if field.kind == "choice":
            settings[field.name] = _parse_choice(field, str(value), where)
        elif field.name == "demand_spread":
            settings |= _parse_spread(str(value), where)
        else:
            settings[field.name] = _parse_number(field, value, where)
    return settings


def _parse_choice(field: Field, text: str, where: str) -> float:
    word = plain(text.removesuffix(".0"))
    if word not in field.choices:
        raise InputError(
            f"{where}: {field.name} is {quoted(text)}. Write {format_list(field.shown_choices, last='or')}."
        )
    return float(field.choices[word])


def _parse_number(field: Field, typed: float | str, where: str) -> float:
    value = _number_or_nan(field, typed)
    highest = field.allowed_range[1]
    is_in_range = 0 <= value <= highest and value < _TOO_LARGE
    is_unlimited = value == math.inf and field.unlimited_ok
    if not is_in_range and not is_unlimited:
        expected = "a number from 0 to 1" if highest == 1 else "a number, 0 or more"
        raise InputError(f"{where}: {field.name} is {quoted(str(typed))}. Write {expected}.")
    if _should_be_whole(field, value):
        raise InputError(f"{where}: {_not_whole(field, value)}")
    return value


def _number_or_nan(field: Field, typed: float | str) -> float:
    if str(typed).strip().lower() == "unlimited":
        return math.inf
    try:
        return _parse_share(str(typed)) if field.name in _SHARES else float(typed)
    except ValueError:
        return math.nan


def _parse_share(text: str) -> float:
    """Return 0.08 for "0.08", "0,08" or "8%", or raise `ValueError`."""
    number = float(text.strip().removesuffix("%").replace(",", "."))
    return float(round_to_12_digits(number / 100)) if "%" in text else number


def _parse_spread(text: str, where: str) -> dict[str, float]:
    """Return both ends of a spread such as "10%" or "-5%..20%", as shares of the demand."""
    ends = text.strip().lstrip("±").split("..")
    try:
        if len(ends) == 1:
            above = _parse_share(ends[0])
            below = -above
        else:
            below, above = map(_parse_share, ends)
    except ValueError:  # an end is not a number, or there are more than two
        below = above = math.nan
    # A bare 10 could be 10% or ten times, so only a fraction may go without its percent sign.
    are_percentages = text.count("%") == len(ends)
    too_wide = _TOO_WIDE_SPREAD if are_percentages else 1
    if not -1 <= below <= above < too_wide:
        raise InputError(f"{where}: demand_spread is {quoted(text)}. Write it like 10%, or -5%..20%.")
    return {"demand_spread": above, SPREAD_BELOW: below}


def _should_be_whole(field: Field, value: float) -> bool:
    """Return whether a setting takes only whole numbers, and this value is not one."""
    return field.whole and math.isfinite(value) and value != round(value)


def _not_whole(field: Field, value: float) -> str:
    return f"{field.name} is {value}. Write a whole number."


def _no_such_setting(name: str) -> str:
    return f"there is no setting {quoted(name)}.{did_you_mean(name, _NAMES)}"
