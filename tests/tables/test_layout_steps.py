"""Single tables, taken through the steps that find their headings, columns and rows, with no network around them."""

import pytest

from fuzzygen import Limits
from fuzzygen.network.input.schema import TABLE_BY_NAME, TABLES
from fuzzygen.support.findings import Findings
from fuzzygen.tables import domain
from fuzzygen.tables.cells.grid import Grid, Source
from fuzzygen.tables.dates import ask_for_span, group_dates
from fuzzygen.tables.discovery.regions import split_into_tables
from fuzzygen.tables.discovery.table_names import spec_for
from fuzzygen.tables.formats.delimited import read_delimited
from fuzzygen.tables.layout import field_columns, lay_out
from fuzzygen.tables.layout.blocks import blocks_of
from fuzzygen.tables.layout.remarks import ask_about_remarks
from fuzzygen.tables.values import ValueReader

KNOWN = {"warehouse": {"big", "small"}, "customer": {"shop", "store"}}


@pytest.fixture
def findings():
    return Findings()


def grid_of(text):
    return read_delimited("file.csv", text.encode(), TABLES, Limits())


def read(name, text, findings, known=KNOWN):
    """Return a table as a mapping with no instructions reads it."""
    sheet = lay_out.find_sheet(grid_of(text), TABLE_BY_NAME[name], known, findings)
    assignment = field_columns.assign_by_headings(sheet, {}, (), (), known)
    pivot = lay_out.infer_layout(sheet, assignment, known, ())
    lay_out.fill_table(sheet, assignment, pivot)
    return sheet.table


def texts(table, name):
    return [table.columns[name].text(record) for record in range(len(table))]


def only_question(findings):
    (question,) = findings.questions.values()
    return question


def only_error(findings):
    (error,) = findings.errors.lines()
    return error


def test_every_name_that_the_layer_knows_is_a_table_or_a_field():
    fields = {field.name for spec in TABLES for field in spec.fields}
    constants = {name: value for name, value in vars(domain).items() if name.isupper()}
    del constants["WILDCARD"]
    constants["END_OF_LANE_FOR_WORD"] = list(domain.END_OF_LANE_FOR_WORD.values())
    for name, value in constants.items():
        names = {value} if isinstance(value, str) else set(value)
        defined = set(TABLE_BY_NAME) if name.endswith("_TABLE") else fields
        assert names <= defined, name


def test_only_a_table_of_lanes_may_be_named_for_its_rates():
    assert spec_for("Lane rates", TABLES, loosely=True) is TABLE_BY_NAME["lanes"]
    assert spec_for("Customer rates", TABLES, loosely=True) is None


@pytest.mark.parametrize(
    "text",
    [
        "Study,,,\n,,plant,capacity\n,,Mill,5",
        "plant,,status\nMill,,open\nForge,,closed",
        "plant\nSource: Finance\n\nplant name,capacity\nMill,5",
    ],
    ids=["title to the left", "further columns", "title above"],
)
def test_a_gap_that_divides_no_tables(text):
    assert len(split_into_tables(grid_of(text), TABLES, TABLE_BY_NAME["plants"])) == 1


@pytest.mark.parametrize(("text", "has_amounts"), [("Fuel price,1.5", True), ("Version,3", False)])
def test_a_labelled_number_is_an_amount_unless_it_only_describes(text, has_amounts):
    (block,) = blocks_of(grid_of(text))
    assert block.has_amounts == has_amounts


def test_a_year_in_the_first_row_is_a_heading():
    (block,) = blocks_of(grid_of("Site,2026\nMill,5"))
    assert block.labelled_numbers == []


def test_a_blank_sheet_is_an_empty_table(findings):
    table = lay_out.lay_out(Grid(Source("sheet"), []), TABLE_BY_NAME["plants"], {}, findings)
    assert len(table) == 0
    assert table.notes == ["empty"]


@pytest.mark.parametrize(("text", "error"), [("1,2", "has no row of headings"), ("plannt,capacity\nA,1", "Rename it")])
def test_a_table_that_stands_alone_is_refused_with_one_error(findings, text, error):
    assert lay_out.lay_out(grid_of(text), TABLE_BY_NAME["plants"], {}, findings) is None
    assert error in only_error(findings)


def test_an_unused_column_of_a_table_that_stands_alone_is_a_warning(findings):
    lay_out.lay_out(grid_of("plant,Yield\nMill,1"), TABLE_BY_NAME["plants"], {}, findings)
    assert findings.warnings.lines() == ['file.csv, line 1: the column "Yield" is not used.']


@pytest.mark.parametrize(
    ("name", "text", "headings"),
    [
        ("plants", "Code,Label,Size\nS101,Capacity,315", ["Code", "Label", "Size"]),
        ("outbound", ",Leeds,York\nBig,1,2", ["", "Leeds", "York"]),
        ("plants", ",Fixed\nplant,Cost\nMill,1", ["plant", "Fixed Cost"]),
        ("plants", "plant,capacity\n,fixed_cost\nMill,1", ["plant", "fixed_cost"]),
        ("demand", "Study,2026,\ncustomer,1,2\nShop,1,2", ["customer", "2026-01", "2026-02"]),
    ],
)
def test_headings_are_found(findings, name, text, headings):
    assert lay_out.find_sheet(grid_of(text), TABLE_BY_NAME[name], KNOWN, findings).headings == headings


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("client,store,demand\nA,B,1", '"client" and "store" each mean customer'),
        ("customer,month,week,demand\nA,1,2,1", '"month" and "week" each mean period'),
    ],
)
def test_two_columns_for_one_field_are_an_error(findings, text, headings):
    read("demand", text, findings)
    assert headings in only_error(findings)


