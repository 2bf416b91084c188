"""Reads MPS text, free or fixed. Where solvers differ on its meaning, the choice made here is in docs/general.md."""

import math
import re
from collections.abc import Callable

from fuzzygen.errors import InputError
from fuzzygen.files.parsed import Parsed, bound
from fuzzygen.words import quoted

_SECTIONS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_UNSUPPORTED = re.compile(
    r"QUADOBJ|QMATRIX|QSECTION|QCMATRIX|CSECTION|SOS|SETS|INDICATORS|GENCONS|PWLOBJ|LAZYCONS|USERCUTS"
)
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([ed][-+]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)


def read_mps(source: str, text: str) -> Parsed:
    try:
        return _Reader(source, str.split).read(text)
    except InputError as error:
        # Only the fixed format lets a name hold a space.
        fixed = all(line[:1] != " " or not (line[3:4] + line[12:14] + line[22:24]).strip() for line in text.split("\n"))
        if not fixed:
            raise
        try:
            return _Reader(source, lambda line: [line[at].strip() for at in _FIXED_FIELDS if line[at].strip()]).read(
                text
            )
        except InputError:
            raise error from None


class _Reader:
    def __init__(self, source: str, split: Callable[[str], list[str]]) -> None:
        self._parsed, self._split, self._line = Parsed(source), split, 0
        self._rows: dict[str, int | None] = {}  # None is the objective
        self._kinds: dict[int, str] = {}
        self._objective_name: str | None = None
        self._in_integers = False
        self._bounded: set[int] = set()
        self._given_lower: set[int] = set()
        self._sets: dict[str, str] = {}
        self._rhs: dict[int, float] = {}
        self._ranges: dict[int, float] = {}

    def read(self, text: str) -> Parsed:
        parsed, section = self._parsed, ""
        parsed.header = text[:1000]
        parsed.maximise = text.startswith("*SENSE:Maximize")  # PuLP's way to say it
        for self._line, line in enumerate(text.split("\n"), 1):
            words = line.split()
            if not words or line.startswith("*"):
                continue
            keyword = words[0].upper()
            if not line[0].isspace() and _UNSUPPORTED.fullmatch(keyword):
                raise parsed.unsupported(self._line, f"the {keyword} section is")
            if section == "ENDATA":
                raise self._error("there is text after ENDATA. Remove it.")
            heads = keyword in _SECTIONS and (len(words) == 1 or section in ("", "NAME", "OBJSENSE", "OBJNAME"))
            if heads and not line[0].isspace():
                section, words = keyword, words[1:]
                if words and section != "NAME":
                    self._data(section, words)
            else:
                self._data(section, self._split(line) if section not in ("OBJSENSE", "OBJSENS") else words)
        if section != "ENDATA":
            raise InputError(f"{parsed.source} has no ENDATA line, so it is cut short or not an MPS model.")
        return self._finished()

    def _error(self, message: str) -> InputError:
        return self._parsed.error(self._line, message)

    def _data(self, section: str, fields: list[str]) -> None:
        if section in ("OBJSENSE", "OBJSENS") and len(fields) == 1 and fields[0].upper()[:3] in ("MIN", "MAX"):
            self._parsed.maximise = fields[0].upper().startswith("MAX")
        elif section == "OBJNAME" and len(fields) == 1:
            self._objective_name = fields[0]
        elif section == "ROWS" and len(fields) == 2 and fields[0].upper() in ("N", "L", "G", "E"):
            self._row(fields[0].upper(), fields[1])
        elif section == "COLUMNS" and "'MARKER'" in fields:
            if fields[-1] not in ("'INTORG'", "'INTEND'"):
                raise self._parsed.unsupported(self._line, f"the marker {quoted(fields[-1])} is")
            self._in_integers = fields[-1] == "'INTORG'"
        elif section == "COLUMNS" and len(fields) in (3, 5):
            column = self._parsed.column(fields[0])
            self._parsed.integer[column] |= self._in_integers
            for row, value in self._entries(fields[1:]):
                self._parsed.add_term(self._line, row, column, value)
        elif section in ("RHS", "RANGES") and 2 <= len(fields) <= 5:
            self._sides(section, fields)
        elif section == "BOUNDS" and 2 <= len(fields) <= 4:
            self._bound(fields[0].upper(), fields[1:])
        else:
            place = f"the {section} section" if section else "an MPS model"
            raise self._error(f"{quoted(' '.join(fields))} is not a line of {place}. Correct it.")

    def _row(self, kind: str, name: str) -> None:
        if name in self._rows:
            raise self._error(f"a second row is named {quoted(name)}. Rename one.")
        if kind == "N" and None not in self._rows.values() and self._objective_name in (None, name):
            self._rows[name] = None
        else:
            row = self._rows[name] = self._parsed.add_row(self._line, name, -math.inf, math.inf)
            self._kinds[row] = kind

    def _entries(self, fields: list[str]) -> list[tuple[int | None, float]]:
        for name in fields[::2]:
            if name not in self._rows:
                raise self._error(f"the row {quoted(name)} is not in the ROWS section. Add it, or correct the name.")
        return [(self._rows[name], self._number(value)) for name, value in zip(fields[::2], fields[1::2], strict=True)]

    def _number(self, text: str) -> float:
        if not _NUMBER.fullmatch(text):
            raise self._error(f"{quoted(text)} is not a number. Correct it.")
        return bound(float(text.lower().replace("d", "e")))

    def _one_set(self, section: str, name: str) -> None:
        if self._sets.setdefault(section, name) != name:
            raise self._error(f"this is a second set of {section}, and only one can apply. Remove one.")

    def _sides(self, section: str, fields: list[str]) -> None:
        if len(fields) % 2:
            self._one_set(section, fields.pop(0))
        for row, value in self._entries(fields):
            if row is not None:
                (self._rhs if section == "RHS" else self._ranges)[row] = value
            elif section == "RHS" and math.isfinite(value):
                self._parsed.constant = -value
            else:
                raise self._error("the objective cannot have a range or an infinite constant. Remove it.")

    def _bound(self, kind: str, fields: list[str]) -> None:
        parsed, valued = self._parsed, kind in ("UP", "LO", "FX", "LI", "UI")
        if kind in ("SC", "SI"):
            raise parsed.unsupported(self._line, "a semi-continuous variable is")
        if len(fields) > 1 + valued:
            self._one_set("BOUNDS", fields.pop(0))
        if (
            fields[0] not in parsed.columns
            or len(fields) < 1 + valued
            or not (valued or kind in ("FR", "MI", "PL", "BV"))
        ):
            raise self._error("this is not a bound on a variable of the COLUMNS section. Correct it.")
        column, value = parsed.columns[fields[0]], self._number(fields[1]) if valued else 0.0
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf, "BV": 0.0}.get(kind)
        upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf, "BV": 1.0}.get(kind)
        if lower == math.inf or upper == -math.inf:
            raise self._error("nothing can meet this infinite bound. Correct it.")
        if lower is not None:
            parsed.lower[column] = lower
            self._given_lower.add(column)
        if upper is not None:
            parsed.upper[column] = upper
        parsed.integer[column] |= kind in ("BV", "LI", "UI")
        self._bounded.add(column)

    def _finished(self) -> Parsed:
        parsed = self._parsed
        for row, kind in self._kinds.items():
            rhs, width = self._rhs.get(row, 0.0), self._ranges.get(row, 0.0 if kind == "E" else math.inf)
            if kind != "N":
                far = rhs + {"L": -abs(width), "G": abs(width), "E": width}[kind]
                if math.isinf(rhs) and (kind, rhs > 0) not in (("L", True), ("G", False)):
                    raise InputError(
                        f"{parsed.source}: nothing can meet the infinite limit of {quoted(parsed.rows[row])}."
                    )
                parsed.row_lower[row], parsed.row_upper[row] = sorted((rhs, -rhs if math.isinf(rhs) else far))
        for name, column in parsed.columns.items():
            if parsed.integer[column] and column not in self._bounded:
                parsed.upper[column] = 1.0
            if parsed.upper[column] < 0 and column not in self._given_lower:
                raise InputError(
                    f"{parsed.source}: {quoted(name)} has a negative upper bound and no lower one, which solvers "
                    "read differently. Add an MI or LO bound."
                )
        if re.match(r"\* Problem:.*\n\* Class:", parsed.header):
            parsed.constant = -parsed.constant  # GLPK wrote it, and means the opposite of every other solver
        return parsed
