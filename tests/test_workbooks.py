"""Workbooks, and the limits on size. Run as a script, this has LibreOffice write the files in libreoffice/ again."""

import contextlib
import datetime
import io
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from helpers import (
    INSTANCES,
    PAPER,
    SHOP,
    cli,
    instance_of,
    model_text,
    mutations,
    shop,
    start,
    tables_of,
)

from fuzzygen import InputError

SAVED = Path(__file__).parent / "libreoffice"
SHOP_ROWS = {name: [line.split(",") for line in text.split("\n")] for name, text in SHOP.items()}


def book(tables, name="network.xlsx", merges=(), as_text=False):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Notes"
    for title, rows in tables.items():
        sheet = workbook.create_sheet(title.replace("_", " ").title())
        for row in rows:
            sheet.append(
                [float(c) if not as_text and isinstance(c, str) and re.fullmatch(r"[\d.]+", c) else c for c in row]
            )
        if sheet["A2"].value == "=0.2":
            sheet["A2"].number_format = "0%"
    for title, cells in merges:
        workbook[title].merge_cells(cells)
    workbook.save(name)
    return Path(name)


def lived_in():
    """Formulas, merged keys, dates out of order, a title and a total."""
    march, april = datetime.date(2026, 3, 1), datetime.datetime(2026, 4, 1)
    demand = [
        ["Forecast"],
        [],
        ["Customer", "Month", "Min", "Max"],
        ["Shop", april, 80, "=C4*1.5"],
        [None, march, "=5*2", " 20 "],
        ["Total", None, "=SUM(C4:C5)"],
    ]
    return book(SHOP_ROWS | {"demand": demand}, "lived.xlsx", [("Demand", "A4:A5")])


@pytest.mark.parametrize("as_text", [False, True])
def test_a_workbook_gives_the_same_bytes_as_the_csv_files(as_text):
    assert model_text(book(tables_of(PAPER), as_text=as_text)) == model_text(PAPER)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(suffix):
    assert model_text(SAVED / f"network.{suffix}") == model_text(PAPER)
    clean = shop(demand="customer,period,low,high\nShop,2026-03-01,10,20\nShop,2026-04-01,80,120")
    assert model_text(SAVED / f"lived.{suffix}") == model_text(clean)
    said = cli("validate", SAVED / f"broken.{suffix}", code=2).stderr
    assert "sheet Holding, cell A2: cost is the error #" in said
    assert 'sheet Plant Usage, cell A2: hours is "20%", which is not a number' in said
    assert "sheet Plants, cell B2: stretch is the error #" in said


def test_a_cost_merged_across_a_matrix_covers_each_lane():
    matrix = book(SHOP_ROWS | {"outbound": [["customer", "Small", "Big"], ["Shop", 1]]}, merges=[("Outbound", "B2:C2")])
    assert model_text(matrix) == model_text(shop())


def test_a_formula_that_was_never_calculated_is_an_error():
    with pytest.raises(InputError, match="sheet Demand, cell D4: high is a formula with no saved value"):
        instance_of(lived_in())


def test_a_formula_saved_as_a_placeholder_zero_is_an_error():
    with xlsxwriter.Workbook("network.xlsx") as workbook:
        for name, rows in (SHOP_ROWS | {"holding": [["cost"], ["=1+1"]]}).items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    with pytest.raises(InputError, match="cell A2: cost is a formula with no saved value"):
        instance_of("network.xlsx")


@pytest.mark.parametrize("example", ["starter", "lopez2013", "colombia", "iberia"])
def test_init_writes_each_example_as_a_folder_and_as_a_workbook(example):
    for path in "folder", "book.xlsx":
        cli("init", path, "--example", example)
        assert cli("validate", path).stderr == ""
        assert model_text(path) == model_text(INSTANCES / example)
        assert "never overwrites" in cli("init", path, code=2).stderr


def test_the_starter_workbook_explains_itself():
    cli("init", "network.xlsx")
    workbook = openpyxl.load_workbook("network.xlsx")
    assert all(cell.comment.text for sheet in workbook.worksheets[1:] for cell in sheet[1])
    assert [rule.formula1 for rule in workbook["plants"].data_validations.dataValidation] == ['"open,closed"']


def test_a_damaged_workbook_gives_a_network_or_a_clear_error():
    whole, errors = book(SHOP_ROWS).read_bytes(), 0
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    damaged = list(mutations(whole, 1, 30))
    for sheet in mutations(members["xl/worksheets/sheet3.xml"].replace(b"><", b">\n<"), 2, 90):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name, member in (members | {"xl/worksheets/sheet3.xml": sheet}).items():
                archive.writestr(name, member)
        damaged.append(content.getvalue())
    for content in damaged:
        Path("network.xlsx").write_bytes(content)
        errors += 1
        with contextlib.suppress(InputError):
            assert instance_of("network.xlsx").high.sum() == 120
            errors -= 1
    assert 30 < errors < len(damaged)


def star_bomb():
    many = "".join(f"\nN{i}" for i in range(20_000))
    return shop(warehouses="warehouse" + many, customers="customer" + many, outbound="cost\n1")


def zip_bomb():
    with (
        zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as member,
    ):
        for _ in range(51):
            member.write(bytes(10_000_000))
    return "bomb.xlsx"


def stray_cell():
    workbook = openpyxl.load_workbook(book(SHOP_ROWS))
    workbook["Demand"]["XFD1048576"] = "x"
    workbook.save("stray.xlsx")
    return "stray.xlsx"


def huge_file():
    with (shop() / "holding.csv").open("wb") as file:
        file.truncate(5_000_000_000)
    return Path(file.name).parent


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as only Linux does")
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (star_bomb, "--max-columns"),
        (zip_bomb, "510 MB, over the limit of 500"),
        (stray_cell, "--max-unpacked-mb"),
        (huge_file, "--max-file-mb"),
    ],
)
def test_limits_refuse_before_the_memory_is_taken(make, words):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    process = start("validate", make(), preexec_fn=cap)
    said = process.communicate()[1]
    assert (process.returncode, words in said) == (2, True), said


def test_a_limit_can_be_moved():
    assert "over the limit of 100" in cli("validate", PAPER, "--max-columns", 100, code=2).stderr


if __name__ == "__main__":
    errors = {
        "plant_usage": [["hours"], ["=0.2"]],
        "holding": [["cost"], ["=NA()"]],
        "plants": [["plant", "stretch"], ["Mill", "=1/0"]],
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        books = [book(tables_of(PAPER)), lived_in(), book(SHOP_ROWS | errors, "broken.xlsx")]
        for suffix in "xlsx", "xls", "ods":
            subprocess.run(["soffice", "--headless", "--convert-to", suffix, "--outdir", SAVED, *books], check=True)
