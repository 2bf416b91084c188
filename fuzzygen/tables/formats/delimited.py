"""Reads the bytes of a CSV file as a grid, whatever its encoding, separator and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from fuzzygen.support.encodings import decode_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.garbage_collection import collector_paused
from fuzzygen.support.limits import BYTES_PER_CELL, BYTES_PER_COLUMN, Limits
from fuzzygen.tables.cells.grid import NO_DELIMITER, Grid, Source
from fuzzygen.tables.spec import TableSpec

_DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', re.IGNORECASE)  # Excel's first line, "sep=;"
_ESCAPED_FORMULA = re.compile(
    "'[-=+@]"
)  # the apostrophe keeps a spreadsheet from running a label, and is no part of it
_LINE_BREAK = re.compile(r"\r\n|\r|\n")

# The separator is judged on the start of the file, and headings are looked for in the corner of that sample.
_SAMPLE_CHARACTERS = 200_000
_SAMPLE_ROWS = 60
_HEADING_ROWS = 20
_HEADING_COLUMNS = 30

_UNTRIMMED_COLUMNS = 30  # so few cost little, even if they are blank


class _DelimiterScore(NamedTuple):
    """The evidence for a separator. Of two scores, the greater is the better."""

    known_headings: int = 0  # in one row; a single one counts as none, since it needs no separator
    even_rows: int = 0  # how many rows it splits into the same number of cells
    wins_tie: bool = False  # a decimal comma in every row splits evenly too, so a tie goes against the comma


def read_delimited(name: str, content: bytes, specs: Sequence[TableSpec], limits: Limits, guessed: str = "") -> Grid:
    """Return the cells of a text file, all as text.

    The headings of `specs` help to find the separator. `guessed` is an encoding that was chosen for the file, if any.
    """
    text, encoding = decode_text(name, content, guessed)
    declaration = _DECLARED_DELIMITER.match(text)
    if declaration:
        delimiter = declaration[1]
        text = text[declaration.end() :]
        if delimiter not in _DELIMITER_NAMES:
            raise InputError(f"{name}, line 1: that separator is not supported. Save the file with commas.")
    else:
        delimiter = _guess_delimiter(text, specs)

    rows, lines = _parse(name, text, delimiter)
    _trim_blank_columns(rows)
    if _ESCAPED_FORMULA.search(text):
        rows = [list(map(_unescaped, row)) for row in rows]
    _check_size(name, rows, limits)

    layout = "one column" if delimiter == NO_DELIMITER else f"{_DELIMITER_NAMES[delimiter]}-separated"
    return Grid(Source(name, f"{encoding}, {layout}", delimiter, lines), rows)


def _guess_delimiter(text: str, specs: Sequence[TableSpec]) -> str:
    """Return the separator that reveals the most known headings, or else the one that splits the rows most evenly."""
    sample = text[:_SAMPLE_CHARACTERS]
    scores = {delimiter: _score(sample, delimiter, specs) for delimiter in _DELIMITER_NAMES}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best].known_headings or scores[best].even_rows:
        return best
    # Under a single heading, 1,5 is one cell. Blank columns to the right still show a separator.
    for delimiter in _DELIMITER_NAMES:
        if re.search(re.escape(delimiter) + r"(?:[\r\n]|$)", text):
            return delimiter
    return NO_DELIMITER


def _score(sample: str, delimiter: str, specs: Sequence[TableSpec]) -> _DelimiterScore:
    def is_heading(cell: str) -> bool:
        return any(spec.field_for(cell) for spec in specs)

    try:
        rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), _SAMPLE_ROWS))
    except csv.Error:
        return _DelimiterScore()
    most_headings = 0
    for row in rows[:_HEADING_ROWS]:
        # Digits, spaces and most signs sort before the letters, and a cell that starts with one is not looked up.
        headings = {cell for cell in row[:_HEADING_COLUMNS] if cell[:1] > "9" and is_heading(cell)}
        most_headings = max(most_headings, len(headings))
    rows_of_width = Counter(len(row) for row in rows if len(row) > 1)
    has_lone_heading = bool(rows) and len(rows[0]) == 1 and is_heading(rows[0][0])
    return _DelimiterScore(
        known_headings=most_headings if most_headings > 1 else 0,
        even_rows=0 if has_lone_heading else max(rows_of_width.values(), default=0),
        wins_tie=delimiter != ",",
    )


def _parse(name: str, text: str, delimiter: str) -> tuple[list[list[str]], list[int] | None]:
    """Return the rows, and the line on which each starts. The lines are None if every row takes one line."""
    # A StringIO would take four bytes for each letter.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    reader = csv.reader(stream, delimiter=delimiter, strict=False, skipinitialspace=delimiter != "\t")
    shared_blank_row: list[str] = []
    try:
        with collector_paused():
            rows = [row or shared_blank_row for row in reader]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}. Look above it for an unclosed quote.") from error
    if reader.line_num == len(rows):
        return rows, None

    lines = [1]
    for row in rows:
        line_breaks = sum(len(_LINE_BREAK.findall(cell)) for cell in row)
        lines.append(lines[-1] + 1 + line_breaks)
    if _ends_in_open_quote(text, rows[-1]):
        last_row_starts = lines[len(rows) - 1]
        raise InputError(f"{name}, line {last_row_starts}: a quote opens here and never closes. Remove it or close it.")
    return rows, lines


def _ends_in_open_quote(text: str, last_row: list[str]) -> bool:
    """Return whether a quote that is never closed has swallowed the rest of the file as one cell."""
    if not last_row:
        return False
    last_cell = last_row[-1]
    return "\n" in last_cell and text.endswith(last_cell.replace('"', '""'))


def _trim_blank_columns(rows: list[list[str]]) -> None:
    """Delete blank columns on the right. Spreadsheets export any that were once formatted, up to thousands."""
    if max(map(len, rows), default=0) <= _UNTRIMMED_COLUMNS:
        return
    width = max(_UNTRIMMED_COLUMNS, max(map(_used_width, rows)))
    for row in rows:
        del row[width:]


def _used_width(row: list[str]) -> int:
    return next((width for width in range(len(row), 0, -1) if row[width - 1].strip()), 0)


def _unescaped(cell: str) -> str:
    return cell[1:] if _ESCAPED_FORMULA.match(cell) else cell


def _check_size(name: str, rows: list[list[str]], limits: Limits) -> None:
    """Refuse a file whose short rows would take too much memory once they are filled out to the longest."""
    width = max(map(len, rows), default=0)
    missing_cells = width * len(rows) - sum(map(len, rows))
    limits.check_unpacked(f"{name}, with {width:,} columns,", missing_cells * BYTES_PER_CELL + width * BYTES_PER_COLUMN)
