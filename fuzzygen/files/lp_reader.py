"""Reads CPLEX LP text. Solvers' own readers drop or guess at what they do not know; this one refuses it by line."""

import math
import re
from typing import NamedTuple

from fuzzygen.errors import InputError
from fuzzygen.files.parsed import Parsed, bound
from fuzzygen.words import quoted

_SECTION = re.compile(
    r"""\s*(?:(?P<minimise>minimi[sz]e|minimum|min)|(?P<maximise>maximi[sz]e|maximum|max)
    |(?P<rows>subject\s+to|such\s+that|s\.t\.|st\.?)|(?P<bounds>bounds?)|(?P<binary>binary|binaries|bin)
    |(?P<unsupported>semi-continuous|semis?|sos[12]?|general\s+constraints|gencons
    |lazy\s+constraints|user\s+cuts|pwlobj|pwl)
    |(?P<general>generals?|gen|integers?)|(?P<end>end))(?=\s|$)(?!\s*(?::|[<>=]|free\s*$))""",
    re.IGNORECASE | re.VERBOSE,
)
_TOKEN = re.compile(
    r"""(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<nonlinear>->|<->|[\[*^])|(?P<sense>[<>]=?|=[<>=]?)
    |(?P<sign>[-+])|(?P<colon>:)|(?P<name>[^\s:<>=+\-*^\[\]]+(?:\[[^\s\[\]]*\][^\s:<>=+\-*^\[\]]*)*)|(?P<other>\S)""",
    re.VERBOSE | re.ASCII,
)
_INFINITY = ("inf", "infinity")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read_lp(source: str, text: str) -> Parsed:
    parsed = Parsed(source)
    sections = _sections(parsed, text)
    if not sections or sections[0][0] not in ("minimise", "maximise"):
        raise InputError(f"{source} is not an LP model: it does not begin with Minimize or Maximize.")
    if sections[-1][0] != "end":
        raise InputError(f"{source} has no End line, so it may be cut short. If it is whole, add one.")
    parsed.maximise = sections[0][0] == "maximise"
    for position, (section, line, tokens) in enumerate(sections):
        reader = _Reader(parsed, tokens, line)
        if section in ("minimise", "maximise") and position == 0:
            reader.objective()
        elif section == "rows":
            reader.rows()
        elif section == "bounds":
            reader.bounds()
        elif section in ("binary", "general"):
            reader.integers(binary=section == "binary")
        elif section != "end" or tokens or position < len(sections) - 1:
            raise parsed.error(line, "there is a second objective, or text after End. Remove it.")
    # GLPK, whose own reader takes no constant, writes it as a comment.
    if glpk_constant := re.search(r"^\\\* constant term = ([-+]?\d+\.?\d*(?:e[-+]\d\d?)?) \*\\$", text, re.MULTILINE):
        parsed.constant += float(glpk_constant[1])
    return parsed


def _sections(parsed: Parsed, text: str) -> list[tuple[str, int, list[_Token]]]:
    sections: list[tuple[str, int, list[_Token]]] = []
    parsed.header, in_comment = text[:1000], False
    for number, line in enumerate(text.split("\n"), 1):
        if in_comment and "*\\" not in line:
            continue
        line = re.sub(r"\\\*.*?\*\\", " ", line.partition("*\\")[2] if in_comment else line) if "\\" in line else line
        line, _, comment = line.partition("\\")
        in_comment = comment.startswith("*") and "*\\" in text
        # An indented word in a list of integers is a variable, even if it is called bin or end.
        listing = bool(sections) and sections[-1][0] in ("binary", "general") and line[:1].isspace()
        opening = _SECTION.match(line)
        if opening and not (
            listing and any(opening[0].strip() == token.text for _, _, ts in sections[:2] for token in ts)
        ):
            sections.append((str(opening.lastgroup), number, []))
            line = line[opening.end() :]
        tokens = [_Token(str(found.lastgroup), found[0], number) for found in _TOKEN.finditer(line)]
        if tokens and not sections:
            return []
        if tokens and sections[-1][0] == "unsupported":
            heading = text.split("\n")[sections[-1][1] - 1].split()[0]
            raise parsed.unsupported(sections[-1][1], f"the {heading} section is")
        if tokens:
            sections[-1][2].extend(tokens)
    return [section for section in sections if section[0] != "unsupported"]


