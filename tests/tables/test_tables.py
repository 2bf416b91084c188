"""CSV files as people save them."""

import csv
import re

import pytest
from damage import mutations
from helpers import PAPER, SHOP, as_csv, cli, instance_of, model_text, shop, tables_of, write

import fuzzygen
from fuzzygen import InputError

# The paper's keys are numbers too, so the columns of values are known by their names.
VALUE_COLUMNS = ("capacity", "fixed_cost", "cost", "hours", "low", "high")


def numbers_as(rows, form):
    """Return a table with each value rewritten by `form`."""
    headings, *body = rows
    rewritten = [headings]
    for row in body:
        cells = zip(headings, row, strict=True)
        rewritten.append([form(cell) if heading in VALUE_COLUMNS else cell for heading, cell in cells])
    return rewritten


def grouped(cell, decimals=2):
    """Return a number with commas between its thousands, and with at least so many decimals."""
    decimals_typed = len(cell.partition(".")[2])
    return f"{float(cell):,.{max(decimals, decimals_typed)}f}"


def european(text):
    return text.translate(str.maketrans(",.", ".,"))


def with_total(rows):
    headings, *body = rows
    total = ["Total"]
    for column in range(1, len(headings)):
        is_value = headings[column] in (*VALUE_COLUMNS, "value")
        total.append(sum(float(row[column]) for row in body) if is_value else "")
    return [*rows, total]


def in_euros(rows):
    rows = numbers_as(rows, lambda cell: f"{european(grouped(cell))} €")
    return as_csv(rows, delimiter=";").encode("cp1252")


def with_narrow_spaces(rows):
    rows = numbers_as(rows, lambda cell: european(grouped(cell).replace(",", "\u202f")))
    return as_csv(rows, delimiter=";")


def with_titles(rows):
    subtitle = ["Cost", "in dollars"] if len(rows[0]) > 2 else []
    return as_csv([["Network study, 2026"], subtitle, [], *rows])


def with_blank_rows_and_columns(rows):
    padded = [["", *row, "", ""] for row in rows]
    return as_csv([*padded[:2], [], *padded[2:], ["", ""]])


def with_units_in_headings(rows):
    headings = [f"{name.replace('_', ' ').upper()} ($)" for name in rows[0]]
    return as_csv([headings, *rows[1:]])


def in_spanish(rows):
    headings = [SPANISH.get(name, name) for name in rows[0]]
    return as_csv([headings, *rows[1:]], delimiter=";").encode("cp1252")


SPANISH = {
    "plant": "Planta",
    "warehouse": "Almacén",
    "customer": "Punto de venta",
    "technology": "Tecnología",
    "low": "Mín",
    "high": "Máximo",
}
WAYS = {
    "utf-8 mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_csv(rows, delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": lambda rows: as_csv(rows).encode("utf-16-le"),
    "old Mac line ends": lambda rows: as_csv(rows, lineterminator="\r"),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=;\r\n" + as_csv(rows, delimiter=";"),
    "spaces after commas": lambda rows: as_csv(rows).replace(",", " , "),
    "decimal commas": lambda rows: as_csv(numbers_as(rows, european), delimiter=";"),
    "quoted decimal commas": lambda rows: as_csv(numbers_as(rows, european)),
    "dollars": lambda rows: as_csv(numbers_as(rows, lambda cell: f"${grouped(cell)} ")),
    "thousands": lambda rows: as_csv(numbers_as(rows, lambda cell: grouped(cell, 0))),
    "euros": in_euros,
    "narrow spaces": with_narrow_spaces,
    "titles": with_titles,
    "blank rows and columns": with_blank_rows_and_columns,
    "total and note": lambda rows: as_csv([*with_total(rows), [], ["Source: finance"]]),
    "headings with units": with_units_in_headings,
    "Spanish": in_spanish,
}


@pytest.mark.slow
@pytest.mark.parametrize("way", WAYS)
def test_each_table_saved_another_way_gives_the_same_bytes(way):
    tables = tables_of(PAPER)
    clean = model_text(PAPER)
    for name, rows in tables.items():
        assert model_text(write(tables | {name: WAYS[way](rows)})) == clean, name
    assert model_text(write({name: WAYS[way](rows) for name, rows in tables.items()})) == clean


