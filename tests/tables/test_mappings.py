"""What a mapping can say, and that every row of its sources is used or accounted for."""

import json
import re
from pathlib import Path

import pytest
from books import answered, book, only_question, problem_of
from helpers import cli, cli_json, instance_of, model_text, write

import fuzzygen
from fuzzygen import InputError, Limits
from fuzzygen.network.input.mapping.instances import answers_path, save_answers
from fuzzygen.network.input.mapping.parsing import read_document
from fuzzygen.network.input.mapping.writing import answers_as_toml, as_toml

LAYOUTS = sorted((Path(__file__).parent / "layouts").iterdir())
REST = '[[plants]]\nconstants = { plant = "Mill" }\n[[direct]]\nconstants = { cost = 1 }\n'
ORDERS = "Customer,Units,Price,Status\nAnn,10,2.5,shipped\nBob,20,4,held\nCy,30,,shipped"
NAMED_COLUMNS = 'columns = { customer = "Customer", demand = "Units" }\n'


def mapped(keys, version=2, source='file = "orders.csv"', **files):
    """Return a mapping whose demand has these keys, and in which a unit costs 1."""
    write({"orders": ORDERS} | files, ".")
    text = f"format = {version}\n{REST}[[demand]]\nsource = {{ {source} }}\n{keys}"
    Path("m.toml").write_text(text, encoding="utf-8")
    return Path("m.toml")


def demand_of(mapping):
    network = instance_of(mapping)
    return dict(zip(network.customers.labels, network.high.sum(axis=(1, 2)).tolist(), strict=True))


@pytest.mark.parametrize("folder", LAYOUTS, ids=lambda folder: folder.name)
def test_each_layout_of_real_files_takes_a_short_mapping(folder):
    mapping = folder / "network.toml"
    expected = json.loads((folder / "expected.json").read_text())
    assert len(mapping.read_text().splitlines()) < 40
    assert cli_json("run", mapping, "--strict")["z_plus"] == pytest.approx(expected["z_plus"])
    cli("import", mapping, "--tables", "clean")
    assert model_text("clean") == model_text(mapping)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("Units * 2 + 1", [21, 41, 61]),
        ("(Units - 5) / 5", [1, 3, 5]),
        ("max(Units, 15, 0)", [15, 20, 30]),
        ("abs(-[Units]) + min(Units, 12)", [20, 32, 42]),
        ("ceil(Units / 8) + floor(Units / 8) + round(Units / 4)", [6, 10, 15]),
        ("IF(Status = 'Held', 0, Units)", [10, 0, 30]),
        ("if(Price = '', 1, Price) * Units", [25, 80, 30]),
        ("10 < Units <= 20", [0, 1, 0]),
        ("not (Status <> 'held') or Units > 25", [0, 1, 1]),
        ("Price = '' or Price > 3", [0, 1, 1]),
        ("B", [10, 20, 30]),
    ],
)
def test_a_formula_gives_a_figure(formula, expected):
    mapping = mapped(f'columns = {{ customer = "Customer" }}\ncalculate = {{ demand = "{formula}" }}')
    assert list(demand_of(mapping).values()) == expected


def test_a_formula_gives_a_label():
    formula = "Customer & ' ' & if(Units > 15, 'big', 'small')"
    keys = f'columns = {{ demand = "Units" }}\ncalculate = {{ customer = "{formula}" }}'
    assert list(demand_of(mapped(keys))) == ["Ann small", "Bob big", "Cy big"]


def test_a_formula_reads_numbers_as_their_file_writes_them():
    mapping = mapped('calculate = { demand = "Kg * Share" }', orders="Customer;Kg;Share\nAnn;1.200;0,5")
    assert demand_of(mapping) == {"Ann": 600}


