"""Calls a function in a process of its own. Unlike a thread, that can be stopped at any moment.

The call goes to the process's stdin as a pickle, and its reports come back on its stdout. The process ends by itself
when its stdin closes, so it never outlives its parent.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

from fuzzygen.solve.backends.process import APART, python_calling
from fuzzygen.support.errors import SolverError

Reporter = Callable[[Any], None]
_Kind = Literal["report", "result", "error"]
_POLL_SECONDS = 0.05


class WorkerProcess:
    """A call that is under way. The function gets a `Reporter` and then the arguments, which must all be picklable.

    Attributes:
        result: What the function returned, once it has.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.result: Any = None
        self._has_returned = False
        self._messages: queue.SimpleQueue[tuple[_Kind, Any]] = queue.SimpleQueue()
        call = pickle.dumps((function, arguments))
        self._process = subprocess.Popen(
            python_calling(__name__, "serve", ""),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **APART,
        )
        self._courier = threading.Thread(target=self._exchange, args=(call,), daemon=True)
        self._courier.start()

    def wait(self, seconds: float, hear: Reporter = lambda _: None) -> bool:
        """Wait that long at most, pass on the reports so far, and return whether the function has returned.

        An exception that it raised is raised here.
        """
        self._courier.join(seconds)
        while not self._messages.empty() and not self._has_returned:
            kind, content = self._messages.get()
            if kind == "error":
                raise content
            if kind == "result":
                self.result = content
                self._has_returned = True
            else:
                hear(content)
        return self._has_returned

    def wait_unless(self, should_stop: Callable[[], bool], hear: Reporter = lambda _: None) -> bool:
        """Wait until the function returns or `should_stop` says so, and return whether the function has returned."""
        while not should_stop():
            if self.wait(_POLL_SECONDS, hear):
                return True
        return self.wait(0, hear)

    def close(self) -> None:
        """Stop the process, if it is still running."""
        self._process.kill()
        self._process.wait()
        self._courier.join()
        for pipe in filter(None, [self._process.stdin, self._process.stdout]):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, call: bytes) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        kind = "report"
        try:
            self._process.stdin.write(call)
            self._process.stdin.flush()
            while kind == "report":
                kind, _ = message = pickle.load(self._process.stdout)
                self._messages.put(message)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._messages.put(("error", SolverError("The solver's process died, perhaps for lack of memory.")))


def serve(_: str) -> None:
    """The other process."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get into the channel
    lock = threading.Lock()

    def send(kind: _Kind, content: Any) -> None:
        with lock:
            channel.write(pickle.dumps((kind, content)))
            channel.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        send("result", function(lambda report: send("report", report), *arguments))
    except Exception as error:
        send("error", error)
    os._exit(0)
