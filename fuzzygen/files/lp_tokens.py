"""LP text as a stream of tokens. The format reserves no word, so this is where a heading is told from a variable."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fuzzygen.files.lp_comments import Uncommented
from fuzzygen.files.parsed import Parsed
from fuzzygen.support.wording import quoted

_HEADING = re.compile(
    r"""\s*(?:(?P<minimise>minimi[sz]e|minimum|min)|(?P<maximise>maximi[sz]e|maximum|max)
    |(?P<rows>subject\s*to|such\s*that|s\.t\.?|st\.?|lazy\s+constraints(?:\s+[123](?=\s*$))?)|(?P<bounds>bounds?)
    |(?P<unsupported>semi-continuous|semi\s+(?:continuous|integers?)|semis?|sos[12]?|general\s+constraints|gencons
    |user\s+cuts|pwlobj|pwl|partial\s+integers?|delayed\s+rows|model\s+cuts|scenario(?=\s))
    |(?P<binary>binary|binaries|bins?)|(?P<general>generals?|gens?)|(?P<integer>integers?|ints?)|(?P<end>end))
    (?=[\s:]|$)""",
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = r"""(?P<number>%s)|(?P<nonlinear>->|<->|[\[^])|(?P<sense>[<>]=?|=[<>=]?)
    |(?P<sign>[-+])|(?P<colon>:)|(?P<times>\*)|(?P<name>%s)|(?P<other>\S)"""
_USUAL_NAME = r"[^\s:<>=+\-*^\[\]]+(?:\[[^\s\[\]]*\][^\s:<>=+\-*^\[\]]*)*"
# Gurobi parts its tokens by spaces, so its names may hold any operator.
_GUROBI_NAME = r"[^\s:<>=]+"
# These put a space after every coefficient, and let a name start with a digit.
_SPACING_WRITERS = ("Gurobi", "HiGHS", "PuLP", "Pyomo", "SCIP")
_NAME_FROM_DIGIT = re.compile(rf"(?<!\S)[-+]?{_NUMBER} +((?>{_NUMBER})[^\W\d][^\s:<>=]*+)(?! *:)")
_STRAY_COMMENT = re.compile(r"/\*(?![^\s\[\]]*\])")
_LIMIT_FIRST = re.compile(r"\s*[-+][-+\s]*(\d|\.\d|inf)\S*\s*[<>]", re.IGNORECASE)
_HYPHENATED = re.compile(r"(?<!\S)[^\W\d][^\s:<>=+\-\[]*+-[\w.][^\s:<>=+]*+(?!\S)")
_USED_AS_VARIABLE = re.compile(r"\s*(?:[-+:<>=]|free\s*$)", re.IGNORECASE)
_END = re.compile(r"^[^\S\n]*end\b", re.IGNORECASE | re.MULTILINE)
_ODD_SPACE = re.compile(r"[^\S\x00-\x7f]")
_MODEL_TEXT = re.compile(r"[<>=]")
LISTS = ("binary", "general", "integer")


class Token(NamedTuple):
    kind: str  # a heading is of kind "heading"; `section` says which
    text: str
    line: int
    section: str = ""


class Tokenizer:
    def __init__(self, parsed: Parsed, text: str) -> None:
        self._parsed, self._text = parsed, text
        self._names_hold_operators = parsed.writer == "Gurobi"
        self._pattern = self._token_pattern()
        self._last_end = max((found.start() for found in _END.finditer(text)), default=-1)
        self._section, self._previous, self._after_sense = "", "", False
        self._unlisted: set[str] = set()  # variables that are spelt like a heading, and not yet in a list of integers

    def __iter__(self) -> Iterator[Token]:
        for number, offset, line in Uncommented(self._parsed, self._text):
            if self._section == "end":
                self._after_end(number, line)
                continue
            if not line.isascii() and _ODD_SPACE.search(line):
                message = "a non-breaking or wide space is read as a space, but solvers read it as part of a name."
                self._parsed.warn(number, "space", f"{message} Type a plain one.")
                line = _ODD_SPACE.sub(" ", line)
            heading = _HEADING.match(line)
            if heading and self._opens_section(heading, number, offset):
                self._section, self._previous = str(heading.lastgroup), "heading"
                yield Token("heading", heading[0].strip(), number, self._section)
                line = line[heading.end() :].removeprefix(":")
                if self._section == "end":
                    self._after_end(number, line)
                    continue
            if not self._names_hold_operators:
                self._check_operators(number, line)
            for found in self._pattern.finditer(line):
                yield self._noted(Token(str(found.lastgroup), found[0], number))

    def _token_pattern(self) -> re.Pattern[str]:
        number = _NUMBER
        if self._has_names_from_digits():
            number += r"(?![^\s:<>=])"
        name = _GUROBI_NAME if self._names_hold_operators else _USUAL_NAME
        return re.compile(_TOKEN % (number, name), re.VERBOSE | re.ASCII)

    def _has_names_from_digits(self) -> bool:
        """Usually 2nd is 2 times nd. A term such as "3 2nd" shows that in this file it is a name."""
        if self._parsed.writer not in _SPACING_WRITERS or not _NAME_FROM_DIGIT.search(self._text):
            return False
        # The doubts about comments are noted when the tokens are read, so this pass has a model of its own.
        for number, _, line in Uncommented(Parsed("", self._parsed.writer), self._text):
            term = _NAME_FROM_DIGIT.search(line)
            if term:
                message = f"{quoted(term[1])} and all words like it are read as names, but solvers see a coefficient."
                self._parsed.warn(number, "digit", f"{message} Start each name with a letter.")
                return True
        return False

    def _check_operators(self, number: int, line: str) -> None:
        """Reports the operators that may have been meant as part of a name or a comment."""
        if "/*" in line and _STRAY_COMMENT.search(line):
            cure = "If it opens a comment, put a space before it, and close it with */. If not, change the name."
            raise self._parsed.error(number, f"/* cannot be read here. {cure}")
        name = _HYPHENATED.search(line) if "-" in line else None
        if name:
            message = f"the hyphen in {quoted(name[0])} is read as a minus, but Gurobi and CBC read it as one name."
            self._parsed.warn(number, "hyphen", f"{message} Put spaces round a minus, or rename the variable.")

    def _noted(self, token: Token) -> Token:
        if token.text.startswith("//") and not self._parsed.writer:
            message = f"{quoted(token.text)} is read as a name, as solvers read it."
            self._parsed.warn(token.line, "slashes", f"{message} If it opens a comment, put \\ before it.")
        if token.kind == "name" and _HEADING.fullmatch(token.text):
            (self._unlisted.discard if self._section in LISTS else self._unlisted.add)(token.text)
        if token.kind != "sign":
            is_coefficient = token.kind == "number" and not self._after_sense
            self._previous, self._after_sense = "coefficient" if is_coefficient else token.kind, token.kind == "sense"
        else:
            self._previous = "sign"
        return token

    def _opens_section(self, heading: re.Match[str], number: int, offset: int) -> bool:
        word, section, rest = heading[0].strip(), heading.lastgroup, heading.string[heading.end() :]
        if not self._section:
            return not rest.startswith(":")
        if self._previous == "sign" or (self._section == "rows" and self._previous in ("colon", "coefficient")):
            return False
        if section == "rows" and self._section in ("minimise", "maximise"):
            return not (self._previous == "heading" and rest.startswith(":") and word.isalpha())
        if _USED_AS_VARIABLE.match(rest):
            return section == "bounds" and _LIMIT_FIRST.match(rest) is not None
        if self._section in LISTS and word in self._unlisted and not (section == "end" and offset == self._last_end):
            if not heading.string[0].isspace():
                message = f"{quoted(word)} is read as the variable, but some solvers take it for a heading."
                self._parsed.warn(number, "keyword", f"{message} Rename the variable.")
            return False
        return True

    def _after_end(self, number: int, line: str) -> None:
        if _MODEL_TEXT.search(line) or _HEADING.fullmatch(line.rstrip()):
            raise self._parsed.error(number, "a part of the model comes after End. Move it up, or remove it.")
        if line.strip():
            self._parsed.warn(number, "after End", "the text after End is not read.")


def with_single_signs(tokens: Iterable[Token]) -> Iterator[Token]:
    """Makes one sign of each run of signs. Programs that put + before every number write +-0.0, for instance."""
    sign = None
    for token in tokens:
        if token.kind != "sign":
            if sign:
                yield sign
            sign = None
            yield token
        elif sign:
            sign = token._replace(text="+" if sign.text == token.text else "-")
        else:
            sign = token
    if sign:
        yield sign
