"""Reads MPS text, free or fixed. Where solvers differ on its meaning, docs/general.md gives the choice made here."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from fuzzygen.files.readers.mps_bounds import MpsBounds
from fuzzygen.files.readers.mps_fields import MpsCursor, without_comment
from fuzzygen.files.readers.parsed import ParsedModel, numbered_lines
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted

_PREAMBLE = ("", "NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_MODEL_SECTIONS = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_SECTIONS = (*_PREAMBLE, *_MODEL_SECTIONS, "LAZYCONS", "ENDATA")
_UNSUPPORTED = re.compile(r"QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|SOS|SETS|INDICATORS|GENCONS|PWLOBJ|USERCUTS")
_ROW_KINDS = ("N", "L", "G", "E")  # free, at most, at least, and equal
_MOST_SPLITS = 8  # more than any valid line has fields, so that a vast line does not make a vast list
_FIXED_NAME_END = 12  # where a column's name ends in the fixed format
_HEADER_LENGTH = 1000  # the characters in which lp_solve's comments are sought
_OBJECTIVE = -1  # its number among the rows


class _MpsFailure(NamedTuple):
    """How one way of reading a file failed."""

    line_reached: int
    message: str


def read_mps(new_model: Callable[[], ParsedModel], text: str) -> ParsedModel:
    """Read MPS text into an empty model from `new_model`.

    Only the fixed format lets a name hold a space, so it is tried if the free format fails.
    """
    failures = []
    for is_fixed in False, True:
        cursor = MpsCursor(new_model())
        try:
            return _MpsReader(cursor, is_fixed=is_fixed).read(text)
        except InputError as error:
            failures.append(_MpsFailure(cursor.line, str(error)))
    # The reading that got further has the better idea of what is wrong.
    furthest = max(failures, key=lambda failure: failure.line_reached)
    raise InputError(furthest.message)


class _MpsReader:
    """Reads one MPS text, in either the free or the fixed format."""

    def __init__(self, cursor: MpsCursor, *, is_fixed: bool) -> None:
        self._cursor = cursor
        self._parsed = cursor.parsed
        self._is_fixed = is_fixed
        self._section = ""
        self._has_text_after_end = False
        self._bounds = MpsBounds(cursor)

        self._rows: dict[str, int] = {}
        self._row_kinds: list[str] = []
        self._repeated_row_lines: dict[str, int] = {}  # the line on which each repeated name comes again
        self._row_values: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}  # by section, and then by row

        self._is_between_markers = False
        self._column_name = ""  # of the column that is being read
        self._column_entries: dict[int, float] = {}  # its value in each row
        # The same for every column. It takes much memory, so it stays empty unless some column comes in parts.
        self._entries_by_column: dict[int, dict[int, float]] = {}

    def read(self, text: str) -> ParsedModel:
        """Read the whole text, and return the model."""
        parsed = self._parsed
        parsed.maximise = text.startswith("*SENSE:Maximize")  # PuLP's way to say it
        for number, _, line in numbered_lines(text):
            self._cursor.line = number
            words = line.split(None, _MOST_SPLITS)
            if words and not line.startswith("*"):
                self._read_line(line, words)
        if self._section != "ENDATA":
            raise InputError(f"{parsed.source} has no ENDATA line, so it is cut short or not an MPS model.")
        parsed.name_rows()
        self._finish_rows()
        self._bounds.finish()
        self._finish_objective(text)
        return parsed

    def _read_line(self, line: str, words: list[str]) -> None:
        keyword = "" if line[0].isspace() else words[0].upper()
        # With three words or more, the line holds the entries of a column that has such a name.
        if keyword and _UNSUPPORTED.fullmatch(keyword) and len(words) < 3:
            raise self._parsed.unsupported(self._cursor.line, f"the {keyword} section is")
        if self._section == "ENDATA":
            self._check_line_after_end(keyword)
        elif keyword and keyword in _SECTIONS and (len(words) == 1 or self._section in _PREAMBLE):
            self._section = keyword
            if len(words) > 1 and keyword != "NAME":
                self._read_fields(words[1:], line)
        elif self._is_fixed and self._section not in _PREAMBLE:
            self._read_fields(self._cursor.fixed_fields(line), line)
        else:
            self._read_fields(words, line)

    def _check_line_after_end(self, keyword: str) -> None:
        if keyword in _MODEL_SECTIONS:
            raise self._cursor.error("a part of a model comes after ENDATA. Move it up, or remove it.")
        if not self._has_text_after_end:
            self._has_text_after_end = True
            self._cursor.warn("after ENDATA", "the text after ENDATA is not read.")

    def _read_fields(self, fields: list[str], line: str) -> None:
        """Read a line of data in the current section."""
        section = self._section
        if "$" in line and section not in _PREAMBLE:
            fields = without_comment(fields, self._parsed.columns if section == "BOUNDS" else self._rows)
        if section == "COLUMNS":
            self._read_columns_line(fields, line)
        elif section in ("ROWS", "LAZYCONS") and len(fields) == 2 and fields[0].upper() in _ROW_KINDS:
            self._add_row(fields[0].upper(), fields[1])
        elif section in self._row_values and 2 <= len(fields) <= 5:
            self._read_row_values(fields)
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._bounds.read(fields[0].upper(), fields[1:])
        elif section in ("OBJSENSE", "OBJSENS") and len(fields) == 1 and fields[0].upper().startswith(("MIN", "MAX")):
            self._parsed.maximise = fields[0].upper().startswith("MAX")
        elif section == "OBJNAME" and len(fields) == 1:
            self._parsed.objective_name = fields[0]
        else:
            raise self._invalid_line(fields)

    def _invalid_line(self, fields: list[str]) -> InputError:
        place = f"the {self._section} section" if self._section else "an MPS model"
        return self._cursor.error(f"{quoted(' '.join(fields))} is not a line of {place}. Correct it.")

    # ROWS

    def _add_row(self, kind: str, name: str) -> None:
        """Add a row. The objective is the free row that OBJNAME names, or else the first free row."""
        parsed = self._parsed
        is_repeated = name in self._rows
        if is_repeated:
            self._repeated_row_lines.setdefault(name, self._cursor.line)
        if kind == "N" and parsed.objective_name in ("", name) and not is_repeated:
            self._rows[name] = _OBJECTIVE
            parsed.objective_name = name
        else:
            row = parsed.add_row(self._cursor.line, name)
            self._rows.setdefault(name, row)
            self._row_kinds.append(kind)

    def _new_entries(self, fields: list[str], known: dict[int, float], owner: str) -> list[tuple[int, float]]:
        """Read pairs of a row's name and a value. Those not yet in `known` are added to it, and returned.

        Solvers add up a repeated entry, or keep the first, or keep the last. So it must repeat the same value. `owner`
        is the column or the section that the entries belong to.
        """
        cursor = self._cursor
        entries = []
        for name, text in zip(fields[::2], fields[1::2], strict=True):
            if name not in self._rows:
                raise cursor.error(f"the row {quoted(name)} is not in the ROWS section. Add it, or correct the name.")
            if name in self._repeated_row_lines:
                raise self._ambiguous_row(name)
            row = self._rows[name]
            value = cursor.number(text)
            if row not in known:
                known[row] = value
                entries.append((row, value))
            elif known[row] != value:
                raise cursor.error(f"{quoted(owner)} is given twice for the row {quoted(name)}. Keep one of the two.")
            else:
                message = f"{quoted(owner)} is repeated for the row {quoted(name)}. It counts once, though some solvers"
                cursor.warn("repeated entry", f"{message} add the two. Remove one.")
        return entries

    def _ambiguous_row(self, name: str) -> InputError:
        message = (
            f"a second row is named {quoted(name)}, so line {self._cursor.line} could belong to either. Give each row, "
            "and the objective, a name of its own. Or write the model as an LP file, in which rows may share a name."
        )
        return self._parsed.error(self._repeated_row_lines[name], message)

    # COLUMNS

    def _read_columns_line(self, fields: list[str], line: str) -> None:
        """Read a marker, or a column's name and one or two pairs of a row and a value."""
        if "'MARKER'" in fields:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._parsed.unsupported(self._cursor.line, f"the marker {quoted(fields[-1])} is")
            self._is_between_markers = fields[-1] == "'INTORG'"
        elif len(fields) in (3, 5):
            self._read_column_entries(fields[0], fields[1:])
        elif len(fields) in (2, 4) and self._column_name and line[:_FIXED_NAME_END].isspace():
            self._read_column_entries(self._column_name, fields)  # in fixed MPS, a blank name repeats the one above
        else:
            raise self._invalid_line(fields)

    def _read_column_entries(self, name: str, fields: list[str]) -> None:
        parsed = self._parsed
        if name != self._column_name:
            self._start_column(name)
        column = parsed.columns[name]
        if self._is_between_markers:
            self._bounds.mark_integer(column)
        for row, value in self._new_entries(fields, self._column_entries, name):
            parsed.add_term(self._cursor.line, None if row == _OBJECTIVE else row, column, value)

    def _start_column(self, name: str) -> None:
        parsed = self._parsed
        if name in parsed.columns:
            message = f"{quoted(name)} comes again after another variable. It is read as one, though some solvers"
            self._cursor.warn("column in parts", f"{message} make two. Keep its lines together.")
            if not self._entries_by_column:
                self._entries_by_column = _entries_by_column(parsed)
        column = parsed.column(name)
        self._column_name = name
        self._column_entries = self._entries_by_column.setdefault(column, {}) if self._entries_by_column else {}

    # RHS and RANGES

    def _read_row_values(self, fields: list[str]) -> None:
        """Read perhaps the name of a set, and then one or two pairs of a row and a value."""
        section = self._section
        if len(fields) % 2:
            set_name, *fields = fields
            self._cursor.check_only_set(section, set_name)
        for row, value in self._new_entries(fields, self._row_values[section], section):
            if row == _OBJECTIVE:
                self._set_constant(value)
            elif section == "RHS" and math.isinf(value):
                kind_without_limit = "L" if value > 0 else "G"
                if self._row_kinds[row] not in ("N", kind_without_limit):
                    raise self._cursor.error("nothing can meet this infinite limit. Correct it.")

    def _set_constant(self, rhs: float) -> None:
        """Take the objective's right-hand side as its constant, which most programs write negated."""
        parsed = self._parsed
        if self._section != "RHS" or math.isinf(rhs):
            raise self._cursor.error("the objective cannot have a range or an infinite constant. Remove it.")
        # lp_solve negates a maximum's constant before it writes it.
        keeps_sign = parsed.writer == "GLPK" or (parsed.writer == "lp_solve" and not parsed.maximise)
        parsed.constant = rhs if keeps_sign else -rhs
        if rhs and not parsed.writer:
            message = f"the objective's constant is read as {-rhs:g}, but GLPK and lp_solve read it as {rhs:g}."
            self._cursor.warn("constant", f"{message} If the file is theirs, change the sign.")

    # After ENDATA

    def _finish_rows(self) -> None:
        """Give each row its limits. One is its right-hand side, and its range says how far away the other is."""
        parsed = self._parsed
        for row, kind in enumerate(self._row_kinds):
            rhs = self._row_values["RHS"].get(row, 0.0)
            width = self._row_values["RANGES"].get(row, 0.0 if kind == "E" else math.inf)
            if kind != "N" and math.isfinite(rhs):
                other_limit = rhs + {"L": -abs(width), "G": abs(width), "E": width}[kind]
                parsed.row_lower[row], parsed.row_upper[row] = sorted((rhs, other_limit))

    def _finish_objective(self, text: str) -> None:
        parsed = self._parsed
        if parsed.objective_name and self._rows.get(parsed.objective_name) != _OBJECTIVE:
            raise InputError(f"{parsed.source}: OBJNAME names {quoted(parsed.objective_name)}, no N row. Correct it.")
        if parsed.writer == "lp_solve" and "<meta origsense='MAX'>" in text[:_HEADER_LENGTH] and not parsed.maximise:
            # lp_solve writes a maximum as the minimum of its negative.
            parsed.maximise = True
            parsed.constant = -parsed.constant
            parsed.objective = [-cost for cost in parsed.objective]
        if parsed.writer == "GLPK" and not parsed.maximise and "OBJSENSE" not in text:
            message = "GLPK's MPS files do not say whether to maximise, so this one is minimised."
            parsed.warn(1, "direction", f"{message} To say which, add OBJSENSE MAX or OBJSENSE MIN below NAME.")


def _entries_by_column(parsed: ParsedModel) -> dict[int, dict[int, float]]:
    """Return the entries that have been read so far, by column and then by row."""
    entries = {column: {_OBJECTIVE: cost} if cost else {} for column, cost in enumerate(parsed.objective)}
    for row, column, value in zip(parsed.terms.rows, parsed.terms.columns, parsed.terms.values, strict=True):
        entries[column][row] = value
    return entries
