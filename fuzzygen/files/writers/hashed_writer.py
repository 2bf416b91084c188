"""Writes a large text file and takes its digest on another thread, while the caller makes the next part."""

import hashlib
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Self

_BATCH_CHARACTERS = 4_000_000  # with fewer, the threads spend their time waiting for the interpreter's lock


class HashedWriter:
    """A UTF-8 file that is being written. The file and its digest are complete when the `with` block ends."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("wb")
        self._hash = hashlib.sha256()
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._batch: list[bytes] = []
        self._batch_characters = 0
        self._previous_batch: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._file, self._worker:
            self._submit_batch().result()

    @property
    def digest(self) -> str:
        """The SHA-256 of the file, in hexadecimal."""
        return self._hash.hexdigest()

    def write(self, text: str) -> None:
        """Append text. An error in storing it is raised by a later call, or when the `with` block ends."""
        self._batch.append(text.encode())
        self._batch_characters += len(text)
        if self._batch_characters > _BATCH_CHARACTERS:
            self._submit_batch()

    def _submit_batch(self) -> Future[None]:
        """Give the batch to the worker once it has stored the one before, so that batches cannot pile up in memory."""
        if self._previous_batch:
            self._previous_batch.result()
        self._previous_batch = self._worker.submit(self._store, self._batch)
        self._batch = []
        self._batch_characters = 0
        return self._previous_batch

    def _store(self, batch: list[bytes]) -> None:
        content = b"".join(batch)
        self._file.write(content)
        self._hash.update(content)
