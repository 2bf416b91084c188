"""Drafting finds the tables in files of unusual shapes. Each result is compared with the same data in plain tables."""

import pytest
from books import answered, book, only_question, problem_of, shop_book
from helpers import SHOP, instance_of, model_text, shop, write

import fuzzygen
from fuzzygen import InputError

PLANTS = "plant,capacity\nAsh,70\nBirch,90"
DEMAND = "customer,demand\nKent,60\nLyme,30"
DIRECT = "plant,customer,cost\nAsh,Kent,2\nAsh,Lyme,5\nBirch,Kent,4\nBirch,Lyme,1"
PLAIN = {"plants": PLANTS, "demand": DEMAND, "direct": DIRECT}
BY_PRODUCT = "customer,product,demand\nKent,rod,60\nKent,wire,5\nLyme,rod,30\nLyme,wire,7"
PRODUCTION = "site,product,cost\nAsh,rod,1\nAsh,wire,2\nBirch,rod,3\nBirch,wire,4"
QUOTES = "Start,Drop,USD per unit\nAsh,Kent,2\nAsh,Lyme,5\nBirch,Kent,4\nBirch,Lyme,1"
FREIGHT = "Freight,Kent,Lyme\nAsh,2,5\nBirch,4,1"
KENT = "customer,demand\nKent,60"

# Each case gives the files, and then the plain tables that they mean. Both are changes to `PLAIN`.
SHAPES = {
    "demand among the customers": (
        {"demand": None, "customers": "customer,demand,single_source\nKent,60,yes\nLyme,30,no"},
        {"customers": "customer,single_source\nKent,yes\nLyme,no"},
    ),
    "demand among the sites": (
        {
            "plants": None,
            "demand": None,
            "sites": "site,type,capacity,demand\nAsh,plant,70,\nBirch,plant,90,\nKent,customer,,60\nLyme,customer,,30",
        },
        {},
    ),
    "a file for each region": (
        {"demand": None, "North demand": KENT, "South demand": "customer,demand\nLyme,30"},
        {},
    ),
    "a file for each month": (
        {"demand": None, "demand 2026-01": DEMAND, "demand 2026-02": KENT},
        {"demand": "customer,period,demand\nKent,2026-01,60\nLyme,2026-01,30\nKent,2026-02,60"},
    ),
    "a file for each product": (
        {"demand": None, "demand rod": DEMAND, "demand wire": KENT},
        {"demand": "customer,product,demand\nKent,rod,60\nLyme,rod,30\nKent,wire,60"},
    ),
    "lanes whose origins no table declares": (
        {"plants": None, "direct": None, "quotes": QUOTES},
        {"plants": "plant\nAsh\nBirch"},
    ),
    "lanes from both plants and warehouses": (
        {
            "warehouses": "warehouse\nHub",
            "inbound": "cost\n1",
            "direct": None,
            "quotes": QUOTES + "\nHub,Kent,1\nHub,Lyme,1",
        },
        {"warehouses": "warehouse\nHub", "inbound": "cost\n1", "outbound": "cost\n1"},
    ),
    "lanes to the warehouses": (
        {
            "warehouses": "warehouse\nHub\nPort",
            "outbound": "cost\n1",
            "direct": None,
            "quotes": "Freight,Hub,Port\nAsh,2,5\nBirch,4,1",
        },
        {
            "warehouses": "warehouse\nHub\nPort",
            "outbound": "cost\n1",
            "direct": None,
            "inbound": ",Hub,Port\nAsh,2,5\nBirch,4,1",
        },
    ),
    "a list of what products cost to make": (
        {
            "demand": None,
            "expected sales": BY_PRODUCT.replace("customer,product,demand", "Buyer,product,Expected sales"),
            "direct": None,
            "quotes": QUOTES,
            "making": PRODUCTION.replace("site,product,cost", "Works,Goods,Labour ($)"),
        },
        {"demand": BY_PRODUCT, "production": PRODUCTION},
    ),
    "matrices of demand and of what products cost to make": (
        {
            "demand": None,
            "a": "Sales,rod,wire\nKent,60,5\nLyme,30,7",
            "b": "Labour,rod,wire\nAsh,1,2\nBirch,3,4",
            "direct": None,
            "c": FREIGHT,
        },
        {"demand": BY_PRODUCT, "production": PRODUCTION},
    ),
    "the products listed under each plant": (
        {"demand": BY_PRODUCT, "direct": None, "quotes": QUOTES, "menu": "Ash,Birch\nrod,rod\n,wire"},
        {"demand": BY_PRODUCT, "production": "site,product\nAsh,rod\nBirch,rod\nBirch,wire"},
    ),
    "a second matrix of lanes is not added to the first": (
        {"direct": None, "a": FREIGHT, "b": "Freight,Kent,Lyme\nAsh,9,9\nBirch,9,9"},
        {},
    ),
    "stock is not taken for a capacity": (
        {
            "plants": "plant,Inventory (units),Can ship (units)\nAsh,1,70\nBirch,1,90",
            "direct": None,
            "quotes": QUOTES,
        },
        {},
    ),
    "one product in each cell": (
        {"demand": BY_PRODUCT, "direct": None, "quotes": QUOTES, "menu": "plant,product\nAsh,rod\nBirch,wire"},
        {"demand": BY_PRODUCT, "production": "site,product\nAsh,rod\nBirch,wire"},
    ),
    "dated weights are demand, whatever their file is called": (
        {"demand": None, "freight": "Buyer,Date,Weight\nKent,2026-01-05,60\nLyme,2026-02-06,30"},
        {"demand": "customer,period,demand\nKent,2026-01-05,60\nLyme,2026-02-06,30"},
    ),
    "a solution is not taken for the lanes": (
        {"direct": None, "a solution": DIRECT.replace("2", "9"), "b": DIRECT},
        {},
    ),
}


