"""What has one meaning is read in silence, and a doubt that could change the answer is a question."""

import datetime
from typing import NamedTuple

import pytest
import xlsxwriter
from books import answered, only_question, problem_of, shop_book
from helpers import SHOP, cli, cli_json, instance_of, model_text, shop, write
from openpyxl.comments import Comment
from openpyxl.styles import Font

import fuzzygen
from fuzzygen import InfeasibleError, InputError

pytestmark = pytest.mark.slow

MONTHS = "customer,period,demand\nShop,2026-01,10\nShop,2026-02,20"
PRODUCTS = "customer,product,demand\nShop,Cola,10\nShop,Tea,20"
TWO_CUSTOMERS = {"demand": "customer,demand\nShop,10\nStore,20", "outbound": "cost\n1"}


def with_column(heading, small, big):
    """Return the shop's warehouses with one more column, given its heading and its cell for each warehouse."""
    return {"warehouses": f"warehouse,capacity,fixed_cost,{heading}\nSmall,100,100,{small}\nBig,200,1000,{big}"}


# Each case has some tables of the shop as a planner may write them, and the same in the plain form.
ONE_MEANING = {
    "low and high forecast": ({"demand": "Customer,Low Forecast,High Forecast\nShop,80,120"}, {}),
    "camel case": ({"demand": "CustomerID,MinDemand,MaxDemand\nShop,80,120", "plants": "PlantID\nMill"}, {}),
    "ship from and to": ({"outbound": "Ship From,Ship To,Freight Rate\n*,Shop,1"}, {}),
    "a time period": ({"demand": MONTHS.replace("period", "Time Period")}, {"demand": MONTHS}),
    "a material": ({"demand": PRODUCTS.replace("product", "Material")}, {"demand": PRODUCTS}),
    "a file for each product": (
        {"demand": None, "Demand - Cola": "customer,demand\nShop,10", "Demand - Tea": "customer,demand\nShop,20"},
        {"demand": PRODUCTS},
    ),
    "a file for each end": (
        {"demand": None, "Demand low": "customer,demand\nShop,80", "Demand high": "customer,demand\nShop,120"},
        {},
    ),
    "demand among the customers": ({"demand": None, "customers": "Name,Low,High\nShop,80,120"}, {}),
    "a wider list of products": (
        {"demand": PRODUCTS, "holding": "product,cost\nCola,1\nTea,2\nSoap,3"},
        {"demand": PRODUCTS, "holding": "product,cost\nCola,1\nTea,2"},
    ),
    "a period in two spellings": (
        {"demand": MONTHS, "plant_capacity": "period,capacity\nFeb-26,50"},
        {"demand": MONTHS, "plant_capacity": "period,capacity\n2026-02,50"},
    ),
    "three days in a month": (
        {"demand": MONTHS, "outbound": "cost,Transit time (days)\n1,3"},
        {"demand": MONTHS, "outbound": "cost\n1"},
    ),
    "days in camel case": ({"demand": MONTHS, "inbound": "cost,TransitDays\n0,3"}, {"demand": MONTHS}),
    "an annual figure and one period": ({"warehouses": SHOP["warehouses"].replace("fixed", "Annual fixed")}, {}),
    "one unit throughout": (
        {"demand": "customer,low (pallets),high (pallets)\nShop,80,120", "outbound": "Cost per pallet\n1"},
        {},
    ),
    "a year in a heading": ({"demand": "customer,Low (2026/27),High (2026/27)\nShop,80,120"}, {}),
    "a scale after a per": ({"outbound": "Cost per unit (cents)\n100"}, {}),
    "a scale against its unit": ({"warehouses": "warehouse,capacity,Fixkosten (T€)\nSmall,100,0.1\nBig,200,1"}, {}),
    "a list of products": ({"Products": "SKU,Description\nCola,Fizzy"}, {}),
    "a span in camel case": (
        {"demand": MONTHS, "plants": "plant,FixedCostPerMonth\nMill,5"},
        {"demand": MONTHS, "plants": "plant,fixed_cost\nMill,10"},
    ),
    "a numbered region": (with_column("Region", 1, 2), {}),
    "a region": (with_column("Region", "North", "South"), {}),
    "a phone number": (with_column("Phone", "5550100", "5550199"), {}),
    "a year": (with_column("Year built", "1988", "2011"), {}),
    "a comment": (with_column("Comment", "Close to the port", ""), {}),
    "a flag that is always yes": (with_column("Active", "Y", "Y"), {}),
    "every site active": (with_column("Status", "Active", "Active"), {}),
    "a file of notes": ({"Change log": "Version,Change\n1.1,New rates"}, {}),
    "the name of the study": ({"settings": "setting,value\nProject,Atlas"}, {}),
    "a blank corner": ({"warehouses": ",capacity,fixed_cost\nSmall,100,100\nBig,200,1000"}, {}),
    "sites across": ({"warehouses": ",Small,Big\nCapacity,100,200\nFixed cost,100,1000"}, {}),
    "a sum with no label": ({"warehouses": SHOP["warehouses"] + "\n,300,1100"}, {}),
    "titles of sections": (
        {"warehouses": "warehouse,capacity,fixed_cost\nEast,,\nSmall,100,100\nWest,,\nBig,200,1000"},
        {},
    ),
    "codes that two kinds share": (
        {"plants": "ID,Name\n1,Mill", "customers": "ID,Name\n1,Shop", "production": "Plant ID,cost\n1,2"},
        {"production": "site,cost\nMill,2"},
    ),
}


