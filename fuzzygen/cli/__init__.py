"""Options in, one library call, a report out."""

import os
import sys


def main() -> None:
    # Small matrices gain nothing from BLAS threads, and starting them costs time on every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from fuzzygen.cli.app import app

        app(prog_name="fuzzygen")
    except KeyboardInterrupt:
        sys.exit(130)
    except SystemExit as ending:
        _leave(ending)


def _leave(ending: SystemExit) -> None:
    """A solver that would not stop is still running in a thread, and would crash an orderly exit."""
    import threading

    if not any(thread.name == "highs" for thread in threading.enumerate()):
        raise ending
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(ending.code if isinstance(ending.code, int) else 0)
