"""Reading and writing files so that a failure is explained and leaves nothing half written."""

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
from fuzzygen.support.drafts import draft_path
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import fit_for_cell

_PAUSES = (0.05, 0.2, 0.5)  # seconds


class NotWrittenError(InputError):
    """A file could not be written, or must not be replaced. Its `cause` can be told without the cure."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(cause, cure)
        self.cause = cause

    def __str__(self) -> str:
        return " ".join(self.args)


def bundled(folder: str) -> Path:
    """`templates` or `instances`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a file. Give the path of a file.")
        limits.check_file(str(path), path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path and its permissions.") from error


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Explain a failure to write at `path`."""
    try:
        yield
    except OSError as error:
        cure = "Close any program that has it open, or choose another --out."
        raise NotWrittenError(f"Cannot write {path}: {error.strerror}.", cure) from error


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """A temporary file beside `path` that is removed afterwards, unless it was renamed."""
    draft = draft_path(path)
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    # Windows will not delete a file that a solver or a virus scanner still has open, and that is no reason to fail.
    with tempfile.TemporaryDirectory(prefix="fuzzygen-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def same_content(first: Path, second: Path) -> bool:
    filecmp.clear_cache()
    return first.is_file() and second.is_file() and filecmp.cmp(first, second, shallow=False)


def rename(source: Path, target: Path) -> None:
    """Windows refuses while either is open. A virus scanner soon lets go, so it is worth a moment's wait."""
    for pause in _PAUSES if host.WINDOWS else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def write_text(path: Path, text: str) -> None:
    with draft_of(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="")
        rename(draft, path)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """CSV for a spreadsheet to open. A label that it would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    # The default line end makes the writer quote both kinds of line break in a label.
    writer = csv.writer(_UnixLines(text))
    as_text = cache(lambda label: _inert(fit_for_cell(label)))
    for row in rows:
        writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in row])
    return text.getvalue()


class _UnixLines:
    def __init__(self, text: io.StringIO) -> None:
        self._text = text

    def write(self, line: str, /) -> int:
        return self._text.write(line.removesuffix("\r\n") + "\n")


def _inert(label: str) -> str:
    return "'" + label if label.startswith(("=", "+", "-", "@", "\t", "\r")) else label
