"""Reads the BOUNDS section of an MPS file, and settles the default bounds on which solvers differ."""

import math

from fuzzygen.files.readers.mps_fields import MpsCursor, is_number
from fuzzygen.support.wording import quoted

_KINDS_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI")
_KINDS_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")
_INTEGER_KINDS = ("BV", "LI", "UI")
_SEMI_CONTINUOUS_KINDS = ("SC", "SI")


class MpsBounds:
    """Gives the columns their bounds, and remembers the line of each so that a conflict can name it."""

    def __init__(self, cursor: MpsCursor) -> None:
        self._cursor = cursor
        self._parsed = cursor.parsed
        # By column, the line that gave its lower bound, its upper bound, its BV bound, or put it between markers.
        self._lower_lines: dict[int, int] = {}
        self._upper_lines: dict[int, int] = {}
        self._binary_lines: dict[int, int] = {}
        self._marker_lines: dict[int, int] = {}
        self._integer_by_bound: set[int] = set()

    def mark_integer(self, column: int) -> None:
        """Make a column an integer, because it stands between the markers INTORG and INTEND."""
        self._parsed.integer[column] = True
        self._marker_lines.setdefault(column, self._cursor.line)

    def read(self, kind: str, fields: list[str]) -> None:
        """Read one bound. `fields` follow its kind: perhaps the name of a set, a column, and perhaps a value."""
        parsed = self._parsed
        if kind in _SEMI_CONTINUOUS_KINDS:
            raise parsed.unsupported(self._cursor.line, "a semi-continuous variable is")
        name, value = self._column_and_value(kind, fields)
        if name not in parsed.columns:
            message = f"{quoted(name)} is not in the COLUMNS section, so this bound has no effect. Check its spelling."
            self._cursor.warn("unused variable", message)
        column = parsed.column(name)
        if kind == "BV":
            self._make_binary(name, column)
        else:
            self._set_bounds(name, column, kind, value)
        if kind in _INTEGER_KINDS:
            parsed.integer[column] = True
            self._integer_by_bound.add(column)

    def finish(self) -> None:
        """Settle the bounds that the file left to a default."""
        parsed = self._parsed
        for name, column in parsed.columns.items():
            if parsed.upper[column] < 0 and column not in self._lower_lines:
                message = f"{quoted(name)} has a negative upper bound and no lower one, which solvers read differently."
                raise parsed.error(self._upper_lines[column], f"{message} Add an MI or LO bound.")
            if column in self._marker_lines and column not in self._upper_lines and parsed.writer != "lp_solve":
                self._settle_integer_without_upper_bound(name, column)

    def _column_and_value(self, kind: str, fields: list[str]) -> tuple[str, float]:
        """Return the name of the bound's column, and its value, which is 0 for a kind that needs none."""
        needs_value = kind in _KINDS_WITH_VALUE
        needed = 2 if needs_value else 1
        # The name of the set may be left out, and a bound that needs no value may still have one.
        ends_with_value = len(fields) == 2 and fields[1] not in self._parsed.columns and is_number(fields[1])
        if len(fields) > needed and not ends_with_value:
            set_name, *fields = fields
            self._cursor.check_only_set("BOUNDS", set_name)
        if len(fields) < needed or not (needs_value or kind in _KINDS_WITHOUT_VALUE):
            raise self._cursor.error("this is not a bound: a type, a set, a variable and a value. Correct it.")
        value = self._cursor.number(fields[1]) if needs_value else 0.0
        return fields[0], value

    def _set_bounds(self, name: str, column: int, kind: str, value: float) -> None:
        lower = {"LO": value, "LI": value, "FX": value, "FR": -math.inf, "MI": -math.inf}.get(kind)
        upper = {"UP": value, "UI": value, "FX": value, "FR": math.inf, "PL": math.inf}.get(kind)
        if lower == math.inf or upper == -math.inf:
            raise self._cursor.error("nothing can meet this infinite bound. Correct it.")
        if lower is not None:
            self._set_side(name, column, lower, self._parsed.lower, self._lower_lines)
        if upper is not None:
            self._set_side(name, column, upper, self._parsed.upper, self._upper_lines)

    def _set_side(self, name: str, column: int, value: float, bounds: list[float], lines: dict[int, int]) -> None:
        """Set a column's entry in the lower or upper `bounds`, and warn if that replaces another value."""
        if column in lines and bounds[column] != value:
            earlier = "the BV bound" if lines[column] == self._binary_lines.get(column) else "that"
            message = f"this bound on {quoted(name)} replaces {earlier} of line {lines[column]}, but some solvers"
            self._cursor.warn("repeated bound", f"{message} keep the first. Remove one.")
        bounds[column] = value
        lines[column] = self._cursor.line

    def _make_binary(self, name: str, column: int) -> None:
        """Apply BV, but keep any tighter earlier bound. Gurobi and Xpress write a fixed binary as FX and then BV."""
        parsed = self._parsed
        line = self._cursor.line
        has_upper = column in self._upper_lines
        earlier_lower = parsed.lower[column]
        earlier_upper = parsed.upper[column] if has_upper else 1.0
        if earlier_lower > 1 or earlier_upper < 0:
            message = f"BV makes {quoted(name)} binary, but its earlier bounds allow neither 0 nor 1. Remove one."
            raise self._cursor.error(message)
        parsed.lower[column] = max(earlier_lower, 0.0)
        parsed.upper[column] = min(earlier_upper, 1.0)

        was_fixed = has_upper and earlier_lower == parsed.upper[column]
        if earlier_upper > 1 or (earlier_lower != 0 and not was_fixed):
            message = (
                f"{quoted(name)} has BV after another bound. It is read as a whole number from "
                f"{parsed.lower[column]:g} to {parsed.upper[column]:g}, but some solvers keep only one of the bounds."
            )
            self._cursor.warn("BV with bounds", f"{message} Use LI and UI bounds in their place.")
        elif earlier_lower != 0 or earlier_upper != 1:
            parsed.note_unportable(line, f"some solvers refuse BV after another bound on {quoted(name)}. Keep one.")
        for lines in self._lower_lines, self._upper_lines, self._binary_lines:
            lines[column] = line

    def _settle_integer_without_upper_bound(self, name: str, column: int) -> None:
        """Make an integer between markers binary if it has no bound at all, and otherwise leave it unlimited."""
        parsed = self._parsed
        if column not in self._lower_lines:
            parsed.upper[column] = 1.0
            message = f"the integer {quoted(name)} has no bounds, so it is read as binary; lp_solve sets no limit."
            parsed.warn(self._marker_lines[column], "integer with no bounds", f"{message} Add a BV or PL bound.")
        elif column not in self._integer_by_bound and not parsed.writer:
            message = f"the integer {quoted(name)} is read with no upper bound, but GLPK gives it one of 1."
            parsed.warn(self._lower_lines[column], "integer with no upper bound", f"{message} Add a PL or UP bound.")