LANES = {
    "demand": "customer,demand\nShop,8\nStore,9",
    "outbound": "warehouse,customer,cost\nSmall,Shop,1\nSmall,Store,2\nBig,Store,4",
}


@pytest.mark.parametrize(
    "matrix",
    [
        ",Shop,Store\nSmall,1,2\nBig,,4",
        "Cost per unit\n\nFrom / To,Shop,Store,Total\nSmall,1,2,3\nBig,-,4,4\nTotal,1,6,7",
        "customer,Small,Big\nShop,1,-\nStore,2,4",
        ";BIG;small\nStore;4,0;2,0\nShop;;1,0",
    ],
)
def test_a_lane_matrix_either_way_round(matrix):
    assert model_text(shop(**LANES | {"outbound": matrix})) == model_text(shop(**LANES))


@pytest.mark.parametrize(
    ("corner", "costs"), [("", [1, 2, 3, 4]), ("warehouse", [1, 2, 3, 4]), ("Cliente", [1, 3, 2, 4])]
)
def test_where_both_ways_fit_the_corner_decides(corner, costs):
    network = shop(
        warehouses="warehouse\nA\nB", demand="customer,demand\nA,1\nB,1", outbound=f"{corner},A,B\nA,1,2\nB,3,4"
    )
    assert list(instance_of(network).lanes["outbound"]["cost"]) == costs


@pytest.mark.parametrize(
    ("wide", "long"),
    [
        ("customer,W10,W9,Total\nShop,60,40,100", "customer,period,demand\nShop,W9,40\nShop,W10,60"),
        (",Jan,Feb\nShop,6,4", "customer,period,demand\nShop,Jan,6\nShop,Feb,4"),
        ("customer,Q1 low,Q1 high,Q2 min,Q2 max\nShop,1,2,3,4", "customer,period,low,high\nShop,Q1,1,2\nShop,Q2,3,4"),
    ],
)
def test_demand_with_a_column_a_period(wide, long):
    assert model_text(shop(demand=wide)) == model_text(shop(demand=long))


@pytest.mark.parametrize(
    "order",
    [
        "1 2 10",
        "W9 W10 W11",
        "2026-Q4 2027-Q1",
        "Q4-2026 Q1-2027",
        "Q4-26 Q1-27",
        "2026-09-30 2026-10-01",
        "31/01/2026 01/02/2026",
        "12/31/2026 01/02/2027",
        "01/01/2026 01/02/2026 01/10/2026",
        "dic-26 ene-27 abr-27",
        "2026.9 2026.10",
    ],
)
def test_periods_sort_by_time(order):
    rows = "".join(f"\nShop,{period},1" for period in reversed(order.split()))
    assert list(instance_of(shop(demand="customer,period,demand" + rows)).periods.labels) == order.split()


@pytest.mark.parametrize(
    "totals", ["Total,,30", "Total,Total,30", "TOTAL,all,30", "Shop,Total,30", "Shop Total,,30\nGrand Total,,30"]
)
def test_totals_and_subtotals_are_never_demand(totals):
    demand = "customer,period,demand\nShop,1,10\nShop,2,20\n"
    assert model_text(shop(demand=demand + totals)) == model_text(shop(demand=demand))


@pytest.mark.parametrize(
    "demand",
    [
        "customer,low,high\nShop,1,2\nB,3,4\nC,5,6\nD,7,8\nTotal demand,16,20",
        "customer,low,high\nShop,1,2\nB,3,4\nNorth Total,4,6\nC,5,6\nD,7,8\nSouth Total,12,14\nGrand Total,16,20",
        "customer,product,demand\nShop,x,12\nB,x,8\nAll,x,20",
        "customer,Q1,Q2,Q3,Q4,FY2026\nShop,5,5,5,5,20",
        "customer,Jan,Feb,Mar,Q1,Apr,May,Jun,Q2,2026\nShop,1,2,3,6,4,5,5,14,20",
    ],
)
def test_a_sum_under_another_name_is_not_demand(demand):
    assert instance_of(shop(demand=demand)).high.sum() == 20


