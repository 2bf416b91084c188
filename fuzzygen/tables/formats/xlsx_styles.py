"""Finds the styles of an .xlsx workbook that change what a cell means."""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from fuzzygen.tables.formats.sheet_facts import BUILT_IN_PERCENT_FORMATS, is_percent_format

_LITERAL_WORD = re.compile(r'["\\] ?[^\W\d]')
_DIVIDES_BY_THOUSAND = re.compile(r"0,(?![#0])")
_CURRENCY = re.compile(r"\[\$(?P<in_brackets>[^-\]]+)|(?<!\[)(?P<sign>[$€£¥₹])")


@dataclass
class XlsxStyles:
    """The styles that matter. Each is known by its number as a sheet's XML spells it, such as b"3"."""

    percent: set[bytes] = field(default_factory=set)
    struck: set[bytes] = field(default_factory=set)
    remarks: dict[bytes, str] = field(default_factory=dict)  # for each format that adds words, such as 0"k"
    currencies: dict[bytes, str] = field(default_factory=dict)  # the sign or code that a format shows


def read_styles(archive: zipfile.ZipFile) -> XlsxStyles:
    """Return the styles of a workbook that show a percentage, a currency, words or a line through the text."""
    styles = XlsxStyles()
    if "xl/styles.xml" not in archive.namelist():
        return styles
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
    percent_formats = _percent_formats(root)
    struck_fonts = _struck_fonts(root)
    for position, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        number = b"%d" % position
        code = codes.get(style.get("numFmtId"), "")
        if style.get("numFmtId") in percent_formats:
            styles.percent.add(number)
        if style.get("fontId") in struck_fonts:
            styles.struck.add(number)
        # A format such as 0,"k" divides as well, and so shows the truth.
        if _LITERAL_WORD.search(code) and not _DIVIDES_BY_THOUSAND.search(code):
            styles.remarks[number] = "the format " + re.sub(r'["\\]', " ", code).strip()
        if currency := _CURRENCY.search(code):
            styles.currencies[number] = (currency["in_brackets"] or currency["sign"]).strip()
    return styles


def _percent_formats(root: ElementTree.Element) -> set[str | None]:
    formats: set[str | None] = {str(number) for number in BUILT_IN_PERCENT_FORMATS}
    for entry in root.iterfind(".//{*}numFmt"):
        if is_percent_format(entry.get("formatCode", "")):
            formats.add(entry.get("numFmtId"))
    return formats


def _struck_fonts(root: ElementTree.Element) -> set[str]:
    fonts = set()
    for number, font in enumerate(root.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val") not in ("0", "false"):
            fonts.add(str(number))
    return fonts
