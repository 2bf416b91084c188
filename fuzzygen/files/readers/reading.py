"""Reads an LP or MPS file, plain or gzipped, into a parsed model."""

import gzip
import io
import zlib
from functools import partial
from pathlib import Path

from fuzzygen.files.readers.lp_reader import read_lp
from fuzzygen.files.readers.mps_reader import read_mps
from fuzzygen.files.readers.parsed import ParsedModel, writer_of
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.encodings import decode_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import MEGABYTE, Limits

_GZIP_SIGNATURE = b"\x1f\x8b"


def format_of(path: Path) -> str | None:
    """Return "lp" or "mps" by a file's suffix, which `.gz` may follow. Returns None for any other file, or a folder."""
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in (".lp", ".mps") and not path.is_dir():
        return suffix.removeprefix(".")
    return None


def read_model_file(path: Path, limits: Limits) -> ParsedModel:
    """Read a model file, or raise an `InputError` that says what is wrong. An unknown suffix is read as LP."""
    content = read_bytes(path, limits)
    if content.startswith(_GZIP_SIGNATURE):
        content = _unpacked(path.name, content, limits)
    try:
        text, _ = decode_text(path.name, content)
    except InputError as error:
        raise InputError(f"{path.name} is not text, so it is not an LP or MPS model.") from error
    return parse(path.name, text, format_of(path) or "lp", limits)


def parse(source: str, text: str, file_format: str, limits: Limits | None = None) -> ParsedModel:
    """Read the text of a model in the format "lp" or "mps". `source` is what messages call it."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    new_model = partial(ParsedModel, source, writer_of(text), limits or Limits())
    parsed = read_lp(new_model(), text) if file_format == "lp" else read_mps(new_model, text)
    if not parsed.columns:
        raise InputError(f"{source} has no variables, so it is not a model.")
    return parsed


def _unpacked(name: str, content: bytes, limits: Limits) -> bytes:
    """Unpack gzipped content. No more is unpacked than shows that it exceeds the limit."""
    most_bytes = int(limits.unpacked_mb * MEGABYTE)
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(most_bytes + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} cannot be unpacked: {error}. Compress it again.") from error
    limits.check_unpacked(f"{name}, or its start alone,", len(unpacked))
    return unpacked
