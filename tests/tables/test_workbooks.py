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
from helpers import INSTANCES, PAPER, SHOP, cli, cli_json, instance_of, model_text, shop, start, tables_of

from fuzzygen import InputError

pytestmark = pytest.mark.slow

SAVED = Path(__file__).parent / "libreoffice"
SHEETJS = Path(__file__).parent / "sheetjs"


def rows_of(text):
    return [line.split(",") for line in text.split("\n")]


SHOP_ROWS = {name: rows_of(text) for name, text in SHOP.items()}


def typed(cell):
    """Return a cell as a number if it is the text of one."""
    is_number = isinstance(cell, str) and re.fullmatch(r"[\d.]+", cell)
    return float(cell) if is_number else cell


def book(tables, name="network.xlsx", merges=(), as_text=False):
    """Save a workbook with a blank sheet of notes, and a sheet for each table. The formula =0.2 is shown as 20%."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "Notes"
    for title, rows in tables.items():
        sheet = workbook.create_sheet(title.replace("_", " ").title())
        for row in rows:
            sheet.append(row if as_text else [typed(cell) for cell in row])
        if sheet["A2"].value == "=0.2":
            sheet["A2"].number_format = "0%"
    for title, cells in merges:
        workbook[title].merge_cells(cells)
    workbook.save(name)
    return Path(name)


def lived_in():
    """Save a workbook with formulas, merged keys, dates out of order, a title and a total."""
    march = datetime.date(2026, 3, 1)
    april = datetime.datetime(2026, 4, 1)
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
    errors = cli("validate", SAVED / f"broken.{suffix}", code=2).stderr
    assert "sheet Holding, cell A2: cost is the error #" in errors
    assert 'sheet Plant Usage, cell A2: hours is "20%", which is not a number' in errors
    assert "sheet Plants, cell B2: stretch is the error #" in errors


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
    whole = book(SHOP_ROWS).read_bytes()
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    damaged = list(mutations(whole, 1, 30))
    sheet = "xl/worksheets/sheet3.xml"
    for xml in mutations(members[sheet].replace(b"><", b">\n<"), 2, 90):
        damaged.append(zipped(members | {sheet: xml}))
    errors = 0
    for content in damaged:
        Path("network.xlsx").write_bytes(content)
        try:
            network = instance_of("network.xlsx")
        except InputError:
            errors += 1
        else:
            assert network.high.sum() == 120
    assert 30 < errors < len(damaged)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def rezipped(path, change):
    """Save a copy of a workbook in which the bytes of each sheet have been changed."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    sheets = {name: change(member) for name, member in members.items() if "worksheets/sheet" in name}
    changed = Path("changed").with_suffix(path.suffix)
    changed.write_bytes(zipped(members | sheets))
    return changed


@pytest.mark.lowest
def test_a_binary_workbook():
    """SheetJS 0.16.9 wrote these. It saves an error as a blank cell, so the test turns that record into an error's."""
    clean = shop(demand="customer,period,low,high\nShop,1,80.5,120\nShop,2,10,20")
    assert model_text(SHEETJS / "shop.xlsb") == model_text(clean)
    broken = rezipped(
        SHEETJS / "broken.xlsb",
        lambda sheet: re.sub(rb"\x01\x08(\x01\0{3}....)", b"\x03\x09\\1\x2a", sheet, flags=re.DOTALL),
    )
    errors = cli("validate", broken, code=2).stderr
    assert "cell B2: capacity is the error #N/A" in errors
    assert 'cell C3: fixed_cost is "100000%"' in errors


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
    """Save a network in which one row stands for 400 million lanes."""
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
    """Save a table with many short rows, and a heading a million columns to the right."""
    return shop(demand="customer,demand" + "," * 1_000_000 + "x" + "".join(f"\nC{i},1" for i in range(200_000)))


def stock_bomb():
    """Save a small file of demand whose periods, products and warehouses multiply to a vast model."""
    periods = "".join(f"\nShop,P,{period},1" for period in range(2000))
    products = "".join(f"\nShop,P{product},0,1" for product in range(1000))
    demand = "customer,product,period,demand" + periods + products
    warehouses = "warehouse" + "".join(f"\nW{number}" for number in range(50))
    return shop(demand=demand, warehouses=warehouses, inbound=None, outbound=None)


def wide_lp():
    Path("wide.lp").write_text("Minimize\n" + "".join(f" + x{column}" for column in range(3_000_000)))
    return "wide.lp", "--soft", "soft.csv", "--max-columns", 1000


def wide_mps():
    columns = "".join(f" x{column} z 1\n" for column in range(3_000_000))
    Path("wide.mps").write_text("NAME\nROWS\n N z\nCOLUMNS\n" + columns)
    return "wide.mps", "--soft", "soft.csv", "--max-columns", 1000


def gzip_bomb():
    Path("bomb.lp.gz").write_bytes(gzip.compress(bytes(10_000_000), 1) * 200)
    return "bomb.lp.gz", "--soft", "soft.csv", "--max-unpacked-mb", 100


def capped(*arguments):
    """Return the exit code and the errors of `validate`, with 400 MB of memory and 30 seconds."""
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    process = start("validate", *arguments, preexec_fn=cap)
    _, errors = process.communicate()
    return process.returncode, errors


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
        (wide_lp, "--max-columns"),
        (wide_mps, "--max-columns"),
        (gzip_bomb, "--max-unpacked-mb"),
    ],
)
def test_limits_refuse_before_the_memory_is_taken(make, words):
    arguments = make()
    if not isinstance(arguments, tuple):
        arguments = (arguments,)
    code, errors = capped(*arguments)
    assert code == 2, errors
    assert words in errors


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as only Linux does")
def test_a_heading_that_ends_in_a_million_commas_takes_no_memory():
    rows = "".join(f"\nC{i},1" for i in range(15_000))
    code, errors = capped(shop(demand="customer,demand" + "," * 1_000_000 + rows, outbound="cost\n1"))
    assert code == 0, errors
    assert errors == ""


def test_a_limit_can_be_moved():
    assert "over the limit of 100" in cli("validate", PAPER, "--max-columns", 100, code=2).stderr


def save_with_libreoffice():
    broken_tables = {
        "plant_usage": [["hours"], ["=0.2"]],
        "holding": [["cost"], ["=NA()"]],
        "plants": [["plant", "stretch"], ["Mill", "=1/0"]],
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        books = [book(tables_of(PAPER)), lived_in(), book(SHOP_ROWS | broken_tables, "broken.xlsx")]
        for suffix in "xlsx", "xls", "ods":
            subprocess.run(["soffice", "--headless", "--convert-to", suffix, "--outdir", SAVED, *books], check=True)


if __name__ == "__main__":
    save_with_libreoffice()


def test_init_gives_the_whole_command_for_an_example_that_is_a_model_file():
    advice = cli("init", "mix", "--example", "product-mix").stdout.split("Next: ")[1]
    operands = advice.split(" run ")[1].split()
    assert cli_json("run", *operands)["status"] == "optimal"
