"""Files of other shapes, through a drafted mapping. All the data are made up."""

import datetime
import random
import re
from collections import Counter
from pathlib import Path

import pytest
import xlsxwriter
from books import answered, book, entries_of, only_question, problem_of
from damage import mutations
from helpers import INSTANCES, SHOP, as_csv, cli, cli_json, instance_of, model_text, shop, write

import fuzzygen
from fuzzygen import InputError, Limits
from fuzzygen.network.input.mapping.instances import save_answers

pytestmark = pytest.mark.slow

LANDS = ["Brazil", "Germany", "India"]


def drafted(*files, questions):
    """Return the drafted mapping, with its assumptions accepted. It must give the same model before that too."""
    cli("import", *files, "--to", "network.toml")
    mapping = Path("network.toml")
    text = mapping.read_text()
    assert text.count("\nquestion = ") == questions, text
    assert len(text.splitlines()) < 40
    assert len(problem_of(mapping).questions) == questions
    model = model_text(mapping)
    mapping.write_text(re.sub(r"question = .*\n", "", text))
    assert model_text(mapping) == model
    return mapping


def assert_means(mapping, clean):
    """Check that a mapping, and the tables that `import` writes from it, give the model of the `clean` tables."""
    assert fuzzygen.validate(mapping) == []
    assert model_text(mapping) == model_text(write(clean))
    cli("import", mapping, "--tables", "clean")
    assert model_text("clean") == model_text(mapping)


def test_five_workbooks_with_a_matrix_in_each():
    def matrix(corner, top, figure):
        rows = [[corner, *top]]
        for i, land in enumerate(LANDS):
            figures = [figure(i, j) for j in range(len(top))]
            rows.append([land, *figures])
        return rows

    files = [
        book("a1.xlsx", Sheet1=matrix("Capacity (k units)", ["Low", "High"], lambda i, j: 5 + 10 * j + i)),
        book("b final.xlsx", Sheet1=matrix("Fixed cost (k$)", ["Low", "High"], lambda i, j: 40 + 30 * j + i)),
        book(
            "c.xlsx",
            Sheet1=matrix("Freight ($ per container of 1,000 units)", LANDS, lambda i, j: 700 * abs(i - j) + 100 * i),
        ),
        book("d.xlsx", Sheet1=matrix("Variable cost ($/unit)", LANDS, lambda i, _: 8 + i)),
        book("e.xlsx", Sheet1=matrix("(Units)", ["Demand"], lambda i, _: 4000 + 1000 * i)),
    ]
    sites = [
        [land, size, 1000 * (5 + 10 * j + i), 1000 * (40 + 30 * j + i)]
        for i, land in enumerate(LANDS)
        for j, size in enumerate(["Low", "High"])
    ]
    lanes = [
        [a, b, round(0.7 * abs(i - j) + 0.1 * i + 8 + i, 6)] for i, a in enumerate(LANDS) for j, b in enumerate(LANDS)
    ]
    clean = {
        "plants": [["plant", "technology", "capacity", "fixed_cost"], *sites],
        "direct": [["plant", "customer", "cost"], *lanes],
        "demand": [["customer", "demand"], *([land, 4000 + 1000 * i] for i, land in enumerate(LANDS))],
    }
    assert_means(drafted(*files, questions=5), clean)