class _Reader:
    def __init__(self, parsed: Parsed, tokens: list[_Token], line: int) -> None:
        end = _Token("end", "the end of the section", tokens[-1].line if tokens else line)
        self._parsed, self._tokens, self._at = parsed, [*tokens, end, end, end], 0

    def _next(self, ahead: int = 0) -> _Token:
        return self._tokens[self._at + ahead]

    def _take(self, kind: str, expected: str) -> str:
        token = self._next()
        if token.kind == "nonlinear":
            raise self._parsed.unsupported(
                token.line, "an indicator is" if ">" in token.text else "a quadratic term, or *, is"
            )
        if token.kind != kind:
            found = token.text if token.kind == "end" else quoted(token.text)
            raise self._parsed.error(token.line, f"expected {expected}, but found {found}. Correct the line.")
        self._at += 1
        return token.text

    def _label(self) -> str | None:
        # A row may be named by digits, or by digits and then letters, which read as two tokens.
        for length in (1, 2):
            parts = self._tokens[self._at : self._at + length]
            joined = length == 1 or (parts[0].kind == "number" and parts[0].line == parts[1].line)
            if self._next(length).kind == "colon" and joined and all(part.kind in ("name", "number") for part in parts):
                self._at += length + 1
                return "".join(part.text for part in parts)
        return None

    def _sign(self) -> float:
        sign = 1.0
        while self._next().kind == "sign":
            sign *= -1 if self._take("sign", "") == "-" else 1
        return sign

    def _value(self) -> float:
        sign = self._sign()
        if self._next().text.lower() in _INFINITY:
            self._at += 1
            return sign * math.inf
        return bound(sign * float(self._take("number", "a number")))

    def _starts_with_limit(self) -> bool:
        ahead = int(self._next().kind == "sign")
        is_value = self._next(ahead).kind == "number" or self._next(ahead).text.lower() in _INFINITY
        return is_value and self._next(ahead + 1).kind == "sense"

    def _expression(self, row: int | None) -> float:
        """Reads terms into the row, and returns the sum of the constants among them."""
        constant, first = 0.0, True
        while self._next().kind == "sign" or (first and self._next().kind not in ("sense", "end")):
            line, value, first = self._next().line, self._sign(), False
            if self._next().kind == "number":
                value *= float(self._take("number", ""))
                if self._next().kind != "name":
                    constant += value
                    continue
            self._parsed.add_term(line, row, self._parsed.column(self._take("name", "a variable")), value)
        if not math.isfinite(bound(constant)):
            raise self._parsed.error(self._next().line, "a constant is too large for a solver. Use other units.")
        return constant

    def _limit(self, limits: list[float], sense: str, value: float, *, on_left: bool = False) -> None:
        if (">" in sense) == on_left or sense in ("=", "=="):
            limits[1] = value
        if ("<" in sense) == on_left or sense in ("=", "=="):
            limits[0] = value
        if limits[0] == math.inf or limits[1] == -math.inf:
            raise self._parsed.error(self._next(-1).line, "nothing can meet this infinite limit. Correct it.")

    def objective(self) -> None:
        self._label()
        self._parsed.constant = self._expression(None)
        self._take("end", "+, - or Subject To")

    def rows(self) -> None:
        parsed = self._parsed
        while self._next().kind != "end":
            line, limits = self._next().line, [-math.inf, math.inf]
            row = parsed.add_row(line, self._label() or f"R{len(parsed.rows) + 1}", *limits)
            if limited := self._starts_with_limit():
                value = self._value()
                self._limit(limits, self._take("sense", ""), value, on_left=True)
            constant = self._expression(row)
            if not limited or self._next().kind == "sense":
                self._limit(limits, self._take("sense", "+, -, <=, >= or ="), self._value())
            if (
                self._next().line == self._next(-1).line
                and self._next().kind != "end"
                and self._next(1).kind != "colon"
            ):
                self._take("end", "the row to end after its right-hand side")
            parsed.row_lower[row], parsed.row_upper[row] = (limit - constant for limit in limits)

    def bounds(self) -> None:
        parsed = self._parsed
        while self._next().kind != "end":
            left = (self._value(), self._take("sense", "")) if self._starts_with_limit() else None
            column = parsed.column(self._take("name", "a variable"))
            limits = [parsed.lower[column], parsed.upper[column]]
            if left:
                self._limit(limits, left[1], left[0], on_left=True)
            if not left and self._next().text.lower() == "free":
                self._at, limits = self._at + 1, [-math.inf, math.inf]
            elif not left or self._next().kind == "sense":
                self._limit(limits, self._take("sense", "<=, >=, = or free"), self._value())
            parsed.lower[column], parsed.upper[column] = limits

    def integers(self, *, binary: bool) -> None:
        parsed = self._parsed
        while self._next().kind != "end":
            column = parsed.column(self._take("name", "a variable"))
            parsed.integer[column] = True
            if binary:
                parsed.lower[column], parsed.upper[column] = max(parsed.lower[column], 0), min(parsed.upper[column], 1)
