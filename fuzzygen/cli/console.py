"""Plain lines on stdout and stderr."""

import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fuzzygen.support.wording import printable


def say(text: str, *, error: bool = False) -> None:
    """Print lines as they are, unwrapped, so that a command or a path in them can be copied."""
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr if error else sys.stdout, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}", error=True)


class _Lines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"{record.name}: {record.getMessage()}", error=True)


@contextmanager
def logging_to_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("fuzzygen"), _Lines()
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