def test_a_solver_sheet():
    with xlsxwriter.Workbook("model.xlsx") as workbook:
        sheet = workbook.add_worksheet("Model")
        cells = {
            "A1": [["Where should we make it?"], ["Run Solver from the Data tab, then read the yellow cells."]],
            "A4": [
                ["Shipping cost a unit"],
                ["", "Kent", "Lyme", "York", "Capacity", "Fixed cost"],
                ["Ash", 2, 5, 3, 70, 500],
                ["Birch", 4, 1, 6, 90, 700],
                ["Demand", 60, 30, 20],
            ],
            "A11": [
                ["Decisions"],
                ["", "Kent", "Lyme", "York", "Sent", "Open"],
                ["Ash", 50, 0, 20, 70, 1],
                ["Birch", 10, 30, 0, 40, 1],
            ],
            "I4": [["Total cost", 1430]],
        }
        for corner, rows in cells.items():
            top, left = xlsxwriter.utility.xl_cell_to_rowcol(corner)
            for offset, row in enumerate(rows):
                sheet.write_row(top + offset, left, row)
        sheet.write_formula("J4", "=SUMPRODUCT(B6:D7,B13:D14)+SUMPRODUCT(F6:F7,F13:F14)", None, 1430)
        sheet.write_formula("E13", "=SUM(B13:D13)", None, 70)
    clean = {
        "plants": "plant,capacity,fixed_cost\nAsh,70,500\nBirch,90,700",
        "direct": ",Kent,Lyme,York\nAsh,2,5,3\nBirch,4,1,6",
        "demand": "customer,demand\nKent,60\nLyme,30\nYork,20",
    }
    mapping = drafted("model.xlsx", questions=3)
    assert_means(mapping, clean)
    assert cli_json("run", mapping)["z_star"] == pytest.approx(1430)
    assert any('"Decisions" is not one of the tables' in line for line in cli_json("validate", mapping)["passed_over"])


def order_lines(count, months=3):
    """Write an export of random orders, and return the table of demand that they add up to."""
    rng = random.Random(count)
    totals = Counter()
    lines = [["Order ID", "Order Date", "Ship to", "SKU", "Weight (kg)"]]
    for number in range(count):
        day = datetime.date(2026, rng.randint(1, months), rng.randint(1, 28))
        customer = rng.choice(["Kent", "Lyme", "York"])
        product = rng.choice(["rod", "wire"])
        weight = rng.randint(1, 40)
        lines.append([1000 + number, f"{day:%d/%m/%Y}", customer, product, weight])
        totals[customer, product, f"{day:%Y-%m}"] += weight
    Path("export 0412.csv").write_text(as_csv(lines))
    return [["customer", "product", "period", "demand"], *([*key, total] for key, total in totals.items())]


def test_order_lines_a_rate_card_and_what_each_plant_may_make():
    demand = order_lines(10_000)
    card = [
        ["Carrier", "Origin", "Rate per kg"],
        ["Swift", "Ash", 0.4],
        ["Steady", "Ash", 0.3],
        ["Swift", "Birch", 0.5],
    ]
    book(
        "supply.xlsx",
        Rates=card,
        Sites=[["Plant", "Capacity"], ["Ash", 50_000], ["Birch", 90_000]],
        Allowed=[["Plant", "Products"], ["Ash", "rod"], ["Birch", "rod, wire"]],
    )
    clean = {
        "plants": "plant,capacity\nAsh,50000\nBirch,90000",
        "direct": [["mode", "plant", "cost"], *card[1:]],
        "production": "site,product\nAsh,rod\nBirch,rod\nBirch,wire",
    }
    mapping = drafted("export 0412.csv", "supply.xlsx", questions=5)
    assert_means(mapping, clean | {"demand": demand})
    next_month = order_lines(300, months=4)
    assert model_text(mapping) == model_text(write(clean | {"demand": next_month}))


def test_a_distance_matrix_in_miles_with_a_rate_in_one_cell():
    rows = [
        ["Rate per tonne-mile", 0.25],
        [],
        ["Distances in miles"],
        [None, "Kent", "Lyme"],
        ["Ash", 40, 100],
        ["Birch", 80, 20],
    ]
    book(
        "net.xlsx",
        Roads=rows,
        Volumes=[["Customer", "Demand (t)"], ["Kent", 60], ["Lyme", 30]],
        Works=[["Plant", "Capacity"], ["Ash", 70], ["Birch", 70]],
    )
    clean = {"plants": "plant,capacity\nAsh,70\nBirch,70", "direct": ",Kent,Lyme\nAsh,10,25\nBirch,20,5"}
    assert_means(drafted("net.xlsx", questions=1), clean | {"demand": "customer,demand\nKent,60\nLyme,30"})


