"""Reads MPS text, free or fixed. Where solvers differ on its meaning, the choice made here is in docs/general.md."""

import math
import re
from collections.abc import Callable

from fuzzygen.files.parsed import Parsed, bound, numbered_lines
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted

_PREAMBLE = ("", "NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_SECTIONS = (*_PREAMBLE, "ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_UNSUPPORTED = re.compile(r"QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|SOS|SETS|INDICATORS|GENCONS|PWLOBJ|USERCUTS")
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_FIXED_GAPS = (slice(3, 4), slice(12, 14), slice(22, 24), slice(36, 39), slice(47, 49), slice(61, 62))
_NUMBER = re.compile(r"[-+]*+((\d++\.?\d*+|\.\d++)([ed][-+]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)
_VALUED_BOUNDS, _BARE_BOUNDS = ("UP", "LO", "FX", "LI", "UI"), ("FR", "MI", "PL", "BV")
_OBJECTIVE = -1  # its row number among the entries


def read_mps(blank: Callable[[], Parsed], text: str) -> Parsed:
    """Only the fixed format lets a name hold a space, so it is tried if the free one fails."""
    failures = []
    for fixed in False, True:
        reader = _Reader(blank(), fixed=fixed)
        try:
            return reader.read(text)
        except InputError as error:
            failures.append((reader.line, str(error)))
    # The reading that got further has the better idea of what is wrong.
    raise InputError(max(failures, key=lambda failure: failure[0])[1])


class _Reader:
    def __init__(self, parsed: Parsed, *, fixed: bool) -> None:
        self._parsed, self._fixed, self.line = parsed, fixed, 0
        self._rows: dict[str, int] = {}
        self._repeated_rows: dict[str, int] = {}  # the line on which each such name comes again
        self._kinds: list[str] = []
        self._column, self._entries = "", dict[int, float]()  # the column being read, and its value in each row
        self._by_column: dict[int, dict[int, float]] = {}  # the same for all, once some column comes in parts
        self._in_integers = self._has_trailer = False
        self._marked: dict[int, int] = {}  # the line of each column between markers
        self._bounds: tuple[dict[int, int], dict[int, int]] = {}, {}  # the line of each lower and upper bound
        self._bound_as_integer: set[int] = set()
        self._binary: dict[int, int] = {}  # the line of each BV bound
        self._sets: dict[str, str] = {}
        self._sides: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}

    def read(self, text: str) -> Parsed:
        parsed, section = self._parsed, ""
        parsed.maximise = text.startswith("*SENSE:Maximize")  # PuLP's way to say it
        for self.line, _, line in numbered_lines(text):
            words = line.split(None, 8)
            if not words or line.startswith("*"):
                continue
            keyword = "" if line[0].isspace() else words[0].upper()
            if _UNSUPPORTED.fullmatch(keyword) and len(words) < 3:
                raise parsed.unsupported(self.line, f"the {keyword} section is")
            if section == "ENDATA":
                self._after_end(keyword)
            elif keyword and keyword in _SECTIONS and (len(words) == 1 or section in _PREAMBLE):
                section = keyword
                if words[1:] and section != "NAME":
                    self._data(section, words[1:], line)
            else:
                self._data(section, self._fields(line) if self._fixed and section not in _PREAMBLE else words, line)
        if section != "ENDATA":
            raise InputError(f"{parsed.source} has no ENDATA line, so it is cut short or not an MPS model.")
        parsed.name_rows()
        self._finish_rows()
        self._finish_columns()
        self._finish_objective(text)
        return parsed

    def _error(self, message: str) -> InputError:
        return self._parsed.error(self.line, message)

    def _after_end(self, keyword: str) -> None:
        if keyword in ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"):
            raise self._error("a part of a model comes after ENDATA. Move it up, or remove it.")
        if not self._has_trailer:
            self._has_trailer = True
            self._parsed.warn(self.line, "after ENDATA", "the text after ENDATA is not read.")

    def _fields(self, line: str) -> list[str]:
        line = next((line[:at] for at in (14, 39) if line[at : at + 1] == "$"), line)
        if any(line[gap].strip() for gap in _FIXED_GAPS):
            raise self._error("the fields are not in the columns of fixed MPS, and a name has a space. Remove it.")
        return [line[at].strip() for at in _FIXED_FIELDS if line[at].strip()]

    def _data(self, section: str, fields: list[str], line: str) -> None:
        # A $ where a name could start, and none is known, opens a comment.
        if "$" in line and section not in _PREAMBLE:
            known = self._parsed.columns if section == "BOUNDS" else self._rows
            comments = [at for at, field in enumerate(fields) if at > 1 and field[0] == "$" and field not in known]
            fields = fields[: min(comments, default=None)]
        if section in ("OBJSENSE", "OBJSENS") and len(fields) == 1 and fields[0].upper()[:3] in ("MIN", "MAX"):
            self._parsed.maximise = fields[0].upper().startswith("MAX")
        elif section == "OBJNAME" and len(fields) == 1:
            self._parsed.objective_name = fields[0]
        elif section in ("ROWS", "LAZYCONS") and len(fields) == 2 and fields[0].upper() in ("N", "L", "G", "E"):
            self._row(fields[0].upper(), fields[1])
        elif section == "COLUMNS" and "'MARKER'" in fields:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._parsed.unsupported(self.line, f"the marker {quoted(fields[-1])} is")
            self._in_integers = fields[-1] == "'INTORG'"
        elif section == "COLUMNS" and len(fields) in (3, 5):
            self._column_entries(fields[0], fields[1:])
        elif section == "COLUMNS" and len(fields) in (2, 4) and self._column and line[:12].isspace():
            self._column_entries(self._column, fields)  # in fixed MPS, a blank name repeats the one above
        elif section in self._sides and 2 <= len(fields) <= 5:
            self._side_entries(section, fields)
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._bound(fields[0].upper(), fields[1:])
        else:
            place = f"the {section} section" if section else "an MPS model"
            raise self._error(f"{quoted(' '.join(fields))} is not a line of {place}. Correct it.")

    def _row(self, kind: str, name: str) -> None:
        parsed = self._parsed
        if name in self._rows:
            self._repeated_rows.setdefault(name, self.line)
        if kind == "N" and parsed.objective_name in ("", name) and name not in self._rows:
            self._rows[name], parsed.objective_name = _OBJECTIVE, name
        else:
            self._rows.setdefault(name, parsed.add_row(self.line, name))
            self._kinds.append(kind)

    def _new_entries(self, fields: list[str], known: dict[int, float], owner: str) -> list[tuple[int, float]]:
        """Solvers add up a repeated entry, or keep the first, or the last. So it must repeat the same value."""
        entries = []
        for name, text in zip(fields[::2], fields[1::2], strict=True):
            if name not in self._rows:
                raise self._error(f"the row {quoted(name)} is not in the ROWS section. Add it, or correct the name.")
            if name in self._repeated_rows:
                raise self._ambiguous_row(name)
            row, value = self._rows[name], self._number(text)
            if row not in known:
                known[row] = value
                entries.append((row, value))
            elif known[row] != value:
                raise self._error(f"{quoted(owner)} is given twice for the row {quoted(name)}. Keep one of the two.")
            else:
                message = f"{quoted(owner)} is repeated for the row {quoted(name)}. It counts once, though some solvers"
                self._parsed.warn(self.line, "repeated entry", f"{message} add the two. Remove one.")
        return entries

    def _ambiguous_row(self, name: str) -> InputError:
        message = (
            f"a second row is named {quoted(name)}, so line {self.line} could belong to either. Give each row, and the "
            "objective, a name of its own. Or write the model as an LP file, in which rows may share a name."
        )
        return self._parsed.error(self._repeated_rows[name], message)

    def _column_entries(self, name: str, fields: list[str]) -> None:
        parsed = self._parsed
        is_known, column = name in parsed.columns, parsed.column(name)
        if name != self._column:
            if is_known:
                self._note_column_in_parts(name)
            self._column, self._entries = name, self._by_column.setdefault(column, {}) if self._by_column else {}
        if self._in_integers:
            parsed.integer[column] = True
            self._marked.setdefault(column, self.line)
        for row, value in self._new_entries(fields, self._entries, name):
            parsed.add_term(self.line, None if row == _OBJECTIVE else row, column, value)

    def _note_column_in_parts(self, name: str) -> None:
        parsed = self._parsed
        message = f"{quoted(name)} comes again after another variable. It is read as one, though some solvers make two."
        parsed.warn(self.line, "column in parts", f"{message} Keep its lines together.")
        if not self._by_column:
            self._by_column = {at: {_OBJECTIVE: cost} if cost else {} for at, cost in enumerate(parsed.objective)}
            for row, column, value in zip(*parsed.terms, strict=True):
                self._by_column[int(column)][int(row)] = value

    def _number(self, text: str) -> float:
        if not _NUMBER.fullmatch(text):
            raise self._error(f"{quoted(text)} is not a number. Correct it.")
        digits = text.lstrip("+-")
        signs = text.removesuffix(digits)
        value = bound(float(digits.lower().replace("d", "e")))
        if signs.count("-") % 2:
            value = -value
        if len(signs) > 1:
            message = f"{quoted(text)} is read as {value:g}, but some solvers do not read two signs. Keep one sign."
            self._parsed.warn(self.line, "signs", message)
        return value

    def _one_set(self, section: str, name: str) -> None:
        if self._sets.setdefault(section, name) != name:
            raise self._error(f"this is a second set of {section}, and only one can apply. Remove one.")

    def _side_entries(self, section: str, fields: list[str]) -> None:
        if len(fields) % 2:
            self._one_set(section, fields.pop(0))
        for row, value in self._new_entries(fields, self._sides[section], section):
            if row == _OBJECTIVE:
                self._constant(section, value)
            elif section == "RHS" and math.isinf(value) and self._kinds[row] not in ("N", "L" if value > 0 else "G"):
                raise self._error("nothing can meet this infinite limit. Correct it.")

    def _constant(self, section: str, value: float) -> None:
        parsed = self._parsed
        if section != "RHS" or math.isinf(value):
            raise self._error("the objective cannot have a range or an infinite constant. Remove it.")
        # lp_solve negates a maximum's constant before it writes it.
        as_written = parsed.writer == "GLPK" or (parsed.writer == "lp_solve" and not parsed.maximise)
        parsed.constant = value if as_written else -value
        if value and not parsed.writer:
            message = f"the objective's constant is read as {-value:g}, but GLPK and lp_solve read it as {value:g}."
            parsed.warn(self.line, "constant", f"{message} If the file is theirs, change the sign.")

    def _bound(self, kind: str, fields: list[str]) -> None:
        parsed, valued = self._parsed, kind in _VALUED_BOUNDS
        if kind in ("SC", "SI"):
            raise parsed.unsupported(self.line, "a semi-continuous variable is")
        # A bound that needs no value may still have one, and the name of the set may be left out.
        idle_value = len(fields) == 2 and fields[1] not in parsed.columns and _NUMBER.fullmatch(fields[1])
        if len(fields) > 1 + valued and not idle_value:
            self._one_set("BOUNDS", fields.pop(0))
        if len(fields) < 1 + valued or not (valued or kind in _BARE_BOUNDS):
            raise self._error("this is not a bound: a type, a set, a variable and a value. Correct it.")
        name, value = fields[0], self._number(fields[1]) if valued else 0.0
        if name not in parsed.columns:
            message = f"{quoted(name)} is not in the COLUMNS section, so this bound has no effect. Check its spelling."
            parsed.warn(self.line, "unused variable", message)
        column = parsed.column(name)
        if kind == "BV":
            self._make_binary(name, column)
        else:
            self._set_bounds(name, column, kind, value)
        if kind in ("BV", "LI", "UI"):
            parsed.integer[column] = True
            self._bound_as_integer.add(column)

    def _set_bounds(self, name: str, column: int, kind: str, value: float) -> None:
        parsed = self._parsed
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf}.get(kind)
        upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf}.get(kind)
        if lower == math.inf or upper == -math.inf:
            raise self._error("nothing can meet this infinite bound. Correct it.")
        for limit, limits, lines in zip((lower, upper), (parsed.lower, parsed.upper), self._bounds, strict=True):
            if limit is None:
                continue
            if column in lines and limits[column] != limit:
                earlier = "the BV bound" if lines[column] == self._binary.get(column) else "that"
                message = f"this bound on {quoted(name)} replaces {earlier} of line {lines[column]}, but some solvers"
                parsed.warn(self.line, "repeated bound", f"{message} keep the first. Remove one.")
            limits[column] = limit
            lines[column] = self.line

    def _make_binary(self, name: str, column: int) -> None:
        """BV keeps the earlier bounds that are tighter. Gurobi and Xpress write a fixed binary as FX and then BV."""
        parsed = self._parsed
        lower_lines, upper_lines = self._bounds
        lower = parsed.lower[column]
        upper = parsed.upper[column] if column in upper_lines else 1.0
        if lower > 1 or upper < 0:
            raise self._error(
                f"BV makes {quoted(name)} binary, but its earlier bounds allow neither 0 nor 1. Remove one."
            )
        parsed.lower[column] = max(lower, 0.0)
        parsed.upper[column] = min(upper, 1.0)
        is_fixed = lower == parsed.upper[column] and column in upper_lines
        if upper > 1 or (lower != 0 and not is_fixed):
            message = (
                f"{quoted(name)} has BV after another bound. It is read as a whole number from "
                f"{parsed.lower[column]:g} to {parsed.upper[column]:g}, but some solvers keep only one of the bounds."
            )
            parsed.warn(self.line, "BV with bounds", f"{message} Use LI and UI bounds in their place.")
        elif (lower, upper) != (0, 1):
            parsed.note_unportable(
                self.line, f"some solvers refuse BV after another bound on {quoted(name)}. Keep one."
            )
        for lines in lower_lines, upper_lines, self._binary:
            lines[column] = self.line

    def _finish_rows(self) -> None:
        parsed = self._parsed
        for row, kind in enumerate(self._kinds):
            rhs = self._sides["RHS"].get(row, 0.0)
            width = self._sides["RANGES"].get(row, 0.0 if kind == "E" else math.inf)
            if kind != "N" and math.isfinite(rhs):
                far = rhs + {"L": -abs(width), "G": abs(width), "E": width}[kind]
                parsed.row_lower[row], parsed.row_upper[row] = sorted((rhs, far))

    def _finish_columns(self) -> None:
        parsed, (lower_lines, upper_lines) = self._parsed, self._bounds
        for name, column in parsed.columns.items():
            if parsed.upper[column] < 0 and column not in lower_lines:
                message = f"{quoted(name)} has a negative upper bound and no lower one, which solvers read differently."
                raise parsed.error(upper_lines[column], f"{message} Add an MI or LO bound.")
            uncapped = column in self._marked and column not in upper_lines and parsed.writer != "lp_solve"
            if uncapped and column in lower_lines and column not in self._bound_as_integer and not parsed.writer:
                message = f"the integer {quoted(name)} is read with no upper bound, but GLPK gives it one of 1."
                parsed.warn(lower_lines[column], "integer with no upper bound", f"{message} Add a PL or UP bound.")
            elif uncapped and column not in lower_lines:
                parsed.upper[column] = 1.0
                message = f"the integer {quoted(name)} has no bounds, so it is read as binary; lp_solve sets no limit."
                parsed.warn(self._marked[column], "integer with no bounds", f"{message} Add a BV or PL bound.")

    def _finish_objective(self, text: str) -> None:
        parsed = self._parsed
        if parsed.objective_name and self._rows.get(parsed.objective_name) != _OBJECTIVE:
            raise InputError(f"{parsed.source}: OBJNAME names {quoted(parsed.objective_name)}, no N row. Correct it.")
        if parsed.writer == "lp_solve" and "<meta origsense='MAX'>" in text[:1000] and not parsed.maximise:
            # lp_solve writes a maximum as the minimum of its negative.
            parsed.maximise, parsed.constant = True, -parsed.constant
            parsed.objective = [-cost for cost in parsed.objective]
        if parsed.writer == "GLPK" and not parsed.maximise and "OBJSENSE" not in text:
            message = "GLPK's MPS files do not say whether to maximise, so this one is minimised."
            parsed.warn(1, "direction", f"{message} To say which, add OBJSENSE MAX or OBJSENSE MIN below NAME.")
