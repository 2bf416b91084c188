"""An LP or MPS file, plain or gzipped, to a parsed model."""

import gzip
import io
import zlib
from functools import partial
from pathlib import Path

from fuzzygen.files.lp_reader import read_lp
from fuzzygen.files.mps_reader import read_mps
from fuzzygen.files.parsed import Parsed, writer_of
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.encodings import decoded
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import MEGABYTE, Limits


def format_of(path: Path) -> str | None:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    return suffix[1:] if suffix in (".lp", ".mps") and not path.is_dir() else None


def parse(source: str, text: str, file_format: str, limits: Limits | None = None) -> Parsed:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    blank = partial(Parsed, source, writer_of(text), limits or Limits())
    if file_format == "lp":
        read_lp(parsed := blank(), text)
    else:
        parsed = read_mps(blank, text)
    if not parsed.columns:
        raise InputError(f"{source} has no variables, so it is not a model.")
    return parsed


def read_model_file(path: Path, limits: Limits) -> Parsed:
    content = read_bytes(path, limits)
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(int(limits.unpacked_mb * MEGABYTE) + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{path.name} cannot be unpacked: {error}. Compress it again.") from error
        limits.check_unpacked(f"{path.name}, or its start alone,", len(content))
    try:
        text, _ = decoded(path.name, content)
    except InputError as error:
        raise InputError(f"{path.name} is not text, so it is not an LP or MPS model.") from error
    return parse(path.name, text, format_of(path) or "lp", limits)
