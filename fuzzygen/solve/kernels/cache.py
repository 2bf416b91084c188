"""Numba's cache of compiled kernels, changed so that it is never a reason to fail.

Numba raises an error if a file there is cut short or cannot be written, and it runs damaged machine code unchecked.
Here each entry has a checksum. One that cannot be read counts as missing, and one that cannot be saved is done without.
"""

import logging
import pickle
import zlib
from typing import Any

from numba.core import caching, serialize

_log = logging.getLogger(__name__)


class _ChecksummedEntries(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Turns a compiled kernel into an entry of the cache, which is a checksum and a pickle, and back."""

    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, entry: tuple[int, bytes]) -> Any:
        checksum, content = entry
        if zlib.crc32(content) != checksum:
            raise ValueError("its checksum is wrong")
        return super().rebuild(context, pickle.loads(content))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """The cache of one kernel, which treats a damaged entry as missing."""

    _impl_class = _ChecksummedEntries

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached machine code for a signature, or None if it is missing or damaged."""
        try:
            return super().load_overload(signature, context)
        except Exception as error:  # a damaged pickle can raise anything
            _log.debug("the cached %r cannot be read: %r", self, error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save the machine code for a signature. If that fails, empty this kernel's cache and try once more."""
        for must_empty in (False, True):  # the index may be what is damaged
            try:
                if must_empty:
                    self.flush()
                super().save_overload(signature, compiled)
                return
            except Exception as error:
                _log.debug("%r cannot be saved: %r", self, error)