BASE = 'format = 1\n[[plants]]\nconstants = { plant = "Mill" }\n[[direct]]\nconstants = { cost = 1 }\n[[demand]]\n'
HISTORY = 'source = { file = "h*.csv" }\ncolumns = { customer = "Who", period = "When", demand = "Kg" }\n'


def history_mapping(demand):
    Path("h1.csv").write_text(
        "Who,When,Kg,State\nNYC,2026-01-05,4,ok\nNew York,2026-01-20,6,ok\nNYC,2026-02-01,99,void"
    )
    Path("h2.csv").write_text("Who,When,Kg,State\nNYC,2026-02-03,20,ok\nBoston,2026-03-09,30,ok")
    Path("m.toml").write_text(BASE + demand)
    return "m.toml"


def test_history_gives_quantiles_after_filters_renames_and_factors():
    text = HISTORY + 'dates = "month"\nquantiles = [0, 1]\ndrop = { State = ["void"] }\nfactors = { demand = "1/10" }\n'
    text += 'rename = { customer = { NYC = "New York" } }\n[settings]\nmax_plants = 1'
    network = instance_of(history_mapping(text))
    assert network.customers.labels == ("Boston", "New York")
    assert network.settings["max_plants"] == 1
    assert network.low.ravel().tolist() == [0, 0]
    assert network.high.ravel().tolist() == [3, 2]


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (HISTORY + 'dates = "fortnight"', 'm.toml, line 6: write dates like "week"'),
        (HISTORY + "colums = {}", 'there is no key "colums". Did you mean "columns"?'),
        (HISTORY.replace("Kg", "Kgs"), 'h1.csv, line 1 has no columns "Kgs". Did you mean "Kg"?'),
        (HISTORY.replace("demand =", "demnd ="), 'demand has no column "demnd"'),
        (HISTORY.replace("h*", "x*"), 'there is no file "x*.csv"'),
        (HISTORY + 'dates = "month"', 'h2.csv, line 2 repeats customer "NYC" and period "2026-02" from h1.csv, line 4'),
        (HISTORY + 'factors = { demand = "__import__(1)" }', "not clearly a number"),
        (HISTORY.replace('"Kg"', '"State"'), 'h1.csv, line 2: demand is "ok", which is not a number'),
        ("source = 3", "write source like"),
        ("source = {", "is not valid TOML"),
    ],
)
def test_a_fault_in_a_mapping_or_its_files_is_named(demand, message):
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(history_mapping(demand))


def test_import_overwrites_nothing_and_asks_about_what_it_cannot_place():
    Path("odd.csv").write_text("Code,Alpha\nx,1.5\ny,2")
    assert "cannot run yet" in cli("import", "odd.csv").stderr
    assert entries_of("network.toml")["question"] == "Where is the data for plants? Add an entry for each."
    assert "never overwrites" in cli("import", "odd.csv", code=2).stderr
    Path("later.toml").write_text("format = 3")
    assert "Upgrade fuzzygen" in cli("run", "later.toml", code=2).stderr


@pytest.mark.parametrize("example", ["starter", "lopez2013", "iberia", "bikes"])
@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_the_draft_of_what_init_writes_runs_as_the_files_do(name, example):
    cli("init", name, "--example", example)
    imported = fuzzygen.import_files(name, "maps/network.toml")
    assert imported.problem == ""
    assert fuzzygen.validate(imported.mapping) == []
    assert model_text(imported.mapping) == model_text(INSTANCES / example)


RENT = "warehouse,capacity,Rent\nSmall,100,100\nBig,200,1000"


