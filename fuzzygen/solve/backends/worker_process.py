"""Calls a function in a process of its own. Unlike a thread, a process can be stopped at any moment.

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

from fuzzygen.solve.backends.process import IN_OWN_PROCESS_GROUP, python_command
from fuzzygen.support.errors import SolverError

Reporter = Callable[[Any], None]
"""A function that takes a report of progress, which may be anything that can be pickled."""

_MessageKind = Literal["report", "result", "error"]
_POLL_SECONDS = 0.05
_STDIN = 0
_STDOUT = 1
_STDERR = 2


def _ignore(_: object) -> None:
    """Drop a report."""


class WorkerProcess:
    """A call of a function that is under way in another process. Its owner must `close` it.

    The function is given a `Reporter`, and then the arguments. All of these, and its result, must be picklable.

    Attributes:
        result: What the function returned, once it has.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.result: Any = None
        self._has_returned = False
        self._messages: queue.SimpleQueue[tuple[_MessageKind, Any]] = queue.SimpleQueue()
        call = pickle.dumps((function, arguments))
        self._process = subprocess.Popen(
            python_command(__name__, "serve", ""),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            **IN_OWN_PROCESS_GROUP,
        )
        # Writing to a pipe or reading from one can block, so a thread does both.
        self._pipe_thread = threading.Thread(target=self._exchange_messages, args=(call,), daemon=True)
        self._pipe_thread.start()

    def wait(self, seconds: float, on_report: Reporter = _ignore) -> bool:
        """Wait that long at most, pass on the reports so far, and return whether the function has returned.

        An exception that the function raised is raised here, and so is a `SolverError` if its process died.
        """
        self._pipe_thread.join(seconds)
        while not self._messages.empty() and not self._has_returned:
            kind, content = self._messages.get()
            if kind == "error":
                raise content
            if kind == "result":
                self.result = content
                self._has_returned = True
            else:
                on_report(content)
        return self._has_returned

    def wait_unless(self, should_stop: Callable[[], bool], on_report: Reporter = _ignore) -> bool:
        """Wait until the function returns or `should_stop` says so, and return whether the function has returned."""
        while not should_stop():
            if self.wait(_POLL_SECONDS, on_report):
                return True
        return self.wait(0, on_report)

    def close(self) -> None:
        """Stop the process, if it is still running."""
        self._process.kill()
        self._process.wait()
        self._pipe_thread.join()
        for pipe in self._process.stdin, self._process.stdout:
            assert pipe is not None
            with suppress(OSError):
                pipe.close()

    def _exchange_messages(self, call: bytes) -> None:
        """Send the call, and queue the messages that come back, up to the result or an error."""
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        kind: _MessageKind = "report"
        try:
            self._process.stdin.write(call)
            self._process.stdin.flush()
            while kind == "report":
                kind, content = pickle.load(self._process.stdout)
                self._messages.put((kind, content))
        except (OSError, EOFError, pickle.UnpicklingError):
            self._messages.put(("error", SolverError("The solver's process died, perhaps for lack of memory.")))


def serve(_: str) -> None:
    """Make the call that arrives on stdin, and send back its messages. This is the worker's main function."""
    channel = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # what a library prints must not get into the channel
    lock = threading.Lock()

    def send(kind: _MessageKind, content: Any) -> None:
        with lock:
            channel.write(pickle.dumps((kind, content)))
            channel.flush()

    def report(content: Any) -> None:
        send("report", content)

    def end_with_parent() -> None:
        os.read(_STDIN, 1)  # this returns only when the pipe closes
        os._exit(0)

    function, arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        send("result", function(report, *arguments))
    except Exception as error:
        send("error", error)
    os._exit(0)
