"""Reads CPLEX LP text. Solvers' own readers drop or guess at what they do not know; this one says so by line."""

import math
import re
from collections import Counter, deque
from itertools import chain, repeat

from fuzzygen.files.lp_tokens import LISTS, Token, Tokenizer, with_single_signs
from fuzzygen.files.parsed import Parsed, bound
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted

_INFINITY = ("inf", "infinity")
_LOOKAHEAD = 3
# GLPK, whose own reader takes no constant, writes it as a comment.
_GLPK_CONSTANT = re.compile(r"^\\\* constant term = ([-+]?\d+\.?\d*(?:e[-+]\d+)?) \*\\$", re.MULTILINE)
_LP_SOLVE_OBJECTIVE = re.compile(r"(^|\*/)[^\S\n]*(max|min)\w*\s*:[^;]*;", re.IGNORECASE | re.MULTILINE)
_LP_SOLVE_REACH = 5000  # characters from the first token
# These write two variables of one name as they are, and do not otherwise repeat a variable in a row.
_KEEP_REPEATED_NAMES = ("Gurobi", "SCIP")


def read_lp(parsed: Parsed, text: str) -> None:
    reader = _Reader(parsed, text)
    if reader.next().section not in ("minimise", "maximise"):
        from_first_token = text.split("\n", max(reader.next().line - 1, 0))[-1]
        if _LP_SOLVE_OBJECTIVE.search(from_first_token[:_LP_SOLVE_REACH]):
            raise InputError(
                f"{parsed.source} is in lp_solve's own format, not CPLEX LP. Convert it with lp_solve's -wfmps option."
            )
        raise InputError(f"{parsed.source} is not an LP model: it does not begin with Minimize or Maximize.")
    reader.read()
    if constant := _GLPK_CONSTANT.search(text):
        parsed.constant += float(constant[1])


