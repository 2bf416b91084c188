"""Progress on stderr: one live line on a terminal, and plain lines elsewhere."""

import math
import sys
import time
from contextlib import ExitStack

from fuzzygen.cli.console import say
from fuzzygen.support.control import Listener
from fuzzygen.support.wording import amount, printable

_SECONDS_BETWEEN_LINES = 10


class Display(Listener):
    def __init__(self) -> None:
        self._stage, self._best, self._bound = "Reading and writing", math.inf, -math.inf
        self._started = self._last_line = time.monotonic()
        self._live, self._stack = sys.stderr.isatty(), ExitStack()
        self.can_wind_down = False

    def __enter__(self) -> None:
        if self._live:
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
        self._stage, self._best, self._bound, self.can_wind_down = name, math.inf, -math.inf, True
        self._plain_line()

    def progress(self, best: float, bound: float) -> None:
        self._best, self._bound = best, bound
        if time.monotonic() > self._last_line + _SECONDS_BETWEEN_LINES:
            self._plain_line()

    def note(self, text: str) -> None:
        say(text, error=True)

    def _plain_line(self) -> None:
        self._last_line = time.monotonic()
        if not self._live:
            say(self._line(), error=True)

    def _line(self) -> str:
        parts = [f"{time.monotonic() - self._started:5.1f} s", printable(self._stage)]
        if math.isfinite(self._best):
            parts.append(f"best {amount(self._best)}")
        if math.isfinite(self._best - self._bound) and self._best:
            parts.append(f"gap {abs(1 - self._bound / self._best):.2%}")
        elif math.isfinite(self._bound):
            parts.append(f"bound {amount(self._bound)}")
        return "  ".join(parts)
