"""Reads and writes files so that a failure is explained, and leaves nothing half written."""

import csv
import filecmp
import io
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from fuzzygen.support import host
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.temporary_files import temporary_path
from fuzzygen.support.wording import fit_for_cell

_SECONDS_BETWEEN_TRIES = (0.05, 0.2, 0.5)
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class NotWrittenError(InputError):
    """A file could not be written, or must not be replaced. `cause` is the message without its advice."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(cause, cure)
        self.cause = cause

    def __str__(self) -> str:
        return " ".join(self.args)


def bundled_folder(folder: str) -> Path:
    """Return the path of `templates` or `instances`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def read_bytes(path: Path, limits: Limits) -> bytes:
    """Return the content of a file. Raise `InputError` if it cannot be read, or is larger than the limits allow."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file. Give the path of a file.")
        limits.check_file(str(path), path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from error


@contextmanager
def explaining_write_errors(path: Path) -> Iterator[None]:
    """Turn an `OSError` raised inside into a `NotWrittenError` that names the path."""
    try:
        yield
    except OSError as error:
        cure = "Close any program that has it open, or choose another --out."
        raise NotWrittenError(f"Cannot write {path}: {error.strerror}.", cure) from error


@contextmanager
def temporary_file_beside(path: Path) -> Iterator[Path]:
    """Yield the path for a temporary file beside `path`. The file is removed afterwards, unless it was renamed."""
    draft = temporary_path(path)
    with explaining_write_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield a new temporary folder, which is removed afterwards."""
    # Windows will not delete a file that a solver or a virus scanner still has open, and that is no reason to fail.
    with tempfile.TemporaryDirectory(prefix="fuzzygen-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def same_content(first: Path, second: Path) -> bool:
    """Return whether both files exist and hold the same bytes."""
    filecmp.clear_cache()
    return first.is_file() and second.is_file() and filecmp.cmp(first, second, shallow=False)


def rename(source: Path, target: Path) -> None:
    """Rename a file in one atomic step, replacing any file at the target."""
    if host.WINDOWS:
        # Windows refuses while either file is open. A virus scanner soon lets go, so it is worth a moment's wait.
        for seconds in _SECONDS_BETWEEN_TRIES:
            with suppress(PermissionError):
                source.replace(target)
                return
            time.sleep(seconds)
    source.replace(target)


def write_text(path: Path, text: str) -> None:
    """Write a UTF-8 file, with its line ends as given. The file appears whole or not at all."""
    with temporary_file_beside(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
        rename(draft, path)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Return the rows as CSV that is safe to open in a spreadsheet."""
    text = io.StringIO()
    # The writer keeps its default line end, since that makes it quote both kinds of line break in a label.
    writer = csv.writer(_UnixLineWriter(text))
    safe_cell = cache(_safe_cell)  # labels repeat from row to row
    for row in rows:
        writer.writerow([safe_cell(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


class _UnixLineWriter:
    """A target for `csv.writer` that ends each line with a line feed alone."""

    def __init__(self, text: io.StringIO) -> None:
        self._text = text

    def write(self, line: str, /) -> int:
        """Write one row of the CSV."""
        return self._text.write(line.removesuffix("\r\n") + "\n")


def _safe_cell(label: str) -> str:
    """Return a label as a cell's text, with an apostrophe in front if a spreadsheet would run it as a formula."""
    text = fit_for_cell(label)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text
