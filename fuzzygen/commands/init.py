"""`init`: write a bundled example to edit, as a folder or as a workbook that explains itself."""

import csv
import io
import re
from pathlib import Path
from typing import Any

from fuzzygen.network.input.schema import SETTINGS, TABLES
from fuzzygen.support.disk import bundled_folder, explaining_write_errors, temporary_file_beside, write_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.temporary_files import remove_abandoned_files
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.spec import Field, TableSpec

_DROP_DOWN_ROWS = 5000
_UNWRITABLE_SUFFIXES = (".xls", ".ods", ".xlsm", ".xlsb", ".csv", ".lp", ".mps")
# These are the widths of columns, in characters.
_LABEL_WIDTH = 22
_NUMBER_WIDTH = 13
_NOTE_WIDTH = 90


def examples() -> list[str]:
    """Return the names of the bundled examples."""
    return sorted(folder.name for folder in bundled_folder("instances").iterdir() if folder.is_dir())


def is_occupied(path: Path) -> bool:
    """Tell whether anything but an empty folder is at this path."""
    if path.is_dir():
        return any(path.iterdir())
    return path.exists()


def write_starter(path: Path, example: str) -> None:
    """Write the named example as a new workbook if the path ends in `.xlsx`, and else as a new folder."""
    if example not in examples():
        raise InputError(f"There is no example {quoted(example)}. Choose {format_list(examples(), last='or')}.")
    source = bundled_folder("instances") / example
    remove_abandoned_files(path.parent, lambda name: name == path.name)
    remove_abandoned_files(path, lambda name: (source / name).is_file())
    with explaining_write_errors(path):
        if is_occupied(path):
            raise InputError(f"{path} already exists, and init never overwrites. Choose a new name.")
    suffix = path.suffix.lower()
    if suffix in _UNWRITABLE_SUFFIXES:
        raise InputError(f"init writes a folder or an .xlsx workbook, not {path.name}. Choose another name.")
    if suffix != ".xlsx":
        for file in sorted(source.iterdir()):
            write_text(path / file.name, file.read_text(encoding="utf-8"))
        return
    if not (source / "plants.csv").exists():
        raise InputError(f"The example {example} is a model file, which a workbook cannot hold. Name a folder.")
    with temporary_file_beside(path) as draft:
        draft.write_bytes(_as_workbook(source))
        draft.replace(path)


def _as_workbook(source: Path) -> bytes:
    """Return an example as a workbook, with a sheet of notes and an empty sheet for each usual table that it lacks."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading_format = book.add_format({"bold": True, "bottom": 1})
        _write_notes(book.add_worksheet("Notes"), heading_format)
        for spec in TABLES:
            rows = _read_rows(source / f"{spec.name}.csv")
            if rows or not spec.advanced:
                _write_table(book.add_worksheet(spec.name), spec, rows, heading_format)
    return content.getvalue()


def _read_rows(file: Path) -> list[list[str]]:
    if not file.exists():
        return []
    return list(csv.reader(io.StringIO(file.read_text(encoding="utf-8"))))


def _write_notes(sheet: Any, heading_format: Any) -> None:
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, 1, _NOTE_WIDTH)
    advice = "Point at a heading for its note. A sheet with no rows is not used, and any may be added."
    sheet.write_row(0, 0, ["Sheet or setting", advice], heading_format)
    notes = [(table.name, table.note) for table in TABLES]
    notes += [(setting.name, setting.note) for setting in SETTINGS.fields]
    for row, note in enumerate(notes, 1):
        sheet.write_row(row, 0, note)


def _write_table(sheet: Any, spec: TableSpec, rows: list[list[str]], heading_format: Any) -> None:
    """Write a table's rows, of which the first has the headings. The usual optional columns are added, empty."""
    usual = [field for field in spec.fields if not field.advanced]
    given = [spec[name] for name in rows[0]] if rows else usual
    fields = given + [field for field in usual if field.blank_ok and field not in given]
    for column, field in enumerate(fields):
        sheet.write_string(0, column, field.name, heading_format)
        sheet.write_comment(0, column, field.note)
        sheet.set_column(column, column, _LABEL_WIDTH if field.kind == "label" else _NUMBER_WIDTH)
        choices = _choices(field)
        if choices:
            sheet.data_validation(1, column, _DROP_DOWN_ROWS, column, {"validate": "list", "source": choices})
    for row, cells in enumerate(rows[1:], 1):
        for column, cell in enumerate(cells):
            if fields[column].kind != "label" and re.fullmatch(r"-?[\d.]+", cell):
                sheet.write_number(row, column, float(cell))
            elif cell:
                sheet.write_string(row, column, cell)
    sheet.freeze_panes(1, 0)


def _choices(field: Field) -> list[str]:
    """Return the entries of a column's drop-down list, if it should have one."""
    if field.name == "setting":
        return [setting.name for setting in SETTINGS.fields]
    return list(field.shown_choices)
