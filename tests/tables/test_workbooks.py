"""Workbooks, and the limits on size. Run as a script, this has LibreOffice write the files in libreoffice/ again."""

import contextlib
import datetime
import gzip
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
from damage import mutations
from helpers import INSTANCES, PAPER, SHOP, cli, instance_of, model_text, shop, start, tables_of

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
@pytest.mark.lowest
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


@pytest.mark.lowest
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


def rezipped(path, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(changed := Path("changed").with_suffix(path.suffix), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/sheet" in name else old.read(name))
    return changed


@pytest.mark.lowest
def test_a_binary_workbook():
    """SheetJS 0.16.9 wrote these. It saves an error as a blank cell, so the test turns that record into an error's."""
    clean = shop(demand="customer,period,low,high\nShop,1,80.5,120\nShop,2,10,20")
    assert model_text(SAVED.with_name("sheetjs") / "shop.xlsb") == model_text(clean)
    broken = rezipped(
        SAVED.with_name("sheetjs") / "broken.xlsb",
        lambda sheet: re.sub(rb"\x01\x08(\x01\0{3}....)", b"\x03\x09\\1\x2a", sheet, flags=re.DOTALL),
    )
    said = cli("validate", broken, code=2).stderr
    assert "cell B2: capacity is the error #N/A" in said
    assert 'cell C3: fixed_cost is "100000%"' in said


@pytest.mark.parametrize("unplaced", [rb' r="[A-Z]+\d+"', rb' r="[A-Z]*\d+"'])
@pytest.mark.lowest
def test_cells_need_not_say_where_they_are(unplaced):
    def strip(sheet):
        return re.sub(unplaced, b"", sheet)

    assert model_text(rezipped(book(tables_of(PAPER)), strip)) == model_text(PAPER)
    broken = rezipped(book(SHOP_ROWS | {"plants": [["plant", "stretch"], ["Mill", "#REF!"]]}), strip)
    assert "cell B2: stretch is the error #REF!" in cli("validate", broken, code=2).stderr


@pytest.mark.lowest
def test_a_chart_sheet_is_passed_over_whatever_its_name():
    def with_chart(path):
        workbook = openpyxl.load_workbook(path)
        workbook.create_chartsheet("Forecast", 0).add_chart(openpyxl.chart.BarChart())
        workbook.save(path)
        return path

    assert cli("validate", with_chart(book(SHOP_ROWS))).stderr == ""
    alone = shop(demand=None)
    with_chart(book({"sheet": SHOP_ROWS["demand"]}, alone / "demand.xlsx"))
    assert model_text(alone) == model_text(shop())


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


def far_heading():
    return shop(demand="customer,demand" + "," * 1_000_000 + "x" + "".join(f"\nC{i},1" for i in range(200_000)))


def stock_bomb():
    periods = "".join(f"\nShop,{t},1" for t in range(2000))
    products = "".join(f"\nShop,P{p},0,1" for p in range(1000))
    demand = "customer,product,period,demand" + periods.replace("Shop", "Shop,P") + products
    return shop(
        demand=demand, warehouses="warehouse" + "".join(f"\nW{j}" for j in range(50)), inbound=None, outbound=None
    )


def wide_model(suffix):
    names = range(3_000_000)
    start = "Minimize\n" if suffix == "lp" else "NAME\nROWS\n N z\nCOLUMNS\n"
    Path(f"wide.{suffix}").write_text(start + "".join(f" + x{j}" if suffix == "lp" else f" x{j} z 1\n" for j in names))
    return f"wide.{suffix}", "--soft", "soft.csv", "--max-columns", 1000


def gzip_bomb():
    Path("bomb.lp.gz").write_bytes(gzip.compress(bytes(10_000_000), 1) * 200)
    return "bomb.lp.gz", "--soft", "soft.csv", "--max-unpacked-mb", 100


def capped(*arguments):
    """The exit code and the errors of `validate`, with 400 MB of memory and 30 seconds."""
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    process = start("validate", *arguments, preexec_fn=cap)
    said = process.communicate()[1]
    return process.returncode, said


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
        (far_heading, "--max-unpacked-mb"),
        (stock_bomb, "--max-columns"),
        (lambda: wide_model("lp"), "--max-columns"),
        (lambda: wide_model("mps"), "--max-columns"),
        (gzip_bomb, "--max-unpacked-mb"),
    ],
)
def test_limits_refuse_before_the_memory_is_taken(make, words):
    made = make()
    code, said = capped(*made) if isinstance(made, tuple) else capped(made)
    assert (code, words in said) == (2, True), said


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as only Linux does")
def test_a_heading_that_ends_in_a_million_commas_takes_no_memory():
    rows = "".join(f"\nC{i},1" for i in range(15_000))
    assert capped(shop(demand="customer,demand" + "," * 1_000_000 + rows, outbound="cost\n1")) == (0, "")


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
