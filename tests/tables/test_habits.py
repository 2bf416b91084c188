"""Clean tables, dressed in seeded mixes of the habits that analysts have. The model must stay the same."""

import itertools
import random
from pathlib import Path

import openpyxl
import pytest
from books import shop_book
from helpers import INSTANCES, cli, cli_json, instance_of, model_text, shop, tables_of, write
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

import fuzzygen

MONTHS = {"Q1": "Nov 2026", "Q2": "Dec 2026", "Q3": "Jan 2027"}
OTHER_NAMES = {
    "fr": {
        "plant": "Usine",
        "warehouse": "Entrepôt",
        "customer": "Client",
        "cost": "Coût",
        "fixed_cost": "Coût fixe",
        "plants": "Usines",
    },
    "de": {
        "plant": "Werk",
        "warehouse": "Lager",
        "customer": "Kunde",
        "capacity": "Kapazität",
        "demand": "Nachfrage",
        "period": "Monat",
    },
    "pt": {"plant": "Fábrica", "warehouse": "Armazém", "product": "Produto", "cost": "Custo", "warehouses": "Armazéns"},
}


def typed(cell):
    return float(cell) if cell[0].isdigit() else MONTHS.get(cell, cell)


def clean_tables():
    """Return the starter's tables with numbers as numbers, and with months for periods."""
    tables = {}
    for name, rows in tables_of(INSTANCES / "starter").items():
        tables[name] = [list(map(typed, row)) for row in rows]
    return tables


def restated(rows, name, heading, change):
    """Return a table in which one column has another heading, and each of its cells is changed."""
    column = rows[0].index(name)
    cells = [heading, *(change(row[column]) for row in rows[1:])]
    return [[*row[:column], cell, *row[column + 1 :]] for row, cell in zip(rows, cells, strict=True)]


# Habits of demand, whose clean columns are customer, product, period, low and high.

KEYS = ["customer", "product", "period"]


def ranges_by_series(rows):
    """Return for each customer and product its low and high in each month."""
    series = {}
    for customer, product, _, low, high in rows[1:]:
        series.setdefault((customer, product), []).append((low, high))
    return series


def sums_of(ranges):
    lows, highs = zip(*ranges, strict=True)
    return sum(lows), sum(highs)


def with_dashes(rows):
    return [[*KEYS, "demand"], *([*keys, f"{low:g}–{high:g}"] for *keys, low, high in rows[1:])]


def with_plus_minus(rows):
    body = [[*keys, f"{(low + high) / 2:g} ± {(high - low) / 2:g}"] for *keys, low, high in rows[1:]]
    return [[*KEYS, "demand"], *body]


def with_row_for_each_end(rows):
    dressed = [[*KEYS, "Scenario", "qty"]]
    for *keys, low, high in rows[1:]:
        dressed += [[*keys, "Low", low], [*keys, "High", high]]
    return dressed


def as_order_lines(rows):
    dressed = [["Order no", *rows[0]]]
    for number, (*keys, low, high) in enumerate(rows[1:]):
        dressed += [[f"SO{number}{half}", *keys, low / 2, high / 2] for half in "ab"]
    return dressed


def with_customer_codes(rows):
    return [["Customer ID", "Customer name", *rows[0][1:]], *([f"C{len(row[0])}", *row] for row in rows[1:])]


def with_month_and_year_apart(rows):
    body = [[customer, product, *period.split(), low, high] for customer, product, period, low, high in rows[1:]]
    return [["customer", "product", "Month", "Year", "low", "high"], *body]


def with_months_over_ends(rows):
    upper = ["customer", "product"]
    lower = [None, None]
    for month in MONTHS.values():
        upper += [month, None]
        lower += ["low", "high"]
    body = [[*keys, *itertools.chain(*ranges)] for keys, ranges in ranges_by_series(rows).items()]
    return [upper, lower, *body]


def with_full_year(rows):
    return rows + [[*keys, "Full year", *sums_of(ranges)] for keys, ranges in ranges_by_series(rows).items()]


def in_thousands(rows):
    rows = restated(rows, "low", "low (000s)", lambda low: low / 1000)
    return restated(rows, "high", "high (k)", lambda high: high / 1000)


