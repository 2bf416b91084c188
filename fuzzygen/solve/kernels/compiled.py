"""Compiles the inner loops of the searches with Numba."""

import sys
import threading
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from fuzzygen.solve.kernels.cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])
# The kernels allocate nothing, so they can do without Numba's reference counts, which cost more than a short loop.
_KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_NO_CACHE_ERRORS = (RuntimeError, OSError)  # what Numba raises if there is no folder that may be written to


def compiled(function: _Function) -> _Function:
    """Make a kernel of a function. It may use plain loops over the arrays that it is given, but may create none."""
    folder = Path(str(sys.modules[function.__module__].__file__)).parent
    # Numba would not notice a change in a function that the kernel calls from another file. With a checksum of the
    # folder in the kernel's name, such a change gives the kernel a new entry in the cache.
    function.__qualname__ += f"_{_checksum(folder):x}"
    kernel = numba.njit(**_KERNEL_OPTIONS)(function)
    with suppress(*_NO_CACHE_ERRORS):
        kernel._cache = KernelCache(function)  # in place of `cache=True`
    return cast(_Function, kernel)


def subroutine(function: _Function) -> _Function:
    """Let kernels call a function. It compiles far sooner than a kernel, and stays plain Python for other callers."""
    return cast(_Function, register_jitable(error_model="numpy", _nrt=False)(function))


def cache_folder() -> Path | None:
    """Return a folder of Numba's cache for this package, or None if Numba has nowhere to write."""
    try:
        return Path(KernelCache(compiled).cache_path)
    except _NO_CACHE_ERRORS:
        return None


def cache_environment() -> dict[str, str]:
    """Return the environment variables that give the same cache to a process that starts in another folder."""
    folder = numba.config.CACHE_DIR
    return {"NUMBA_CACHE_DIR": str(Path(folder).absolute())} if folder else {}


def loads_from_cache(warm_up: Callable[[], None]) -> bool:
    """Call the kernels through `warm_up`, and return whether all were cached. Gives up at the first that is not."""
    return _completes(warm_up, "numba:compile", should_stop=lambda: True)


def compiles_unless(should_stop: Callable[[], bool], warm_up: Callable[[], None]) -> bool:
    """Call the kernels through `warm_up`, and compile what is missing. Returns False if `should_stop` ended that."""
    return _completes(warm_up, "numba:run_pass", should_stop)


def _completes(warm_up: Callable[[], None], kind_of_event: str, should_stop: Callable[[], bool]) -> bool:
    """Return whether `warm_up` ran to its end. `should_stop` is asked each time that Numba starts such an event."""
    try:
        with event.install_listener(kind_of_event, _CompilationStopper(should_stop)):
            warm_up()
    except _CompilationStopped:
        return False
    return True


class _CompilationStopped(BaseException):
    """Ends a compilation. Numba would wrap an ordinary exception, and remember the kernel as failed."""


class _CompilationStopper(event.Listener):  # type: ignore[misc]
    """Listens to Numba's events, and stops a compilation in the thread that made this listener."""

    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._thread = threading.current_thread()  # a listener also hears what other threads compile

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread and self._should_stop():
            raise _CompilationStopped

    def on_end(self, _: object) -> None:
        """Do nothing, since only the start of an event matters."""


@cache
def _checksum(folder: Path) -> int:
    """Return a checksum of the files in a folder that hold compiled code, which are those that import this module."""
    import_line = f"from {__name__} import".encode()
    sources = [file.read_bytes() for file in sorted(folder.glob("*.py"))]
    return zlib.crc32(b"".join(source for source in sources if import_line in source))
