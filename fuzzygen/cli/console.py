"""Prints plain lines on stdout and stderr."""

import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fuzzygen.support.wording import printable


def say(text: str, *, error: bool = False) -> None:
    """Print lines as they are, unwrapped, so that a command or a path in them can be copied."""
    lines = [printable(line) for line in text.split("\n")]
    print("\n".join(lines), file=sys.stderr if error else sys.stdout, flush=True)


def warn(warnings: Iterable[str]) -> None:
    """Print each warning on stderr."""
    for warning in warnings:
        say(f"Warning: {warning}", error=True)


class _StderrHandler(logging.Handler):
    """This handler prints each record as a plain line, with any control characters made harmless."""

    def emit(self, record: logging.LogRecord) -> None:
        say(f"{record.name}: {record.getMessage()}", error=True)


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    """Print all that the package logs while the block runs, as `--verbose` asks."""
    logger = logging.getLogger("fuzzygen")
    handler = _StderrHandler()
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