@pytest.mark.parametrize(("tables", "plain"), ONE_MEANING.values(), ids=ONE_MEANING)
def test_what_has_one_meaning_is_read_in_silence(tables, plain):
    network = shop(**tables)
    assert fuzzygen.validate(network) == []
    assert model_text(network) == model_text(shop(**plain))


@pytest.mark.parametrize("order", ["11.2026 12.2026 01.2027", "KW51/26 KW52/26 KW01/27", "W51 W52 W1 W2"])
def test_periods_that_run_over_the_end_of_a_year(order):
    rows = "".join(f"\nShop,{period},1" for period in order.split())
    problem = problem_of(shop(demand="customer,period,demand" + rows))
    assert list(problem.instance.periods.labels) == order.split()
    assert problem.warnings == ()


def test_a_plant_that_makes_only_products_with_no_demand_makes_nothing():
    production = "site,product\nMill,Cola\nMill,Tea\nSoapworks,Soap"
    plants = instance_of(shop(plants="plant\nMill\nSoapworks", demand=PRODUCTS, production=production)).plants
    assert plants.carries.tolist() == [[True, True], [False, False]]


def test_a_unit_in_the_name_of_a_setting_is_applied():
    settings = instance_of(shop(settings="setting,value\nMax outbound km (miles),100\nDiscount rate (%),8")).settings
    assert settings["max_outbound_km"] == pytest.approx(160.9344)
    assert settings["discount_rate"] == pytest.approx(0.08)


def test_the_cells_that_solver_leaves_in_the_last_column_are_passed_over():
    network = shop_book(lambda book: book["plants"].cell(1_048_550, 16_384, 0.075))
    assert model_text(network) == model_text(shop())


ONLY_BIG = {"warehouses": "warehouse,capacity,fixed_cost\nBig,200,1000"}
ORDERS = "Order no,Order date,customer,demand\n1,2026-01-05,Shop,4\n2,2026-01-20,Shop,6\n3,2026-02-11,Shop,20"


class Doubt(NamedTuple):
    """Tables that raise one question, with the plain tables that they are read as before and after an answer."""

    tables: dict
    assumed: dict
    answer: str | float
    meant: dict


