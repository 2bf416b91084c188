"""What long work keeps an eye on: the clock, a request to stop, and whoever wants to hear of progress."""

import math
import threading
import time
from dataclasses import dataclass, field, replace


class Listener:
    """Hears of progress, and by default does nothing with it."""

    def stage(self, name: str) -> None:
        """A new stage begins. It looks at its watch, and ends with its best so far."""

    def progress(self, best: float, bound: float) -> None:
        """The stage's best objective value so far, and its bound. Either may be infinite."""

    def note(self, text: str) -> None:
        """Something that the user should know now."""


@dataclass(frozen=True)
class Watch:
    listener: Listener = field(default_factory=Listener)
    stop: threading.Event = field(default_factory=threading.Event)
    deadline: float = math.inf

    @property
    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def over(self) -> bool:
        return self.stop.is_set() or time.monotonic() >= self.deadline

    def within(self, seconds: float | None) -> "Watch":
        return self if seconds is None else replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def share(self, fraction: float) -> "Watch":
        return self.within(self.left * fraction)

    def keeping_back(self, seconds: float) -> "Watch":
        """A watch that ends early, by a fifth of the time left at most."""
        return self.within(max(self.left - seconds, 0.8 * self.left))

    def grace(self, seconds: float) -> "Watch":
        """A watch for finishing work that was cut short: it has at least this long, and only a moment after Ctrl-C."""
        if self.stop.is_set():
            return Watch(self.listener).within(min(seconds, 1.0))
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))
