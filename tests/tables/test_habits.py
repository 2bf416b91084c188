"""Clean tables, dressed in seeded mixes of the habits that analysts have. The model must stay the same."""

import random
from pathlib import Path

import openpyxl
import pytest
from helpers import INSTANCES, SHOP, cli, cli_json, instance_of, model_text, shop, tables_of, write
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


def clean_tables():
    def typed(cell):
        return float(cell) if cell[0].isdigit() else MONTHS.get(cell, cell)

    return {name: [[*map(typed, row)] for row in rows] for name, rows in tables_of(INSTANCES / "starter").items()}


def series(rows):
    """Each customer and product with its lows and highs."""
    found = {}
    for customer, product, _, low, high in rows[1:]:
        found.setdefault((customer, product), []).extend([low, high])
    return found


def with_subtotals(rows):
    dressed = [rows[0]]
    for (customer, product), ends in series(rows).items():
        dressed += [
            [*([None, None] if at else [customer, product]), month, *ends[2 * at : 2 * at + 2]]
            for at, month in enumerate(MONTHS.values())
        ]
        dressed.append([f"{customer} Total", None, None, sum(ends[::2]), sum(ends[1::2])])
    return dressed


def restated(rows, name, heading, change):
    at = rows[0].index(name)
    return [[*row[:at], change(row[at]) if number else heading, *row[at + 1 :]] for number, row in enumerate(rows)]


def as_matrix(rows):
    ends, costs = sorted({row[1] for row in rows[1:]}), {(a, b): cost for a, b, cost in rows[1:]}
    lines = (
        [a, *(costs[a, b] / 1000 if (a, b) in costs else "n/a" for b in ends)] for a in sorted({a for a, _ in costs})
    )
    return [["Freight ($000)", *ends], *lines]


SHAPES = {
    "demand": [
        lambda rows: [[*rows[0][:3], "demand"], *([*row[:3], f"{row[3]:g}–{row[4]:g}"] for row in rows[1:])],
        lambda rows: [
            [*rows[0][:3], "demand"],
            *([*r[:3], f"{(r[3] + r[4]) / 2:g} ± {(r[4] - r[3]) / 2:g}"] for r in rows[1:]),
        ],
        lambda rows: [
            [*rows[0][:3], "Scenario", "qty"],
            *([*r[:3], end, r[at]] for r in rows[1:] for end, at in (("Low", 3), ("High", 4))),
        ],
        lambda rows: [
            ["Order no", *rows[0]],
            *([f"SO{at}{half}", *r[:3], r[3] / 2, r[4] / 2] for at, r in enumerate(rows[1:]) for half in "ab"),
        ],
        lambda rows: [["Customer ID", "Customer name", *rows[0][1:]], *([f"C{len(row[0])}", *row] for row in rows[1:])],
        lambda rows: [
            [*rows[0][:2], "Month", "Year", *rows[0][3:]],
            *([*row[:2], *row[2].split(), *row[3:]] for row in rows[1:]),
        ],
        lambda rows: [
            [*rows[0][:2], *(cell for month in MONTHS.values() for cell in (month, None))],
            [None, None, *["low", "high"] * 3],
            *([*key, *ends] for key, ends in series(rows).items()),
        ],
        lambda rows: (
            rows + [[*key, "Full year", sum(ends[::2]), sum(ends[1::2])] for key, ends in series(rows).items()]
        ),
        lambda rows: restated(
            restated(rows, "low", "low (000s)", lambda v: v / 1000), "high", "high (k)", lambda v: v / 1000
        ),
        with_subtotals,
    ],
    "plants": [
        lambda rows: restated(rows, "fixed_cost", "Fixed cost (kEUR)", lambda cost: cost / 1000),
        lambda rows: restated(rows, "fixed_cost", "Annual fixed cost", lambda cost: cost * 4),
        lambda rows: restated(rows, "capacity", "Supply per year", lambda hours: hours * 12),
        lambda rows: [rows[0], [None, "units/month", "EUR"], *rows[1:]],
        lambda rows: [*rows, ["Average", 775, 17000]],
        lambda rows: [*map(list, zip(*rows, strict=True))],
    ],
    "warehouses": [
        lambda rows: [*rows, ["Gesamt", None, 2350, 26500]],
        lambda rows: [*rows, [], ["Prepared by Planning, 3 March"]],
        lambda rows: [["#", *rows[0]], *([at, *row] for at, row in enumerate(rows[1:], 1))],
    ],
    "outbound": [as_matrix, lambda rows: restated(rows, "cost", "Cost per 100 units", lambda cost: cost * 100)],
    "inbound": [
        lambda rows: [[cell.replace(" ", "\u00a0") if isinstance(cell, str) else cell for cell in row] for row in rows]
    ],
}