DOUBTS = {
    "a rent": Doubt(
        tables={"warehouses": "warehouse,capacity,Annual Rent\nSmall,100,100\nBig,200,1000"},
        assumed={"warehouses": "warehouse,capacity\nSmall,100\nBig,200"},
        answer="fixed_cost",
        meant={},
    ),
    "one more cost": Doubt(
        tables=with_column("Security", 5, 7),
        assumed={},
        answer="fixed_cost",
        meant={"warehouses": "warehouse,capacity,fixed_cost\nSmall,100,105\nBig,200,1007"},
    ),
    "a rival cost": Doubt(
        tables={"warehouses": "warehouse,capacity,Fixed cost,Opening cost\nSmall,100,7,100\nBig,200,8,1000"},
        assumed={"warehouses": "warehouse,capacity,fixed_cost\nSmall,100,7\nBig,200,8"},
        answer="only fixed_cost",
        meant={},
    ),
    "percentiles": Doubt(
        tables={"demand": "customer,P10,P90\nShop,80,120"},
        assumed={"demand": "customer,period,demand\nShop,P10,80\nShop,P90,120"},
        answer="range",
        meant={},
    ),
    "a cost of 1 everywhere": Doubt(
        tables=with_column("Picking", 1, 1), assumed={}, answer="unit_cost", meant=with_column("unit_cost", 1, 1)
    ),
    "a flag against": Doubt(tables=with_column("Exclude", "x", ""), assumed={}, answer="drop yes", meant=ONLY_BIG),
    "ticks": Doubt(tables=with_column("Enabled", "✗", "✓"), assumed={}, answer="drop no", meant=ONLY_BIG),
    "a falling range": Doubt(
        tables={"demand": "customer,Bold,Careful\nShop,120,80"},
        assumed={"demand": "customer,product,demand\nShop,Bold,120\nShop,Careful,80"},
        answer="range",
        meant={},
    ),
    "a flag": Doubt(tables=with_column("Active", "N", "Y"), assumed={}, answer="drop no", meant=ONLY_BIG),
    "a word that cancels": Doubt(
        tables=with_column("Note", "closed in May", ""), assumed={}, answer="drop marked", meant=ONLY_BIG
    ),
    "a status": Doubt(
        tables=with_column("Status", "Existing", ""),
        assumed=with_column("today", "yes", ""),
        answer="open",
        meant=with_column("status", "open", ""),
    ),
    "pallets and cases": Doubt(
        tables={
            "demand": "customer,low (cases),high (cases)\nShop,80,120",
            "warehouses": "warehouse,Capacity (pallets),fixed_cost\nSmall,10,100\nBig,20,1000",
        },
        assumed={"warehouses": "warehouse,capacity,fixed_cost\nSmall,10,100\nBig,20,1000"},
        answer=10.0,
        meant={},
    ),
    "an annual figure and months": Doubt(
        tables={"demand": MONTHS, "plants": "plant,Annual capacity\nMill,1200"},
        assumed={"demand": MONTHS, "plants": "plant,capacity\nMill,100"},
        answer="typed",
        meant={"demand": MONTHS, "plants": "plant,capacity\nMill,1200"},
    ),
    "an operating cost": Doubt(
        tables={"demand": MONTHS, "plants": "plant,Operating cost\nMill,10"},
        assumed={"demand": MONTHS, "plants": "plant,running_cost\nMill,10"},
        answer="plan",
        meant={"demand": MONTHS, "plants": "plant,running_cost\nMill,5"},
    ),
    "a minimum charge": Doubt(
        tables={"outbound": "cost,Min ($)\n1,9"}, assumed={"outbound": "cost,minimum\n1,9"}, answer="unused", meant={}
    ),
    "assumptions": Doubt(
        tables={"Assumptions": "Assumption,Value\nMax warehouses,1"},
        assumed={},
        answer="settings",
        meant={"settings": "setting,value\nmax_warehouses,1"},
    ),
    "zeros in a matrix": Doubt(
        tables={"outbound": ",Shop\nSmall,0\nBig,1"},
        assumed={"outbound": "warehouse,cost\nSmall,0\nBig,1"},
        answer="no lane",
        meant={"outbound": "warehouse,cost\nBig,1"},
    ),
    "dates of orders": Doubt(
        tables={"demand": ORDERS},
        assumed={"demand": "customer,demand\nShop,30"},
        answer="month",
        meant={"demand": MONTHS},
    ),
    "dates as periods": Doubt(
        tables={"demand": ORDERS.replace("Order date", "Date")},
        assumed={"demand": "customer,period,demand\nShop,2026-01-05,4\nShop,2026-01-20,6\nShop,2026-02-11,20"},
        answer="month",
        meant={"demand": MONTHS},
    ),
    "an order line twice": Doubt(
        tables={"demand": "order,customer,demand\n1,Shop,4\n2,Shop,6\n1,Shop,4"},
        assumed={"demand": "customer,demand\nShop,14"},
        answer="once",
        meant={"demand": "customer,demand\nShop,10"},
    ),
    "regions among the customers": Doubt(
        tables=TWO_CUSTOMERS
        | {"demand": "customer,low,high\nNorth,30,33\nShop,10,11\nStore,20,22\nSouth,5,6\nInn,5,6"},
        assumed=TWO_CUSTOMERS
        | {"demand": "customer,low,high\nShop,10,11\nNorth,30,33\nInn,5,6\nStore,20,22\nSouth,5,6"},
        answer="totals",
        meant=TWO_CUSTOMERS | {"demand": "customer,low,high\nShop,10,11\nStore,20,22\nInn,5,6"},
    ),
    "a section that is set apart": Doubt(
        tables={"warehouses": "warehouse,capacity,fixed_cost\nBig,200,1000\n,,\nRejected,,\nSmall,100,100"},
        assumed=ONLY_BIG,
        answer="use",
        meant={},
    ),
    "a quarter of the next year": Doubt(
        tables={"demand": "customer,Q4,Q1,Q2,Q3\nShop,4,1,2,3"},
        assumed={"demand": "customer,Q1,Q2,Q3,Q4\nShop,1,2,3,4"},
        answer="yes",
        meant={"demand": "customer,Q1,Q2,Q3,Q4\nShop,1,2,3,4", "periods": "period\nQ4\nQ1\nQ2\nQ3"},
    ),
}


