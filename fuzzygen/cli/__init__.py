"""The command line. Each command turns its flags into options, makes one call, and prints the report."""

import codecs
import gc
import io
import os
import sys

_NEW_OBJECTS_PER_COLLECTION = 20_000

_IN_ASCII = {
    "α": "alpha",
    "⁻": "-",
    "⁺": "+",
    "→": "->",
    "…": "...",
    "█": "#",
    "≤": "<=",
    "≥": ">=",
    "–": "-",
    "±": "+-",
}


def main() -> None:
    """Run the command that the arguments of this process name, and exit with its code."""
    # Small matrices gain nothing from BLAS threads, and starting them costs time on every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects that are never garbage. At Python's usual 700, walking them slows a small run.
    gc.set_threshold(_NEW_OBJECTS_PER_COLLECTION)
    _never_fail_to_print()
    try:
        from fuzzygen.cli.app import app

        app(prog_name="fuzzygen")
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit as ending:
        _leave(ending)


def _never_fail_to_print() -> None:
    """Spell out what the output's encoding lacks. On Windows, a file or a pipe has a code page with no α."""

    def spelt_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        text = "".join(_IN_ASCII.get(char, char) for char in error.object[error.start : error.end])
        return text.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("fuzzygen", spelt_out)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fuzzygen")


def _leave(ending: SystemExit) -> None:
    """Exit, and do so abruptly if a solver is still running in a thread, where it would crash an orderly exit."""
    import threading

    if not any(thread.name == "highs" for thread in threading.enumerate()):
        gc.freeze()  # A last collection would only free memory that the system is about to take back.
        raise ending
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(ending.code if isinstance(ending.code, int) else 0)