def with_subtotals(rows):
    dressed = [rows[0]]
    for (customer, product), ranges in ranges_by_series(rows).items():
        labels = [customer, product]
        for month, ends in zip(MONTHS.values(), ranges, strict=True):
            dressed.append([*labels, month, *ends])
            labels = [None, None]
        dressed.append([f"{customer} Total", None, None, *sums_of(ranges)])
    return dressed


# Habits of the other tables.


def with_fixed_cost_in_thousands(rows):
    return restated(rows, "fixed_cost", "Fixed cost (kEUR)", lambda cost: cost / 1000)


def with_annual_fixed_cost(rows):
    return restated(rows, "fixed_cost", "Annual fixed cost", lambda cost: cost * 4)


def with_annual_capacity(rows):
    return restated(rows, "capacity", "Supply per year", lambda hours: hours * 12)


def with_row_of_units(rows):
    return [rows[0], [None, "units/month", "EUR"], *rows[1:]]


def with_average(rows):
    return [*rows, ["Average", 775, 17000]]


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def with_german_total(rows):
    return [*rows, ["Gesamt", None, 2350, 26500]]


def with_footnote(rows):
    return [*rows, [], ["Prepared by Planning, 3 March"]]


def with_row_numbers(rows):
    return [["#", *rows[0]], *([number, *row] for number, row in enumerate(rows[1:], 1))]


def as_matrix(rows):
    thousands = {(origin, destination): cost / 1000 for origin, destination, cost in rows[1:]}
    origins = sorted({origin for origin, _ in thousands})
    destinations = sorted({destination for _, destination in thousands})
    matrix = [["Freight ($000)", *destinations]]
    for origin in origins:
        matrix.append([origin, *(thousands.get((origin, destination), "n/a") for destination in destinations)])
    return matrix


def with_cost_per_hundred(rows):
    return restated(rows, "cost", "Cost per 100 units", lambda cost: cost * 100)


def with_no_break_spaces(rows):
    def respaced(cell):
        return cell.replace(" ", "\u00a0") if isinstance(cell, str) else cell

    return [list(map(respaced, row)) for row in rows]


HABITS = {
    "demand": [
        with_dashes,
        with_plus_minus,
        with_row_for_each_end,
        as_order_lines,
        with_customer_codes,
        with_month_and_year_apart,
        with_months_over_ends,
        with_full_year,
        in_thousands,
        with_subtotals,
    ],
    "plants": [
        with_fixed_cost_in_thousands,
        with_annual_fixed_cost,
        with_annual_capacity,
        with_row_of_units,
        with_average,
        transposed,
    ],
    "warehouses": [with_german_total, with_footnote, with_row_numbers],
    "outbound": [as_matrix, with_cost_per_hundred],
    "inbound": [with_no_break_spaces],
}


def dressed_tables(rng, translations):
    """Yield the name, the title and the rows of each table, in a random order and most with a random habit."""
    tables = list(clean_tables().items())
    for name, rows in rng.sample(tables, len(tables)):
        if name in HABITS and rng.random() < 0.8:
            habit = rng.choice(HABITS[name])
            rows = habit(rows)
        headings = [translations.get(cell, cell) for cell in rows[0]]
        yield name, translations.get(name, name.title()), [headings, *rows[1:]]


def put(sheet, rows, top, left):
    for down, row in enumerate(rows):
        for across, cell in enumerate(row):
            sheet.cell(top + down, left + across, cell)


def put_on_own_sheets(workbook, tables, rng):
    workbook.remove(workbook.active)
    for name, title, rows in tables:
        endings = ["", "", " 2027"] if name in ("demand", "plants") else [""]
        sheet = workbook.create_sheet(title + rng.choice(endings))
        put(sheet, rows, top=rng.randint(1, 4), left=rng.randint(1, 3))


