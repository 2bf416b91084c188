"""Bytes to text, in whichever encoding they were saved."""

import codecs
import re
from collections.abc import Iterable

from fuzzygen.support.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
]
_OTHERS = {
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
_WESTERN = "cp1252"


def guesses(contents: Iterable[bytes]) -> dict[str, str]:
    """Return the likely encodings of files that were saved together, best first, each with a word as it would read.

    There are none if the files are Unicode, or read well in the usual Western encoding.
    """
    words: dict[bytes, None] = {}
    for content in contents:
        if not content.isascii() and b"\0" not in content[:200] and "\ufffd" in content.decode(errors="replace"):
            words |= dict.fromkeys(
                cell for cell in re.split(rb'[,;\t\r\n"]', content[:1_000_000]) if not cell.isascii()
            )
    sample = b" ".join(list(words)[:2000])
    if not _GARBLED.search(sample.decode("cp1252", "replace")):
        return {}
    from charset_normalizer import from_bytes

    matches = from_bytes(b" ".join([sample] * 8), cp_isolation=[*_OTHERS, "cp1252"])
    sound = [m.encoding for m in matches if not _GARBLED.search(str(m)) and m.encoding in _OTHERS]
    is_cyrillic = re.search(r"[\u0410-\u042f][\u0430-\u044f]{3}", sample.decode("cp1251", "replace")) is not None
    sound.sort(key=lambda codec: not (is_cyrillic and codec == "cp1251"))
    others = [codec for codec in _OTHERS if not _GARBLED.search(sample.decode(codec, "replace"))]
    likely = dict.fromkeys([*sound[:3], _WESTERN, *others[:3]])
    return {codec: next(iter(words)).decode(codec, "replace") for codec in likely}


def name_of(codec: str) -> str:
    """Return the name by which people know an encoding."""
    return _OTHERS.get(codec, "Windows-1252")


def decoded(name: str, content: bytes, guessed: str = "") -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encodings = [(codec, shown) for mark, codec, shown in _MARKS if content.startswith(mark)][:1]
    if not encodings and content[:200].count(0) > len(content[:200]) / 4:
        encodings = [("utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le", "UTF-16")]
    for codec, shown in encodings or [("utf-8", "UTF-8"), (guessed or "cp1252", _OTHERS.get(guessed, "Windows-1252"))]:
        try:
            text = content.decode(codec)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a"), shown
    cure = "It looks like a workbook: name it .xlsx." if content.startswith(b"PK") else "Save it again as CSV UTF-8."
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. {cure}")
