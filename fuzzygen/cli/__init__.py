"""Options in, one library call, a report out."""

import codecs
import io
import os
import sys

_PLAIN = {"α": "alpha", "⁻": "-", "⁺": "+", "→": "->", "…": "...", "█": "#", "≤": "<=", "≥": ">=", "–": "-", "±": "+-"}


def main() -> None:
    # Small matrices gain nothing from BLAS threads, and starting them costs time on every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _never_fail_to_print()
    try:
        from fuzzygen.cli.app import app

        app(prog_name="fuzzygen")
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit as ending:
        _leave(ending)


def _never_fail_to_print() -> None:
    """On Windows, output sent to a file or a pipe is in a code page that lacks α."""

    def spelt_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = "".join(_PLAIN.get(char, char) for char in error.object[error.start : error.end])
        return text.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("fuzzygen", spelt_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fuzzygen")


def _leave(ending: SystemExit) -> None:
    """A solver that would not stop is still running in a thread, and would crash an orderly exit."""
    import threading

    if not any(thread.name == "highs" for thread in threading.enumerate()):
        raise ending
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(ending.code if isinstance(ending.code, int) else 0)
