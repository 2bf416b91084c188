r"""LP text without its comments.

To all seven solvers a comment runs from a backslash to the end of its line, starred or not. People also write
`\* ... *\` over several lines, `/* ... */` and `//`. A name may hold `/` and `*`, so those marks open a comment only
where they cannot be part of one.
"""

import re
from collections.abc import Iterator

from fuzzygen.files.parsed import Parsed, numbered_lines

_OPENING = r"""\\
    |(?<!\S)//+(?!\S)      # as a word of its own
    |/\*(?=\s.*(?<=\s)\*/) # even straight after a word, if the comment has spaces inside both its marks
    |(?<!\S)/\*%s          # at the start of a word"""
_USUAL_OPENING = re.compile(_OPENING % "", re.VERBOSE)
# A name in Gurobi's files may even start with /*.
_GUROBI_OPENING = re.compile(_OPENING % r"(?![^\s*])", re.VERBOSE)


class Uncommented:
    """Gives each line of an LP file with its number and its offset, and with a space in place of each comment."""

    def __init__(self, parsed: Parsed, text: str) -> None:
        self._parsed = parsed
        self._text = text
        self._opening = _GUROBI_OPENING if parsed.writer == "Gurobi" else _USUAL_OPENING
        self._resume = 0  # the offset at which the model goes on, after a block comment
        self._next_star_end = -1  # the offset of the next *\
        self._last_block_end = text.rfind("*/")

    def __iter__(self) -> Iterator[tuple[int, int, str]]:
        for number, offset, line in numbered_lines(self._text):
            line_end = offset + len(line)
            if line_end < self._resume:
                continue
            if offset < self._resume or "\\" in line or "/" in line:
                line = " ".join(self._pieces(number, max(offset, self._resume), line_end))
            yield number, offset, line

    def _pieces(self, number: int, start: int, line_end: int) -> Iterator[str]:
        """Yields the parts of a line that lie between its comments."""
        while start < line_end:
            mark = self._opening.search(self._text, start, line_end)
            if mark is None or (mark[0] == "/*" and mark.end() > self._last_block_end):
                yield self._text[start:line_end]
                return
            yield self._text[start : mark.start()]
            if mark[0] != "\\":
                self._parsed.note_unportable(number, "some solvers do not know this kind of comment. Start it with \\.")
            if mark[0] != "/*":
                if self._text.startswith("\\*", mark.start()):
                    self._star_comment(number, self._text[mark.end() : line_end], line_end)
                return
            self._resume = self._text.index("*/", mark.end()) + len("*/")
            start = self._resume

    def _star_comment(self, number: int, comment: str, line_end: int) -> None:
        """Notes where the model goes on, if this comment is a block of several lines."""
        _, closed, rest = comment.partition("*\\")
        if rest.partition("\\")[0].strip():
            message = "solvers skip the text after *\\ with the rest of the comment, and so it is not read."
            self._parsed.warn(number, "comment", f"{message} If it belongs to the model, give it a line of its own.")
        if closed:
            return
        if self._next_star_end < line_end:
            position = self._text.find("*\\", line_end)
            self._next_star_end = len(self._text) if position < 0 else position
        if self._next_star_end == len(self._text):
            return
        closing_line = self._text[self._text.rfind("\n", 0, self._next_star_end) : self._next_star_end]
        if "\\" not in closing_line:
            self._resume = self._next_star_end + 2  # a bare *\ has no other meaning
            return
        message = "this \\* comment is read as one line, as solvers read it, so the lines below it are in the model."
        self._parsed.warn(number, "comment", f"{message} To leave a line out, start it with \\.")
