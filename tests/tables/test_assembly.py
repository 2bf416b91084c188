"""The rarer forms of demand, periods, settings and statuses, and the faults that each can have."""

import pytest
from books import answered, only_question, problem_of
from helpers import instance_of, read_csv, shop, write

import fuzzygen
from fuzzygen import InputError


def demand_in(*periods):
    return "customer,period,demand" + "".join(f"\nShop,{period},10" for period in periods)


def mapping_with(entries, mapping_format=2, **files):
    """Return a mapping that has the shop's plants and direct lanes, and some more entries for some more files."""
    sources = '[[plants]]\nconstants = { plant = "Mill" }\n[[direct]]\nconstants = { cost = 1 }\n'
    text = f"format = {mapping_format}\n{sources}{entries}"
    return write({"network.toml": text, **files}) / "network.toml"


@pytest.mark.parametrize(
    ("tables", "doubt", "low", "high"),
    [
        ({"demand": "customer,demand,spread\nShop,100,0.1"}, "Is each a share of the demand?", 90, 110),
        ({"demand": "customer,demand,low,high\nShop,100,80,120"}, 'its column "demand" for?', 80, 120),
        ({"demand": "customer,demand,spread\nShop,80..120,5"}, 'its column "spread" for?', 80, 120),
        ({"demand": "customer,demand,case\nShop,100,low"}, "does not say low and high", 100, 100),
    ],
)
def test_a_doubtful_form_of_demand_is_asked_about(tables, doubt, low, high):
    network = shop(**tables)
    assert doubt in only_question(network).doubt
    assert instance_of(network).low.item() == low
    assert instance_of(network).high.item() == high


def test_a_sheet_of_demand_with_no_rows_changes_nothing():
    entries = '[[demand]]\nsource = { file = "now.csv" }\n[[demand]]\nsource = { file = "later.csv" }\n'
    mapping = mapping_with(entries, now="customer,low,high\nShop,80,120", later="customer,low,likely,high")
    assert instance_of(mapping).high.item() == 120


@pytest.mark.parametrize(
    ("periods", "doubt", "order"),
    [
        ("Mar Jan Dec Feb", "not stand in the order of the calendar", "Dec Jan Feb Mar"),
        ("helmikuu maaliskuu tammikuu", "run from A to Z", "helmikuu maaliskuu tammikuu"),
    ],
)
def test_a_doubtful_order_of_periods_is_asked_about(periods, doubt, order):
    network = shop(demand=demand_in(*periods.split()))
    assert doubt in only_question(network).doubt
    assert list(instance_of(network).periods.labels) == order.split()


def test_a_table_of_periods_overrules_their_labels_with_a_question():
    network = shop(demand=demand_in(1, 2), periods="period\n2\n1")
    assert only_question(network).doubt == "its labels suggest the order 1 and 2."
    assert instance_of(network).periods.labels == ("2", "1")


def test_a_table_of_periods_settles_ambiguous_dates():
    dates = "02/01/2026", "01/02/2026"
    problem = problem_of(shop(demand=demand_in(*dates), periods="\n".join(["period", *dates])))
    assert problem.instance.periods.labels == dates
    assert problem.questions == ()


def test_the_clean_tables_list_the_periods_in_the_order_of_an_answer(tmp_path):
    network = answered(shop(demand=demand_in("Q4", "Q1", "Q2", "Q3")), "yes")
    imported = fuzzygen.import_files(network, tables=tmp_path / "clean")
    assert read_csv(imported.tables / "periods.csv") == [["period"], ["Q4"], ["Q1"], ["Q2"], ["Q3"]]


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        ({"demand": demand_in("early", "late"), "periods": "period\nearly"}, '"late" has no place in time'),
        ({"settings": "setting,value\nmax_plants,1\nmax_plants,2"}, "max_plants is also set on line 2"),
        ({"settings": "setting,value\ndemand_spread,wide"}, 'line 2: demand_spread is "wide". Write it like 10%'),
        ({"settings": "setting,value\ndemand_spread,1%..2%..3%"}, "Write it like 10%"),
        (
            {"plants": None, "inbound": None, "settings": "setting,value\ninbound_cost_per_km,1"},
            "makes lanes from plants, but there is no plants table",
        ),
    ],
)
def test_a_fault_in_the_periods_or_the_settings_is_named(tables, fault):
    with pytest.raises(InputError, match=fault):
        instance_of(shop(**tables))