def test_formulas_apply_to_each_cell_of_a_matrix():
    keys = 'columns = { customer = "Who" }\nacross = "product"\nvalue = "demand"\nwhere = "demand < 999"\n'
    mapping = mapped(keys + 'calculate = { demand = "demand * Pack" }', orders="Who,Pack,a,b\nAnn,10,1,999\nBob,6,2,3")
    assert demand_of(mapping) == {"Ann": 10, "Bob": 30}


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("__import__('os').getcwd()", "is not a number or a condition"),
        ("open('orders.csv')", 'calls "open", which is unknown'),
        ("Units.Price", "is not a number or a condition"),
        ("Units ** 99", "is not a number or a condition"),
        ("[x for x in Units]", 'has no columns "x for x in Units"'),
        ("-" * 999 + "1", "has too many parts"),
        ("lambda: 1", "is not a formula"),
        ("-" * 900 + "Units *", "is not a formula"),
        ("Units + " * 200 + "1", "is longer than 1000 characters"),
        ("Unit price", "Put [brackets] round a heading"),
        ("Unitz", 'has no columns "Unitz". Did you mean "Units"?'),
        ("Units / (Units - 20)", "orders.csv, line 3"),
        ("Units * Price", "orders.csv, line 4"),
        ("Status + 1", 'orders.csv, line 2: Status is "shipped", which is not a number'),
    ],
)
def test_a_formula_is_only_arithmetic_and_its_faults_are_named(formula, message):
    mapping = mapped(f'columns = {{ customer = "Customer" }}\ncalculate = {{ demand = "{formula}" }}')
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(mapping)


def test_a_condition_on_a_blank_is_an_error_and_drops_nothing_in_silence():
    with pytest.raises(InputError, match=r"orders.csv, line 4: .* needs a cell that is blank"):
        instance_of(mapped(NAMED_COLUMNS + 'where = "Price > 3"'))


LOOKUP = """lookup = { file = "packs.csv", on = { Customer = "Name" } }
columns = { customer = "Customer" }
calculate = { demand = "Units * Pack" }
"""


def test_a_row_that_a_lookup_cannot_match_is_a_question():
    mapping = mapped(LOOKUP, packs="Name,Pack\nann,2\nBob,3\nDi,4")
    assert demand_of(mapping) == {"Ann": 20, "Bob": 60}
    assert 'packs.csv has no row for "Cy"' in only_question(mapping).doubt
    counts = [(source.source, source.read, source.kept) for source in problem_of(mapping).account.sources]
    assert counts == [("orders.csv", 3, 2), ("packs.csv", 3, 2)]


@pytest.mark.parametrize(
    ("keys", "files", "doubt"),
    [
        (LOOKUP, {"orders": "Customer,Units,Pack\nAnn,1,1", "packs": "Name,Pack\nAnn,2"}, 'both have "Pack"'),
        (
            LOOKUP.replace("lookup", "join") + 'repeats = "sum"',
            {"orders": "Customer,Units\nAnn,1", "packs": "Name,Pack\nAnn,2\nAnn,2"},
            "matches several rows",
        ),
        (
            NAMED_COLUMNS + 'cross = { file = "bands.csv" }\nwhere = "Lo <= Units <= Hi"',
            {"bands": "Lo,Hi\n0,19\n21,50"},
            "1 row fails",
        ),
        (
            NAMED_COLUMNS + 'keep = { Status = ["shipped"] }',
            {"orders": ORDERS + "\nDi,1,1,shiped"},
            '"shiped" are dropped',
        ),
        (NAMED_COLUMNS + 'keep = { Status = ["shipped"] }', {"orders": ORDERS + "\nDi,1,1,"}, "a blank are dropped"),
        (NAMED_COLUMNS + 'drop = { Status = ["held"] }', {"orders": ORDERS + "\nDi,1,1,Void"}, '"Void" are kept'),
        (NAMED_COLUMNS, {"orders": "Customer,Units,Deleted\nAnn,1,N\nBob,2,Y"}, '"Deleted" says yes'),
        (NAMED_COLUMNS, {"orders": "Customer,Units,UoM\nAnn,1,case\nBob,2,pallet"}, "more than one unit"),
        (
            'columns = { customer = "Customer" }\nacross = "product"\nvalue = "demand"',
            {"orders": "Customer,Tea,Last year\nAnn,1,2"},
            'is "Last year" a product',
        ),
    ],
)
def test_what_next_months_export_may_bring_is_a_question(keys, files, doubt):
    assert doubt in only_question(mapped(keys, **files)).doubt


def test_a_lookup_refuses_to_count_a_row_twice():
    with pytest.raises(InputError, match=r"packs.csv, line 2 and packs.csv, line 3"):
        instance_of(mapped(LOOKUP, packs="Name,Pack\nAnn,2\nAnn,3"))


def test_a_fault_in_a_joined_cell_names_its_own_file():
    with pytest.raises(InputError, match=r'packs.csv, line 3: Pack is "six"'):
        instance_of(mapped(LOOKUP, packs="Name,Pack\nAnn,2\nBob,six\nCy,1"))


