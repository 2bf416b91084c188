"""Reads CPLEX LP text, by recursive descent over the tokens of `lp_tokens.py`.

Solvers' own readers silently drop, or guess at, what they do not know. This one refuses such a line, or else warns and
says which reading it took. If the file names the program that wrote it, that program's habits decide the reading.
"""

import math
import re
from collections import Counter, deque
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

from fuzzygen.files.readers.lp_tokens import (
    INTEGER_SECTIONS,
    OBJECTIVE_SECTIONS,
    LpToken,
    LpTokenizer,
    with_single_signs,
)
from fuzzygen.files.readers.parsed import ParsedModel, with_solver_infinity
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted

_INFINITY = ("inf", "infinity")
_LOOKAHEAD = 3  # tokens, which is enough for a label such as "1st:", or a limit such as "- 5 <="
_END_OF_FILE = LpToken("heading", "the end of the file", 0)
# GLPK, whose own reader takes no constant, writes it as a comment.
_GLPK_CONSTANT = re.compile(r"^\\\* constant term = ([-+]?\d+\.?\d*(?:e[-+]\d+)?) \*\\$", re.MULTILINE)
_LP_SOLVE_OBJECTIVE = re.compile(r"(^|\*/)[^\S\n]*(max|min)\w*\s*:[^;]*;", re.IGNORECASE | re.MULTILINE)
_LP_SOLVE_REACH = 5000  # the characters from the first token in which that objective is sought
# These write two variables of one name as they are, and do not otherwise repeat a variable in a row.
_WRITERS_OF_REPEATED_NAMES = ("Gurobi", "SCIP")


def read_lp(parsed: ParsedModel, text: str) -> ParsedModel:
    """Fill an empty model from LP text, and return it."""
    reader = _LpReader(parsed, text)
    first_token = reader.peek()
    if first_token.section not in OBJECTIVE_SECTIONS:
        raise _not_cplex_lp(parsed.source, text, first_token.line)
    reader.read()
    if constant := _GLPK_CONSTANT.search(text):
        parsed.constant += float(constant[1])
    return parsed


def _not_cplex_lp(source: str, text: str, first_line: int) -> InputError:
    """Return the error for a text that does not open with an objective. `first_line` is that of its first token."""
    from_first_token = text.split("\n", max(first_line - 1, 0))[-1]
    if _LP_SOLVE_OBJECTIVE.search(from_first_token[:_LP_SOLVE_REACH]):
        return InputError(
            f"{source} is in lp_solve's own format, not CPLEX LP. Convert it with lp_solve's -wfmps option."
        )
    return InputError(f"{source} is not an LP model: it does not begin with Minimize or Maximize.")


@dataclass(slots=True)
class _GivenLimits:
    """The limits that one row or one bound states. Each is None until it is given."""

    lower: float | None = None
    upper: float | None = None


class _ListedInteger(NamedTuple):
    """A variable's entry under Binary or Integers."""

    section: str
    token: LpToken


