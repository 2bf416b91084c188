"""The page, in a real browser; the workbook; and labels that try to be more than text."""

import shutil
from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from helpers import INSTANCES, PAPER, cli, read_csv, shop, write

import fuzzygen
from fuzzygen.report.drawing.frame import MapFrame

pytestmark = pytest.mark.slow

SCRIPT = "</script><script>window.hacked=1</script>"
FORMULA = "=cmd()"
MARKUP = "[red]x\x1b[2J<img src=x>"
CLIPPED_TEXTS = """() => [
  ...[...document.querySelectorAll('.scroll')].filter(table => table.scrollWidth > table.clientWidth + 1),
  ...[...document.querySelectorAll('.layer:not([hidden]) .label')].filter(label => {
    const box = label.getBoundingClientRect();
    const map = label.closest('.map').getBoundingClientRect();
    if (!box.width) return false;
    return box.left < map.left || box.right > map.right || box.top < map.top || box.bottom > map.bottom;
  }),
].map(element => element.innerText)"""
"""JavaScript that lists the tables that are too wide, and the labels that stick out of the map."""


def network_with_awkward_labels():
    return write(
        {
            "plants": [["plant", "latitude", "longitude"], [SCRIPT, 0, 0]],
            "warehouses": [
                ["warehouse", "technology", "capacity", "latitude", "longitude"],
                [FORMULA, MARKUP, 500, 1, 1],
            ],
            "demand": [["customer", "period", "low", "high"], [MARKUP, SCRIPT, 80, 120], ["<b>%{x}", FORMULA, 1, 2]],
            "inbound": "cost\n1",
            "outbound": "cost\n1",
        }
    )


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed: pip install playwright")
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed: apt install chromium")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def open_page(browser, path, *, charts, width=1200):
    """Open a page offline, and check that it has so many charts, no errors and nothing cut off."""
    page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
    address = Path(path).resolve().as_uri()
    messages = []
    exceptions = []
    requests = []
    page.on("console", lambda message: messages.append(message))
    page.on("pageerror", lambda error: exceptions.append(error))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    assert page.locator(".chart").count() == charts
    assert [message.text for message in messages if message.type == "error"] == []
    assert exceptions == []
    assert requests == [address]
    assert page.evaluate("() => document.documentElement.scrollWidth") <= width
    assert page.evaluate(CLIPPED_TEXTS) == []
    return page


@pytest.mark.parametrize("width", [1200, 420])
def test_the_page_draws_every_chart_offline(browser, width):
    cli("run", INSTANCES / "iberia")
    page = open_page(browser, "out/iberia/report.html", charts=6, width=width)
    assert "The plan saves" in page.inner_text(".lead")
    assert page.locator(".ribbon").count() > 20
    assert len(page.get_attribute(".land", "d")) > 1000
    page.select_option("#plan", "z_plus")
    page.select_option("#period", "2")
    assert page.locator(".layer:not([hidden])").get_attribute("data-layer") == "z_plus 2"


def test_tables_sort_by_value(browser):
    cli("run", PAPER)
    page = open_page(browser, "out/lopez2013/report.html", charts=5)
    table = page.locator("table", has_text="From → to").last
    table.locator("th").last.click()
    values = [float(text.replace(",", "")) for text in table.locator("td:last-child").all_inner_texts()]
    assert values == sorted(values)
    assert Path("out/lopez2013/report.html").stat().st_size < 200_000
    assert len(set(values)) > 4


def test_labels_stay_text_in_every_page(browser):
    network = network_with_awkward_labels()
    scenarios = write({"s": [["scenario", "table", "column", "scale"], [SCRIPT, "outbound", "cost", 2]]}) / "s.csv"
    for command, arguments, name, charts in (
        ("run", [], "report", 6),
        ("sweep", [], "sweep", 1),
        ("stress", [], "stress", 2),
        ("compare", [scenarios], "compare", 1),
    ):
        assert "\x1b" not in cli(command, network, *arguments, "--out", "o").output
        page = open_page(browser, f"o/{name}.html", charts=charts)
        assert page.evaluate("() => window.hacked") is None
        assert page.locator("main img, main b").count() == 0
        assert "</script><script>" in page.inner_text("body")


