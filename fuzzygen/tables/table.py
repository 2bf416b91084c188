"""A table's cells by field, each with the place it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Source
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.tally import Tally


@dataclass(eq=False)
class Table:
    """One source of one of the tables, with a column for each field that it gives and a record for each row."""

    spec: TableSpec
    source: Source
    columns: dict[str, Column]
    notes: list[str] = field(default_factory=list)  # how it was read
    whole: "Table | None" = None  # if these are some rows of another
    extent: str = ""  # its cells, as a spreadsheet writes that
    title: str = ""  # the text above its headings
    headings: dict[str, str] = field(default_factory=dict)  # of each field, as typed
    aliases: dict[str, Column] = field(default_factory=dict)  # second names for a key's labels, such as codes
    named: set[str] = field(default_factory=set)  # the keys whose labels are codes, and whose aliases are names
    factors: dict[str, float] = field(default_factory=dict)  # from a column's unit to ours
    pending: dict[str, float] = field(default_factory=dict)  # the part of each factor that the cells do not hold yet
    settled: set[str] = field(default_factory=set)  # the fields whose cells were written here, with decimal points
    as_typed: set[str] = field(default_factory=set)  # the fields whose heading's unit must not be applied
    units_named: list[str] = field(default_factory=list)  # each unit or currency that a column names for every row
    left_out: list[str] = field(default_factory=list)  # which cells, and why
    labels_left_out: dict[str, set[str]] = field(default_factory=dict)  # of the rows that the user chose to drop
    excused: set[str] = field(default_factory=set)  # folded labels that may be unknown, as their rows do not count
    is_from_matrix: bool = False
    tallies: list[Tally] = field(default_factory=list)  # of its own source, and then of those joined to it

    @property
    def is_advanced(self) -> bool:
        """Whether few networks have the table that these rows come from."""
        return (self.whole or self).spec.advanced

    def __len__(self) -> int:
        return next((len(column) for column in self.columns.values()), 0)

    def __bool__(self) -> bool:
        return True

    def multiply(self, name: str, factor: float) -> None:
        """Note that a field's numbers are to be multiplied."""
        self.factors[name] = self.factors.get(name, 1.0) * factor
        self.pending[name] = self.pending.get(name, 1.0) * factor

    def preview(self, records: Sequence[int], names: Sequence[str] = ()) -> list[list[str]]:
        """Return the headings and a few records: the labels, and some fields or else all."""
        shown = [name for name in self.columns if self.spec[name].kind == "label" or name in (names or self.columns)]
        rows = [[self.headings.get(name) or name for name in shown[:6]]]
        for record in records[:4]:
            rows.append([self.columns[name].text(record) for name in shown[:6]])
        return rows

    def take(self, records: Ints | Bools) -> None:
        """Keep just these records, which may repeat."""
        self.columns = {name: column.take(records) for name, column in self.columns.items()}
        self.aliases = {name: column.take(records) for name, column in self.aliases.items()}

    def keep(self, records: Bools) -> None:
        """Keep just these records."""
        if not records.all():
            self.take(records)

    def leave_out(self, records: Bools, why: str) -> None:
        """Drop some records, and account for them."""
        self.account_for(records, why)
        self.keep(~records)

    def account_for(self, records: Bools, why: str) -> None:
        """Note that some records do not count."""
        if not records.any():
            return
        if why not in self.left_out:
            self.left_out.append(why)
        # Labels across the top of a matrix all stand in one row, so the column that goes furthest tells the rows.
        own = [column.rows for column in self.columns.values() if column.source is None]
        if self.tallies and own:
            self.tallies[0].drop(max(own, key=lambda rows: int(rows.max())), records, why)

    def _cells_of(self, name: str | None) -> Column:
        if name in self.columns:
            return self.columns[name]
        own = [column for column in self.columns.values() if column.source is None]
        return (own or list(self.columns.values()))[-1]

    def spot(self, record: int, name: str | None = None) -> str:
        """Return the line or cell of one field of a record, or by default of its last."""
        column = self._cells_of(name)
        return (column.source or self.source).spot(int(column.rows[record]), int(column.columns[record]))

    def where(self, record: int, name: str | None = None) -> str:
        """Return the same as `spot`, with the name of the source."""
        return f"{(self._cells_of(name).source or self.source).name}, {self.spot(record, name)}"
