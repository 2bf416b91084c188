"""Ways to make workbooks, and to look at what the reader makes of an input."""

import tomllib
from pathlib import Path

import openpyxl
from helpers import SHOP, problem_of

from fuzzygen import Limits
from fuzzygen.network.input.mapping.instances import save_answers


def book(name, **sheets):
    """Save a workbook. Each sheet is rows, or CSV text whose numbers become numbers."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        if isinstance(rows, str):
            rows = map(_cells, rows.splitlines())
        for row in rows:
            sheet.append(row)
    workbook.save(name)
    return Path(name)


def _cells(line):
    return [_cell(text) for text in line.split(",")]


def _cell(text):
    if text.replace(".", "", 1).isdigit():
        return float(text)
    return text or None


def shop_book(change=None, **sheets):
    """Save the small network of the tests as a workbook, after an optional change to its cells."""
    tables = {name: rows for name, rows in (SHOP | sheets).items() if rows is not None}
    path = book("shop.xlsx", **tables)
    if change:
        workbook = openpyxl.load_workbook(path)
        change(workbook)
        workbook.save(path)
    return path


def only_question(instance):
    """Return the open question about an instance, and fail unless there is just one."""
    (question,) = problem_of(instance).questions
    return question


def answered(instance, answer):
    """Answer the one question about an instance as a terminal would, and return the instance."""
    save_answers(Path(instance), {only_question(instance).about: answer}, Limits())
    return instance


def entries_of(mapping):
    """Return the contents of a mapping file."""
    return tomllib.loads(Path(mapping).read_text(encoding="utf-8"))
