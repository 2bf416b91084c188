"""Drafts entries for a table that is spread over several pages, such as "Demand - Cola" and "Demand - Water"."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry, Origin
from fuzzygen.network.input.mapping.drafting.preview import preview_assignment
from fuzzygen.network.input.mapping.drafting.shapes import meaning_of
from fuzzygen.network.input.mapping.files import Page
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import fold_label, format_list, quoted
from fuzzygen.tables.cells.grid import text_of
from fuzzygen.tables.cells.periods import is_year, looks_like_period
from fuzzygen.tables.discovery.regions import top_rows
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.layout import pivots
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.vocabulary import hints_at, keywords, mentions, plain

_DEMAND = TABLE_BY_NAME["demand"]
_ALIKE = 0.6  # two forecasts of one demand are seldom further apart than this ratio
_DEFAULT_SHEET_NAME = re.compile(r"(?i)(sheet|hoja|tabelle|feuil|planilha) ?\d+")
_VERSION_NUMBER = re.compile(r"(?i)^v?\d+$|\(\d+\)?$|\bv\d")
_GAP = re.compile(r"[\s_\-–:(),]+")


def entries_for(spec: TableSpec, pages: Sequence[Page], cells: CellLocator) -> dict[Page, Entry]:
    """Return an entry for each page whose name has the table's in it, or none unless there are at least two."""
    return _entries(spec, {page: _rest_of_name(page.name, spec) for page in pages}, cells, is_sure=True)


def demand_by_headings(pages: Sequence[Page], cells: CellLocator) -> dict[Page, Entry]:
    """Return an entry for each page of demand, if several have the same headings and names such as "Cola"."""
    by_headings: dict[tuple[str, ...], dict[Page, str]] = {}
    for page in pages:
        assignment = preview_assignment(Entry(_DEMAND, page.shown, Origin(page.file, page.sheet)), cells)
        if assignment is None or "customer" not in assignment.given or meaning_of(page.name) not in ("", "demand"):
            continue
        pivot = pivots.find(assignment.sheet, assignment, {})
        has_demand = pivot.across == "period" if pivot else assignment.given & {"low", "demand"}
        if has_demand and not _DEFAULT_SHEET_NAME.fullmatch(page.name):
            by_headings.setdefault(tuple(assignment.sheet.headings), {})[page] = page.name
    return _entries(_DEMAND, max(by_headings.values(), key=len, default={}), cells, is_sure=False)


def _entries(spec: TableSpec, parts: dict[Page, str], cells: CellLocator, *, is_sure: bool) -> dict[Page, Entry]:
    """Return an entry for each page of a family, or none if the pages are no family.

    `parts` holds what each page's name says of its rows, such as "Cola" or "High". Unless `is_sure`, a field that is
    taken from the names is a question.
    """
    parts = {page: part for page, part in parts.items() if part and not _is_other_version(part)}
    if len(parts) < 2 or len({part.casefold() for part in parts.values()}) < len(parts):
        return {}
    ends = {page: _end_hinted_by(part) for page, part in parts.items()}
    if spec is _DEMAND and sorted(ends.values()) in (["high", "low"], ["high", "likely", "low"]):
        is_plain = all(plain(part) in _DEMAND["case"].choices for part in parts.values())
        names = format_list([quoted(part) for part in parts.values()])
        question = "" if is_plain else f"{names} are taken for the ends of a range."
        return {page: _entry(spec, page, {"case": end}, question) for page, end in ends.items()}
    key = _key_of(parts, cells) if spec is _DEMAND else ""
    if key is None:
        return {}
    is_sure = is_sure and not (key == "product" and _could_be_rival_forecasts(parts, cells))
    question = _question(spec, key, list(parts.values()), is_sure=is_sure)
    return {page: _entry(spec, page, {key: part} if key else {}, question) for page, part in parts.items()}