def test_the_account_gives_the_rows_and_totals_of_each_source():
    mapping = mapped(NAMED_COLUMNS + 'drop = { Status = ["held"] }', orders=ORDERS + "\n\nTotal,40,,")
    (source,) = cli_json("validate", mapping)["sources"]
    assert source == {
        "table": "demand",
        "source": "orders.csv",
        "read": 4,
        "kept": 2,
        "dropped": [{"why": 'rows filtered by "Status"', "rows": 1}, {"why": "totals or notes", "rows": 1}],
        "totals": [{"heading": "Units", "read": 100, "kept": 40, "dropped": 60}],
    }
    assert "Totals to check against the files" in cli("validate", mapping).stdout


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("gap", ["\n", "\n\n\n", "\nCustomer,Units\n", "\nLate orders\n"])
def test_rows_after_a_gap_below_a_range_are_a_question(gap, version):
    orders = f"Customer,Units\nAnn,10\n{gap}Bob,20"
    mapping = mapped(NAMED_COLUMNS, version, 'file = "orders.csv", range = "A1"', orders=orders)
    assert demand_of(mapping) == {"Ann": 10}
    assert "the rows go on below A1:B2" in only_question(mapping).doubt
    if "Late" not in gap:
        assert demand_of(answered(mapping, "use")) == {"Ann": 10, "Bob": 20}


PIVOT = "Customer,Product,Units\nAnn,flour,10\n,rice,20\nBob,oats,100\n,rice,200\nCy,flour,1\n,rice,2"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('drop = { Customer = ["Bob"] }', {"Ann": 30, "Cy": 3}),
        ('keep = { product = ["rice"] }', {"Ann": 20, "Bob": 200, "Cy": 2}),
    ],
)
@pytest.mark.parametrize(
    "columns", ["", 'columns = { customer = "Customer", product = "Product", demand = "Units" }\n']
)
def test_a_filter_sees_the_labels_that_a_pivot_table_leaves_out(columns, rule, expected):
    assert demand_of(mapped(columns + rule, 1, orders=PIVOT)) == expected


@pytest.mark.parametrize(
    ("rule", "asks"),
    [
        ('keep = { Status = ["shipped", "sent"] }', True),
        ('drop = { Status = ["hold"] }', True),
        ('keep = { Status = ["shipped"] }', False),
        ('drop = { Status = ["returned"] }', False),
    ],
)
def test_a_value_that_a_filter_never_meets(rule, asks):
    assert bool(problem_of(mapped(NAMED_COLUMNS + rule)).questions) == asks


DATED = 'columns = { customer = "Customer", period = "Date", demand = "Units" }\ndates = "month"\n'
EACH_MONTH = 'file = "orders 2*.csv"'
JANUARY = "Customer,Date,Units\nAnn,2026-01-15,100"


def test_each_month_may_have_its_own_file():
    files = {"orders 2026-01": JANUARY, "orders 2026-02": "Customer,Date,Units\nAnn,2026-02-15,10"}
    problem = problem_of(mapped(DATED + 'repeats = "sum"', 1, EACH_MONTH, **files))
    assert problem.instance.high.ravel().tolist() == [100, 10]
    assert problem.warnings == ()


@pytest.mark.parametrize(
    ("name", "more", "answer", "total"),
    [("orders 2026-01 (1)", "", "unused", 100), ("orders 2026-02", "\nAnn,2026-02-01,7", "once", 107)],
)
def test_a_second_download_is_a_question(name, more, answer, total):
    mapping = mapped(DATED + 'repeats = "sum"', 1, EACH_MONTH, **{"orders 2026-01": JANUARY, name: JANUARY + more})
    assert demand_of(mapping) == {"Ann": total + 100}
    assert demand_of(answered(mapping, answer)) == {"Ann": total}


def test_a_second_download_is_noticed_though_its_columns_differ():
    files = {
        "orders 21": "Order,Customer,Units,Exported\n1,Ann,5,Mon",
        "orders 22": "Order,Customer,Units,Exported,Rep\n1,Ann,5,Tue,Jo",
    }
    assert "second download" in only_question(mapped(NAMED_COLUMNS + 'repeats = "sum"', 2, EACH_MONTH, **files)).doubt


