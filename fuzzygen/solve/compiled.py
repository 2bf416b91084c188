"""Compiles the inner loops of the searches with Numba."""

import sys
import time
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from fuzzygen.support.control import SolveControl

_Function = TypeVar("_Function", bound=Callable[..., Any])
# The kernels allocate nothing, so they can do without Numba's reference counts, which cost more than a short loop.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def compiled(function: _Function) -> _Function:
    """Make a kernel of a function. It may use plain loops over the arrays that it is given, but may create none."""
    folder = Path(str(sys.modules[function.__module__].__file__)).parent
    # Numba would not notice a change in a kernel that is called from another file, so each cached name has this.
    function.__qualname__ += f"_{_checksum(folder):x}"
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is no folder that may be written to
        return cast(_Function, numba.njit(**_OPTIONS)(function))


def subroutine(function: _Function) -> _Function:
    """Let kernels call a function. It compiles far sooner than a kernel, and stays plain Python for other callers."""
    return cast(_Function, register_jitable(error_model="numpy", _nrt=False)(function))


def seconds_to_compile(warm_up: Callable[[], None], control: SolveControl) -> float:
    """Numba compiles a kernel once for each installation, and afterwards only loads it. Loading counts as 0."""
    started = time.monotonic()
    listener = _Compiling(control)
    with event.install_listener("numba:compile", listener):
        warm_up()
    return time.monotonic() - started if listener.has_begun else 0.0


class _Compiling(event.Listener):  # type: ignore[misc]
    def __init__(self, control: SolveControl) -> None:
        self._control = control
        self.has_begun = False

    def on_start(self, _: object) -> None:
        if not self.has_begun:
            self._control.listener.stage("Compiling the search, this once")
        self.has_begun = True

    def on_end(self, _: object) -> None:
        """Only the start matters."""


@cache
def _checksum(folder: Path) -> int:
    sources = [file.read_bytes() for file in sorted(folder.glob("*.py"))]
    return zlib.crc32(b"".join(source for source in sources if b"solve.compiled import" in source))
