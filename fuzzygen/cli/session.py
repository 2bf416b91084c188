"""Surrounds every command: it turns errors into messages and exit codes, handles Ctrl-C, and shows progress."""

import errno
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING

import typer

from fuzzygen.cli.console import say
from fuzzygen.cli.progress import Display
from fuzzygen.support import host
from fuzzygen.support.control import SolveControl
from fuzzygen.support.errors import FuzzygenError, OptionError
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import Options, flag

if TYPE_CHECKING:
    from fuzzygen.commands.request import Request


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn any error that a user can cause into a message on stderr and an exit code, with no traceback."""
    try:
        yield
    except FuzzygenError as error:
        message = error.message_with(_flag) if isinstance(error, OptionError) else str(error)
        say(f"Error: {message}", error=True)
        raise typer.Exit(error.exit_code) from error
    except OSError as error:
        if _is_closed_pipe(error):
            raise BrokenPipeError(errno.EPIPE, "the reader of the output has gone") from error
        say(f"Error: {error.filename or 'a file'}: {error.strerror}. Check the path and its permissions.", error=True)
        raise typer.Exit(2) from error
    except MemoryError as error:
        say("Error: out of memory. Use fewer lanes or periods, or a larger machine.", error=True)
        raise typer.Exit(4) from error
    except KeyboardInterrupt as error:
        say("Interrupted.", error=True)
        raise typer.Exit(130) from error


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports a closed pipe as an invalid argument.
    return error.errno == errno.EPIPE or (host.WINDOWS and error.errno == errno.EINVAL and not error.filename)


@contextmanager
def interactive_request(instance: Path, options: Options) -> Iterator["Request"]:
    """Provide a request that shows its progress and listens for Ctrl-C.

    During a search, the first Ctrl-C asks for the best plan so far. At any other time it stops the command at once.
    """
    from fuzzygen.commands.request import Request

    display = Display()
    control = SolveControl(display).within(options.time_limit)

    def interrupt(_signal: int, _frame: FrameType | None) -> None:
        must_stop_now = control.stop.is_set() or not display.has_begun_searching
        control.stop.set()
        if must_stop_now:
            raise KeyboardInterrupt

    old_handlers = {}
    # Python lets only the main thread handle signals.
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
            if hasattr(signal, name):
                number = getattr(signal, name)
                old_handlers[number] = signal.signal(number, interrupt)
    try:
        with display:
            yield Request.of(instance, options, control)
    finally:
        for number, handler in old_handlers.items():
            signal.signal(number, handler)


def _flag(field: str) -> str:
    """Return the flag for a field of `Options` or of `Limits`."""
    return flag(f"max_{field}" if hasattr(Limits, field) else field)
