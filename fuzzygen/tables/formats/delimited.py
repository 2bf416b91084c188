"""CSV bytes to a grid, whatever the encoding, separator and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from fuzzygen.support.encodings import decoded
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import BYTES_A_CELL, BYTES_A_COLUMN, Limits
from fuzzygen.support.memory import collector_paused
from fuzzygen.tables.cells.grid import Grid, Source
from fuzzygen.tables.spec import TableSpec

_DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}
_SAMPLE_ROWS = 60
_WIDE = 30  # columns
_NO_DELIMITER = "\x1f"
_GUARDED = re.compile("'[-=+@]")  # the apostrophe that keeps a spreadsheet from running a label is no part of it


def read_delimited(name: str, content: bytes, specs: Sequence[TableSpec], limits: Limits, guessed: str = "") -> Grid:
    text, encoding = decoded(name, content, guessed)
    if declared := re.match(r'"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
        if delimiter not in _DELIMITERS:
            raise InputError(f"{name}, line 1: that separator is not supported. Save the file with commas.")
    else:
        delimiter = _delimiter(text, lambda cell: any(spec.field_for(cell) for spec in specs))
    rows, lines = _rows(name, text, delimiter)
    _trim(rows)
    if _GUARDED.search(text):
        rows = [[*map(_unguarded, row)] for row in rows]
    # Short rows will be filled out to the longest, and that costs what the file's size does not show.
    width = max(map(len, rows), default=0)
    filling = width * len(rows) - sum(map(len, rows))
    limits.check_unpacked(f"{name}, with {width:,} columns,", filling * BYTES_A_CELL + width * BYTES_A_COLUMN)
    how = f"{encoding}, {_DELIMITERS[delimiter]}-separated" if delimiter in _DELIMITERS else f"{encoding}, one column"
    return Grid(Source(name, how, delimiter, lines), rows)


def _unguarded(cell: str) -> str:
    return cell[1:] if _GUARDED.match(cell) else cell


def _trim(rows: list[list[str]]) -> None:
    """Spreadsheets export the blank columns that were once formatted, up to thousands of them."""
    if max(map(len, rows), default=0) > _WIDE:
        used = max(next((at for at in range(len(row), 0, -1) if row[at - 1].strip()), 0) for row in rows)
        for row in rows:
            del row[max(used, _WIDE) :]


def _delimiter(text: str, is_heading: Callable[[str], bool]) -> str:
    """The separator that reveals the most known headings, and then the one that splits rows most evenly."""

    def merit(delimiter: str) -> tuple[int, int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(text[:200_000], newline=""), delimiter=delimiter), _SAMPLE_ROWS))
        except csv.Error:
            return 0, 0, 0
        known = max(
            (len({cell for cell in row[:30] if cell[:1] > "9" and is_heading(cell)}) for row in rows[:20]), default=0
        )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        evenness = max(widths.values(), default=0)
        lone_heading = any(len(row) == 1 and is_heading(row[0]) for row in rows[:1])
        # A decimal comma in every row splits evenly too, so a tie goes against the comma.
        return known if known > 1 else 0, 0 if lone_heading else evenness, delimiter != ","

    best = max(_DELIMITERS, key=merit)
    return best if merit(best)[:2] != (0, 0) else _lone_column_delimiter(text)


def _lone_column_delimiter(text: str) -> str:
    """Under a single heading, `1,5` is one cell. Blank columns to the right still show a separator."""
    return next((mark for mark in _DELIMITERS if re.search(re.escape(mark) + r"(?:[\r\n]|$)", text)), _NO_DELIMITER)


def _rows(name: str, text: str, delimiter: str) -> tuple[list[list[str]], list[int] | None]:
    spaced = delimiter != "\t"
    # A StringIO would take four bytes for each letter.
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8", newline="")
    reader = csv.reader(stream, delimiter=delimiter, strict=False, skipinitialspace=spaced)
    blank: list[str] = []
    try:
        with collector_paused():
            rows = [row or blank for row in reader]
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}. Look above it for an unclosed quote.") from error
    if reader.line_num == len(rows):
        return rows, None
    lines = [1]
    for row in rows:
        lines.append(lines[-1] + 1 + sum(len(re.findall(r"\r\n|\r|\n", cell)) for cell in row))
    _check_quotes_close(name, text, rows, lines)
    return rows, lines


def _check_quotes_close(name: str, text: str, rows: list[list[str]], lines: list[int]) -> None:
    """An unclosed quote would swallow the rest of the file as one label."""
    if (
        rows[-1]
        and lines[-1] - lines[-2] > 1
        and text.endswith(rows[-1][-1].replace('"', '""'))
        and "\n" in rows[-1][-1]
    ):
        raise InputError(f"{name}, line {lines[-2]}: a quote opens here and never closes. Remove it or close it.")