def put_on_one_sheet(sheet, tables, placing):
    """Put the tables "stacked" or "beside" each other under their titles, or stacked as "named" tables."""
    sheet.title = "Inputs"
    top = 1
    left = 1
    for name, title, rows in tables:
        width = max(map(len, rows))
        if placing == "named":
            first = sheet.cell(top, left).coordinate
            last = sheet.cell(top + len(rows) - 1, left + width - 1).coordinate
            sheet.add_table(Table(displayName=f"tbl{name.title()}", ref=f"{first}:{last}"))
        else:
            rows = [[title], *rows]
        put(sheet, rows, top, left)
        if placing == "beside":
            left += width + 1
        else:
            top += len(rows) + 2


def dressed(seed):
    """Save the starter as a workbook, with the language, the placing and the habits that a seed chooses."""
    rng = random.Random(seed)
    translations = rng.choice([{}, *OTHER_NAMES.values()])
    placing = rng.choice(["sheets", "sheets", "stacked", "beside", "named"])
    tables = dressed_tables(rng, translations)
    workbook = openpyxl.Workbook()
    if placing == "sheets":
        put_on_own_sheets(workbook, tables, rng)
    else:
        put_on_one_sheet(workbook.active, tables, placing)
    workbook.save(f"{seed}.xlsx")
    return f"{seed}.xlsx"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:File may not be readable")
@pytest.mark.parametrize("part", range(4))
def test_dressed_tables_give_the_same_model(part):
    clean = model_text(write(clean_tables()))
    assert [seed for seed in range(part, 60, 4) if model_text(dressed(seed)) != clean] == []


def test_what_is_hidden_or_struck_out_is_used_with_a_warning():
    cli("init", "network.xlsx")
    workbook = openpyxl.load_workbook("network.xlsx")
    workbook["holding"].sheet_state = "hidden"
    workbook["warehouses"].row_dimensions[3].hidden = True
    workbook["plants"].column_dimensions["B"].hidden = True
    workbook["outbound"]["C2"].font = Font(strike=True)
    workbook["plants"]["C2"].number_format = "#,##0_%"
    workbook.save("network.xlsx")
    warnings = "\n".join(fuzzygen.validate("network.xlsx"))
    assert "holding: this sheet is hidden" in warnings
    assert "row 3: cells for" in warnings
    assert "columns B" in warnings
    assert "are struck out" in warnings
    assert model_text("network.xlsx") == model_text(INSTANCES / "starter")
    assert "--strict, and 4 warnings" in cli("run", "network.xlsx", "--strict", code=2).stderr


@pytest.mark.parametrize("example", ["starter", "lopez2013", "colombia", "iberia", "bikes"])
def test_the_examples_have_no_warning(example):
    assert fuzzygen.validate(INSTANCES / example, fuzzygen.Options(strict=True)) == []


def demand_range(network):
    return [network.low.sum(), network.high.sum()]


def high_demand(network):
    return network.high.ravel()


@pytest.mark.parametrize(
    ("tables", "read", "expected"),
    [
        (
            {"plants": "plant,lat,lon\nMill,40°25'12\"N,3 42 0 W"},
            lambda network: network.nodes["plant"].coordinates[0],
            [40.42, -3.7],
        ),
        (
            {"demand": "customer,lat,lon,demand\nShop,1,2,5"},
            lambda network: network.nodes["customer"].coordinates[0],
            [1, 2],
        ),
        ({"plant_usage": "Rate (units per hour)\n4"}, lambda network: network.plants.hours[0], [0.25]),
        ({"plant_usage": "Usage (minutes)\n15"}, lambda network: network.plants.hours[0], [0.25]),
        (
            {"outbound": "Cost per mile,Distance (miles)\n2,10"},
            lambda network: network.lanes["outbound"]["cost_per_km"] * network.lanes["outbound"]["km"],
            [20, 20],
        ),
        (
            {"demand": "customer,Demand (kg)\nShop,5", "plants": "plant,Capacity (t)\nMill,2"},
            lambda network: network.plants.capacity[0],
            [2000],
        ),
        (
            {"demand": "customer,W1,W2,W3\nShop,0,0,1", "inbound": "cost,Lead time (days)\n0,14"},
            lambda network: network.lanes["inbound"]["lead_time"],
            [2, 2],
        ),
        ({"demand": "customer,forecast,± %\nShop,200,10"}, demand_range, [180, 220]),
        ({"demand": "customer,forecast\nShop,200 +/- 10%"}, demand_range, [180, 220]),
        ({"demand": "customer;demand\nShop;1,5..2,5"}, demand_range, [1.5, 2.5]),
        (
            {"demand": "customer,demand\nShop,200", "settings": "setting,value\ndemand_spread,-5%..20%"},
            demand_range,
            [190, 240],
        ),
        ({"demand": ",2026,,2027\ncustomer,nov.,déc.,janv.\nShop,1,2,3"}, high_demand, [1, 2, 3]),
        (
            {"demand": "customer,period,demand\nShop,01/27,3\nShop,12/26,2\nShop,11/26,1"},
            high_demand,
            [1, 2, 3],
        ),
        (
            {"demand": "customer,period,demand\nB,Feb,9\nShop,Jan,1\nShop,Feb,2"},
            lambda network: network.high[1, 0],
            [1, 2],
        ),
        ({"demand": "customer,period,demand\nB,Q1-2026,9\nShop,2026 Q1,1"}, high_demand, [9, 1]),
        (
            {"demand": "Sum of qty,Column Labels\nRow Labels,Q1,Q2,Grand Total\nShop,1,2,3\nGrand Total,1,2,3"},
            high_demand,
            [1, 2],
        ),
    ],
)
def test_what_has_one_meaning_is_read(tables, read, expected):
    assert list(read(instance_of(shop(**tables)))) == pytest.approx(expected)


