"""Splits a line of an MPS file into fields, and reads the fields that several sections have."""

import re
from collections.abc import Container

from fuzzygen.files.readers.parsed import ParsedModel, with_solver_infinity
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import quoted

# The character positions of the fixed format, from 0.
_FIXED_FIELDS = (slice(1, 3), slice(4, 12), slice(14, 22), slice(24, 36), slice(39, 47), slice(49, 61))
_FIXED_GAPS = (slice(3, 4), slice(12, 14), slice(22, 24), slice(36, 39), slice(47, 49), slice(61, 62))
_FIXED_COMMENT_STARTS = (14, 39)
# It may have a run of signs, and Fortran's D for the exponent.
_NUMBER = re.compile(r"[-+]*+((\d++\.?\d*+|\.\d++)([ed][-+]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII)


class MpsCursor:
    """The place that the reading of an MPS file has reached. Its errors and warnings name that place.

    Attributes:
        parsed: The model that is being built.
        line: The number of the line that is being read.
    """

    def __init__(self, parsed: ParsedModel) -> None:
        self.parsed = parsed
        self.line = 0
        self._set_names: dict[str, str] = {}  # by section

    def error(self, message: str) -> InputError:
        """Return an error about the current line."""
        return self.parsed.error(self.line, message)

    def warn(self, kind: str, message: str) -> None:
        """Record that solvers read the current line in different ways."""
        self.parsed.warn(self.line, kind, message)

    def fixed_fields(self, line: str) -> list[str]:
        """Return the fields of a line in the fixed format, without the blank ones and without any comment."""
        for start in _FIXED_COMMENT_STARTS:
            if line.startswith("$", start):
                line = line[:start]
        if any(line[gap].strip() for gap in _FIXED_GAPS):
            raise self.error("the fields are not in the columns of fixed MPS, and a name has a space. Remove it.")
        fields = (line[place].strip() for place in _FIXED_FIELDS)
        return [field for field in fields if field]

    def number(self, text: str) -> float:
        """Return the value of a field that must be a number. From 1e20 on, it is infinite."""
        if not _NUMBER.fullmatch(text):
            raise self.error(f"{quoted(text)} is not a number. Correct it.")
        digits = text.lstrip("+-")
        signs = text.removesuffix(digits)
        value = with_solver_infinity(float(digits.lower().replace("d", "e")))
        if signs.count("-") % 2:
            value = -value
        if len(signs) > 1:
            message = f"{quoted(text)} is read as {value:g}, but some solvers do not read two signs. Keep one sign."
            self.warn("signs", message)
        return value

    def check_only_set(self, section: str, name: str) -> None:
        """Refuse a line of RHS, RANGES or BOUNDS that names another set than the earlier lines did."""
        if self._set_names.setdefault(section, name) != name:
            raise self.error(f"this is a second set of {section}, and only one can apply. Remove one.")


def is_number(text: str) -> bool:
    """Return whether a field can be read as a number."""
    return _NUMBER.fullmatch(text) is not None


def without_comment(fields: list[str], known_names: Container[str]) -> list[str]:
    """Return the fields before a comment. From the third field on, a `$` opens one unless it starts a known name."""
    for position, field in enumerate(fields[2:], start=2):
        if field.startswith("$") and field not in known_names:
            return fields[:position]
    return fields
