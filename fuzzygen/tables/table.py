"""A table's cells by field, each with the place that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fuzzygen.support.arrays import Bools, Ints
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import Source
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.tally import Tally

DECIMAL_COMMAS = "decimal commas"
"""The note that a table gets when its numbers are read with a comma as the decimal mark."""

# The cells shown beside a question must fit a terminal.
PREVIEW_ROWS = 4
PREVIEW_COLUMNS = 6


@dataclass(eq=False)
class Table:
    """A table is what one source gives for one spec: a column for each field that it has, and a record for each row.

    The cells are as they were typed. `ValueReader` reads them as numbers.

    Attributes:
        spec: The kind of table.
        source: The file, sheet or frame that it came from.
        columns: The column of each field. All have the same length.
        notes: Phrases that say how it was read.
        whole: The table that these rows were taken from, if any.
        extent: Its range of cells, such as A2:C40.
        title: The text above its headings.
        headings: The heading of each field, as it was typed.
        aliases: For some keys, a second name for each record's label, such as a code.
        keys_with_names: The keys whose labels are codes, and whose aliases are names for people.
        factors: For some fields, the factor from the column's unit to the model's.
        pending_factors: The part of each factor that the cells do not hold yet.
        calculated_fields: The fields whose cells this program wrote, and which therefore have decimal points.
        as_typed: The fields to which the unit in the heading must not be applied.
        units_named: Each unit or currency that a column names for every row.
        left_out: Phrases that say which cells were left out, and why.
        labels_left_out: For each key, the folded labels of the rows that the user chose to drop.
        excused_labels: Folded labels that may be unknown, because their rows do not count.
        is_from_matrix: Whether one of its keys ran across the top of the source.
        tallies: The tally of its own source, and then those of the sources that were joined to it.
    """

    spec: TableSpec
    source: Source
    columns: dict[str, Column]
    notes: list[str] = field(default_factory=list)
    whole: "Table | None" = None
    extent: str = ""
    title: str = ""
    headings: dict[str, str] = field(default_factory=dict)
    aliases: dict[str, Column] = field(default_factory=dict)
    keys_with_names: set[str] = field(default_factory=set)
    factors: dict[str, float] = field(default_factory=dict)
    pending_factors: dict[str, float] = field(default_factory=dict)
    calculated_fields: set[str] = field(default_factory=set)
    as_typed: set[str] = field(default_factory=set)
    units_named: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    labels_left_out: dict[str, set[str]] = field(default_factory=dict)
    excused_labels: set[str] = field(default_factory=set)
    is_from_matrix: bool = False
    tallies: list[Tally] = field(default_factory=list)

    @property
    def is_advanced(self) -> bool:
        """Whether few networks have the table that these rows come from."""
        return (self.whole or self).spec.advanced

    def __len__(self) -> int:
        return next((len(column) for column in self.columns.values()), 0)

    def __bool__(self) -> bool:
        """Return True even for a table with no records, so that only a missing table is false."""
        return True

    def multiply(self, name: str, factor: float) -> None:
        """Note that a field's numbers are to be multiplied when they are read."""
        self.factors[name] = self.factors.get(name, 1.0) * factor
        self.pending_factors[name] = self.pending_factors.get(name, 1.0) * factor

    def preview(self, records: Sequence[int], names: Sequence[str] = ()) -> list[list[str]]:
        """Return the headings and a few records of the keys and the fields named, or else of all the fields."""
        wanted = names or self.columns
        shown = [name for name in self.columns if self.spec[name].kind == "label" or name in wanted]
        del shown[PREVIEW_COLUMNS:]
        rows = [[self.headings.get(name) or name for name in shown]]
        for record in records[:PREVIEW_ROWS]:
            rows.append([self.columns[name].text(record) for name in shown])
        return rows

    def take(self, records: Ints | Bools) -> None:
        """Keep just these records, which may repeat."""
        self.columns = {name: column.take(records) for name, column in self.columns.items()}
        self.aliases = {name: column.take(records) for name, column in self.aliases.items()}

    def keep(self, records: Bools) -> None:
        """Keep just these records, without accounting for the others."""
        if not records.all():
            self.take(records)

    def leave_out(self, records: Bools, why: str) -> None:
        """Drop some records, and account for them."""
        self.account_for(records, why)
        self.keep(~records)

    def account_for(self, records: Bools, why: str) -> None:
        """Note that some records do not count, without dropping them."""
        if not records.any():
            return
        if why not in self.left_out:
            self.left_out.append(why)
        columns = self._unjoined_columns()
        if self.tallies and columns:
            # The labels across the top of a matrix all stand in one row, so ask the column that goes furthest down.
            lowest = max(columns, key=lambda column: int(column.rows.max()))
            self.tallies[0].drop(lowest.rows, records, why)

    def line_or_cell(self, record: int, name: str | None = None) -> str:
        """Return the line or cell of one field of a record, which by default is its last."""
        column = self._column_to_point_at(name)
        source = column.source or self.source
        return source.line_or_cell(int(column.rows[record]), int(column.columns[record]))

    def where(self, record: int, name: str | None = None) -> str:
        """Return the same as `line_or_cell`, after the name of the source."""
        source = self._column_to_point_at(name).source or self.source
        return f"{source.name}, {self.line_or_cell(record, name)}"

    def _unjoined_columns(self) -> list[Column]:
        """Return the columns that come from the table's own source."""
        return [column for column in self.columns.values() if column.source is None]

    def _column_to_point_at(self, name: str | None) -> Column:
        if name in self.columns:
            return self.columns[name]
        columns = self._unjoined_columns() or list(self.columns.values())
        return columns[-1]
