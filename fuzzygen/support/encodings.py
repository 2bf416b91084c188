"""Bytes to text, in whichever encoding they were saved."""

import codecs

from fuzzygen.support.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
]


def decoded(name: str, content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encodings = [(codec, shown) for mark, codec, shown in _MARKS if content.startswith(mark)][:1]
    if not encodings and content[:200].count(0) > len(content[:200]) / 4:
        encodings = [("utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le", "UTF-16")]
    for codec, shown in encodings or [("utf-8", "UTF-8"), ("cp1252", "Windows-1252")]:
        try:
            text = content.decode(codec)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").removesuffix("\x1a"), shown
    cure = "It looks like a workbook: name it .xlsx." if content.startswith(b"PK") else "Save it again as CSV UTF-8."
    raise InputError(f"{name} is not text in UTF-8, UTF-16 or Windows-1252. {cure}")
