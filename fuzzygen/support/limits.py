"""Sizes beyond which an input is refused before it takes the machine's memory."""

from dataclasses import dataclass
from numbers import Real

from fuzzygen.support.errors import InputError, OptionError

MEGABYTE = 1_000_000
BYTES_A_CELL, BYTES_A_COLUMN = 32, 5000  # about what each takes once a table is laid out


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
            if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
                raise OptionError(name, "must be a number, 0 or more.")

    def check_file(self, source: str, size: int) -> None:
        _check(f"{source} is", size / MEGABYTE, self.file_mb, "MB", "--max-file-mb")

    def check_unpacked(self, source: str, size: int) -> None:
        _check(f"{source} unpacks to", size / MEGABYTE, self.unpacked_mb, "MB", "--max-unpacked-mb")

    def check_columns(self, source: str, columns: int) -> None:
        _check(f"{source} would give the model", columns, self.columns, "columns", "--max-columns")

    def check_rows(self, source: str, rows: int) -> None:
        """Rows take memory too. Their limit rises with that on columns, but never falls below its default."""
        _check(f"{source} would give the model", rows, max(self.columns, Limits.columns), "rows", "--max-columns")


def _check(subject: str, size: float, limit: float, unit: str, option: str) -> None:
    if size > limit:
        size_text, limit_text = (f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}" for figure in (size, limit))
        raise InputError(
            f"{subject} {size_text} {unit}, over the limit of {limit_text}. "
            f"If that is intended and the machine has the memory, raise {option}."
        )