def test_a_customer_may_be_called_total():
    demand = "customer,period,demand\nShop,1,10\nTotal,1,10\nShop,2,20\nTotal,2,5"
    assert instance_of(shop(demand=demand)).high.sum() == 45


def test_other_periods_keep_the_order_given():
    demand = "customer,period,demand\nShop,wet,1\nShop,dry,1"
    assert instance_of(shop(demand=demand)).periods.labels == ("wet", "dry")
    assert instance_of(shop(demand=demand, periods="period\ndry\nmid\nwet")).periods.labels == ("dry", "mid", "wet")


def test_labels_stay_text_and_match_across_case():
    demand = "customer,demand\nNA,1\n007,1\n1e5,1\n7,1\nTotal Oil,1"
    outbound = "customer,cost\n na ,1\n\uff10\uff107,2"
    network = instance_of(shop(demand=demand, outbound=outbound))
    labels = network.customers.labels
    assert set(labels) == {"NA", "007", "1e5", "7", "Total Oil"}
    assert {labels[customer] for customer in network.lanes["outbound"].destination} == {"NA", "007"}


def test_the_row_with_fewer_stars_wins():
    lanes = instance_of(shop(outbound="warehouse,customer,cost\nBig,Shop,3\n*,*,9\n*,Shop,5")).lanes["outbound"]
    assert list(lanes["cost"]) == [3, 5]


