"""Model files: exact, diffable, and clear of every fault that other writers are known for."""

import difflib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import PAPER, SOLVERS, cli, cli_json, model_text, read_csv, shop, solve, tables_of, write
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fuzzygen.files.readers.reading import parse
from fuzzygen.files.writers import lines
from fuzzygen.files.writers.names import tokens
from fuzzygen.files.writers.numbers import number_text
from fuzzygen.files.writers.render import ModelDocument, ModelRenderer
from fuzzygen.model.builder import LinearModelBuilder, grid
from fuzzygen.model.linear import Axis
from fuzzygen.solve.backends import highs_engine, solver_named
from fuzzygen.solve.backends.interface import SolverRequest
from fuzzygen.support.wording import fit_for_cell, fold_label
from fuzzygen.tables.cells.grid import describe_formula_error

pytestmark = pytest.mark.slow

both_formats = pytest.mark.parametrize("file_format", ["lp", "mps"])
AWKWARD_LABELS = ["end", "1e5", "a b", "a_b", "a-b", "a.b", "á b", "a/b", "a\nb"]
AWKWARD_LABELS += ["x" * 300, "x" * 299 + "y", "=1+1", "[red]", "NA"]


def is_read_as_typed(text):
    """Return whether a cell with this text is an ordinary label, and not a wildcard, a fault or a total."""
    return text == text.strip() and text != "*" and not describe_formula_error(text) and "total" not in text.lower()


any_text = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1, max_size=12)
label = st.one_of(any_text, st.sampled_from(AWKWARD_LABELS)).filter(is_read_as_typed)


def changed_lines(before, after):
    """Return the indented lines that were removed or added, each after its - or +."""
    diff = difflib.unified_diff(before.split("\n"), after.split("\n"), n=0)
    return [line for line in diff if re.match(r"[-+] ", line)]


def written(model, file_format):
    path = Path(f"m.{file_format}")
    ModelRenderer(file_format).write([ModelDocument("m", model, ())], [path])
    return path


@given(st.floats(allow_nan=False, allow_infinity=False))
@example(-0.0)
def test_a_number_reads_back_to_the_same_double(value):
    assert float(number_text(value)) == value
    assert number_text(value) != "-0"


@given(st.lists(label, min_size=1, max_size=12, unique=True))
def test_tokens_are_distinct_short_and_plain(labels):
    label_tokens = tokens(Axis("site", tuple(labels)))
    assert len(set(label_tokens)) == len(labels)
    assert all(re.fullmatch(r"[A-Za-z0-9_.]{1,24}", token) for token in label_tokens)


@pytest.mark.parametrize("solver", SOLVERS[:3])
@settings(max_examples=12)
@given(st.lists(label, min_size=4, max_size=4, unique_by=fold_label), st.sampled_from(["lp", "mps"]))
@example(["x" * 300, "x" * 299 + "y", "a b", "a_b"], "lp")
@pytest.mark.lowest
def test_any_labels_solve_alike_and_come_back_as_typed(solver, labels, file_format):
    small, big, customer, other = labels
    tables = {
        "plants": [["plant", "technology"], [customer, big]],
        "warehouses": [
            ["warehouse", "technology", "capacity", "fixed_cost"],
            [small, other, 100, 100],
            [big, other, 200, 1000],
        ],
        "demand": [
            ["customer", "product", "period", "low", "high"],
            [customer, small, big, 40, 60],
            [other, small, big, 40, 60],
        ],
        "inbound": "cost\n0",
        "outbound": "cost\n1",
    }
    result = solve(write(tables), solver=solver, format=file_format)
    assert result.z_minus == pytest.approx(180)
    assert result.z_plus == pytest.approx(1120)
    assert result.alpha == pytest.approx(0.5)
    plans = result.to_dict()["plans"]
    assert plans["z_plus"]["warehouses"] == [{"warehouse": big, "technology": other}]
    assert plans["compromise"]["plants"] == [{"plant": customer, "technology": big}]
    names = re.findall(r"\w+\(\S*\)", (result.out / f"alpha.{file_format}").read_text())
    assert max(map(len, names)) <= 100
    expected = set(map(fit_for_cell, labels))
    listed = [cell for _, _, cell in read_csv(result.out / "names.csv")[1:]]
    # An apostrophe keeps a spreadsheet from taking a label for a formula.
    assert {cell if cell in expected else cell.removeprefix("'") for cell in listed} == expected


