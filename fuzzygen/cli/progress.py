"""Shows progress on stderr: one live line on a terminal, and plain lines elsewhere."""

import math
import sys
import time
from contextlib import ExitStack

from fuzzygen.cli.console import say
from fuzzygen.support.control import ProgressListener
from fuzzygen.support.wording import format_amount, printable

_SECONDS_BETWEEN_LINES = 10


class Display(ProgressListener):
    """A display shows the progress of a search to the user. Its live line exists only within a `with` block."""

    def __init__(self) -> None:
        self._stage = "Reading and writing"
        self._best = math.inf
        self._bound = -math.inf
        self._started = time.monotonic()
        self._last_line_at = self._started
        self._is_live = sys.stderr.isatty()
        self._stack = ExitStack()
        self.has_begun_searching = False

    def __enter__(self) -> None:
        if self._is_live:
            from rich.console import Console
            from rich.live import Live
            from rich.text import Text

            live = Live(
                console=Console(stderr=True),
                get_renderable=lambda: Text(self._line(), no_wrap=True),
                transient=True,
                redirect_stdout=False,
            )
            self._stack.enter_context(live)

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def stage(self, name: str) -> None:
        """Show that a new stage has begun."""
        self._stage = name
        self._best = math.inf
        self._bound = -math.inf
        self.has_begun_searching = True
        self._plain_line()

    def progress(self, best: float, bound: float) -> None:
        """Show the stage's best cost and its bound. A plain line is printed only now and then."""
        self._best = best
        self._bound = bound
        if time.monotonic() > self._last_line_at + _SECONDS_BETWEEN_LINES:
            self._plain_line()

    def note(self, text: str) -> None:
        """Print a message on a line of its own."""
        say(text, error=True)

    def _plain_line(self) -> None:
        self._last_line_at = time.monotonic()
        if not self._is_live:
            say(self._line(), error=True)

    def _line(self) -> str:
        parts = [f"{time.monotonic() - self._started:5.1f} s", printable(self._stage)]
        if math.isfinite(self._best):
            parts.append(f"best {format_amount(self._best)}")
        if math.isfinite(self._best - self._bound) and self._best:
            parts.append(f"gap {abs(1 - self._bound / self._best):.2%}")
        elif math.isfinite(self._bound):
            parts.append(f"bound {format_amount(self._bound)}")
        return "  ".join(parts)