def test_an_empty_export_is_named():
    with pytest.raises(InputError, match=r"orders 2026-02.csv is empty"):
        instance_of(mapped(DATED, 1, EACH_MONTH, **{"orders 2026-01": JANUARY, "orders 2026-02": ""}))


@pytest.mark.parametrize(("span", "periods"), [("week", 49), ("month", 12), ("quarter", 4)])
def test_quantiles_count_the_periods_in_which_nobody_ordered(span, periods):
    orders = JANUARY + "\nAnn,2026-12-15,100"
    level = 1 - 1.5 / (periods - 1)  # halfway between the last 0 and the first order
    keys = DATED.replace("month", span) + f"quantiles = [0, {level}]"
    assert demand_of(mapped(keys, 1, orders=orders)) == {"Ann": pytest.approx(50)}


def test_a_guessed_encoding_is_a_question_through_a_mapping_too():
    orders = "Customer,Units\nМосква,10\nКазань,20".encode("cp1251")  # noqa: RUF001
    assert only_question(mapped(NAMED_COLUMNS, 1, orders=orders)).assumed == "cp1251"


def test_only_format_2_applies_the_unit_in_a_heading():
    keys = 'columns = { customer = "Customer", demand = "Units (thousands)" }'
    orders = "Customer,Units (thousands)\nAnn,2"
    assert demand_of(mapped(keys, 2, orders=orders)) == {"Ann": 2000}
    assert demand_of(mapped(keys + "\nfactors = { demand = 12 }", 2, orders=orders)) == {"Ann": 24}
    assert demand_of(mapped(keys, 1, orders=orders)) == {"Ann": 2}
    assert "no factor" in only_question("m.toml").doubt


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('question = "Is this right?"', "m.toml, line 8: Is this right? Then delete this line."),
        ('where = "Units > 0"', "format 1 does not have this where"),
    ],
)
def test_format_1_refuses_a_question_and_the_later_keys(keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(mapped(keys, 1))


def test_clean_tables_keep_labels_that_a_spreadsheet_would_run():
    orders = "customer,demand,longitude,latitude\n-Unassigned-,10,-3.7,40\n@Home,20,-4.1,41"
    mapping = mapped('[settings]\ndemand_spread = "-5%..20%"', 1, orders=orders)
    fuzzygen.import_files(mapping, tables="clean")
    assert "'@Home,20,41,-4.1" in Path("clean/demand.csv").read_text(encoding="utf-8")
    assert fuzzygen.diff(mapping, "clean").to_dict()["same"]


@pytest.mark.parametrize(
    ("keys", "orders", "total"),
    [
        ('drop = { Customer = [""] }', "Customer,Product,Units\nAnn,a,60\n,b,25\nBob,a,30", 90),
        ('rename = { customer = { "" = "Cy" } }', "Customer,Units\nAnn,10\nBob,20\n,30", 60),
        ('repeats = "sum"', "Customer;Units\nAnn;60,5..70\nAnn;1,125", 71.125),
    ],
)
def test_format_1_keeps_its_meaning_in_the_corners(keys, orders, total):
    assert sum(demand_of(mapped(keys, 1, orders=orders)).values()) == total


@pytest.mark.parametrize(
    ("months", "rule", "median"),
    [
        ("2024-12 2025-12 2026-12", "", 10),
        ("2026-01 2026-02 2026-03 2026-04 2026-05", 'drop = { period = ["2026-02", "2026-03", "2026-04"] }', 10),
        ("2026-01 2026-02 2026-12", "", 0),
    ],
)
def test_gaps_in_a_history_of_periods_are_a_question(months, rule, median):
    orders = "Customer,Period,Units" + "".join(f"\nAnn,{month},10" for month in months.split())
    mapping = mapped(f"quantiles = [0, 0.5]\n{rule}", 1, orders=orders)
    assert demand_of(mapping) == {"Ann": median}
    assert "Was nothing ordered?" in only_question(mapping).doubt


def test_a_source_that_adds_may_have_rows_that_match_nothing():
    adding = '[[demand]]\nsource = { file = "more.csv" }\nadds = true'
    mapping = mapped(NAMED_COLUMNS + adding, 1, more="Customer,Units\nAnn,1\nDi,9\nBob,2\nCy,3")
    assert demand_of(mapping) == {"Ann": 11, "Bob": 22, "Cy": 33}


def test_clean_tables_join_single_figures_with_ranges_and_round_lead_times():
    more = '[[demand]]\nsource = { file = "more.csv" }\n[[direct]]\nsource = { file = "lanes.csv" }'
    files = {
        "orders": "customer,period,demand\nAnn,Jan 2026,0\nAnn,Feb 2026,5",
        "more": "customer,period,low,high\nBob,Feb 2026,1,2",
        "lanes": "customer,cost,Lead time (weeks)\nAnn,1,3",
    }
    mapping = mapped(more, **files)
    fuzzygen.import_files(mapping, tables="clean")
    assert model_text("clean") == model_text(mapping)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("files = []", "Start it with: format = 2"),
        ('format = 2\nfiles = "a.csv"', "write files like"),
        ('format = 2\nfiles = ["absent.csv"]', "absent.csv does not exist"),
        ("format = 2\nsettings = 1", "write the settings under [settings]"),
        ("format = 2\ndemand = 1", "start each source of demand with a line [[demand]]"),
        ('format = 2\n[[answers]]\nanswer = "yes"', "line 2: an answer has the lines"),
        ("format = 2\n[[demnd]]", 'line 2: there is no table "demnd". Did you mean "demand"?'),
        ('format = 2\n[[demand]]\ncolumns = { customer = "A" }', "add a source"),
    ],
)
def test_a_fault_in_the_outline_of_a_mapping_is_named(text, message):
    Path("m.toml").write_text(text)
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of("m.toml")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('lookup = { file = "orders.csv" }', "write lookup like"),
        ('cross = { file = "*.csv" }', 'cross takes one file, and "*.csv" fits several'),
        (NAMED_COLUMNS + "constants = { demand = 1 }", "demand must come from just one of"),
        ('value = "demand"', "Give both"),
        (NAMED_COLUMNS + 'ignore = ["Price"]', "headings and ignore do not go with it"),
        (NAMED_COLUMNS + "quantiles = [0, 1]", "quantiles are of demand over time"),
        (NAMED_COLUMNS + 'dates = "month"', "orders.csv gives no period"),
        (NAMED_COLUMNS + 'keep = { product = ["tea"] }', 'has no column "product" to filter by'),
        (NAMED_COLUMNS + 'factors = { demand = "1/0" }', "the factor for demand is inf"),
        (
            'columns = { customer = "Customer" }\nacross = "product"\nvalue = "demand"\nkeep = { product = ["tea"] }',
            "has no column left for across",
        ),
    ],
)
def test_keys_that_do_not_fit_each_other_or_the_file_are_named(keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(mapped(keys, other="a\n1"))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('file = "absent.csv"', 'there is no file "absent.csv"'),
        ('file = "two.xlsx"', 'say which sheet of two.xlsx: "North" or "South"'),
        ('file = "two.xlsx", sheet = "Nort"', 'two.xlsx has no sheet "Nort". Did you mean "North"?'),
        ('file = "orders.csv", block = 2', 'orders.csv has no block "2"'),
        ('file = "orders.csv", range = "top"', '"top" is no range'),
        ('file = "orders.csv", range = "A9"', "orders.csv has no headings at A9"),
    ],
)
def test_a_source_that_points_to_nothing_is_named(source, message):
    book("two.xlsx", North=ORDERS, Empty=[], South=ORDERS)
    with pytest.raises(InputError, match=re.escape(message)):
        instance_of(mapped(NAMED_COLUMNS, source=source))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ('repeats = "mean"', 20),
        ('repeats = "min"', 10),
        ('repeats = "max"', 30),
        ('repeats = "first"', 20),
        ('repeats = "sum"\nfactors = { demand = "thousands" }', 60_000),
        ('repeats = "sum"\nunits = { demand = "thousands" }', 60_000),
    ],
)
def test_repeated_rows_are_combined_and_scaled_as_the_entry_says(keys, expected):
    assert demand_of(mapped(keys, orders="Customer,Units\nAnn,20\nAnn,10\nAnn,30")) == {"Ann": expected}


