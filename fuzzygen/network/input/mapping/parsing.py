"""Reads a mapping from its TOML file, and checks every key."""

import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fuzzygen.network.input.mapping.document import FORMAT, SETTINGS_TABLE, Entry, Join, MappingDocument, Origin
from fuzzygen.network.input.schema import TABLE_BY_NAME
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.encodings import decode_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import is_number
from fuzzygen.support.questions import UserAnswer
from fuzzygen.support.wording import did_you_mean, format_list, printable, quoted
from fuzzygen.tables.dates import SPANS

_REPEATS = ("sum", "mean", "min", "max", "first")
_JOINS = ("lookup", "join", "cross")

_Test = Callable[[Any], bool]


@dataclass(frozen=True)
class _KeyRule:
    """A key of an entry has a test for its value, and an example to show when the test fails."""

    accepts: _Test
    example: str
    since: int = 1  # the first format that has it


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and value != ""


def _is_flag(value: Any) -> bool:
    return isinstance(value, bool)


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str) or is_number(value)


def _table_of(accepts: _Test) -> _Test:
    return lambda value: isinstance(value, dict) and all(map(accepts, value.values()))


def _list_of(accepts: _Test) -> _Test:
    return lambda value: isinstance(value, list) and all(map(accepts, value))


def _one_or_more(accepts: _Test) -> _Test:
    return lambda value: accepts(value) or _list_of(accepts)(value)


def _is_origin(value: Any) -> bool:
    if not isinstance(value, dict) or "file" not in value or not value.keys() <= {"file", "sheet", "range", "block"}:
        return False
    is_one_place = not {"range", "block"} <= value.keys()
    return is_one_place and all(_is_text(part) or (key == "block" and type(part) is int) for key, part in value.items())


def _is_match(value: Any) -> bool:
    """Return whether a value is an origin with an `on`, as `lookup` and `join` need."""
    if not isinstance(value, dict) or not value.get("on"):
        return False
    origin = {key: part for key, part in value.items() if key != "on"}
    return _is_origin(origin) and (_one_or_more(_is_text)(value["on"]) or _table_of(_is_text)(value["on"]))


def _are_quantiles(value: Any) -> bool:
    """Return whether a value is two or three levels from 0 to 1, in rising order."""
    are_numbers = _list_of(is_number)(value) and len(value) in (2, 3)
    return are_numbers and [0, *value, 1] == sorted([0, *value, 1])


def _one_of(words: tuple[str, ...]) -> _KeyRule:
    return _KeyRule(lambda value: value in words, format_list([*map(quoted, words)], last="or"))


_KEYS = {
    "source": _KeyRule(_is_origin, '{ file = "a.xlsx", sheet = "Costs", range = "A3" }'),
    "columns": _KeyRule(_table_of(_is_text), '{ customer = "Ship to" }'),
    "headings": _KeyRule(_table_of(_is_text), '{ fixed_cost = "Rent" }', since=2),
    "ignore": _KeyRule(_list_of(_is_text), '["Price"]', since=2),
    "across": _KeyRule(_is_text, '"customer"'),
    "value": _KeyRule(_is_text, '"cost"'),
    "constants": _KeyRule(_table_of(_is_scalar), '{ product = "rice" }'),
    "lookup": _KeyRule(_one_or_more(_is_match), '{ file = "places.csv", on = "Location" }', since=2),
    "join": _KeyRule(_one_or_more(_is_match), '{ file = "ports.csv", on = { Port = "Code" } }', since=2),
    "cross": _KeyRule(_one_or_more(_is_origin), '{ file = "sizes.csv" }', since=2),
    "keep": _KeyRule(_table_of(_list_of(_is_scalar)), '{ Status = ["Shipped"] }'),
    "drop": _KeyRule(_table_of(_list_of(_is_scalar)), '{ Status = ["Cancelled"] }'),
    "where": _KeyRule(_is_text, '"Weight > 0"', since=2),
    "calculate": _KeyRule(_table_of(_is_text), '{ cost = "Rate * [Road miles]" }', since=2),
    "units": _KeyRule(_table_of(_is_text), '{ fixed_cost = "thousands a year" }', since=2),
    "factors": _KeyRule(_table_of(_one_or_more(_is_scalar)), '{ cost = [0.001, "B2"] }'),
    "rename": _KeyRule(_table_of(_table_of(_is_scalar)), '{ customer = { NYC = "New York" } }'),
    "split": _KeyRule(_table_of(_is_text), '{ product = "," }'),
    "dates": _one_of(SPANS),
    "day_first": _KeyRule(_is_flag, "true or false"),
    "repeats": _one_of(_REPEATS),
    "quantiles": _KeyRule(_are_quantiles, "[0.1, 0.5, 0.9]"),
    "adds": _KeyRule(_is_flag, "true or false"),
    "question": _KeyRule(_is_text, '"Is this the demand?"', since=2),
}


