"""Writes a large text file and takes its digest on another thread, while the caller makes the next part."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

_BATCH = 4_000_000  # characters. With less, the threads spend their time waiting for the interpreter's lock.


class HashedWriter:
    def __init__(self, path: Path) -> None:
        self._file, self._hash, self._worker = path.open("wb"), hashlib.sha256(), ThreadPoolExecutor(1)
        self._batch: list[bytes] = []
        self._size = 0
        self._stored: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._file, self._worker:
            self._hand_over().result()

    @property
    def digest(self) -> str:
        return self._hash.hexdigest()

    def write(self, text: str) -> None:
        self._batch.append(text.encode())
        self._size += len(text)
        if self._size > _BATCH:
            self._hand_over()

    def _hand_over(self) -> Future[None]:
        if self._stored:
            self._stored.result()
        self._stored = self._worker.submit(self._store, self._batch)
        self._batch, self._size = [], 0
        return self._stored

    def _store(self, batch: list[bytes]) -> None:
        content = b"".join(batch)
        self._file.write(content)
        self._hash.update(content)
