"""What surrounds every command: errors as messages and exit codes, Ctrl-C, and the display of progress."""

import errno
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import typer

from fuzzygen import host
from fuzzygen.errors import FuzzygenError
from fuzzygen.watch import Watch
from fuzzygen.words import printable


def say(text: str, *, error: bool = False) -> None:
    """Print lines as they are, unwrapped, so that a command or a path in them can be copied."""
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr if error else sys.stdout, flush=True)


@contextmanager
def guarded() -> Iterator[None]:
    try:
        yield
    except FuzzygenError as error:
        say(f"Error: {error}", error=True)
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
def watching(time_limit: float | None) -> Iterator[Watch]:
    """While solving, the first Ctrl-C asks for the best so far. At any other time it stops at once."""
    from fuzzygen.cli.progress import Display

    display = Display()
    watch = Watch(display).within(time_limit)

    def interrupt(_signal: int, _frame: FrameType | None) -> None:
        impatient = watch.stop.is_set() or not display.can_wind_down
        watch.stop.set()
        if impatient:
            raise KeyboardInterrupt

    stops = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
    heard = stops if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.signal(number, interrupt) for number in heard}
    try:
        with display:
            yield watch
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
