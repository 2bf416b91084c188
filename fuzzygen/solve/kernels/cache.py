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


class _WithChecksum(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def reduce(self, compiled: Any) -> tuple[int, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return zlib.crc32(content), content

    def rebuild(self, context: Any, entry: tuple[int, bytes]) -> Any:
        checksum, content = entry
        if zlib.crc32(content) != checksum:
            raise ValueError("its checksum is wrong")
        return super().rebuild(context, pickle.loads(content))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """The cache of one kernel."""

    _impl_class = _WithChecksum

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception as error:  # a damaged pickle can raise anything
            _log.debug("the cached %r cannot be read: %r", self, error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        for must_empty in (False, True):  # the index may be what is damaged
            try:
                if must_empty:
                    self.flush()
                super().save_overload(signature, compiled)
                return
            except Exception as error:
                _log.debug("%r cannot be saved: %r", self, error)
