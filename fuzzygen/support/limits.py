"""The limits on the size of an input, which are checked before it takes the machine's memory."""

from dataclasses import dataclass
from numbers import Real

from fuzzygen.support.errors import InputError, OptionError

MEGABYTE = 1_000_000
# About how much memory a cell and a column take, once a table is laid out.
BYTES_PER_CELL = 32
BYTES_PER_COLUMN = 5000


@dataclass(frozen=True)
class Limits:
    """Sizes beyond which an input is refused before it takes the machine's memory.

    Attributes:
        file_mb: The largest input file.
        unpacked_mb: The most that a workbook or a gzipped model may unpack to.
        columns: The most columns that a model may have.
    """

    file_mb: float = 200
    unpacked_mb: float = 500
    columns: int = 10_000_000

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if not (is_number and float(value) >= 0):
                raise OptionError(name, "must be a number, 0 or more.")

    def check_file(self, source: str, size: int) -> None:
        """Raise `InputError` if a file of this size, in bytes, is too large."""
        _check(f"{source} is", size / MEGABYTE, self.file_mb, "MB", "--max-file-mb")

    def check_unpacked(self, source: str, size: int) -> None:
        """Raise `InputError` if a file that unpacks to this size, in bytes, is too large."""
        _check(f"{source} unpacks to", size / MEGABYTE, self.unpacked_mb, "MB", "--max-unpacked-mb")

    def check_columns(self, source: str, columns: int) -> None:
        """Raise `InputError` if a model with so many columns is too large."""
        _check(f"{source} would give the model", columns, self.columns, "columns", "--max-columns")

    def check_rows(self, source: str, rows: int) -> None:
        """Raise `InputError` if a model with so many rows is too large.

        The limit on rows rises with that on columns, but never falls below its default.
        """
        _check(f"{source} would give the model", rows, max(self.columns, Limits.columns), "rows", "--max-columns")


def _check(subject: str, size: float, limit: float, unit: str, option: str) -> None:
    if size > limit:
        raise InputError(
            f"{subject} {_size_text(size)} {unit}, over the limit of {_size_text(limit)}. "
            f"If that is intended and the machine has the memory, raise {option}."
        )


def _size_text(size: float) -> str:
    return f"{size:,.0f}" if size >= 100 else f"{size:.3g}"