def test_the_account_is_printed_and_carried_by_the_page():
    network = shop(plants="Study\nFactory,Fixed cost ($000),Owner\nMill,1,North\nTotal,1,", budget="a,b\n1,2")
    account = cli_json("validate", network)
    plants = account["tables"][0]
    assert plants["range"] == "A2:C4"
    assert plants["columns"][1] == {"heading": "Fixed cost ($000)", "column": "fixed_cost", "factor": 1000}
    assert plants["left_out"] == ['the title "Study"', 'the column "Owner" in C2:C4', "totals or notes on line 4"]
    assert account["passed_over"] == ["budget.csv: no table has this name"]
    cli("run", network, "--out", "o")
    assert "is fixed_cost × 1000" in Path("o/report.html").read_text()


def test_one_forecast_is_said_to_leave_alpha_meaningless():
    network = shop(demand="customer,demand\nShop,100")
    assert "α means nothing" in " ".join(cli("run", network).stdout.split())
    assert cli_json("run", network, "--set", "demand_spread=20%")["z_plus"] == pytest.approx(1120)


def warnings_after(change):
    """Return the warnings about the small network as a workbook, after a change to its cells."""
    return fuzzygen.validate(shop_book(change))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda book: book["warehouses"].cell(6, 1, "Note: fixed costs are in thousands"), "used as typed"),
        (lambda book: book.create_sheet("Notes").append(["All costs in $000"]), "used as typed"),
        (lambda book: setattr(book["warehouses"]["C2"], "number_format", '"£"0"k"'), "cell C2"),
        (lambda book: setattr(book["warehouses"]["C1"], "comment", Comment("In millions", "")), "cell C1"),
        (lambda book: book["warehouses"].cell(6, 1, "Grey = site closed"), "whatever its colour"),
        (lambda book: book["outbound"].cell(5, 1, "Note: fuel surcharge of 25% on all rates"), "used without it"),
    ],
)
def test_a_remark_that_would_change_the_answer_gets_a_warning(change, words):
    assert any(words in warning for warning in warnings_after(change))


def test_a_format_that_shows_thousands_truly_gets_no_warning():
    assert not warnings_after(lambda book: setattr(book["warehouses"]["C3"], "number_format", '#,##0,"k"'))


@pytest.mark.parametrize("heading", ["Cost (p/unit)", "cost (cents)", "Cost ¢"])
def test_pence_and_cents_are_hundredths(heading):
    assert model_text(shop(outbound=f"warehouse,customer,{heading}\n*,Shop,100")) == model_text(shop())


def test_unknown_periods_from_a_to_z_get_a_warning():
    demand = "customer,period,demand\nShop,luty,1\nShop,marzec,2\nShop,styczeń,3"
    assert any("from A to Z" in warning for warning in fuzzygen.validate(shop(demand=demand)))