def test_names_read_like_the_labels():
    network = shop(demand="customer,product,period,demand\nBogotá Norte,rice,2026-Q1,5", outbound="cost\n1")
    assert "  + 1 ship(Big,Bogota_Norte,rice,2026.Q1)\n" in model_text(network)


def test_one_changed_number_changes_only_its_lines():
    tables = tables_of(PAPER)
    headings, first_plant, *_ = tables["plants"]
    first_plant[headings.index("fixed_cost")] = "3200000"
    assert set(changed_lines(model_text(PAPER), model_text(write(tables)))) == {
        "-  + 3090000 open_plant(1,1)",
        "+  + 3200000 open_plant(1,1)",
    }


def test_a_new_site_renames_nothing():
    tables = tables_of(PAPER)
    tables["warehouses"].insert(1, ["0", "1", "10", "10"])
    changes = changed_lines(model_text(PAPER), model_text(write(tables)))
    assert changes
    assert [line for line in changes if line.startswith("-")] == []


@both_formats
def test_slicing_does_not_change_the_model(monkeypatch, file_format):
    def meaning():
        both_files = model_text(PAPER, format=file_format)
        z_minus, _ = re.split(r"[\\*] z_plus:", both_files)
        parsed = parse("", z_minus, file_format)
        return parsed.columns, parsed.rows, parsed.objective, parsed.integer, parsed.terms, parsed.row_lower

    whole = meaning()
    monkeypatch.setattr(lines, "SLICE_TERMS", 7)
    assert meaning() == whole


@both_formats
def test_lines_are_short_with_no_odd_signs_or_constants(file_format):
    text = model_text(PAPER, format=file_format)
    assert max(map(len, text.split("\n"))) < 255
    assert text.isascii()
    assert not re.search(r"[-+] *-\d|-0\s|^ +[-+] [\d.e+-]+$", text, re.MULTILINE)


def corner_cases(width):
    """Return a model that maximises, and has an empty row and labels of `width` characters.

    Its columns are a fixed binary, a binary, a general integer, a free column, a negative one, and one that costs -0.
    """
    builder = LinearModelBuilder()
    axis = Axis("v", tuple(letter * width for letter in "abcdef"))
    x = builder.columns("x", "", grid(axis), [5, 1 / 3, 1, -1, 1, -0.0])
    builder.rows("r" * width, "", [], [((0,), x[2], 2)], "<=", 7)
    builder.rows("floor", "", [], [((0,), x[3], 0.1 + 0.2)], ">=", -0.6)
    builder.rows("empty", "", [], [((0,), x[0], 0)], ">=", 1)
    model = builder.model([])
    return replace(
        model,
        lower=np.array([0, 0, 0, -np.inf, -np.inf, -0.0]),
        upper=np.array([0, 1, np.inf, np.inf, -2, np.inf]),
        integer=np.array([True, True, True, False, False, False]),
        loose=np.array([7, -0.6, -0.0]),
        maximise=True,
    )


@both_formats
@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("width", [1, 9])  # names of 4 and 12 characters look like fixed-format MPS
def test_maximisation_bounds_and_integers_survive_every_reader(solver, file_format, width):
    path = written(corner_cases(width), file_format)
    values = solver_named(solver).solve(SolverRequest(path, Path("log"))).values
    assert [values[f"x({letter * width})"] for letter in "abcde"] == pytest.approx([0, 1, 3, -2, -2])