def test_a_month_that_has_its_year_gets_no_other(findings):
    table = read("demand", "customer,year,month,demand\nShop,2026,Jan 2026,1", findings)
    assert texts(table, "period") == ["Jan 2026"]


def test_codes_tell_apart_customers_with_one_name(findings):
    table = read("demand", "Client ID,Client,demand\nK1,Ace,1\nK2,Ace,2", findings)
    assert texts(table, "customer") == ["Ace (K1)", "Ace (K2)"]


@pytest.mark.parametrize(
    ("name", "text", "key"),
    [
        ("demand", "customer,Thing,demand\nShop,low,1\nShop,high,2", "case"),
        ("demand", "customer,Thing,demand\nShop,rice,1\nShop,beans,2", "product"),
        ("demand", "customer,Thing,demand\nShop,Jan,1\nShop,Feb,2", "period"),
        ("plants", "plant,Thing,capacity\nMill,old,1\nMill,new,2", "technology"),
        ("outbound", "warehouse,Thing,cost\nBig,Shop,1\nBig,Store,2", "customer"),
    ],
)
def test_a_column_that_tells_rows_apart_is_assumed_to_be_a_key(findings, name, text, key):
    table = read(name, text, findings)
    assert only_question(findings).assumed == key
    assert table.headings[key] == "Thing"


def test_months_are_never_taken_for_technologies(findings):
    table = read("plants", "plant,Thing,capacity\nMill,Jan,1\nMill,Feb,2", findings)
    assert "technology" not in table.columns


def test_a_repeated_period_across_the_top_keeps_both_columns(findings):
    table = read("demand", "customer,Jan,Jan\nShop,1,2", findings)
    assert texts(table, "period") == ["Jan", "Jan"]
    assert texts(table, "demand") == ["1", "2"]


def test_a_matrix_of_costs_with_km_in_its_corner_is_a_question(findings):
    read("outbound", "km,Shop,Store\nBig,1,2", findings)
    assert only_question(findings).about == "outbound: distances as costs"


def test_a_subtotal_of_one_row_is_doubtful(findings):
    read("demand", "customer,demand\nShop,5\nNorth Total,5\nStore,7", findings)
    assert "line 3: this looks like a total" in only_error(findings)


def test_different_lines_of_one_order_raise_no_question(findings):
    read("demand", "order,customer,demand\nS1,Shop,5\nS1,Shop,6", findings)
    assert not findings.questions


def test_many_rows_that_are_left_out_are_counted_and_not_named(findings):
    table = read("plants", "plant,capacity\nMill,5" + "\nplant,capacity" * 13, findings)
    assert table.left_out == ["the headings again (13 rows, from line 3)"]


def test_a_remark_that_gives_a_row_a_scale_is_a_question(findings):
    read("plants", "plant,capacity,Memo\nMill,5,fine\nForge,6,in thousands", findings)
    question = only_question(findings)
    assert question.about == "plants: remark in thousands"
    assert question.where == "file.csv, line 3"


@pytest.mark.parametrize(
    ("footnotes", "assumptions"),
    [
        ("Capacities are per week", ["the figures are for one period"]),
        ("Colour key", ["every row counts, whatever its colour"]),
        ("Colour key\nBlue is an input", []),
    ],
)
def test_footnotes_that_raise_a_doubt(findings, footnotes, assumptions):
    ask_about_remarks(grid_of(f"plant,capacity\nMill,5\n\n{footnotes}"), findings)
    assert [question.choices["yes"] for question in findings.questions.values()] == assumptions


@pytest.mark.parametrize(("answer", "month"), [("day", "2026-04"), ("month", "2026-03")])
def test_the_user_says_whether_the_day_comes_first(answer, month):
    findings = Findings(answers={"demand: order of day and month": answer})
    table = read("demand", "customer,period,demand\nShop,03/04/2026,1", findings)
    group_dates(table, "month", None, findings)
    assert texts(table, "period") == [month]


def test_dates_of_unclear_order_get_no_question_about_their_steps(findings):
    table = read("demand", "customer,period,demand\nA,03/04/2026,1\nA,04/03/2026,1\nA,01/09/2026,1", findings)
    assert ask_for_span(table, findings) == ""
    assert not findings.questions


@pytest.mark.parametrize(("answer", "capacity"), [("thousands", 1234), ("decimals", 1.234)])
def test_the_user_says_what_a_lone_comma_means(answer, capacity):
    findings = Findings(answers={"commas in numbers": answer})
    table = read("plants", 'plant,capacity\nMill,"1,234"', findings)
    assert ValueReader([table], findings).read(table, "capacity").tolist() == [capacity]


@pytest.mark.parametrize(
    ("name", "cell", "advice"),
    [("capacity", "low", "a second row of headings"), ("latitude", "120", "swapped with the longitude")],
)
def test_a_faulty_number_gets_advice_for_its_likely_cause(findings, name, cell, advice):
    table = read("plants", f"plant,{name}\nMill,{cell}", findings)
    ValueReader([table], findings).read(table, name)
    assert advice in only_error(findings)