def dressed(seed):
    rng, workbook = random.Random(seed), openpyxl.Workbook()
    names, placing = (
        rng.choice([{}, *OTHER_NAMES.values()]),
        rng.choice(["sheets", "sheets", "stacked", "beside", "named"]),
    )
    sheet, top, left = workbook.active, 1, 1
    sheet.title = "Inputs"
    for name, rows in rng.sample(list(clean_tables().items()), 7):
        rows = rng.choice(SHAPES[name])(rows) if name in SHAPES and rng.random() < 0.8 else rows
        rows, title = [[names.get(cell, cell) for cell in rows[0]], *rows[1:]], names.get(name, name.title())
        if placing == "sheets":
            sheet, top, left = (
                workbook.create_sheet(title + rng.choice(["", "", " 2027"] if name in ("demand", "plants") else [""])),
                rng.randint(1, 4),
                rng.randint(1, 3),
            )
        elif placing != "named":
            rows = [[title], *rows]
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.cell(top + down, left + across, cell)
        width = max(map(len, rows))
        if placing == "named":
            corners = sheet.cell(top, left).coordinate, sheet.cell(top + len(rows) - 1, left + width - 1).coordinate
            sheet.add_table(Table(displayName=f"tbl{name.title()}", ref=":".join(corners)))
        top, left = (top, left + width + 1) if placing == "beside" else (top + len(rows) + 2, left)
    if placing == "sheets":
        del workbook["Inputs"]
    workbook.save(f"{seed}.xlsx")
    return f"{seed}.xlsx"


@pytest.mark.filterwarnings("ignore:File may not be readable")
@pytest.mark.parametrize("part", range(4))
def test_dressed_tables_give_the_same_model(part):
    clean = model_text(write(clean_tables()))
    assert [seed for seed in range(part, 60, 4) if model_text(dressed(seed)) != clean] == []


def test_what_is_hidden_or_struck_out_is_used_with_a_warning():
    cli("init", "network.xlsx")
    workbook = openpyxl.load_workbook("network.xlsx")
    workbook["holding"].sheet_state = "hidden"
    workbook["warehouses"].row_dimensions[3].hidden = workbook["plants"].column_dimensions["B"].hidden = True
    workbook["outbound"]["C2"].font = Font(strike=True)
    workbook["plants"]["C2"].number_format = "#,##0_%"
    workbook.save("network.xlsx")
    said = "\n".join(fuzzygen.validate("network.xlsx"))
    wanted = ["holding: this sheet is hidden", "row 3: cells for", "columns B", "are struck out"]
    assert [words for words in wanted if words not in said] == []
    assert model_text("network.xlsx") == model_text(INSTANCES / "starter")
    assert "--strict, and 4 warnings" in cli("run", "network.xlsx", "--strict", code=2).stderr


@pytest.mark.parametrize("example", ["starter", "lopez2013", "colombia", "iberia", "bikes"])
def test_the_examples_have_no_warning(example):
    assert fuzzygen.validate(INSTANCES / example, fuzzygen.Options(strict=True)) == []