def test_a_draft_has_the_questions_of_its_files_and_takes_their_answers():
    network = shop(warehouses=RENT, budget="Item,Amount\nAudit,400")
    imported = fuzzygen.import_files(network)
    assert imported.questions == problem_of(network).questions
    assert imported.questions == problem_of(imported.mapping).questions
    text = imported.mapping.read_text()
    assert text.count("It is assumed that it is not used") == 2

    imported.mapping.write_text(text.replace('answer = "unused"', 'answer = "fixed_cost"', 1))
    assert [question.about for question in problem_of(imported.mapping).questions] == ["budget.csv"]
    assert model_text(imported.mapping) == model_text(shop())

    imported.mapping.write_text(text.replace('answer = "unused"', 'answer = "fixd"', 1))
    problem = problem_of(imported.mapping)
    assert problem.questions == imported.questions
    assert 'The answer "fixd" about "warehouses: column Rent" does not fit' in problem.warnings[-1]


def test_a_draft_reads_next_months_longer_files_and_asks_about_a_new_one():
    network = shop(outbound="cost\n1")
    mapping = fuzzygen.import_files(network).mapping
    write({"demand": SHOP["demand"] + "\n\n\nStore,1,2", "holding": "cost\n3"}, network)
    (question,) = problem_of(mapping).questions
    assert instance_of(mapping).high.sum() == 122
    assert list(question.choices) == ["unused", "holding"]


def test_a_draft_finds_a_block_that_has_moved_down_its_sheet():
    def stacked(demand):
        blocks = [f"Demand\n{demand}", "Plants\nplant,capacity\nMill,500", "Direct\nplant,customer,cost\nMill,*,2"]
        return book("stacked.xlsx", Inputs="\n\n".join(blocks))

    mapping = fuzzygen.import_files(stacked("customer,demand\nShop,1")).mapping
    stacked("customer,demand\nShop,1\nStore,2\nInn,4")
    assert cli_json("run", mapping, "--strict")["z_plus"] == pytest.approx(14)


def test_files_in_other_words_are_guessed_and_each_guess_is_a_question():
    network = write(
        {
            "candidates": "Name,Can ship (units),Rent,Setup,Pick cost per unit\nAsh,70,300,200,1\nBirch,90,600,100,1",
            "expected sales": "Town,Expected sales\nKent,60\nLyme,30",
            "quotes": "Depot,Drop,USD per unit\nAsh,Kent,2\nAsh,Lyme,5\nBirch,Kent,4\nBirch,Lyme,1",
        }
    )
    result = fuzzygen.run(network)
    assert result.z_plus == pytest.approx(700 + 90 + 60 * 4 + 30)
    assert {question.where.partition(",")[0] for question in result.questions} == {
        file.name for file in network.iterdir()
    }


@pytest.mark.parametrize("name", ["works", "sales"])
def test_import_drafts_something_for_any_damaged_file_and_it_reads_as_the_files_do(name):
    tables = {
        "works": "Shipping cost,Kent,Lyme,Capacity,Fixed cost\nAsh,2,5,70,500\nBirch,4,1,90,700\nDemand,60,30,,",
        "sales": "Order no,Order date,Ship to,Qty\n1,2026-01-05,Kent,4\n2,2026-02-06,Lyme,6\n3,2026-02-09,Kent,5",
    }
    outcomes = set()
    for number, content in enumerate(mutations(tables[name].encode(), name, 40)):
        network = write(tables | {name: content})
        imported = fuzzygen.import_files(network, f"{number}.toml")
        outcomes.add(bool(imported.problem))
        if imported.problem:
            with pytest.raises(InputError):
                instance_of(network)
        else:
            assert model_text(imported.mapping) == model_text(network)
    assert outcomes == {True, False}


def test_a_yes_to_one_guess_does_not_cover_next_months_other_guess():
    tables = {
        "plants": "plant,Rent\nMill,5",
        "demand": "customer,demand\nShop,1",
        "tariff": "Plant,Drop,Rate\nMill,Shop,2",
    }
    network = write(tables)
    save_answers(network, {question.about: "yes" for question in problem_of(network).questions}, Limits())
    assert problem_of(network).questions == ()
    write({"plants": "plant,Rent,Setup\nMill,5,6"}, network)
    assert "Setup" in only_question(network).doubt
    assert len(problem_of(answered(network, "other columns")).questions) == 2