@both_formats
def test_coefficients_are_not_rounded(file_format):
    model = corner_cases(1)
    read, _ = highs_engine.read(written(model, file_format))
    assert list(read.cost) == list(model.cost)
    assert list(read.matrix.values) == [2, 0.1 + 0.2]


def test_diff_of_instances_speaks_like_a_planner():
    before = shop(warehouses="warehouse,technology,capacity,fixed_cost\nCali,cold,200,3090000")
    after = shop(
        warehouses="warehouse,technology,capacity,fixed_cost\nCALI,cold,200,3200000\nPasto,dry,5,1",
        settings="setting,value\nmax_plants,1",
    )
    assert cli("diff", before, after, code=1).stdout.splitlines() == [
        "max_plants: unlimited → 1",
        "added warehouse: Pasto, dry",
        "warehouse fixed cost of CALI, cold: 3,090,000 → 3,200,000",
        "added inbound lane cost: Mill, Pasto (0)",
        "added outbound lane cost: Pasto, Shop, dry (1)",
        "5 differences.",
    ]
    assert cli("diff", before, before).stdout == "No differences.\n"


@pytest.mark.parametrize(
    ("tables", "line"),
    [
        ({"plants": "plant,status\nMill,open"}, "plant status of Mill: free → open"),
        ({"plants": "plant,unit_cost\nMill,2"}, "plant unit cost of Mill: 0 → 2"),
        ({"plants": "plant,stretch\nMill,2"}, "plant stretch of Mill: 0 → 2"),
        ({"plants": "plant,latitude,longitude\nMill,2,3"}, "plant latitude of Mill: not set → 2"),
        ({"warehouses": "warehouse,storage\nBig,9"}, "warehouse storage of Big: unlimited → 9"),
        ({"warehouse_capacity": "warehouse,capacity\nBig,9"}, "warehouse capacity of Big: 200 → 9"),
        ({"plant_usage": "hours\n2"}, "plant hours a unit: 1 → 2"),
        ({"direct": "cost\n4"}, "added direct lane cost: Mill, Shop (4)"),
        ({"initial_stock": "warehouse,units\nBig,4"}, "initial stock of Big: 0 → 4"),
        ({"holding": "warehouse,cost\nBig,4"}, "holding cost of Big: 0 → 4"),
        ({"customers": "customer,single_source\nShop,yes"}, "single sourcing of Shop: no → yes"),
        ({"demand": "customer,low,high\nShop,80,121"}, "high demand of Shop: 120 → 121"),
    ],
)
def test_diff_sees_every_rule(tables, line):
    assert line in cli("diff", shop(), shop(**tables), code=1).stdout.splitlines()


def test_diff_summarises_thousands():
    demand = "customer,demand\nShop,1\n" + "".join(f"C{i},1\n" for i in range(2000))
    before = shop(demand=demand, outbound="cost\n10")
    after = shop(demand=demand, outbound="cost\n11")
    stdout = cli("diff", before, after, code=1).stdout
    assert "4,002 changed in all, each by +10.0%" in stdout
    assert len(stdout.splitlines()) < 15
    assert len(cli_json("diff", before, after, code=1)["changes"]) == 4002


def test_diff_of_model_files():
    for file_format in "lp", "mps":
        cli("emit", shop(), "--out", file_format, "--format", file_format)
    cli("diff", "lp/alpha.lp", "mps/alpha.mps")
    cli("emit", shop(warehouses="warehouse,capacity,fixed_cost\nSmall,90,150\nBig,200,1000"), "--out", "new")
    stdout = cli("diff", "lp/z_plus.lp", "new/z_plus.lp", code=1).stdout
    assert "warehouse fixed cost of Small: 100 → 150" in stdout
    assert "coefficient in warehouse_capacity of Small, on open_warehouse(Small): -100 → -90" in stdout
    assert "demand of Shop: 80 → 120" in cli("diff", "lp/z_minus.lp", "lp/z_plus.lp", code=1).stdout