def test_labels_stay_text_in_the_terminal_the_csv_files_and_the_workbook():
    assert "[red]x\\x1b[2J" in cli("run", network_with_awkward_labels(), "--out", "o").stdout
    assert "'=cmd()" in read_csv("o/sites.csv")[2]
    assert [file.name for file in Path("o").glob("*.csv") if b"\x1b" in file.read_bytes()] == []
    assert "[red]x\\x1b[2J<img src=x>" in read_csv("o/sites.csv")[2]
    cells = []
    for sheet in openpyxl.load_workbook("o/report.xlsx"):
        cells += [cell for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}


@pytest.mark.lowest
def test_the_workbook_has_a_sheet_a_table_with_real_numbers():
    cli("run", PAPER)
    workbook = openpyxl.load_workbook("out/lopez2013/report.xlsx")
    assert workbook.sheetnames[:6] == ["answer", "summary", "sites", "flows", "stock", "served"]
    assert workbook["warnings"]["A2"].value == "There were none."
    assert len(workbook["answer"]._charts) == 3
    cost = workbook["summary"]["C3"]
    assert cost.value == pytest.approx(11_407_607.54)
    assert cost.number_format == "#,##0.00"
    utilisation = workbook["sites"]["I2"]
    assert utilisation.value == pytest.approx(1)
    assert utilisation.number_format == "0.0%"


def test_the_page_says_what_was_assumed():
    cli("run", shop(plants="plant,colour\nMill,7"), "--set", "max_warehouses=1", "--out", "o")
    text = Path("o/report.html").read_text(encoding="utf-8")
    for part in (
        "--set max_warehouses=1",
        "colour",
        "How each table was read",
        f"{fuzzygen.__version__} on {date.today()}",
    ):
        assert part in text
    assert "colour" in openpyxl.load_workbook("o/report.xlsx")["warnings"]["A2"].value


def test_the_page_takes_in_studies_of_the_same_data_only():
    network = shop()
    scenarios = write({"s": "scenario,table,column,scale\nDear,outbound,cost,2"}) / "s.csv"
    cli("run", network, "--out", "o")
    cli("sweep", network, "--out", "o")
    cli("compare", shop(outbound="cost\n3"), scenarios, "--jobs", 1, "--out", "o")
    text = Path("o/report.html").read_text(encoding="utf-8")
    assert 'href="sweep.html"' in text
    assert "Cost goes from 180" in text
    assert "compare.html" not in text


def test_a_map_across_the_date_line_shows_the_pacific():
    points = np.array([[174.8, -36.8], [-171.8, -13.8], [178.4, -18.1]])
    frame = MapFrame.around(points, is_globe=True)
    auckland, apia, suva = frame.project(points)[:, 0]
    assert 0 < auckland < suva < apia < frame.width
    assert frame.ruler().km <= 1000
    assert frame.land().count("M") > 5


def test_the_rows_of_a_sheet_keep_awkward_labels_and_their_number_formats():
    from python_calamine import CalamineWorkbook

    labels = ["<a> & b", "_x0041_", "=1+1", "two\nlines", "\uffff"]
    demand = [["customer", "low", "high"], *([label, 0.25, 0.5] for label in labels)]
    cli("run", shop(demand=demand, outbound="cost\n1"), "--out", "o")
    heading, *rows = CalamineWorkbook.from_path("o/report.xlsx").get_sheet_by_name("served").to_python()
    assert {row[heading.index("customer")] for row in rows} >= set(labels[:3])
    sheet = openpyxl.load_workbook("o/report.xlsx", read_only=True)["served"]
    assert sheet.max_row == len(rows) + 1
    small = [cell for row in sheet for cell in row if cell.value == 0.25]
    assert {cell.number_format for cell in small} == {"0.######"}