class _LpReader:
    """Reads the sections of one LP text into a model."""

    def __init__(self, parsed: ParsedModel, text: str) -> None:
        self._parsed = parsed
        tokens = with_single_signs(LpTokenizer(parsed, text))
        self._tokens = chain(tokens, repeat(_END_OF_FILE))
        self._ahead = deque(next(self._tokens) for _ in range(_LOOKAHEAD))
        self._line = 1  # of the token last taken
        self._listed_integers: dict[int, _ListedInteger] = {}  # by column
        self._columns_with_lower: set[int] = set()
        self._columns_with_upper: set[int] = set()

    def read(self) -> None:
        """Read the whole text, which must open with the heading of the objective."""
        parsed = self._parsed
        self._read_objective()
        while (heading := self._advance()).section != "end":
            self._read_section(heading)
        parsed.name_rows()
        if parsed.writer == "OR-Tools":
            # It writes every lower bound that is finite, even 0.
            for column in self._columns_with_upper - self._columns_with_lower:
                parsed.lower[column] = -math.inf
        self._settle_integer_bounds()
        if parsed.writer == "Gurobi":
            self._warn_of_joined_names()

    # Tokens

    def peek(self, ahead: int = 0) -> LpToken:
        """Return the next token, or a later one, without taking it."""
        return self._ahead[ahead]

    def _at(self, kind: str) -> bool:
        """Return whether the next token is of this kind."""
        return self._ahead[0].kind == kind

    def _advance(self) -> LpToken:
        """Take the next token."""
        self._ahead.append(next(self._tokens))
        token = self._ahead.popleft()
        self._line = token.line or self._line
        return token

    def _take(self, kind: str, expected: str) -> str:
        """Take a token of this kind and return its text. `expected` describes it, for the error if it is missing."""
        if not self._at(kind):
            raise self._unexpected(expected)
        return self._advance().text

    def _unexpected(self, expected: str) -> InputError:
        """Return the error for a next token that is not what `expected` describes."""
        token = self.peek()
        if token.kind in ("nonlinear", "times"):
            feature = "an indicator is" if ">" in token.text else "a quadratic term, or *, is"
            return self._parsed.unsupported(token.line, feature)
        if token.kind == "heading":
            message = f"expected {expected}, but found the end of the section. Correct the line."
            return self._parsed.error(self._line, message)
        return self._parsed.error(token.line, f"expected {expected}, but found {quoted(token.text)}. Correct the line.")

    # Sections

    def _read_objective(self) -> None:
        parsed = self._parsed
        parsed.maximise = self._advance().section == "maximise"
        parsed.objective_name = self._read_label()
        parsed.constant = self._read_expression(row=None)
        if not self._at("heading"):
            raise self._unexpected("+, - or Subject To")

    def _read_section(self, heading: LpToken) -> None:
        """Read from just after a heading up to the next one."""
        parsed = self._parsed
        if not heading.section:
            raise InputError(f"{parsed.source} has no End line, so it may be cut short. If it is whole, add one.")
        if heading.section in OBJECTIVE_SECTIONS:
            raise parsed.error(heading.line, "there is a second objective. Remove it.")
        if heading.section == "unsupported" and not self._at("heading"):
            raise parsed.unsupported(heading.line, f"the {heading.text} section is")
        if heading.section == "rows":
            self._read_rows()
        while not self._at("heading"):
            if heading.section in INTEGER_SECTIONS:
                self._read_integer(heading.section)
            else:
                self._read_bound()

    def _read_rows(self) -> None:
        parsed = self._parsed
        start_above = len(parsed.terms.rows)  # the position of the first term of the row above
        while not self._at("heading"):
            start = len(parsed.terms.rows)
            self._read_row()
            if parsed.writer == "Xpress" and self._completes_range_above(start_above, start):
                self._merge_into_row_above(start)
            else:
                start_above = start

    def _read_row(self) -> None:
        parsed = self._parsed
        line = self.peek().line
        row = parsed.add_row(line, self._read_label())
        limits = _GivenLimits()
        has_left_limit = self._at_left_limit()
        if has_left_limit:
            self._read_left_limit(limits)
        constant = self._read_expression(row)
        if not has_left_limit or self._at("sense"):
            self._read_right_limit(limits, expected="+, -, <=, >= or =")
        # Only a heading, or another row with a label, may follow on the same line.
        if self.peek().line == self._line and not self._at("heading") and self.peek(1).kind != "colon":
            raise self._unexpected("the row to end after its right-hand side")
        if limits.lower is not None:
            parsed.row_lower[row] = limits.lower - constant
        if limits.upper is not None:
            parsed.row_upper[row] = limits.upper - constant

    def _completes_range_above(self, start_above: int, start: int) -> bool:
        """Return whether the last row is the second half of a range, given where the last two rows' terms start.

        Xpress writes a range as its upper side, and then its lower side with no name.
        """
        parsed = self._parsed
        if len(parsed.rows) < 2 or parsed.rows[-1]:
            return False
        if parsed.row_lower[-2] != -math.inf or parsed.row_upper[-1] != math.inf:
            return False
        _, columns, values = parsed.terms
        return columns[start_above:start] == columns[start:] and values[start_above:start] == values[start:]

    def _merge_into_row_above(self, start: int) -> None:
        """Remove the last row, whose terms begin at `start`, and give its lower limit to the row above."""
        parsed = self._parsed
        parsed.rows.pop()
        parsed.row_upper.pop()
        lower = parsed.row_lower.pop()
        parsed.row_lower[-1] = lower
        for entries in parsed.terms:
            del entries[start:]

    def _read_bound(self) -> None:
        parsed = self._parsed
        limits = _GivenLimits()
        has_left_limit = self._at_left_limit()
        if has_left_limit:
            self._read_left_limit(limits)
        name = self._take("name", "a variable")
        column = parsed.column(name)
        if not has_left_limit and self.peek().text.lower() == "free":
            self._advance()
            limits.lower = -math.inf
            # CBC writes "x <= 5" and then "x Free" for a variable with only an upper bound.
            if parsed.upper[column] < math.inf and parsed.writer != "CBC":
                message = f"{quoted(name)} keeps its upper bound, but some solvers let free remove it."
                parsed.warn(self._line, "free", f"{message} Give both bounds on one line.")
        elif not has_left_limit or self._at("sense"):
            self._read_right_limit(limits, expected="<=, >=, = or free")
        if limits.lower is not None:
            parsed.lower[column] = limits.lower
            self._columns_with_lower.add(column)
        if limits.upper is not None:
            parsed.upper[column] = limits.upper
            self._columns_with_upper.add(column)

    def _read_integer(self, section: str) -> None:
        token = self.peek()
        column = self._parsed.column(self._take("name", "a variable"))
        self._parsed.integer[column] = True
        if section == "binary" or (section == "integer" and column not in self._listed_integers):
            self._listed_integers[column] = _ListedInteger(section, token)

    # The parts of a row or a bound

    def _read_label(self) -> str:
        """Take the name and the colon that may open a row, and return the name, or "" if there is none."""
        first, second, third = self._ahead
        if first.kind in ("name", "number") and second.kind == "colon":
            name = self._advance().text
        elif first.kind == "number" and second.kind in ("name", "number") and third.kind == "colon":
            name = self._advance().text + self._advance().text  # a name such as 1st or 1.2.3 reads as two tokens
        else:
            return ""
        self._advance()
        return name

    def _read_expression(self, row: int | None) -> float:
        """Read terms into a row, or into the objective if `row` is None. Returns the sum of the constant terms."""
        parsed = self._parsed
        constant = 0.0
        names: list[str] = []
        has_term = not (self._at("sense") or self._at("heading"))  # only the first term may lack a sign
        while has_term:
            line = self.peek().line
            value = self._read_sign()
            is_constant = False
            if self._at("number"):
                value *= float(self._advance().text)
                if self._at("times") and self.peek(1).kind == "name":
                    self._advance()
                is_constant = not self._at("name")
            if is_constant:
                constant += value
            else:
                name = self._take("name", "a variable")
                names.append(name)
                parsed.add_term(line, row, parsed.column(name), value)
            has_term = self._at("sign")
        if parsed.writer in _WRITERS_OF_REPEATED_NAMES and len(set(names)) < len(names):
            self._warn_of_repeated_variable(names)
        if not math.isfinite(with_solver_infinity(constant)):
            raise parsed.error(self._line, "a constant is too large for a solver. Use other units.")
        return constant

    def _read_sign(self) -> float:
        """Take a sign if one is next, and return -1 for a minus and otherwise 1."""
        if not self._at("sign"):
            return 1.0
        return -1.0 if self._advance().text == "-" else 1.0

    def _read_value(self) -> float:
        """Take a number or an infinity, with its sign if it has one."""
        sign = self._read_sign()
        if self.peek().text.lower() in _INFINITY:
            self._advance()
            return sign * math.inf
        return with_solver_infinity(sign * float(self._take("number", "a number")))

    def _at_left_limit(self) -> bool:
        """Return whether a value and a sense come next, as in `0 <= x`."""
        if self._at("name") and self.peek().text in self._parsed.columns and self.peek(2).kind != "name":
            return False  # a variable may be called inf
        position = 1 if self._at("sign") else 0
        token = self.peek(position)
        is_value = token.kind == "number" or token.text.lower() in _INFINITY
        return is_value and self.peek(position + 1).kind == "sense"

    def _read_left_limit(self, limits: _GivenLimits) -> None:
        value = self._read_value()
        sense = self._advance().text
        self._set_limit(limits, value, is_lower=">" not in sense, is_upper="<" not in sense)

    def _read_right_limit(self, limits: _GivenLimits, expected: str) -> None:
        sense = self._take("sense", expected)
        value = self._read_value()
        self._set_limit(limits, value, is_lower="<" not in sense, is_upper=">" not in sense)

    def _set_limit(self, limits: _GivenLimits, value: float, *, is_lower: bool, is_upper: bool) -> None:
        """Record a value as the lower limit, as the upper limit, or for an equality as both."""
        if (is_lower and limits.lower is not None) or (is_upper and limits.upper is not None):
            raise self._parsed.error(self._line, "both limits are on the same side. Correct the signs.")
        if is_lower:
            limits.lower = value
        if is_upper:
            limits.upper = value
        if limits.lower == math.inf or limits.upper == -math.inf:
            raise self._parsed.error(self._line, "nothing can meet this infinite limit. Correct it.")

    # Points on which solvers differ

    def _settle_integer_bounds(self) -> None:
        """Bound the binaries and integers. This comes last, since Bounds may stand before or after their lists."""
        for column, listed in self._listed_integers.items():
            if listed.section == "binary":
                self._bound_as_binary(column, listed.token)
            elif column not in self._columns_with_upper:
                self._settle_integer_without_upper_bound(column, listed.token)

    def _bound_as_binary(self, column: int, token: LpToken) -> None:
        parsed = self._parsed
        lower = parsed.lower[column]
        upper = parsed.upper[column]
        if lower < 0 or 1 < upper < math.inf:
            message = f"{quoted(token.text)} is read as binary, but some solvers let its wider bounds stand."
            parsed.warn(token.line, "binary with bounds", f"{message} Remove one.")
        parsed.lower[column] = max(lower, 0)
        parsed.upper[column] = min(upper, 1)

    def _settle_integer_without_upper_bound(self, column: int, token: LpToken) -> None:
        parsed = self._parsed
        if parsed.writer == "Xpress":
            parsed.upper[column] = 1.0
        elif parsed.writer != "CBC":
            name = quoted(token.text)
            message = f"{name} is read as any whole number, but under this heading CPLEX and Xpress make it binary."
            parsed.warn(token.line, "Integers", f"{message} List it under General or Binary.")

    def _warn_of_repeated_variable(self, names: list[str]) -> None:
        name, _ = Counter(names).most_common(1)[0]
        message = (
            f"{quoted(name)} comes more than once in this sum, and is read as one variable. If the model in "
            f"{self._parsed.writer} has several of that name, give each its own name and write the file again."
        )
        self._parsed.warn(self._line, "repeated variable", message)

    def _warn_of_joined_names(self) -> None:
        """Warn of a name such as x-y. Gurobi allows it, but in a file edited by hand it is more likely a difference."""
        parsed = self._parsed
        for name in parsed.columns:
            parts = re.split(r"[-+*]", name)
            if len(parts) > 1 and all(part.lstrip("0123456789.") in parsed.columns for part in parts):
                message = f"{quoted(name)} is one variable, as Gurobi reads it. If it is a sum, put spaces in it."
                parsed.doubts.add(parsed.source, "hyphen", f"{parsed.source}: {message}")