def test_single_figures_are_added_up_beside_ranges():
    orders = "Customer,Units\nAnn,1..2\nBob,3\nBob,4"
    assert demand_of(mapped('repeats = "sum"', orders=orders)) == {"Ann": 2, "Bob": 7}


def test_a_formula_gives_a_number_as_a_label():
    keys = 'columns = { demand = "Units" }\ncalculate = { customer = "Units / 10" }'
    assert demand_of(mapped(keys)) == {"1": 10, "2": 20, "3": 30}


def test_a_filter_applies_to_the_periods_across_the_top():
    orders = "Customer,Jan 2026,Feb 2026\nAnn,1,20"
    assert demand_of(mapped('keep = { period = ["Feb 2026"] }', orders=orders)) == {"Ann": 20}


def test_blanks_in_a_filtered_column_mean_the_label_above_only_if_the_user_says_so():
    orders = "Zone,Customer,Units\nNorth,Ann,1\n,Bob,2\nWest,Cy,4\n,Di,8"
    mapping = mapped(NAMED_COLUMNS + 'drop = { Zone = ["West"] }', orders=orders)
    assert demand_of(mapping) == {"Ann": 1, "Bob": 2, "Di": 8}
    assert demand_of(answered(mapping, "above")) == {"Ann": 1, "Bob": 2}


