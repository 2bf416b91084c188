"""Splits LP text into tokens. The format reserves no word, so this is also where a heading is told from a variable."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fuzzygen.files.readers.lp_comments import UncommentedLines
from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.support.wording import quoted

OBJECTIVE_SECTIONS = ("minimise", "maximise")
INTEGER_SECTIONS = ("binary", "general", "integer")

# Each group is named after its section.
_HEADING = re.compile(
    r"""\s*(?:
        (?P<minimise>minimi[sz]e|minimum|min)
        |(?P<maximise>maximi[sz]e|maximum|max)
        |(?P<rows>subject\s*to|such\s*that|s\.t\.?|st\.?|lazy\s+constraints(?:\s+[123](?=\s*$))?)
        |(?P<bounds>bounds?)
        |(?P<unsupported>semi-continuous|semi\s+(?:continuous|integers?)|semis?|sos[12]?|general\s+constraints|gencons
            |user\s+cuts|pwlobj|pwl|partial\s+integers?|delayed\s+rows|model\s+cuts|scenario(?=\s))
        |(?P<binary>binary|binaries|bins?)
        |(?P<general>generals?|gens?)
        |(?P<integer>integers?|ints?)
        |(?P<end>end)
    )(?=[\s:]|$)""",
    re.IGNORECASE | re.VERBOSE,
)
# Each group is named after its kind of token. The patterns of a number and a name depend on the file's writer.
_TOKEN = r"""
    (?P<number>{number})
    |(?P<nonlinear>->|<->|[\[^])
    |(?P<sense>[<>]=?|=[<>=]?)
    |(?P<sign>[-+])
    |(?P<colon>:)
    |(?P<times>\*)
    |(?P<name>{name})
    |(?P<other>\S)"""
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBER_AS_WHOLE_WORD = _NUMBER + r"(?![^\s:<>=])"
# It has no operator, except inside an index in square brackets.
_USUAL_NAME = r"[^\s:<>=+\-*^\[\]]+(?:\[[^\s\[\]]*\][^\s:<>=+\-*^\[\]]*)*"
# Gurobi parts its tokens by spaces, so its names may hold any operator.
_GUROBI_NAME = r"[^\s:<>=]+"
# These put a space after every coefficient, and let a name start with a digit.
_WRITERS_WITH_SPACES = ("Gurobi", "HiGHS", "PuLP", "Pyomo", "SCIP")

# A coefficient and then a word that starts with a digit, as in "3 2nd".
_NAME_FROM_DIGIT = re.compile(rf"(?<!\S)[-+]?{_NUMBER} +((?>{_NUMBER})[^\W\d][^\s:<>=]*+)(?! *:)")
# A /* that is not inside an index.
_STRAY_COMMENT = re.compile(r"/\*(?![^\s\[\]]*\])")
# The start of a bound such as "-5 <= x".
_SIGNED_LIMIT_FIRST = re.compile(r"\s*[-+][-+\s]*(\d|\.\d|inf)\S*\s*[<>]", re.IGNORECASE)
# A word such as "week-1".
_HYPHENATED = re.compile(r"(?<!\S)[^\W\d][^\s:<>=+\-\[]*+-[\w.][^\s:<>=+]*+(?!\S)")
# What follows a variable or a label, and seldom a heading.
_AFTER_A_NAME = re.compile(r"\s*(?:[-+:<>=]|free\s*$)", re.IGNORECASE)
_END = re.compile(r"^[^\S\n]*end\b", re.IGNORECASE | re.MULTILINE)
_NON_ASCII_SPACE = re.compile(r"[^\S\x00-\x7f]")
_ANY_SENSE = re.compile(r"[<>=]")


class LpToken(NamedTuple):
    """A word or symbol of an LP file.

    Attributes:
        kind: "heading", or the name of a group in `_TOKEN`.
        text: The token as the file has it.
        line: Its line number, from 1.
        section: For a heading, the name of a group in `_HEADING`. For any other token, "".
    """

    kind: str
    text: str
    line: int
    section: str = ""


class LpTokenizer:
    """Yields the tokens of an LP text, and records in the model any doubts about how they were split."""

    def __init__(self, parsed: ParsedModel, text: str) -> None:
        self._parsed = parsed
        self._text = text
        self._names_hold_operators = parsed.writer == "Gurobi"
        self._pattern = self._token_pattern()
        self._offset_of_last_end = max((end.start() for end in _END.finditer(text)), default=-1)
        self._section = ""
        self._previous_kind = ""  # of the last token, but "coefficient" for a number that is not a right-hand side
        self._is_after_sense = False  # whether the last token, not counting signs, was a sense
        self._keyword_variables: set[str] = set()  # those spelt like a heading, and not yet in a list of integers

    def __iter__(self) -> Iterator[LpToken]:
        for number, offset, line in UncommentedLines(self._parsed, self._text):
            if self._section != "end":
                if not line.isascii():
                    line = self._with_plain_spaces(number, line)
                heading = _HEADING.match(line)
                if heading and self._opens_section(heading, number, offset):
                    self._section = str(heading.lastgroup)
                    self._previous_kind = "heading"
                    yield LpToken("heading", heading[0].strip(), number, self._section)
                    line = line[heading.end() :].removeprefix(":")
            if self._section == "end":
                self._check_text_after_end(number, line)
                continue
            if not self._names_hold_operators:
                self._check_operators(number, line)
            for match in self._pattern.finditer(line):
                token = LpToken(str(match.lastgroup), match[0], number)
                self._track(token)
                yield token

    def _token_pattern(self) -> re.Pattern[str]:
        number = _NUMBER_AS_WHOLE_WORD if self._has_names_from_digits() else _NUMBER
        name = _GUROBI_NAME if self._names_hold_operators else _USUAL_NAME
        return re.compile(_TOKEN.format(number=number, name=name), re.VERBOSE | re.ASCII)

    def _has_names_from_digits(self) -> bool:
        """Return whether a term such as "3 2nd" shows that 2nd is a name in this file. Usually it is 2 times nd."""
        if self._parsed.writer not in _WRITERS_WITH_SPACES or not _NAME_FROM_DIGIT.search(self._text):
            return False
        # The doubts about comments are recorded when the tokens are read, so this pass has a model of its own.
        discarded = ParsedModel("", self._parsed.writer)
        for number, _, line in UncommentedLines(discarded, self._text):
            if term := _NAME_FROM_DIGIT.search(line):
                message = f"{quoted(term[1])} and all words like it are read as names, but solvers see a coefficient."
                self._parsed.warn(number, "digit", f"{message} Start each name with a letter.")
                return True
        return False

    def _with_plain_spaces(self, number: int, line: str) -> str:
        if not _NON_ASCII_SPACE.search(line):
            return line
        message = "a non-breaking or wide space is read as a space, but solvers read it as part of a name."
        self._parsed.warn(number, "space", f"{message} Type a plain one.")
        return _NON_ASCII_SPACE.sub(" ", line)

    def _check_operators(self, number: int, line: str) -> None:
        """Report the operators that may have been meant as part of a name or a comment."""
        if "/*" in line and _STRAY_COMMENT.search(line):
            cure = "If it opens a comment, put a space before it, and close it with */. If not, change the name."
            raise self._parsed.error(number, f"/* cannot be read here. {cure}")
        name = _HYPHENATED.search(line) if "-" in line else None
        if name:
            message = f"the hyphen in {quoted(name[0])} is read as a minus, but Gurobi and CBC read it as one name."
            self._parsed.warn(number, "hyphen", f"{message} Put spaces round a minus, or rename the variable.")

    def _track(self, token: LpToken) -> None:
        """Keep the context that `_opens_section` needs, and warn of a name that looks like a comment."""
        kind = token.kind
        if kind == "name":
            self._track_name(token)
        is_coefficient = kind == "number" and not self._is_after_sense
        self._previous_kind = "coefficient" if is_coefficient else kind
        if kind != "sign":
            self._is_after_sense = kind == "sense"

    def _track_name(self, token: LpToken) -> None:
        if token.text.startswith("//") and not self._parsed.writer:
            message = f"{quoted(token.text)} is read as a name, as solvers read it."
            self._parsed.warn(token.line, "slashes", f"{message} If it opens a comment, put \\ before it.")
        if not _HEADING.fullmatch(token.text):
            return
        if self._section in INTEGER_SECTIONS:
            self._keyword_variables.discard(token.text)
        else:
            self._keyword_variables.add(token.text)

    def _opens_section(self, heading: re.Match[str], number: int, offset: int) -> bool:
        """Return whether a keyword at the start of a line is a heading, and not a variable or a label."""
        section = heading.lastgroup
        rest_of_line = heading.string[heading.end() :]
        if not self._section:
            return not rest_of_line.startswith(":")  # "max:" is lp_solve's format
        if self._expects_variable():
            return False
        if section == "rows" and self._section in OBJECTIVE_SECTIONS:
            # Straight after Minimize, "st:" is the objective's label.
            is_label = self._previous_kind == "heading" and rest_of_line.startswith(":")
            return not (is_label and heading[0].strip().isalpha())
        if _AFTER_A_NAME.match(rest_of_line):
            return section == "bounds" and _SIGNED_LIMIT_FIRST.match(rest_of_line) is not None
        return not self._is_listed_variable(heading, number, offset)

    def _expects_variable(self) -> bool:
        """Return whether the line above ended in the middle of a row or a term."""
        if self._previous_kind == "sign":
            return True
        return self._section == "rows" and self._previous_kind in ("colon", "coefficient")

    def _is_listed_variable(self, heading: re.Match[str], number: int, offset: int) -> bool:
        """Return whether a keyword is a variable in a list of integers. If so, warn unless it is indented."""
        word = heading[0].strip()
        is_last_end = heading.lastgroup == "end" and offset == self._offset_of_last_end
        if self._section not in INTEGER_SECTIONS or word not in self._keyword_variables or is_last_end:
            return False
        if not heading.string[0].isspace():
            message = f"{quoted(word)} is read as the variable, but some solvers take it for a heading."
            self._parsed.warn(number, "keyword", f"{message} Rename the variable.")
        return True

    def _check_text_after_end(self, number: int, line: str) -> None:
        if _ANY_SENSE.search(line) or _HEADING.fullmatch(line.rstrip()):
            raise self._parsed.error(number, "a part of the model comes after End. Move it up, or remove it.")
        if line.strip():
            self._parsed.warn(number, "after End", "the text after End is not read.")


def with_single_signs(tokens: Iterable[LpToken]) -> Iterator[LpToken]:
    """Yield the tokens with each run of signs as one sign. Programs that put + before every number write +-0.0."""
    pending_sign = None
    for token in tokens:
        if token.kind != "sign":
            if pending_sign:
                yield pending_sign
            pending_sign = None
            yield token
        elif pending_sign:
            pending_sign = token._replace(text="+" if pending_sign.text == token.text else "-")
        else:
            pending_sign = token
    if pending_sign:
        yield pending_sign
