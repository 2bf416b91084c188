"""Starter instances for `init`: a bundled example, as a folder or as a workbook that explains itself."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from fuzzygen.network.input.schema import SETTINGS, TABLES
from fuzzygen.support.disk import bundled, draft_of, write_text, writing
from fuzzygen.support.drafts import remove_dead_drafts
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.spec import Field, TableSpec

_DROP_DOWN_ROWS = 5000


def examples() -> list[str]:
    return sorted(folder.name for folder in bundled("instances").iterdir() if folder.is_dir())


def write_starter(path: Path, example: str) -> None:
    if example not in examples():
        raise InputError(f"There is no example {quoted(example)}. Choose {listing(examples(), last='or')}.")
    source = bundled("instances") / example
    remove_dead_drafts(path.parent, lambda name: name == path.name)
    remove_dead_drafts(path, lambda name: (source / name).is_file())
    with writing(path):
        if path.exists() and not (path.is_dir() and not any(path.iterdir())):
            raise InputError(f"{path} already exists, and init never overwrites. Choose a new name.")
    if path.suffix.lower() in (".xls", ".ods", ".xlsm", ".xlsb", ".csv", ".lp", ".mps"):
        raise InputError(f"init writes a folder or an .xlsx workbook, not {path.name}. Choose another name.")
    if path.suffix.lower() != ".xlsx":
        for file in sorted(source.iterdir()):
            write_text(path / file.name, file.read_text(encoding="utf-8"))
    elif not (source / "plants.csv").exists():
        raise InputError(f"The example {example} is a model file, which a workbook cannot hold. Name a folder.")
    else:
        with draft_of(path) as draft:
            draft.write_bytes(_workbook(source))
            draft.replace(path)


def _workbook(source: Path) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        notes = book.add_worksheet("Notes")
        notes.set_column(0, 0, 22)
        notes.set_column(1, 1, 90)
        notes.write_row(
            0,
            0,
            [
                "Sheet or setting",
                "Point at a heading for its note. A sheet with no rows is not used, and any may be added.",
            ],
            bold,
        )
        for row, described in enumerate((*TABLES, *SETTINGS.fields), 1):
            notes.write_row(row, 0, [described.name, described.note])  # type: ignore[attr-defined]
        for spec in TABLES:
            file = source / f"{spec.name}.csv"
            rows = list(csv.reader(io.StringIO(file.read_text(encoding="utf-8")))) if file.exists() else []
            if rows or not spec.advanced:
                _sheet(book.add_worksheet(spec.name), spec, rows, bold)
    return content.getvalue()


def _sheet(sheet: Any, spec: TableSpec, rows: list[list[str]], bold: Any) -> None:
    usual = [field for field in spec.fields if not field.advanced]
    given = [spec[name] for name in rows[0]] if rows else usual
    fields = given + [field for field in usual if field.blank_ok and field not in given]
    for column, field in enumerate(fields):
        sheet.write_string(0, column, field.name, bold)
        sheet.write_comment(0, column, field.note)
        sheet.set_column(column, column, 22 if field.kind == "label" else 13)
        if choices := _choices(field):
            sheet.data_validation(1, column, _DROP_DOWN_ROWS, column, {"validate": "list", "source": choices})
    for number, row in enumerate(rows[1:], 1):
        for column, cell in enumerate(row):
            if fields[column].kind != "label" and re.fullmatch(r"-?[\d.]+", cell):
                sheet.write_number(number, column, float(cell))
            elif cell:
                sheet.write_string(number, column, cell)
    sheet.freeze_panes(1, 0)


def _choices(field: Field) -> list[str]:
    return [setting.name for setting in SETTINGS.fields] if field.name == "setting" else list(field.shown_choices)