def _entry(spec: TableSpec, page: Page, constants: dict[str, str], question: str) -> Entry:
    return Entry(spec, page.shown, Origin(page.file, page.sheet), constants=constants, question=question)


def _end_hinted_by(part: str) -> str:
    """Return "low", "likely" or "high" if a part of a name suggests that end of a range, or else nothing."""
    ends = ("low", "likely", "high")
    position = _DEMAND["case"].choices.get(plain(part))
    if position is not None:
        return ends[int(position)]
    return next((end for end in ends if hints_at(part, end)), "")


def _could_be_rival_forecasts(parts: dict[Page, str], cells: CellLocator) -> bool:
    """Return whether the pages are so alike that they may be forecasts of one demand, and no other page names them."""
    figures = []
    for page in parts:
        assignment = preview_assignment(_entry(_DEMAND, page, {}, ""), cells)
        columns = [column for column in assignment.sheet.body if column.is_numeric] if assignment else []
        figures.append(np.nan_to_num([column.numbers() for column in columns]))
    if len({page_figures.shape for page_figures in figures}) > 1:
        return False
    if (np.min(figures, axis=0) < _ALIKE * np.max(figures, axis=0)).any():
        return False
    return not set(map(fold_label, parts.values())) <= _words_elsewhere(parts, cells)


def _words_elsewhere(pages: Collection[Page], cells: CellLocator) -> set[str]:
    """Return the folded texts in the first rows of all the other pages."""
    words: set[str] = set()
    for file in cells.files.listed():
        with suppress(InputError):
            for page in set(cells.files.pages(file)).difference(pages):
                for _, row in top_rows(cells.files.grid(page)):
                    words.update(fold_label(text_of(cell)) for cell in row)
    return words


def _rest_of_name(name: str, spec: TableSpec) -> str:
    """Return what a name has beside a table's, if it starts or ends with that and is no other table's."""
    if spec_for(name, TABLES, loosely=True) not in (None, spec):
        return ""
    for gap in reversed(list(_GAP.finditer(name))):
        if spec_for(name[: gap.start()], [spec]):
            return name[gap.end() :].strip(" )")
    for gap in _GAP.finditer(name):
        if spec_for(name[gap.end() :], [spec]):
            return name[: gap.start()].strip()
    return ""


def _is_other_version(part: str) -> bool:
    """Return whether a part of a name marks an old copy, a total or notes, or says nothing."""
    is_filler = all(word in keywords("filler") for word in plain(part).split())
    return mentions(part, "past", "total", "about_the_file") or is_total(part) or is_filler


def _key_of(parts: dict[Page, str], cells: CellLocator) -> str | None:
    """Return the field that the names give: "" if they only divide the rows, or None if they are versions."""
    given: set[str] = set()
    customers: list[set[str]] = []
    for page in parts:
        assignment = preview_assignment(Entry(_DEMAND, page.shown, Origin(page.file, page.sheet)), cells)
        if assignment:
            pivot = pivots.find(assignment.sheet, assignment, {})
            given |= assignment.given
            given.update([pivot.across] if pivot else [])
            customers.append(assignment.sheet.body[assignment.fields.get("customer", 0)].labels - keywords("total"))
    if all(map(looks_like_period, parts.values())):
        return "" if "period" in given else "period"
    if len(set().union(*customers)) == sum(map(len, customers)):
        return ""
    if any(mentions(part, "scenario") or _VERSION_NUMBER.search(part) for part in parts.values()):
        return None
    return "" if "product" in given else "product"


def _question(spec: TableSpec, key: str, parts: Sequence[str], *, is_sure: bool) -> str:
    """Return the question about a family whose names give the field `key`, or nothing if there is no doubt."""
    names = format_list([quoted(part) for part in parts], 4)
    if key and is_sure and not any(map(is_year, parts)):
        return ""
    if key:
        return f"{names} are taken for the {key}s of one table of demand."
    return f"{names} are taken for parts of one {spec.name} table, so all their rows count."
