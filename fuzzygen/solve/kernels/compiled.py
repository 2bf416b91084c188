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
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_NO_CACHE = (RuntimeError, OSError)  # what Numba raises if there is no folder that may be written to


def compiled(function: _Function) -> _Function:
    """Make a kernel of a function. It may use plain loops over the arrays that it is given, but may create none."""
    folder = Path(str(sys.modules[function.__module__].__file__)).parent
    # Numba would not notice a change in a kernel that is called from another file, so each cached name has this.
    function.__qualname__ += f"_{_checksum(folder):x}"
    kernel = numba.njit(**_OPTIONS)(function)
    with suppress(*_NO_CACHE):
        kernel._cache = KernelCache(function)  # in place of `cache=True`
    return cast(_Function, kernel)


def subroutine(function: _Function) -> _Function:
    """Let kernels call a function. It compiles far sooner than a kernel, and stays plain Python for other callers."""
    return cast(_Function, register_jitable(error_model="numpy", _nrt=False)(function))


def cache_folder() -> Path | None:
    """A folder of Numba's cache for this package, or None if it has none."""
    try:
        return Path(KernelCache(compiled).cache_path)
    except _NO_CACHE:
        return None


def cache_setting() -> dict[str, str]:
    """The environment that gives the same cache to a process that starts in another folder."""
    chosen = numba.config.CACHE_DIR
    return {"NUMBA_CACHE_DIR": str(Path(chosen).absolute())} if chosen else {}


def loads_from_cache(warm_up: Callable[[], None]) -> bool:
    """Call the kernels, but give up at the first that would have to be compiled. Returns whether none did."""
    return _completes(warm_up, "numba:compile", lambda: True)


def compiles_unless(should_stop: Callable[[], bool], warm_up: Callable[[], None]) -> bool:
    """Call the kernels, and compile what is missing. Returns False if that was stopped."""
    return _completes(warm_up, "numba:run_pass", should_stop)


class _GivenUp(BaseException):
    """It passes through Numba, which would wrap an ordinary exception and remember the kernel as failed."""


def _completes(warm_up: Callable[[], None], kind_of_event: str, should_stop: Callable[[], bool]) -> bool:
    try:
        with event.install_listener(kind_of_event, _Stopper(should_stop)):
            warm_up()
    except _GivenUp:
        return False
    return True


class _Stopper(event.Listener):  # type: ignore[misc]
    def __init__(self, should_stop: Callable[[], bool]) -> None:
        self._should_stop = should_stop
        self._thread = threading.current_thread()  # it also hears what other threads compile

    def on_start(self, _: object) -> None:
        if threading.current_thread() is self._thread and self._should_stop():
            raise _GivenUp

    def on_end(self, _: object) -> None:
        """Only the start matters."""


@cache
def _checksum(folder: Path) -> int:
    """Return a checksum of the files in a folder that hold compiled code, which are those that import this module."""
    import_line = f"from {__name__} import".encode()
    sources = [file.read_bytes() for file in sorted(folder.glob("*.py"))]
    return zlib.crc32(b"".join(source for source in sources if import_line in source))