@pytest.mark.parametrize(("tables", "assumed", "answer", "meant"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_is_a_question_and_its_answer_changes_the_reading(tables, assumed, answer, meant):
    network = shop(**tables)
    assert str(only_question(network)) in problem_of(network).warnings
    assert model_text(network) == model_text(shop(**assumed))
    answered(network, answer)
    assert problem_of(network).questions == ()
    assert model_text(network) == model_text(shop(**meant))


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        ({"demand": "customer,Demand (t)\nShop,5", "outbound": "cost,Rate basis\n1,per kg"}, '"per kg"'),
        ({"demand": MONTHS, "plants": "plant,fixed_cost,Cost basis\nMill,5,per year"}, '"per year"'),
        ({"plants": "plant,Capacity per shift\nMill,500"}, '"shift"'),
        ({"plants": "plant,Rent\nMill,$500/month"}, '"Rent"'),
        ({"plants": "plant,Zone fee (EUR)\nMill,500"}, '"Zone fee (EUR)"'),
        ({"demand": "customer,Monthly demand\nShop,5", "plants": "plant,Annual fixed cost\nMill,12"}, "for a year"),
        ({"demand": MONTHS, "inbound": "cost,Transit time\n0,1"}, "has no unit"),
    ],
)
def test_a_unit_or_an_amount_in_an_odd_place_is_asked_about(tables, doubt):
    assert doubt in only_question(shop(**tables)).doubt


@pytest.mark.parametrize(
    ("names", "second", "high"), [("Sales Finance", 50, 50), ("North South", 21, 41), ("P10 P90", 50, 50)]
)
def test_sheets_that_may_be_rival_forecasts_are_not_added_in_silence(names, second, high):
    first_name, second_name = names.split()
    forecasts = {
        f"Demand {first_name}": "customer,demand\nShop,20",
        f"Demand {second_name}": f"customer,demand\nShop,{second}",
    }
    problem = problem_of(shop(demand=None, **forecasts))
    assert problem.questions
    assert problem.instance.high.sum() == high


def test_an_answer_about_one_word_does_not_cover_a_new_one():
    network = answered(shop(**with_column("Note", "on hold", "")), "unused")
    write(with_column("Note", "on hold", "cancelled"), network)
    assert "cancelled" in only_question(network).doubt


def strike_out_the_store(book):
    for cell in book["demand"][3]:
        cell.font = Font(strike=True)


def test_a_struck_out_customer_can_be_left_out_with_its_lanes():
    lanes = "customer,cost\nShop,1\nStore,2"
    network = shop_book(strike_out_the_store, demand=TWO_CUSTOMERS["demand"], outbound=lanes)
    assert instance_of(network).high.sum() == 30
    assert "Store" in only_question(network).doubt
    assert instance_of(answered(network, "unused")).customers.labels == ("Shop",)


def test_a_compact_pivot_table_has_its_products_under_its_customers():
    pivot = "Row Labels,Jan,Feb\nShop,3,30\nCola,1,10\nTea,2,20\nStore,9,90\nCola,4,40\nTea,5,50\nGrand Total,12,120"
    network = shop(demand=pivot, outbound="cost\n1")
    assert only_question(network).assumed == "customers"
    assert instance_of(network).high.tolist() == [[[1, 10], [2, 20]], [[4, 40], [5, 50]]]


def format_in_two_currencies(book):
    book["warehouses"]["C2"].number_format = "#,##0 [$Kč-405]"
    book["warehouses"]["C3"].number_format = "#,##0 [$€-407]"


def add_dates(book):
    book["outbound"]["D1"] = "Valid to"
    book["outbound"]["D2"] = datetime.date(2024, 12, 31)
    book["outbound"].append(["Big", "Shop", 2, datetime.date(2026, 12, 31)])


def add_title(book):
    book["warehouses"].insert_rows(1)
    book["warehouses"]["A1"] = "Capacity is for one week"


def add_footnote(book):
    book["warehouses"].cell(6, 1, "* Excludes a $7,500 permit")


def add_note_at_the_side(book):
    book["warehouses"].cell(2, 6, "All costs in thousands")


def add_note_below_demand(book):
    book["demand"].cell(5, 1, "Note: figures are cumulative")