@pytest.mark.parametrize(
    ("tables", "read", "expected"),
    [
        (
            {"plants": "plant,lat,lon\nMill,40°25'12\"N,3 42 0 W"},
            lambda n: n.nodes["plant"].coordinates[0],
            [40.42, -3.7],
        ),
        ({"demand": "customer,lat,lon,demand\nShop,1,2,5"}, lambda n: n.nodes["customer"].coordinates[0], [1, 2]),
        ({"plant_usage": "Rate (units per hour)\n4"}, lambda n: n.plants.hours[0], [0.25]),
        ({"plant_usage": "Usage (minutes)\n15"}, lambda n: n.plants.hours[0], [0.25]),
        (
            {"outbound": "Cost per mile,Distance (miles)\n2,10"},
            lambda n: n.lanes["outbound"]["cost_per_km"] * n.lanes["outbound"]["km"],
            [20, 20],
        ),
        (
            {"demand": "customer,Demand (kg)\nShop,5", "plants": "plant,Capacity (t)\nMill,2"},
            lambda n: n.plants.capacity[0],
            [2000],
        ),
        (
            {"demand": "customer,W1,W2,W3\nShop,0,0,1", "inbound": "cost,Lead time (days)\n0,14"},
            lambda n: n.lanes["inbound"]["lead_time"],
            [2, 2],
        ),
        ({"demand": "customer,forecast,± %\nShop,200,10"}, lambda n: [n.low.sum(), n.high.sum()], [180, 220]),
        ({"demand": "customer,forecast\nShop,200 +/- 10%"}, lambda n: [n.low.sum(), n.high.sum()], [180, 220]),
        ({"demand": "customer;demand\nShop;1,5..2,5"}, lambda n: [n.low.sum(), n.high.sum()], [1.5, 2.5]),
        (
            {"demand": "customer,demand\nShop,200", "settings": "setting,value\ndemand_spread,-5%..20%"},
            lambda n: [n.low.sum(), n.high.sum()],
            [190, 240],
        ),
        ({"demand": ",2026,,2027\ncustomer,nov.,déc.,janv.\nShop,1,2,3"}, lambda n: n.high.ravel(), [1, 2, 3]),
        (
            {"demand": "customer,period,demand\nShop,01/27,3\nShop,12/26,2\nShop,11/26,1"},
            lambda n: n.high.ravel(),
            [1, 2, 3],
        ),
        ({"demand": "customer,period,demand\nB,Feb,9\nShop,Jan,1\nShop,Feb,2"}, lambda n: n.high[1, 0], [1, 2]),
        ({"demand": "customer,period,demand\nB,Q1-2026,9\nShop,2026 Q1,1"}, lambda n: n.high.ravel(), [9, 1]),
        (
            {"demand": "Sum of qty,Column Labels\nRow Labels,Q1,Q2,Grand Total\nShop,1,2,3\nGrand Total,1,2,3"},
            lambda n: n.high.ravel(),
            [1, 2],
        ),
    ],
)
def test_what_has_one_meaning_is_read(tables, read, expected):
    assert list(read(instance_of(shop(**tables)))) == pytest.approx(expected)


def test_the_account_is_printed_and_carried_by_the_page():
    network = shop(plants="Study\nFactory,Fixed cost ($000),Owner\nMill,1,North\nTotal,1,", budget="a,b\n1,2")
    found = cli_json("validate", network)
    plants = found["tables"][0]
    assert (plants["range"], plants["columns"][1]) == (
        "A2:C4",
        {"heading": "Fixed cost ($000)", "column": "fixed_cost", "factor": 1000},
    )
    assert plants["left_out"] == ['the title "Study"', 'the column "Owner" in C2:C4', "totals or notes on line 4"]
    assert found["passed_over"] == ["budget.csv: no table has this name"]
    cli("run", network, "--out", "o")
    assert "is fixed_cost × 1000" in Path("o/report.html").read_text()


def test_one_forecast_is_said_to_leave_alpha_meaningless():
    network = shop(demand="customer,demand\nShop,100")
    assert "α means nothing" in " ".join(cli("run", network).stdout.split())
    assert cli_json("run", network, "--set", "demand_spread=20%")["z_plus"] == pytest.approx(1120)


def remarked(change):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in SHOP.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([float(cell) if cell.isdigit() else cell for cell in line.split(",")])
    change(book)
    book.save("remarked.xlsx")
    return fuzzygen.validate("remarked.xlsx")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda book: book["warehouses"].cell(6, 1, "Note: fixed costs are in thousands"), "used as typed"),
        (lambda book: book.create_sheet("Notes").append(["All costs in $000"]), "used as typed"),
        (lambda book: setattr(book["warehouses"]["C2"], "number_format", '"£"0"k"'), "cell C2"),
        (lambda book: setattr(book["warehouses"]["C1"], "comment", Comment("In millions", "")), "cell C1"),
        (lambda book: book["warehouses"].cell(6, 1, "Grey = site closed"), "whatever its colour"),
        (lambda book: book["outbound"].cell(5, 1, "Note: fuel surcharge of 25% on all rates"), "used without it"),
    ],
)
def test_a_remark_that_would_change_the_answer_gets_a_warning(change, said):
    assert any(said in warning for warning in remarked(change))


def test_a_format_that_shows_thousands_truly_gets_no_warning():
    assert not remarked(lambda book: setattr(book["warehouses"]["C3"], "number_format", '#,##0,"k"'))


@pytest.mark.parametrize("heading", ["Cost (p/unit)", "cost (cents)", "Cost ¢"])
def test_pence_and_cents_are_hundredths(heading):
    assert model_text(shop(outbound=f"warehouse,customer,{heading}\n*,Shop,100")) == model_text(shop())


def test_unknown_periods_from_a_to_z_get_a_warning():
    demand = "customer,period,demand\nShop,luty,1\nShop,marzec,2\nShop,styczeń,3"
    assert any("from A to Z" in warning for warning in fuzzygen.validate(shop(demand=demand)))
