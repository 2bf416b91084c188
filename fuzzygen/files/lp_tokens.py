"""LP text as a stream of tokens. The format reserves no word, so this is where a heading is told from a variable."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fuzzygen.files.parsed import Parsed, numbered_lines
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
_TOKEN = r"""(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<nonlinear>->|<->|[\[^])|(?P<sense>[<>]=?|=[<>=]?)
    |(?P<sign>[-+])|(?P<colon>:)|(?P<times>\*)|(?P<name>%s)|(?P<other>\S)"""
_USUAL = re.compile(_TOKEN % r"[^\s:<>=+\-*^\[\]]+(?:\[[^\s\[\]]*\][^\s:<>=+\-*^\[\]]*)*", re.VERBOSE | re.ASCII)
# Gurobi parts its tokens by spaces, so its names may hold any operator.
_GUROBI = re.compile(_TOKEN % r"[^\s:<>=]+", re.VERBOSE | re.ASCII)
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
        self._pattern = _GUROBI if parsed.writer == "Gurobi" else _USUAL
        self._last_end = max((found.start() for found in _END.finditer(text)), default=-1)
        self._section, self._previous, self._after_sense = "", "", False
        self._unlisted: set[str] = set()  # variables that are spelt like a heading, and not yet in a list of integers
        self._comment_ends = -1  # the offset of the next *\

    def __iter__(self) -> Iterator[Token]:
        for number, offset, line in self._uncommented():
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
            if "-" in line and self._pattern is _USUAL and (name := _HYPHENATED.search(line)):
                message = f"the hyphen in {quoted(name[0])} is read as a minus, but Gurobi and CBC read it as one name."
                self._parsed.warn(number, "hyphen", f"{message} Put spaces round a minus, or rename the variable.")
            for found in self._pattern.finditer(line):
                yield self._noted(Token(str(found.lastgroup), found[0], number))

    def _noted(self, token: Token) -> Token:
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
            return section == "bounds" and re.match(r"\s*[-+]\s*(\d|inf)\S*\s*[<>]", rest, re.IGNORECASE) is not None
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

    def _uncommented(self) -> Iterator[tuple[int, int, str]]:
        """To all seven solvers a comment runs from a backslash to the end of its line, starred or not."""
        resume = 0
        for number, offset, line in numbered_lines(self._text):
            if offset + len(line) < resume:
                continue
            line, mark, comment = line[max(resume - offset, 0) :].partition("\\")
            if mark and comment.startswith("*"):
                resume = self._star_comment(number, comment, self._text.find("\n", offset))
            yield number, offset, line

    def _star_comment(self, number: int, comment: str, line_end: int) -> int:
        """Where the model goes on, if this comment is a block of several lines."""
        _, closed, rest = comment.partition("*\\")
        if rest.partition("\\")[0].strip():
            message = "solvers skip the text after *\\ with the rest of the comment, and so it is not read."
            self._parsed.warn(number, "comment", f"{message} If it belongs to the model, give it a line of its own.")
        if closed or line_end < 0:
            return 0
        if self._comment_ends < line_end:
            found = self._text.find("*\\", line_end)
            self._comment_ends = len(self._text) if found < 0 else found
        if self._comment_ends == len(self._text):
            return 0
        closing_line = self._text[self._text.rfind("\n", 0, self._comment_ends) : self._comment_ends]
        if "\\" not in closing_line:
            return self._comment_ends + 2  # a bare *\ has no other meaning
        message = "this \\* comment is read as one line, as solvers read it, so the lines below it are in the model."
        self._parsed.warn(number, "comment", f"{message} To leave a line out, start it with \\.")
        return 0
