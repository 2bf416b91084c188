"""The page, in a real browser; the workbook; and labels that try to be more than text."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from helpers import INSTANCES, PAPER, cli, read_csv, write

SCRIPT, FORMULA, MARKUP = "</script><script>window.hacked=1</script>", "=cmd()", "[red]x\x1b[2J<img src=x>"


def hostile():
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


def opened(browser, path, charts, width=1200):
    page, faults, address = (
        browser.new_page(viewport={"width": width, "height": 900}, offline=True),
        [],
        Path(path).resolve().as_uri(),
    )
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url != address and faults.append(request.url))
    page.goto(address)
    page.wait_for_function("() => [...document.querySelectorAll('.chart')].every(c => c.querySelector('path, image'))")
    assert (page.locator(".chart").count(), faults) == (charts, [])
    assert page.evaluate("() => document.documentElement.scrollWidth") <= width
    return page


@pytest.mark.parametrize("width", [1200, 390])
def test_the_page_draws_every_chart_offline(browser, width):
    cli("run", INSTANCES / "iberia")
    page = opened(browser, "out/iberia/report.html", 6, width)
    assert "Open plants Porto and Zaragoza" in page.inner_text(".lead")
    assert page.locator(".sankey-link").count() > 20


def test_tables_sort_by_value(browser):
    cli("run", PAPER)
    table = opened(browser, "out/lopez2013/report.html", 5).locator("table", has_text="From → to").last
    table.locator("th").last.click()
    values = [float(text.replace(",", "")) for text in table.locator("td:last-child").all_inner_texts()]
    assert values == sorted(values)
    assert len(set(values)) > 4


def test_labels_stay_text_in_every_page(browser):
    network = hostile()
    table = write({"s": [["scenario", "table", "column", "scale"], [SCRIPT, "outbound", "cost", 2]]}) / "s.csv"
    for command, more, name, charts in (
        ("run", [], "report", 6),
        ("sweep", [], "sweep", 1),
        ("stress", [], "stress", 2),
        ("compare", [table], "compare", 1),
    ):
        assert "\x1b" not in cli(command, network, *more, "--out", "o").output
        page = opened(browser, f"o/{name}.html", charts)
        assert page.evaluate("() => [window.hacked, document.querySelectorAll('main img, main b').length]") == [None, 0]
        assert "</script><script>" in page.inner_text("body")


def test_labels_stay_text_in_the_terminal_the_csv_files_and_the_workbook():
    assert "[red]x\\x1b[2J" in cli("run", hostile(), "--out", "o").stdout
    assert "'=cmd()" in read_csv("o/sites.csv")[2]
    assert [file.name for file in Path("o").glob("*.csv") if b"\x1b" in file.read_bytes()] == []
    assert "[red]x\\x1b[2J<img src=x>" in read_csv("o/sites.csv")[2]
    cells = [cell for sheet in openpyxl.load_workbook("o/report.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == FORMULA} == {"s"}


@pytest.mark.lowest
def test_the_workbook_has_a_sheet_a_table_with_real_numbers():
    cli("run", PAPER)
    workbook = openpyxl.load_workbook("out/lopez2013/report.xlsx")
    assert workbook.sheetnames == ["answer", "summary", "sites", "flows", "stock", "served"]
    cost, use = workbook["summary"]["C3"], workbook["sites"]["I2"]
    assert (cost.value, cost.number_format) == (pytest.approx(11_407_607.54), "#,##0.00")
    assert (use.value, use.number_format) == (pytest.approx(1), "0.0%")
