"""The mapping file, checked."""

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fuzzygen.network.input.schema import TABLE
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.encodings import decoded
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import is_number
from fuzzygen.support.wording import did_you_mean, listing, printable, quoted
from fuzzygen.tables.spec import TableSpec

FORMAT = 1
REPEATS, SPANS = ("sum", "mean", "min", "max", "first"), ("week", "month", "quarter", "year")

Scalar = str | float


@dataclass(frozen=True, eq=False)
class Entry:
    """One source of one table. docs/import.md says what each key means."""

    spec: TableSpec
    where: str
    source: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    across: str = ""
    value: str = ""
    constants: Mapping[str, Scalar] = field(default_factory=dict)
    factors: Mapping[str, Scalar | list[Scalar]] = field(default_factory=dict)
    keep: Mapping[str, list[Scalar]] = field(default_factory=dict)
    drop: Mapping[str, list[Scalar]] = field(default_factory=dict)
    rename: Mapping[str, Mapping[str, Scalar]] = field(default_factory=dict)
    split: Mapping[str, str] = field(default_factory=dict)
    dates: str = ""
    day_first: bool | None = None
    repeats: str = ""
    quantiles: list[float] = field(default_factory=list)
    adds: bool = False

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value != ""


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str) or is_number(value)


def _each(holds: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, dict) and all(map(holds, value.values()))


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and all(map(_is_scalar, value))


def _are_quantiles(value: Any) -> bool:
    are_numbers = isinstance(value, list) and len(value) in (2, 3) and all(map(is_number, value))
    return are_numbers and [0, *value, 1] == sorted([0, *value, 1])


_FLAG = lambda value: isinstance(value, bool), "true or false"
_KEYS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "source": (
        lambda value: _each(_is_text)(value) and "file" in value and value.keys() <= {"file", "sheet", "range"},
        '{ file = "a.xlsx", sheet = "Costs", range = "A3" }',
    ),
    "columns": (_each(_is_text), '{ customer = "Ship to" }'),
    "across": (_is_text, '"customer"'),
    "value": (_is_text, '"cost"'),
    "constants": (_each(_is_scalar), '{ product = "rice" }'),
    "factors": (_each(lambda value: _is_scalar(value) or _is_list(value)), '{ cost = [0.001, "B2"] }'),
    "keep": (_each(_is_list), '{ Status = ["Shipped"] }'),
    "drop": (_each(_is_list), '{ Status = ["Cancelled"] }'),
    "rename": (_each(_each(_is_scalar)), '{ customer = { NYC = "New York" } }'),
    "split": (_each(_is_text), '{ product = "," }'),
    "dates": (lambda value: value in SPANS, listing([*map(quoted, SPANS)], last="or")),
    "day_first": _FLAG,
    "repeats": (lambda value: value in REPEATS, listing([*map(quoted, REPEATS)], last="or")),
    "quantiles": (_are_quantiles, "[0.1, 0.5, 0.9]"),
    "adds": _FLAG,
}


def read_document(path: Path, limits: Limits, findings: Findings) -> tuple[list[Entry], dict[str, Scalar]]:
    """The entries, and the settings."""
    text = decoded(path.name, read_bytes(path, limits))[0]
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {error}. Correct that line.") from error
    if (version := document.pop("format", None)) != FORMAT:
        cure = (
            f"Upgrade fuzzygen, which reads format {FORMAT}"
            if is_number(version) and version > FORMAT
            else f"Start it with: format = {FORMAT}"
        )
        raise InputError(f"{path.name} is not a mapping of a known format. {cure}.")
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        if asked := re.match(r"\s*question\s*=\s*(.*)", line):
            question = asked[1].strip().removeprefix('"').removesuffix('"').replace('\\"', '"')
            message = f"{path.name}, line {number}: {printable(question)} Then delete this line."
            findings.errors.add(path.name, f"question {number}", message)
    findings.raise_errors()
    settings = document.pop("settings", {})
    if not _each(lambda value: _is_scalar(value) or isinstance(value, bool))(settings):
        raise InputError(f"{path.name}: write the settings under [settings], each like max_plants = 2.")
    entries = [entry for name, given in document.items() for entry in _entries(path.name, lines, name, given)]
    return entries, settings


def _entries(file: str, lines: list[str], name: str, given: Any) -> Iterator[Entry]:
    starts = [number for number, line in enumerate(lines, 1) if re.match(rf"\s*\[+\s*{re.escape(name)}\s*\]", line)]
    places = [f"{file}, line {number}" for number in starts] or [file]
    if name not in TABLE:
        raise InputError(f"{places[0]}: there is no table {quoted(name)}.{did_you_mean(name, TABLE)}")
    for position, keys in enumerate(given if isinstance(given, list) else [given]):
        where = places[min(position, len(places) - 1)]
        if not isinstance(keys, dict):
            raise InputError(f"{where}: start each source of {name} with a line [[{name}]].")
        for key, value in keys.items():
            if key not in _KEYS:
                raise InputError(f"{where}: there is no key {quoted(key)}.{did_you_mean(key, _KEYS)}")
            if not _KEYS[key][0](value):
                raise InputError(f"{where}: write {key} like {_KEYS[key][1]}.")
        yield _checked(Entry(TABLE[name], where, **keys))


def _checked(entry: Entry) -> Entry:
    given = [*entry.columns, *entry.constants, *filter(None, [entry.across, entry.value])]
    names = [field.name for field in entry.spec.fields]
    for name in *given, *entry.factors, *entry.rename, *entry.split:
        if name not in names:
            raise entry.error(f"{entry.spec.name} has no column {quoted(name)}.{did_you_mean(name, names)}")
        if given.count(name) > 1 or (name not in given and (entry.columns or not entry.source)):
            raise entry.error(f"{name} must come from just one of columns, constants, across and value.")
    if bool(entry.across) != bool(entry.value) or (entry.across and entry.spec[entry.across].kind != "label"):
        raise entry.error("across names the labels along the top, and value what the cells hold. Give both.")
    if not entry.source and (entry.columns or entry.across or not entry.constants):
        raise entry.error('add a source, such as source = { file = "a.csv" }.')
    if entry.quantiles and not (entry.spec.name == "demand" and {"period", "demand"} <= set(given)):
        raise entry.error("quantiles are of demand over time. Give both a period and a demand.")
    return entry