@pytest.mark.parametrize(
    ("tables", "capacities"),
    [
        ({"warehouses": "warehouse;capacity\nBig;1.234\nSmall;2,5"}, [1234, 2.5]),
        ({"warehouses": "warehouse;capacity\nBig;1.234\nSmall;2.5"}, [1.234, 2.5]),
        ({"warehouses": "warehouse;capacity;fixed_cost\nBig;1.234;1.000.000\nSmall;2;1"}, [1234, 2]),
        ({"warehouses": "warehouse;capacity\nBig;1,234\nSmall;2", "holding": "warehouse;cost\nBig;0,5"}, [1.234, 2]),
        ({"warehouses": "warehouse,capacity\nBig,1.234\nSmall,Unlimited"}, [1.234, float("inf")]),
    ],
)
def test_a_numbers_format_is_decided_by_what_is_around_it(tables, capacities):
    assert list(instance_of(shop(**tables)).warehouses.capacity[:, 0]) == capacities


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"plants": None}, "has no plants table. Add plants.csv"),
        ({"plants": "plant"}, "plants.csv has no rows"),
        ({"holding": ""}, "holding.csv has no row of headings"),
        ({"demand": "low,high\n1,2"}, 'demand.csv, line 1: no column "customer"'),
        ({"demand": "customer,low\nShop,1"}, 'demand.csv has no column "high"'),
        ({"demand": "Shop,80,120"}, "demand.csv"),
        ({"demand": "customer,low,high\n\nShop,120,80"}, "demand.csv, line 3: low (120) is above high (80)"),
        ({"demand": "customer,demand\nShop,1\nSHOP,1"}, 'demand.csv, line 3 repeats customer "SHOP" from line 2'),
        ({"demand": 'customer,demand\n"a\nb",1\nShop,x'}, 'demand.csv, line 4: demand is "x", which is not a number'),
        ({"demand": 'customer,demand\n"Shop,1\nStore,2\n'}, "demand.csv, line 2: a quote opens here"),
        ({"demand": "customer,demand\nShop,1,5"}, "demand.csv, line 2: 3 cells under 2 headings"),
        ({"demand": "customer,demand\n,1"}, "line 2: customer is blank"),
        ({"demand": "customer,demand\n*,1"}, "* cannot stand for a customer"),
        ({"demand": "customer,demand\nShop,5\nTotal,9"}, "line 3: this looks like a total"),
        (
            {"demand": "customer,period,demand\nShop,03/04/2026,1\nShop,04/03/2026,1"},
            'line 2: period "03/04/2026" is ambiguous',
        ),
        ({"demand": "customer,period,demand\nShop,1,5\nShop,Total,9"}, "line 3: this looks like a total"),
        ({"outbound": "warehouse,customer,Cost per km\nBig,Shop,1"}, "has a cost_per_km, but no distance"),
        ({"holding": "warehouse,cost\nBig,$1\nSmall,€1"}, "Use one currency"),
        ({"demand": "customer,demand\nShop,9-5"}, 'line 2: demand "9-5" does not rise'),
        ({"demand": "customer,case,demand\nShop,low,1\nB,high,2"}, "line 2 has no row for high"),
        ({"demand": "customer,demand\nShop,1\nShop,2"}, "a column order will add them up"),
        ({"settings": "setting,value\ndemand_spread,10"}, 'line 2: demand_spread is "10". Write it like 10%'),
        ({"holding": "cost\n-1"}, "holding.csv, line 2: cost is -1, which is negative"),
        ({"holding": "cost\nnan"}, "not a number"),
        ({"holding": "cost\ninf"}, "not a number"),
        ({"holding": "cost\n1e999"}, "not a number"),
        ({"holding": "cost\n1e18"}, "too large"),
        ({"holding": "cost\n#REF!"}, "is the error #REF!"),
        ({"holdng": "cost\n1"}, 'holdng.csv: no table has this name. Did you mean "holding"?'),
        ({"plants": "plant,capcity\nMill,5"}, 'no column "capcity". Did you mean "capacity"?'),
        ({"plants": "plant,capacity\nMill,"}, "plants.csv, line 2: capacity is blank"),
        ({"plants": "plant,status\nMill,maybe"}, "Write open, closed or nothing"),
        ({"plants": "plant,latitude\nMill,4"}, "only one of latitude and longitude"),
        ({"plants": "plant;capacity\nMill;1.234"}, "Write 1234 for the first, or 1.2340 for the second"),
        ({"plants": "plant;capacity\nMill;1.5\nB;2,5\nC;2.5"}, "Use one decimal mark"),
        ({"plants": b"\x89PNG\x00\x00\x01\x81\x8d"}, "plants.csv is not text"),
        (
            {"outbound": "warehouse,customer,cost\nSmal,Shop,1"},
            'line 2: warehouse "Smal" is not in warehouses. Did you mean "Small"?',
        ),
        ({"outbound": ",Shop,Shpo\nBig,1,1"}, 'customer "Shpo" is not in demand'),
        (
            {"outbound": "warehouse,customer,cost\n*,Shop,1\nBig,*,2"},
            "outbound.csv, line 3 gives 2 where line 2 gives 1",
        ),
        ({"settings": "setting,value\nmax_warehouse,1"}, 'Did you mean "max_warehouses"?'),
        (
            {"settings": "setting,value\nmax_plants,1.5"},
            "settings.csv, line 2: max_plants is 1.5. Write a whole number",
        ),
        ({"plants": "plant\nOtra"}, "draft a mapping and correct it: fuzzygen import network"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_cure(tables, message):
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(shop(**tables))


def test_all_problems_come_at_once_and_repeats_are_capped():
    demand = "customer,demand\nShop,1\n" + "".join(f"C{i},many\n" for i in range(3000))
    network = shop(demand=demand, holding="cost\n-1", outbound="warehouse,cost\nSmal,1")
    errors = cli("validate", network, code=2).stderr
    assert "3,002 problems" in errors
    assert "2,995 more" in errors
    assert "holding.csv, line 2" in errors
    assert "Smal" in errors
    assert len(errors.splitlines()) < 12


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"demand": "customer,Q3,Q4,Q1,Q2\nShop,1,1,1,1"}, '"Q1" comes before "Q3"'),
        ({"outbound": ",Shop,Store\nBig,1,1\nSmall,1,1"}, 'there are lanes to "Store", which no other table names'),
        ({"demand": "customer,rice\nShop,1"}, 'no column is called "demand"'),
        ({"Plantas": "planta\nOtra", "inbound": "cost\n0"}, "Plantas.csv: this is not one of the tables that are read"),
        ({"demand": "customer,period,demand\nShop,2026-01,1\nShop,2026-1,1"}, "It is assumed that they are two"),
        ({"plants": "plant,capacity (units/week)\nMill,500"}, "no unit is applied"),
        ({"holding": "warehouse,cost"}, "holding.csv has no rows"),
        ({"holding": "warehouse,cost\nBig,"}, "every cost is blank"),
        ({"outbound": "warehouse,cost\nBig,1"}, 'no lane leaves these: "Small"'),
        (
            {"warehouses": "warehouse,fixed_cost\nA,90\nB,100\nC,110000"},
            "line 4: fixed_cost is 110,000, where about 100",
        ),
        ({"plants": "plant,Rent\nMill,5"}, "so every plant has unlimited capacity, no fixed cost and no unit cost"),
        ({"outbound": "warehouse,Cost per truck\n*,24"}, 'goes by the unit "truck"'),
        ({"plants": "All costs in $ thousands\nplant,fixed_cost\nMill,1"}, "it is applied to fixed_cost"),
        ({"plants": "plant,Fixed cost (JPY)\nMill,500", "inbound": "Cost ($)\n1"}, "JPY in plants.csv and $ in"),
        ({"warehouses": "warehouse\nBogotá\nBogota"}, '"Bogota" and "Bogotá" look alike'),
        ({"warehouses": "warehouse\nHillside\nHillsdie"}, "look alike"),
        ({"warehouses": "warehouse,capacity\nA,100\nB,200\nAverage,170"}, '"Average" looks like the average'),
        ({"demand": "customer,low,high\nShop,1,2\nB,3,4\nC,5,9\nRegion,9,15"}, '"Region" looks like the sum'),
        ({"demand": "customer,rice,beans\nShop,1,2"}, "are to be taken as products"),
        ({"demand": "customer,P1,P2\nShop,1,2"}, "could be periods or products"),
        ({"demand": "customer,2025,Jan 2026,Feb 2026\nShop,90,1,2"}, "taken as history and not used"),
        ({"demand": "customer,base,low %,high %\nShop,100,90,110"}, "90 and 110 mean 10% either way"),
        ({"demand": "customer,demand\nShop,1\n\nExtra\ncustomer,demand\nStore,2", "outbound": "cost\n1"}, "more rows"),
        ({"plants": "plant,,Key,Status\nMill,,red,closed"}, 'should "red closed" change the data?'),
        ({"warehouses": "warehouse,fixed_cost\nBig,0.1"}, "fixed costs have almost no say"),
        (
            {
                "plants": "plant,lat,lon\nMill,-0.89,41.65",
                "warehouses": "warehouse,lat,lon\nA,40.4,-3.7\nB,41.4,2.2",
                "customers": "customer,lat,lon\nShop,39.5,-0.4",
            },
            "near if latitude and longitude were swapped",
        ),
        ({"plants": "plant\nКазань".encode("cp1251"), "inbound": "cost\n0"}, "it is Windows-1251"),  # noqa: RUF001
        ({"budget": "a,b\n1,2", "notes.md": "hello"}, "budget.csv: this is not one of the tables"),
    ],
)
def test_what_is_suspect_gets_a_warning(tables, warning):
    (message,) = fuzzygen.validate(shop(**tables))
    assert warning in message


def test_validate_shows_how_each_table_was_read():
    network = shop(warehouses="Estudio\nAlmacén;Capacidad\nSmall;1,5\nBig;2\nTotal;3,5".encode("cp1252"))
    notes = cli("validate", network, "--json").stdout
    assert "Windows-1252, semicolon" in notes
    assert "headings on line 2" in notes
    assert "line 5 left out" in notes
    assert "decimal commas" in notes


@pytest.mark.slow
@pytest.mark.parametrize("name", SHOP)
def test_a_damaged_table_gives_a_network_or_a_clear_error(name):
    tables = tables_of(PAPER)
    folder = write(tables)
    errors = 0
    for content in mutations(as_csv(tables[name]).encode(), name, 80):
        try:
            network = instance_of(write({name: content}, folder))
        except InputError:
            errors += 1
        else:
            assert network.high.min() >= 0
    assert 10 < errors < 80
