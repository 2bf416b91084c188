"""Turns the bytes of a file into text, and guesses the encoding where the file does not state it."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

from fuzzygen.support.errors import InputError


class _Encoding(NamedTuple):
    """An encoding, by Python's name for it and by the name that people know."""

    codec: str
    name: str


# The mark of little-endian UTF-32 begins with that of UTF-16, so it must be tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: _Encoding("utf-32", "UTF-32"),
    codecs.BOM_UTF32_BE: _Encoding("utf-32", "UTF-32"),
    codecs.BOM_UTF8: _Encoding("utf-8-sig", "UTF-8"),
    codecs.BOM_UTF16_LE: _Encoding("utf-16", "UTF-16"),
    codecs.BOM_UTF16_BE: _Encoding("utf-16", "UTF-16"),
}
_WESTERN = "cp1252"
_OTHER_LEGACY_CODECS = {
    "cp1251": "Windows-1251",
    "cp1250": "Windows-1250",
    "cp1253": "Windows-1253",
    "cp1254": "Windows-1254",
    "cp1255": "Windows-1255",
    "cp1256": "Windows-1256",
    "mac_roman": "Mac Roman",
    "cp850": "DOS 850",
    "cp932": "Shift JIS",
    "gb18030": "GB 18030",
    "cp949": "Windows-949",
    "big5": "Big5",
}
# What no Western word looks like: a run of accented letters, or a sign or an accented capital among small letters.
_SIGNS = r"\ufffd¡-¬®-³\xb5-\xb9¼-¿ƒ„…†‡\u02c6‰\u201a"
_GARBLED = re.compile(
    rf"[¡-ÿ]{{4}}|\b[À-ÿ]{{3}}\b|[a-z][{_SIGNS}À-ÞŽŠŒŸ]+[a-z]|[a-z][ŽŸ\u201a‡\u02c6]|\b[A-Z]—[a-z]|\ufffd"
)
_CYRILLIC_WORD = r"[\u0410-\u042f][\u0430-\u044f]{3}"

_HEAD_BYTES = 200  # enough to show the zero bytes of UTF-16
_SAMPLE_BYTES = 1_000_000  # of each file
_SAMPLE_CELLS = 2000
_SAMPLE_REPEATS = 8  # the detector needs more text than a few labels give
_MOST_GUESSES = 3  # of each kind


def guess_encodings(contents: Iterable[bytes]) -> dict[str, str]:
    """Return the likely codecs of files that were saved together, best first, each with a cell as it would read.

    There are none if the files are Unicode, or read well in the usual Western encoding.
    """
    cells = _legacy_cells(contents)
    sample = b" ".join(cells[:_SAMPLE_CELLS])
    if _reads_well(sample, _WESTERN):
        return {}
    detected = _detected_codecs(sample)
    possible = [codec for codec in _OTHER_LEGACY_CODECS if _reads_well(sample, codec)]
    likely = [*detected[:_MOST_GUESSES], _WESTERN, *possible[:_MOST_GUESSES]]
    return {codec: cells[0].decode(codec, "replace") for codec in likely}


def encoding_name(codec: str) -> str:
    """Return the name by which people know one of the encodings that `guess_encodings` gives."""
    return _OTHER_LEGACY_CODECS.get(codec, "Windows-1252")


def decode_text(name: str, content: bytes, guessed: str = "") -> tuple[str, str]:
    """Return the text of a file, and the name of its encoding. Raise `InputError` if it is not text.

    `name` is the file's, for the message. `guessed` is the codec to use if the file is not Unicode.
    """
    for encoding in _encodings_to_try(content, guessed or _WESTERN):
        try:
            text = content.decode(encoding.codec)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            # Old DOS programs end a file with Ctrl-Z.
            return text.lstrip("\ufeff").removesuffix("\x1a"), encoding.name
    cure = "It looks like a workbook: name it .xlsx." if content.startswith(b"PK") else "Save it again as CSV UTF-8."
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. {cure}")


def _encodings_to_try(content: bytes, legacy_codec: str) -> list[_Encoding]:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return [encoding]
    # In UTF-16, one of the two bytes of each ASCII character is zero. Which one tells the byte order.
    head = content[:_HEAD_BYTES]
    if head.count(0) > len(head) / 4:
        is_big_endian = head[::2].count(0) > head[1::2].count(0)
        return [_Encoding("utf-16-be" if is_big_endian else "utf-16-le", "UTF-16")]
    return [_Encoding("utf-8", "UTF-8"), _Encoding(legacy_codec, encoding_name(legacy_codec))]


def _legacy_cells(contents: Iterable[bytes]) -> list[bytes]:
    """Return the distinct cells that are not ASCII, from those of the files that are not Unicode."""
    cells: list[bytes] = []
    for content in contents:
        if not _is_unicode(content):
            all_cells = re.split(rb'[,;\t\r\n"]', content[:_SAMPLE_BYTES])
            cells += [cell for cell in all_cells if not cell.isascii()]
    return list(dict.fromkeys(cells))


def _is_unicode(content: bytes) -> bool:
    if content.isascii() or b"\0" in content[:_HEAD_BYTES]:
        return True
    return "\ufffd" not in content.decode(errors="replace")


def _reads_well(sample: bytes, codec: str) -> bool:
    return not _GARBLED.search(sample.decode(codec, "replace"))


def _detected_codecs(sample: bytes) -> list[str]:
    """Return the codecs other than the Western one that `charset_normalizer` finds likely, best first."""
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join([sample] * _SAMPLE_REPEATS), cp_isolation=[*_OTHER_LEGACY_CODECS, _WESTERN])
    readable = [match.encoding for match in matches if not _GARBLED.search(str(match))]
    detected = [codec for codec in readable if codec in _OTHER_LEGACY_CODECS]
    # A word that reads as capitalised Cyrillic counts for more than the detector's order.
    if re.search(_CYRILLIC_WORD, sample.decode("cp1251", "replace")):
        detected.sort(key=lambda codec: codec != "cp1251")
    return detected