@pytest.mark.parametrize(
    ("value", "fault"), [("many", 'is "many". Write a number, 0 or more.'), (1.5, "is 1.5. Write a whole number.")]
)
def test_an_override_must_be_a_number_of_the_right_kind(value, fault):
    with pytest.raises(InputError, match=fault):
        instance_of(shop(), settings={"max_plants": value})


def test_a_row_of_settings_that_names_no_setting_is_asked_about():
    assert 'no setting "Budget"' in only_question(shop(settings="setting,value\nBudget,5")).doubt


def test_a_demand_of_zero_everywhere_is_warned_of():
    warnings = fuzzygen.validate(shop(demand="customer,demand\nShop,0"))
    assert warnings == ["demand: every figure is 0, so there is nothing to serve."]


def test_a_status_cannot_mean_today_beside_a_column_today():
    question = only_question(shop(warehouses="warehouse,status,today\nSmall,Existing,yes\nBig,,"))
    assert list(question.choices) == ["free", "open", "closed"]
    assert question.assumed == "free"


def test_the_coordinates_in_the_table_of_customers_overrule_those_in_the_demand():
    network = instance_of(shop(demand="customer,demand,x,y\nShop,5,1,1", customers="customer,x,y\nShop,2,3"))
    assert network.nodes["customer"].plane_coordinates.tolist() == [[2, 3]]


def test_files_that_are_added_up_must_share_a_unit():
    files = {"sales1": "customer,demand (kg)\nShop,5", "sales2": "customer,demand (t)\nShop,5"}
    mapping = mapping_with('[[demand]]\nsource = { file = "sales*.csv" }\nrepeats = "sum"\n', **files)
    with pytest.raises(InputError, match="Use one unit in all of them"):
        instance_of(mapping)


def test_format_1_drops_a_column_that_is_all_blank():
    entries = '[[demand]]\nsource = { file = "sales.csv" }\n[[warehouses]]\nsource = { file = "sites.csv" }\n'
    mapping = mapping_with(entries, mapping_format=1, sales="customer,demand\nShop,5", sites="warehouse,capacity\nHub,")
    assert instance_of(mapping).warehouses["capacity"].tolist() == [float("inf")]


def test_an_entry_must_give_each_required_column():
    entries = '[[demand]]\nsource = { file = "sales.csv" }\n[[holding]]\nconstants = { product = "*" }\n'
    with pytest.raises(InputError, match="holding needs a cost"):
        instance_of(mapping_with(entries, sales="customer,demand\nShop,5"))


def test_a_spread_that_finds_only_ranges_is_warned_of():
    (warning,) = fuzzygen.validate(shop(settings="setting,value\ndemand_spread,10%"))
    assert "every demand is a range already" in warning


def test_a_month_with_no_year_is_the_one_month_of_that_name():
    network = shop(demand=demand_in("2026-01", "2026-02"), plant_capacity="period,capacity\nFeb,50")
    assert instance_of(network).plants.capacity.tolist() == [[float("inf"), 50]]


def test_headings_that_another_table_names_as_products_raise_no_question():
    demand = "customer,Cola,Tea\nShop,1,2"
    assert only_question(shop(demand=demand)).assumed == "product"
    assert problem_of(shop(demand=demand, holding="product,cost\nCola,1\nTea,2")).questions == ()


def test_the_clean_tables_spell_out_a_column_that_only_one_source_has(tmp_path):
    entries = "".join(
        f'[[{table}]]\nsource = {{ file = "{name}.csv" }}\n'
        for table, name in [("demand", "sales"), ("warehouses", "owned"), ("warehouses", "rented")]
    )
    owned = "warehouse,capacity,fixed_cost,technology\nHub,5,7,x"
    rented = "warehouse,technology\nShed,x"
    mapping = mapping_with(entries, sales="customer,demand\nShop,5", owned=owned, rented=rented)
    imported = fuzzygen.import_files(mapping, tables=tmp_path / "clean")
    assert read_csv(imported.tables / "warehouses.csv")[-1] == ["Shed", "x", "unlimited", "0"]
