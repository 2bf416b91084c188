"""Lets long work keep to a deadline, stop on request, and report its progress."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

_log = logging.getLogger("fuzzygen")
_log.addHandler(logging.NullHandler())

_WARNING_PREFIX = "Warning: "
_LARGEST_RESERVE = 0.2  # of the time left, so that most of a short limit still goes to the search
_SECONDS_AFTER_STOP = 1.0  # a user who pressed Ctrl-C will not wait for longer


class ProgressListener:
    """A listener receives the progress of a solve. This one passes stages and notes to the `fuzzygen` logger.

    A subclass may override any of the methods, to show the progress in another way.
    """

    def stage(self, name: str) -> None:
        """Announce a new stage of the work. A stage watches its control, and if stopped ends with its best so far."""
        _log.info("%s", name)

    def progress(self, best: float, bound: float) -> None:
        """Report the stage's best objective value so far, and its bound. Either may be infinite."""

    def note(self, text: str) -> None:
        """Tell the user something at once. A text that starts with "Warning: " is a warning."""
        severity = logging.WARNING if text.startswith(_WARNING_PREFIX) else logging.INFO
        _log.log(severity, "%s", text.removeprefix(_WARNING_PREFIX))


class Clock:
    """The clock that deadlines are measured by. Unlike the system's, it can be paused."""

    def __init__(self) -> None:
        self._seconds_paused = 0.0
        self._paused_at: float | None = None

    def now(self) -> float:
        """Return the time in seconds, from an arbitrary start."""
        if self._paused_at is not None:
            return self._paused_at
        return time.monotonic() - self._seconds_paused

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock, so that what happens inside counts against no deadline. Pauses may be nested."""
        outer_pause = self._paused_at
        self._paused_at = self.now()
        try:
            yield
        finally:
            self._seconds_paused = time.monotonic() - self._paused_at
            self._paused_at = outer_pause


@dataclass(frozen=True)
class SolveControl:
    """A control tells a piece of work when it must end, and where to report its progress.

    It is immutable. To give one step less time or more, derive a control for that step by one of the methods below.

    Attributes:
        listener: Receives the progress.
        stop: Is set when the user asks to stop, as by Ctrl-C.
        deadline: The time on `clock` at which the work must end.
        reserve: The seconds between the deadline and the user's time limit, which are kept for the work after the
            search.
        first_plan_deadline: The time until which a step that may give the very first plan can run, even past the
            deadline.
        may_stop_on_stall: Whether a search may end with a small gap once it makes no progress, because the user set it
            no target.
        clock: Measures the time.
        can_hand_over: For a search that only stands in for another, it returns whether that one can take over.
    """

    listener: ProgressListener = field(default_factory=ProgressListener)
    stop: threading.Event = field(default_factory=threading.Event)
    deadline: float = math.inf
    reserve: float = 0.0
    first_plan_deadline: float = -math.inf
    may_stop_on_stall: bool = False
    clock: Clock = field(default_factory=Clock)
    can_hand_over: Callable[[], bool] | None = None

    @property
    def seconds_left(self) -> float:
        """The seconds until the deadline. They are never negative, and are infinite if there is no deadline."""
        return max(self.deadline - self.clock.now(), 0.0)

    @property
    def is_over(self) -> bool:
        """Whether the work must end, because the user stopped it, its time is up, or another search takes over."""
        if self.stop.is_set() or self.clock.now() >= self.deadline:
            return True
        return self.can_hand_over is not None and self.can_hand_over()

    def within(self, seconds: float | None) -> "SolveControl":
        """Return a control that ends after so many seconds at most. None sets no further limit."""
        if seconds is None or seconds >= self.seconds_left:
            return self
        return replace(self, deadline=self.clock.now() + seconds, reserve=0.0)

    def share(self, fraction: float) -> "SolveControl":
        """Return a control with this fraction of the time that is left."""
        if fraction == 1:
            return self
        return self.within(self.seconds_left * fraction)

    def share_with_reserve(self, fraction: float) -> "SolveControl":
        """Return a control with this fraction of the time. The rest joins the reserve, which a first plan may use."""
        shorter = self.share(fraction)
        if shorter is self:
            return self
        return replace(shorter, reserve=self.reserve + self.deadline - shorter.deadline)

    def reserving(self, seconds: float) -> "SolveControl":
        """Return a control that moves so many seconds to the reserve, but a fifth of the time left at most."""
        reserve = min(seconds, _LARGEST_RESERVE * self.seconds_left)
        return replace(self, deadline=self.deadline - reserve, reserve=self.reserve + reserve)

    def including_reserve(self) -> "SolveControl":
        """Return a control that may use up the reserve too."""
        return replace(self, deadline=self.deadline + self.reserve, reserve=0.0)

    def for_first_plan(self) -> "SolveControl":
        """Return a control that lasts until `first_plan_deadline`, since an LP that is cut short must start again."""
        return replace(self, deadline=max(self.deadline, self.first_plan_deadline))

    def with_grace_period(self, seconds: float) -> "SolveControl":
        """Return a control for finishing work that was cut short.

        It has at least so many seconds, even past the deadline. After Ctrl-C it has one second at most.
        """
        if self.stop.is_set():
            return SolveControl(self.listener).within(min(seconds, _SECONDS_AFTER_STOP))
        return replace(self, deadline=max(self.deadline, self.clock.now() + seconds))