class _Reader:
    def __init__(self, parsed: Parsed, text: str) -> None:
        self._parsed = parsed
        tokens = with_single_signs(Tokenizer(parsed, text))
        self._stream = chain(tokens, repeat(Token("heading", "the end of the file", 0)))
        self._ahead = deque(next(self._stream) for _ in range(_LOOKAHEAD))
        self._line = 1  # of the token last taken
        self._listed: dict[int, tuple[str, Token]] = {}  # the binaries and integers, each with its section
        self._given_lower: set[int] = set()
        self._given_upper: set[int] = set()

    def read(self) -> None:
        parsed = self._parsed
        parsed.maximise = self._advance().section == "maximise"
        parsed.objective_name = self._label()
        parsed.constant = self._expression(None)
        if not self._at_heading():
            self._take("heading", "+, - or Subject To")
        while (heading := self._advance()).section != "end":
            if not heading.section:
                raise InputError(f"{parsed.source} has no End line, so it may be cut short. If it is whole, add one.")
            if heading.section in ("minimise", "maximise"):
                raise parsed.error(heading.line, "there is a second objective. Remove it.")
            if heading.section == "unsupported" and not self._at_heading():
                raise parsed.unsupported(heading.line, f"the {heading.text} section is")
            if heading.section == "rows":
                self._rows()
            while not self._at_heading():
                self._integer(heading.section) if heading.section in LISTS else self._bound()
        parsed.name_rows()
        if parsed.writer == "OR-Tools":
            # It writes every lower bound that is finite, even 0.
            for column in self._given_upper - self._given_lower:
                parsed.lower[column] = -math.inf
        self._settle_integers()
        if parsed.writer == "Gurobi":
            self._warn_of_joined_names()

    def next(self, ahead: int = 0) -> Token:
        return self._ahead[ahead]

    def _at_heading(self) -> bool:
        return self.next().kind == "heading"

    def _advance(self) -> Token:
        self._ahead.append(next(self._stream))
        token = self._ahead.popleft()
        self._line = token.line or self._line
        return token

    def _take(self, kind: str, expected: str) -> str:
        token = self.next()
        if token.kind in ("nonlinear", "times"):
            raise self._parsed.unsupported(
                token.line, "an indicator is" if ">" in token.text else "a quadratic term, or *, is"
            )
        if token.kind != kind:
            line, found = (self._line, "the end of the section") if self._at_heading() else (token.line, "")
            message = f"expected {expected}, but found {found or quoted(token.text)}. Correct the line."
            raise self._parsed.error(line, message)
        return self._advance().text

    def _label(self) -> str:
        # A row may be named by digits, or by digits and then letters, which read as two tokens.
        first, second, third = self._ahead
        length = (
            2
            if (first.kind, second.kind, third.kind) in (("number", "name", "colon"), ("number", "number", "colon"))
            else 1
        )
        if self.next(length).kind != "colon" or first.kind not in ("name", "number"):
            return ""
        return "".join([self._advance().text for _ in range(length + 1)][:-1])

    def _sign(self) -> float:
        if self.next().kind != "sign":
            return 1.0
        return -1.0 if self._advance().text == "-" else 1.0

    def _value(self) -> float:
        sign = self._sign()
        if self.next().text.lower() in _INFINITY:
            self._advance()
            return sign * math.inf
        return bound(sign * float(self._take("number", "a number")))

    def _starts_with_limit(self) -> bool:
        if self.next().kind == "name" and self.next().text in self._parsed.columns and self.next(2).kind != "name":
            return False  # a variable may be called inf
        ahead = int(self.next().kind == "sign")
        is_value = self.next(ahead).kind == "number" or self.next(ahead).text.lower() in _INFINITY
        return is_value and self.next(ahead + 1).kind == "sense"

    def _expression(self, row: int | None) -> float:
        """Reads terms into the row, and returns the sum of the constants among them."""
        constant, first = 0.0, True
        names: list[str] = []
        while self.next().kind == "sign" or (first and self.next().kind not in ("sense", "heading")):
            line, value, first = self.next().line, self._sign(), False
            if self.next().kind == "number":
                value *= float(self._advance().text)
                if (self.next().kind, self.next(1).kind) == ("times", "name"):
                    self._advance()
                if self.next().kind != "name":
                    constant += value
                    continue
            names.append(self._take("name", "a variable"))
            self._parsed.add_term(line, row, self._parsed.column(names[-1]), value)
        if self._parsed.writer in _KEEP_REPEATED_NAMES and len(set(names)) < len(names):
            self._warn_of_repeated_variable(names)
        if not math.isfinite(bound(constant)):
            raise self._parsed.error(self._line, "a constant is too large for a solver. Use other units.")
        return constant

    def _warn_of_repeated_variable(self, names: list[str]) -> None:
        name, _ = Counter(names).most_common(1)[0]
        message = (
            f"{quoted(name)} comes more than once in this sum, and is read as one variable. If the model in "
            f"{self._parsed.writer} has several of that name, give each its own name and write the file again."
        )
        self._parsed.warn(self._line, "repeated variable", message)

    def _limit(self, limits: list[float], sense: str, value: float, *, on_left: bool = False) -> None:
        """`limits` holds a lower and an upper limit, each nan until it is given."""
        for side, sets in enumerate([("<" in sense) == on_left, (">" in sense) == on_left]):
            if sets or sense in ("=", "=="):
                if not math.isnan(limits[side]):
                    raise self._parsed.error(self._line, "both limits are on the same side. Correct the signs.")
                limits[side] = value
        if limits[0] == math.inf or limits[1] == -math.inf:
            raise self._parsed.error(self._line, "nothing can meet this infinite limit. Correct it.")

    def _rows(self) -> None:
        parsed, first_term = self._parsed, len(self._parsed.terms[0])
        while not self._at_heading():
            limits, earlier_first, first_term = [math.nan, math.nan], first_term, len(parsed.terms[0])
            row = parsed.add_row(self.next().line, self._label())
            if limited := self._starts_with_limit():
                value = self._value()
                self._limit(limits, self._take("sense", ""), value, on_left=True)
            constant = self._expression(row)
            if not limited or self.next().kind == "sense":
                self._limit(limits, self._take("sense", "+, -, <=, >= or ="), self._value())
            if self.next().line == self._line and not self._at_heading() and self.next(1).kind != "colon":
                self._take("heading", "the row to end after its right-hand side")
            for side, limit in zip((parsed.row_lower, parsed.row_upper), limits, strict=True):
                if not math.isnan(limit):
                    side[row] = limit - constant
            if parsed.writer == "Xpress" and self._joined_to_row_above(earlier_first, first_term):
                first_term = earlier_first

    def _joined_to_row_above(self, earlier_first: int, first: int) -> bool:
        """Xpress writes a range as its upper side, and then its lower side with no name."""
        parsed = self._parsed
        is_range = len(parsed.rows) > 1 and (parsed.row_lower[-2], parsed.row_upper[-1]) == (-math.inf, math.inf)
        if parsed.rows[-1] or not is_range or any(t[earlier_first:first] != t[first:] for t in parsed.terms[1:]):
            return False
        del parsed.rows[-1], parsed.row_lower[-2], parsed.row_upper[-1]
        for entries in parsed.terms:
            del entries[first:]
        return True

    def _bound(self) -> None:
        parsed, limits = self._parsed, [math.nan, math.nan]
        if limited := self._starts_with_limit():
            value = self._value()
            self._limit(limits, self._take("sense", ""), value, on_left=True)
        name = self._take("name", "a variable")
        column = parsed.column(name)
        if not limited and self.next().text.lower() == "free":
            self._advance()
            limits[0] = -math.inf
            # CBC writes "x <= 5" and then "x Free" for a variable with only an upper bound.
            if parsed.upper[column] < math.inf and parsed.writer != "CBC":
                message = f"{quoted(name)} keeps its upper bound, but some solvers let free remove it."
                parsed.warn(self._line, "free", f"{message} Give both bounds on one line.")
        elif not limited or self.next().kind == "sense":
            self._limit(limits, self._take("sense", "<=, >=, = or free"), self._value())
        if not math.isnan(limits[0]):
            parsed.lower[column] = limits[0]
            self._given_lower.add(column)
        if not math.isnan(limits[1]):
            parsed.upper[column] = limits[1]
            self._given_upper.add(column)

    def _integer(self, section: str) -> None:
        token = self.next()
        column = self._parsed.column(self._take("name", "a variable"))
        self._parsed.integer[column] = True
        if section == "binary" or (section == "integer" and column not in self._listed):
            self._listed[column] = section, token

    def _settle_integers(self) -> None:
        """Last, since the Bounds section may come before or after the lists."""
        parsed = self._parsed
        for column, (section, token) in self._listed.items():
            lower, upper, name = parsed.lower[column], parsed.upper[column], quoted(token.text)
            if section == "binary":
                if lower < 0 or 1 < upper < math.inf:
                    message = f"{name} is read as binary, but some solvers let its wider bounds stand. Remove one."
                    parsed.warn(token.line, "binary with bounds", message)
                parsed.lower[column], parsed.upper[column] = max(lower, 0), min(upper, 1)
            elif column not in self._given_upper and parsed.writer == "Xpress":
                parsed.upper[column] = 1.0
            elif column not in self._given_upper and parsed.writer != "CBC":
                message = f"{name} is read as any whole number, but under this heading CPLEX and Xpress make it binary."
                parsed.warn(token.line, "Integers", f"{message} List it under General or Binary.")

    def _warn_of_joined_names(self) -> None:
        """In a file that was edited by hand, x-y is more likely a difference."""
        parsed = self._parsed
        for name in parsed.columns:
            parts = re.split(r"[-+*]", name)
            if len(parts) > 1 and all(part.lstrip("0123456789.") in parsed.columns for part in parts):
                message = f"{quoted(name)} is one variable, as Gurobi reads it. If it is a sum, put spaces in it."
                parsed.doubts.add(parsed.source, "hyphen", f"{parsed.source}: {message}")