def is_mapping(source: object) -> bool:
    """Return whether an instance is given as a mapping's file."""
    return isinstance(source, Path) and source.suffix.lower() == ".toml" and not source.is_dir()


def read_document(path: Path, limits: Limits) -> MappingDocument:
    """Return the mapping in a file, or raise `InputError`."""
    text = decode_text(path.name, read_bytes(path, limits))[0]
    try:
        content = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid TOML: {error}. Correct that line.") from error
    parser = _MappingParser(path.name, text.splitlines(), _format_of(path.name, content.pop("format", None)))
    if parser.format == 1:
        parser.refuse_questions()
        files = []
        question = ""
        answers = {}
    else:
        files = content.pop("files", [])
        question = content.pop("question", "")
        answers = parser.answers(content.pop("answers", []))
    settings = content.pop("settings", {})
    if not _list_of(_is_text)(files) or not isinstance(question, str):
        raise InputError(f'{path.name}: write files like ["a.xlsx", "b.csv"], and a question as one text.')
    if not _table_of(lambda value: _is_scalar(value) or _is_flag(value))(settings):
        raise InputError(
            f"{path.name}: write the settings under [settings], each like max_plants = 2. "
            f"To read them from a file, use [[{SETTINGS_TABLE}]]."
        )
    entries = [entry for name, given in content.items() for entry in parser.entries(name, given)]
    return MappingDocument(
        folder=path.parent,
        name=path.name,
        format=parser.format,
        files=tuple(files),
        entries=tuple(entries),
        settings=settings,
        settings_line=next(iter(parser.lines_of("settings")), 1),
        answers=answers,
        question=question,
    )


def _format_of(name: str, version: Any) -> int:
    """Return the number of a mapping's format, or raise `InputError` if it is not known."""
    if is_number(version) and version in range(1, FORMAT + 1):
        return int(version)
    if is_number(version) and version > FORMAT:
        cure = f"Upgrade fuzzygen, which reads formats up to {FORMAT}"
    else:
        cure = f"Start it with: format = {FORMAT}"
    raise InputError(f"{name} is not a mapping of a known format. {cure}.")