@pytest.mark.parametrize(("files", "plain"), SHAPES.values(), ids=SHAPES)
def test_files_of_another_shape_give_the_model_of_the_plain_tables(files, plain):
    assert model_text(write(PLAIN | files)) == model_text(write(PLAIN | plain))


def test_a_table_of_customers_with_no_amounts_is_not_the_demand():
    with pytest.raises(InputError, match="demand"):
        instance_of(write(PLAIN | {"demand": None, "customers": "customer,latitude,longitude\nKent,51,1"}))


def test_distances_with_no_rate_are_a_question():
    network = write(PLAIN | {"direct": None, "roads": FREIGHT.replace("Freight", "Mileage")})
    assert "each is to be multiplied by a rate" in only_question(network).doubt


def test_distances_are_converted_to_the_unit_of_their_rate():
    roads = "Rate per km,10\n\nDistances in miles\n,Kent,Lyme\nAsh,1,2\nBirch,3,4"
    network = instance_of(book("net.xlsx", Plants=PLANTS, Demand=DEMAND, Roads=roads))
    assert network.lanes["direct"]["cost"] == pytest.approx([16.09344, 32.18688, 48.28032, 64.37376])


def test_a_guess_that_is_refused_is_not_used():
    network = answered(write(PLAIN | {"direct": None, "quotes": QUOTES}), "unused")
    problem = problem_of(network)
    assert len(problem.instance.lanes["direct"]) == 0
    assert problem.account.passed_over == ("quotes.csv: not used for direct, as answered",)


def test_a_block_beside_a_table_is_a_question_and_is_not_used():
    workbook = shop_book(outbound=SHOP["outbound"] + "\n\n\nExtras\nThing,Amount\nAudit,400\nFees,30")
    question = only_question(workbook)
    assert 'the block that starts with "Extras"' in question.doubt
    assert model_text(workbook) == model_text(shop())


def test_unused_files_are_listed_and_old_versions_raise_no_question():
    network = shop(**{"figures last year": "Thing,Amount\nAudit,400"})
    (network / "broken.xlsx").write_bytes(b"not a workbook")
    (network / "readme.txt").write_text("Thing,Amount\nAudit,400")
    book(network / "backup.xlsx", Sheet1="Thing,Amount\nAudit,400")
    problem = problem_of(network)
    assert problem.questions == ()
    assert sorted(problem.account.passed_over) == [
        "backup.xlsx, sheet Sheet1: no table has this name",
        "broken.xlsx: it cannot be read",
        "figures last year.csv: no table has this name",
    ]


@pytest.mark.parametrize("table", ["demand", "sites"])
def test_a_damaged_workbook_with_the_name_of_a_table_is_an_error(table):
    network = shop(**{table: None})
    (network / f"{table}.xlsx").write_bytes(b"not a workbook")
    with pytest.raises(InputError, match=rf"{table}\.xlsx"):
        instance_of(network)


def test_one_text_file_is_no_instance():
    with pytest.raises(InputError, match=r"is one file\. Give the folder"):
        instance_of(shop() / "demand.csv")


def test_a_question_that_takes_a_number_says_so_in_the_draft():
    imported = fuzzygen.import_files(shop(outbound="cost (%)\n1"))
    assert "#     or a number: what to multiply the column by" in imported.mapping.read_text(encoding="utf-8")
