"""What surrounds every command: errors as messages and exit codes, Ctrl-C, and the display of progress."""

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
def guarded() -> Iterator[None]:
    try:
        yield
    except FuzzygenError as error:
        say(f"Error: {error.worded(_flag) if isinstance(error, OptionError) else error}", error=True)
        raise typer.Exit(error.exit_code) from error
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EPIPE or (host.WINDOWS and error.errno == errno.EINVAL and not error.filename):
            raise BrokenPipeError(errno.EPIPE, "the reader of the output has gone") from error
        say(f"Error: {error.filename or 'a file'}: {error.strerror}. Check the path and its permissions.", error=True)
        raise typer.Exit(2) from error
    except MemoryError as error:
        say("Error: out of memory. Use fewer lanes or periods, or a larger machine.", error=True)
        raise typer.Exit(4) from error
    except KeyboardInterrupt as error:
        say("Interrupted.", error=True)
        raise typer.Exit(130) from error


@contextmanager
def requested(instance: Path, options: Options) -> Iterator["Request"]:
    """While solving, the first Ctrl-C asks for the best so far. At any other time it stops at once."""
    from fuzzygen.commands.request import Request

    display = Display()
    control = SolveControl(display).within(options.time_limit)

    def interrupt(_signal: int, _frame: FrameType | None) -> None:
        impatient = control.stop.is_set() or not display.can_wind_down
        control.stop.set()
        if impatient:
            raise KeyboardInterrupt

    stops = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    heard = stops if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, interrupt) for number in heard}
    try:
        with display:
            yield Request.of(instance, options, control)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _flag(field: str) -> str:
    return flag(f"max_{field}" if hasattr(Limits, field) else field)