@dataclass(frozen=True)
class _MappingParser:
    """A parser checks the sections of one mapping. It has the file's lines, so that an error can name one."""

    file: str
    lines: list[str]
    format: int

    def lines_of(self, name: str) -> list[int]:
        """Return the numbers of the lines that start a section of this name."""
        start = re.compile(rf"\s*\[+\s*{re.escape(name)}\s*\]")
        return [number for number, line in enumerate(self.lines, 1) if start.match(line)]

    def _sections(self, name: str, given: Any) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield the place and the keys of each section of one name."""
        places = [f"{self.file}, line {number}" for number in self.lines_of(name)] or [self.file]
        for position, keys in enumerate(_as_list(given)):
            place = places[min(position, len(places) - 1)]
            if not isinstance(keys, dict):
                raise InputError(f"{place}: start each source of {name} with a line [[{name}]].")
            yield place, keys

    def refuse_questions(self) -> None:
        """Raise `InputError` for each question. A draft of format 1 makes no assumptions, so it cannot run with one."""
        findings = Findings()
        for number, line in enumerate(self.lines, 1):
            asked = re.match(r"\s*question\s*=\s*(.*)", line)
            if asked:
                question = asked[1].strip().removeprefix('"').removesuffix('"').replace('\\"', '"')
                message = f"{self.file}, line {number}: {printable(question)} Then delete this line."
                findings.errors.add(self.file, f"question {number}", message)
        findings.raise_errors()

    def answers(self, given: Any) -> dict[str, UserAnswer]:
        """Return the answers that the user has given, by the id of their question.

        A question stays open while its line stands and its answer is still the one that was assumed.
        """
        answers: dict[str, UserAnswer] = {}
        for place, keys in self._sections("answers", given):
            answer = keys.get("answer", [])
            is_sound = _is_text(keys.get("about")) and _is_scalar(answer)
            if not is_sound or not keys.keys() <= {"about", "question", "answer"}:
                raise InputError(f'{place}: an answer has the lines about = "…" and answer = "…".')
            is_still_assumed = str(keys.get("question", "")).endswith(assumed_mark(answer))
            if answer != "" and not is_still_assumed:
                answers[keys["about"]] = answer if isinstance(answer, str) else float(answer)
        return answers

    def entries(self, name: str, given: Any) -> Iterator[Entry]:
        """Yield a checked entry for each section of this name."""
        table = "settings" if name == SETTINGS_TABLE and self.format > 1 else name
        if table not in TABLE_BY_NAME:
            lines = self.lines_of(name)
            place = f"{self.file}, line {lines[0]}" if lines else self.file
            raise InputError(f"{place}: there is no table {quoted(name)}.{did_you_mean(name, TABLE_BY_NAME)}")
        for place, keys in self._sections(name, given):
            self._check_keys(place, keys)
            plain_keys = {key: value for key, value in keys.items() if key not in ("source", *_JOINS)}
            source = Origin(**keys["source"]) if "source" in keys else None
            entry = Entry(TABLE_BY_NAME[table], place, source, joins=_joins(keys), **plain_keys)
            _check_fields(entry)
            _check_keys_agree(entry, self.format)
            yield entry

    def _check_keys(self, place: str, keys: dict[str, Any]) -> None:
        for key, value in keys.items():
            if key not in _KEYS:
                raise InputError(f"{place}: there is no key {quoted(key)}.{did_you_mean(key, _KEYS)}")
            if not _KEYS[key].accepts(value):
                raise InputError(f"{place}: write {key} like {_KEYS[key].example}.")
            first_format = 2 if key == "source" and "block" in value else _KEYS[key].since
            if first_format > self.format:
                raise InputError(
                    f"{place}: format {self.format} does not have this {key}. Write format = {FORMAT} at the top, "
                    "which also applies the units in the headings."
                )


def assumed_mark(answer: object) -> str:
    """Return the end of a drafted question's line, by which an answer that the user has changed is noticed."""
    return f"(Assumed: {answer})"


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _joins(keys: dict[str, Any]) -> list[Join]:
    """Return an entry's joins, in the order in which they are written and will be made."""
    joins = []
    for kind in (key for key in keys if key in _JOINS):
        for given in _as_list(keys[kind]):
            on = given.get("on", {})
            if not isinstance(on, dict):
                on = {heading: heading for heading in _as_list(on)}
            origin = Origin(**{key: value for key, value in given.items() if key != "on"})
            joins.append(Join(kind, origin, on))
    return joins


def _given_fields(entry: Entry) -> list[str]:
    """Return the fields that an entry gives, once for each key that gives them."""
    given = [*entry.columns, *entry.headings, *entry.constants, *entry.calculate]
    # A formula may change the cells or the labels of a matrix, which is not a second source for them.
    return given + [name for name in (entry.across, entry.value) if name and name not in entry.calculate]


def _check_fields(entry: Entry) -> None:
    """Raise `InputError` unless each field that an entry names is in its table, and comes from one place."""
    given = _given_fields(entry)
    names = [field.name for field in entry.spec.fields]
    for name in *given, *entry.factors, *entry.units, *entry.rename, *entry.split:
        if name not in names:
            raise entry.error(f"{entry.spec.name} has no column {quoted(name)}.{did_you_mean(name, names)}")
        may_be_recognised = entry.source is not None and not entry.columns
        if given.count(name) > 1 or (name not in given and not may_be_recognised):
            raise entry.error(f"{name} must come from just one of columns, constants, calculate, across and value.")


def _check_keys_agree(entry: Entry, mapping_format: int) -> None:
    """Raise `InputError` if a key lacks another that it needs, or stands with one that it excludes."""
    lacks_value = bool(entry.across) and not entry.value and (mapping_format == 1 or bool(entry.columns))
    is_no_label = bool(entry.across) and entry.spec[entry.across].kind != "label"
    if lacks_value or is_no_label or (entry.value and not entry.across):
        raise entry.error("across names the labels along the top, and value what the cells hold. Give both.")
    if entry.names_its_columns and (entry.headings or entry.ignore):
        raise entry.error("columns names all the columns that are read, so headings and ignore do not go with it.")
    needs_source = entry.names_its_columns or entry.joins or entry.calculate or entry.where or not entry.constants
    if not entry.source and (needs_source or entry.question):
        raise entry.error('add a source, such as source = { file = "a.csv" }.')
    lacks_history = entry.names_its_columns and not {"period", "demand"} <= set(_given_fields(entry))
    if entry.quantiles and (entry.spec.name != "demand" or lacks_history):
        raise entry.error("quantiles are of demand over time. Give both a period and a demand.")
