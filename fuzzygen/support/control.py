"""What long work keeps an eye on: the clock, a request to stop, and whoever wants to hear of progress."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

_log = logging.getLogger("fuzzygen")
_log.addHandler(logging.NullHandler())


class Listener:
    """Hears of progress, and by default passes it to the `fuzzygen` logger."""

    def stage(self, name: str) -> None:
        """A new stage begins. It looks at its control, and ends with its best so far."""
        _log.info("%s", name)

    def progress(self, best: float, bound: float) -> None:
        """The stage's best objective value so far, and its bound. Either may be infinite."""

    def note(self, text: str) -> None:
        """Something that the user should know now."""
        _log.log(
            logging.WARNING if text.startswith("Warning: ") else logging.INFO, "%s", text.removeprefix("Warning: ")
        )


class Clock:
    """The time that deadlines go by, in seconds. It can stand still."""

    def __init__(self) -> None:
        self._seconds_paused = 0.0
        self._paused_at: float | None = None

    def now(self) -> float:
        return time.monotonic() - self._seconds_paused if self._paused_at is None else self._paused_at

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Keep what happens inside from counting against any deadline."""
        before = self._paused_at
        self._paused_at = self.now()
        try:
            yield
        finally:
            self._seconds_paused = time.monotonic() - self._paused_at
            self._paused_at = before


@dataclass(frozen=True)
class SolveControl:
    listener: Listener = field(default_factory=Listener)
    stop: threading.Event = field(default_factory=threading.Event)
    deadline: float = math.inf
    reserve: float = 0.0
    """The seconds between the deadline and the user's time limit, which are kept for the work after the search."""
    last_chance: float = -math.inf
    """A step that may give the very first plan can run until then, even past the deadline."""
    may_settle: bool = False
    """Whether a search may end with a small gap once it makes no progress, because the user set it no target."""
    clock: Clock = field(default_factory=Clock)
    is_relieved: Callable[[], bool] | None = None
    """For a search that only stands in: whether another can now take over."""

    @property
    def left(self) -> float:
        return max(self.deadline - self.clock.now(), 0.0)

    @property
    def over(self) -> bool:
        return self.stop.is_set() or self.clock.now() >= self.deadline or bool(self.is_relieved and self.is_relieved())

    def within(self, seconds: float | None) -> "SolveControl":
        if seconds is None or seconds >= self.left:
            return self
        return replace(self, deadline=self.clock.now() + seconds, reserve=0.0)

    def share(self, fraction: float) -> "SolveControl":
        return self if fraction == 1 else self.within(self.left * fraction)

    def share_with_reserve(self, fraction: float) -> "SolveControl":
        """A share of the time. The rest joins the reserve, so that it can still go to a first plan."""
        shared = self.share(fraction)
        return self if shared is self else replace(shared, reserve=self.reserve + self.deadline - shared.deadline)

    def keeping_back(self, seconds: float) -> "SolveControl":
        """A control that ends early, by a fifth of the time left at most."""
        reserve = min(seconds, 0.2 * self.left)
        return replace(self, deadline=self.deadline - reserve, reserve=self.reserve + reserve)

    def with_reserve(self) -> "SolveControl":
        """A control that does not end early."""
        return replace(self, deadline=self.deadline + self.reserve, reserve=0.0)

    def for_first_plan(self) -> "SolveControl":
        """A control that lasts until the last chance. An LP that is cut short would have to start again."""
        return replace(self, deadline=max(self.deadline, self.last_chance))

    def grace(self, seconds: float) -> "SolveControl":
        """A control for finishing work that was cut short: it has at least this long, or a moment after Ctrl-C."""
        if self.stop.is_set():
            return SolveControl(self.listener).within(min(seconds, 1.0))
        return replace(self, deadline=max(self.deadline, self.clock.now() + seconds))