def adding_comment(text):
    def change(book):
        book["warehouses"]["B2"].comment = Comment(text, "")

    return change


def adding_sheet_of_notes(text):
    return lambda book: book.create_sheet("Notes").append([text])


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        (add_footnote, "$7,500"),
        (add_note_at_the_side, "thousands"),
        (add_note_below_demand, "cumulative"),
        (adding_comment("Line 2 is scrapped"), "scrapped"),
        (adding_sheet_of_notes("Demand is in pallets, and costs are by the case."), "pallets"),
        (adding_sheet_of_notes("Big must stay open."), "must stay open"),
        (format_in_two_currencies, "more than one currency"),
        (add_dates, "Valid to"),
        (add_title, "one week"),
    ],
)
def test_what_a_workbook_says_beside_its_figures_is_asked_about(change, doubt):
    assert doubt in only_question(shop_book(change)).doubt


def test_a_comment_that_only_names_a_source_is_quiet():
    network = shop_book(adding_comment("Source: lease"))
    assert fuzzygen.validate(network) == []


def test_a_text_box_is_a_remark():
    with xlsxwriter.Workbook("shop.xlsx") as workbook:
        for name, text in SHOP.items():
            sheet = workbook.add_worksheet(name)
            for row, line in enumerate(text.splitlines()):
                sheet.write_row(row, 0, line.split(","))
        sheet.insert_textbox("F2", "We can open at most two.")
    assert only_question("shop.xlsx").where == "shop.xlsx, sheet outbound, cell F2"


def test_the_json_gives_each_question_with_its_place_assumption_and_cure():
    result = cli_json("run", shop(**with_column("Security", 5, 7)))
    (question,) = result["questions"]
    (warning,) = result["warnings"]
    assert question["where"] == "warehouses.csv, line 1"
    assert question["question"] in warning
    assert question["assumed"].startswith("It is assumed that it is not used")
    assert "fuzzygen import" in question["how_to_answer"]


def test_strict_refuses_an_open_question_but_not_an_answered_one():
    network = shop(**with_column("Security", 5, 7))
    assert "Security" in cli("run", network, "--strict", code=2).stderr
    assert "Using the answers in" in cli("run", answered(network, "unused"), "--strict").stderr


def test_with_no_plan_the_question_is_given_as_the_likelier_cause():
    network = shop(demand="customer,low (cases),high (cases)\nShop,80,120", plants="plant,Capacity (pallets)\nMill,10")
    message = cli("run", network, code=2).stderr
    assert message.index("pallet") < message.index("No plan can meet low demand")
    with pytest.raises(InputError) as refusal:
        fuzzygen.run(network)
    assert isinstance(refusal.value, InfeasibleError)
    cli("run", answered(network, "typed"), code=3)


def test_a_name_is_suggested_only_if_it_is_close():
    network = write(SHOP | {"demand": PRODUCTS, "holding": "product,cost\nSoap,1"})
    with pytest.raises(InputError, match=r'"Soap" is not in demand\. Write one of "Cola" or "Tea"'):
        instance_of(network)


@pytest.mark.parametrize(
    ("tables", "as_released"),
    [
        ({"outbound": "cost,Commodity\n1,FAK"}, {}),
        ({"demand": "customer,Material,low,high\nShop,Steel,80,120"}, {}),
        ({"demand": "customer,demand,Min qty,Max qty\nShop,9,1,99"}, {"demand": "customer,demand\nShop,9"}),
        ({"demand": "customer,City,Sport\nShop,1,2"}, {"demand": "customer,product,demand\nShop,City,1\nShop,Sport,2"}),
        ({"warehouses": "warehouse,capacity,fixed_cost\nSmall,100,100\n\n(closed on Sundays)\nBig,200,1000"}, {}),
    ],
)
def test_a_word_that_could_mean_more_leaves_the_reading_as_it_was(tables, as_released):
    assert model_text(shop(**tables)) == model_text(shop(**as_released))


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Name", ("Mill",)), ("Plant description", ("Mill",)), ("Name 1", ("Mill",)), ("Manager name", ())],
)
def test_a_name_beside_a_code_is_kept_for_people(heading, names):
    axis = instance_of(shop(plants=f"plant,{heading}\nP1,Mill", inbound="cost\n0")).plants.axis
    assert axis.labels == ("P1",)
    assert axis.names == names


def test_two_codes_may_share_a_name():
    axis = instance_of(shop(warehouses="warehouse,Name\nW1,Springfield\nW2,Springfield")).warehouses.axis
    assert axis.labels == ("W1", "W2")
    assert axis.names == ("Springfield", "Springfield")
