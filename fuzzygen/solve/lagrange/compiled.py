"""Numba, as the inner loops use it."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Numba would not notice a change in a function that is called from another file, so this is in each cached name.
_VERSION = zlib.crc32(
    b"".join(
        code for file in sorted(Path(__file__).parent.glob("*.py")) if b"\n@compiled" in (code := file.read_bytes())
    )
)


def compiled(function: _Function) -> _Function:
    """Plain loops only: an array expression would add seconds to the first run."""
    function.__qualname__ += f"_{_VERSION:x}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # there is no folder that may be written to
        return cast(_Function, numba.njit(**options)(function))
