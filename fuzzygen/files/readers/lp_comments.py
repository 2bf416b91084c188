r"""Removes the comments from LP text.

To all seven solvers a comment runs from a backslash to the end of its line, starred or not. People also write
`\* ... *\` over several lines, `/* ... */` and `//`. A name may hold `/` and `*`, so those marks open a comment only
where they cannot be part of one.
"""

import re
from collections.abc import Iterator

from fuzzygen.files.readers.parsed import ParsedModel, numbered_lines

_OPENING = r"""\\
    |(?<!\S)//+(?!\S)      # as a word of its own
    |/\*(?=\s.*(?<=\s)\*/) # even straight after a word, if the comment has spaces inside both its marks
    |(?<!\S)/\*%s          # at the start of a word"""
_USUAL_OPENING = re.compile(_OPENING % "", re.VERBOSE)
# A name in Gurobi's files may even start with /*.
_GUROBI_OPENING = re.compile(_OPENING % r"(?![^\s*])", re.VERBOSE)
_BLOCK_END = "*/"
_STAR_END = "*\\"


class UncommentedLines:
    """Yields the number, the offset and the text of each line of an LP file, with a space in place of each comment."""

    def __init__(self, parsed: ParsedModel, text: str) -> None:
        self._parsed = parsed
        self._text = text
        self._opening = _GUROBI_OPENING if parsed.writer == "Gurobi" else _USUAL_OPENING
        self._resume_at = 0  # the offset at which the model goes on, after a comment of several lines
        # These two offsets are kept so that the text is not searched to its end again for each comment.
        self._next_star_end = -1
        self._last_block_end = text.rfind(_BLOCK_END)

    def __iter__(self) -> Iterator[tuple[int, int, str]]:
        for number, offset, line in numbered_lines(self._text):
            line_end = offset + len(line)
            if line_end < self._resume_at:
                continue
            may_have_comment = offset < self._resume_at or "\\" in line or "/" in line
            if may_have_comment:
                line = " ".join(self._parts_between_comments(number, max(offset, self._resume_at), line_end))
            yield number, offset, line

    def _parts_between_comments(self, number: int, start: int, line_end: int) -> Iterator[str]:
        while start < line_end:
            mark = self._opening.search(self._text, start, line_end)
            if mark is None or self._is_never_closed(mark):
                yield self._text[start:line_end]
                return
            yield self._text[start : mark.start()]
            if mark[0] != "\\":
                self._parsed.note_unportable(number, "some solvers do not know this kind of comment. Start it with \\.")
            if mark[0] != "/*":
                # The comment takes the rest of the line.
                if self._text.startswith("\\*", mark.start()):
                    self._read_starred_comment(number, self._text[mark.end() : line_end], line_end)
                return
            self._resume_at = self._text.index(_BLOCK_END, mark.end()) + len(_BLOCK_END)
            start = self._resume_at

    def _is_never_closed(self, mark: re.Match[str]) -> bool:
        return mark[0] == "/*" and mark.end() > self._last_block_end

    def _read_starred_comment(self, number: int, comment: str, line_end: int) -> None:
        r"""Decide whether a comment that opens with `\*` goes on below its line, and warn where that is in doubt."""
        _, closing_mark, after_mark = comment.partition(_STAR_END)
        before_next_comment, _, _ = after_mark.partition("\\")
        if before_next_comment.strip():
            message = "solvers skip the text after *\\ with the rest of the comment, and so it is not read."
            self._parsed.warn(number, "comment", f"{message} If it belongs to the model, give it a line of its own.")
        if closing_mark:
            return
        star_end = self._star_end_after(line_end)
        if star_end is None:
            return
        closing_line = self._text[self._text.rfind("\n", 0, star_end) : star_end]
        if "\\" not in closing_line:
            self._resume_at = star_end + len(_STAR_END)  # outside a comment, the closing mark has no other meaning
            return
        message = "this \\* comment is read as one line, as solvers read it, so the lines below it are in the model."
        self._parsed.warn(number, "comment", f"{message} To leave a line out, start it with \\.")

    def _star_end_after(self, offset: int) -> int | None:
        r"""Return the offset of the next `*\`, or None if there is none."""
        if self._next_star_end < offset:
            position = self._text.find(_STAR_END, offset)
            self._next_star_end = len(self._text) if position < 0 else position
        return None if self._next_star_end == len(self._text) else self._next_star_end