def test_rows_that_another_entry_reads_are_no_question():
    second = f'[[demand]]\nsource = {{ file = "orders.csv", range = "A4" }}\n{NAMED_COLUMNS}'
    orders = "Customer,Units\nAnn,10\n\nCustomer,Units\nBob,20"
    mapping = mapped(NAMED_COLUMNS + second, source='file = "orders.csv", range = "A1"', orders=orders)
    assert demand_of(mapping) == {"Ann": 10, "Bob": 20}
    assert problem_of(mapping).questions == ()


def test_rows_that_a_source_does_not_add_to_are_a_question():
    adding = '[[demand]]\nsource = { file = "more.csv" }\nadds = true'
    mapping = mapped(NAMED_COLUMNS + adding, more="Customer,Units\nAnn,1")
    assert "nothing is added to 2 rows, such as orders.csv, line 3" in only_question(mapping).doubt


def test_a_second_source_fills_in_the_texts_of_earlier_rows():
    status = '[[plants]]\nsource = { file = "status.csv" }'
    mapping = mapped(NAMED_COLUMNS + status, status="plant,status\nMill,open")
    plain = {
        "plants": "plant,status\nMill,open",
        "direct": "cost\n1",
        "demand": "customer,demand\nAnn,10\nBob,20\nCy,30",
    }
    assert model_text(mapping) == model_text(write(plain))


def test_a_question_about_the_whole_mapping_is_asked():
    mapping = mapped(NAMED_COLUMNS)
    mapping.write_text('question = "Is that all?"\n' + mapping.read_text())
    assert only_question(mapping).doubt == "Is that all?"


def test_a_mapping_that_is_written_again_means_the_same():
    mapping = mapped(LOOKUP + "[settings]\nmax_plants = 1", packs="Name,Pack\nAnn,2\nBob,3\nCy,4")
    copy = Path("copies/m.toml")
    copy.parent.mkdir()
    copy.write_text(as_toml(read_document(mapping, Limits()), [], copy.parent), encoding="utf-8")
    assert demand_of(copy) == {"Ann": 20, "Bob": 60, "Cy": 120}
    assert instance_of(copy).settings["max_plants"] == 1


def test_a_name_that_is_not_unicode_cannot_be_written_in_a_mapping():
    with pytest.raises(InputError, match="has letters that a mapping cannot hold"):
        answers_as_toml({"caf\udce9.csv": "unused"})


def test_a_mapping_in_the_place_of_a_folders_answers_is_used_for_the_folder():
    mapped(NAMED_COLUMNS, version=1).rename("fuzzygen.toml")
    assert demand_of(Path.cwd()) == {"Ann": 10, "Bob": 20, "Cy": 30}
    assert answers_path(Path("fuzzygen.toml")) == Path("fuzzygen.toml")
    with pytest.raises(InputError, match="format 1, which cannot hold answers"):
        save_answers(Path.cwd(), {"anything": "yes"}, Limits())


def test_files_with_no_column_in_common_are_not_copies():
    files = {"orders 21": "Customer,Demand\nAnn,5", "orders 22": "Client,Quantity\nAnn,5"}
    mapping = mapped('repeats = "sum"', 2, EACH_MONTH, **files)
    assert demand_of(mapping) == {"Ann": 10}
    assert problem_of(mapping).questions == ()


def test_a_stray_quote_cannot_bring_another_comparison_into_a_formula():
    formula = json.dumps("""'" is 1 #" """)
    with pytest.raises(InputError, match="has a comparison that is not known"):
        instance_of(mapped(f"{NAMED_COLUMNS}where = {formula}"))
