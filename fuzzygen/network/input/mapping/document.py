"""These classes hold what a mapping says. Every input is read through one, which is drafted if the user gave none."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fuzzygen.support.errors import InputError
from fuzzygen.support.questions import UserAnswer
from fuzzygen.tables.spec import TableSpec

FORMAT = 2
SETTINGS_TABLE = "settings_table"
"""Names the entries of the settings table, since TOML lets `settings` name only the values that a mapping sets."""

Scalar = str | float


@dataclass(frozen=True)
class Origin:
    """An origin says where some cells are. The file's name is relative to the mapping, and may hold a `*`."""

    file: str
    sheet: str | None = None
    range: str = ""
    block: str | int = ""  # one of several tables on the sheet, by its title or its number


@dataclass(frozen=True)
class Join:
    """A join names another source, whose columns are put beside those of an entry's source."""

    kind: str  # lookup, join or cross
    origin: Origin
    on: Mapping[str, str]  # a heading of the entry's source, with the heading of this source that must match it


@dataclass(frozen=True, eq=False)
class Entry:
    """An entry says how one source gives rows of one table. docs/import.md explains each key."""

    spec: TableSpec
    place: str  # in the mapping, for messages
    source: Origin | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    across: str = ""
    value: str = ""
    constants: Mapping[str, Scalar] = field(default_factory=dict)
    joins: list[Join] = field(default_factory=list)
    keep: Mapping[str, list[Scalar]] = field(default_factory=dict)
    drop: Mapping[str, list[Scalar]] = field(default_factory=dict)
    where: str = ""
    calculate: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    factors: Mapping[str, Scalar | list[Scalar]] = field(default_factory=dict)
    rename: Mapping[str, Mapping[str, Scalar]] = field(default_factory=dict)
    split: Mapping[str, str] = field(default_factory=dict)
    dates: str = ""
    day_first: bool | None = None
    repeats: str = ""
    quantiles: list[float] = field(default_factory=list)
    adds: bool = False
    question: str = ""  # what was guessed in drafting it

    @property
    def names_its_columns(self) -> bool:
        """Whether only the columns that the entry names are read. If not, the headings are recognised as usual."""
        return bool(self.columns or self.across)

    def error(self, message: str) -> InputError:
        """Return an error that names the entry's place in the mapping."""
        return InputError(f"{self.place}: {message}")


@dataclass(frozen=True)
class MappingDocument:
    """A mapping document holds a whole mapping: its files, entries, settings and answers."""

    folder: Path  # the names of its files are relative to this
    name: str
    format: int = FORMAT
    files: tuple[str, ...] = ()  # files and folders in which nothing may go unused without a question
    entries: tuple[Entry, ...] = ()  # if there are none, they are drafted from the files
    settings: Mapping[str, Scalar] = field(default_factory=dict)
    settings_line: int = 1
    answers: Mapping[str, UserAnswer] = field(default_factory=dict)
    question: str = ""  # about the mapping as a whole
    frames: Mapping[str, object] = field(default_factory=dict)  # tables in memory, which stand in for files
