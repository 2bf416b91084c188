"""Reports for people show names, while model files, JSON, CSV files and frames keep the codes."""

import html
import pickle
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from helpers import cli, instance_of, read_csv, request_for, solve, write
from mixes import random_mix

import fuzzygen
from fuzzygen import InfeasibleError, Options
from fuzzygen.commands.batch.job import solve_problem
from fuzzygen.commands.saving import output_folder
from fuzzygen.model import naming
from fuzzygen.model.linear import Axis
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.report.run import run_report

pytestmark = pytest.mark.slow

NAMES = {
    "PX1": "Alder",
    "PX2": "Birch",
    "WX1": "Cedar",
    "WX2": "Damson",
    "WX3": "Elm",
    "CX1": "Upton",
    "CX2": "Vale",
    "GX1": "Bolts",
    "GX2": "Nuts",
}
CODE = re.compile(r"\b[PWCG]X\d\b")
CURE = re.compile(r"Cure:[^.]*")  # A cure is typed into a table, so it keeps its labels.
NETWORK = {
    "plants": "plant,capacity,fixed_cost,today,co2,x,y\nPX1,500,100,yes,1,0,0\nPX2,500,60,,3,9,1",
    "warehouses": "warehouse,capacity,fixed_cost,today,x,y\nWX1,110,50,,2,3\nWX2,200,400,,7,4\nWX3,200,900,yes,5,8",
    "customers": "customer,x,y\nCX1,1,6\nCX2,8,7",
    "demand": "customer,product,period,low,high\nCX1,GX1,1,50,70\nCX2,GX2,1,40,70\nCX1,GX2,2,20,30\nCX2,GX1,2,20,30",
    "inbound": "from,to,product,cost,fixed_cost\n*,WX1,GX1,1,5\n*,WX1,GX2,1,\n*,WX2,*,1,\n*,WX3,*,1,",
    "outbound": "cost_per_km\n0.2",
    "distances": "from,to,km\nWX1,CX2,3",
}
WHAT_IFS = "scenario,table,column,set,warehouse\nShut,warehouses,status,closed,WX1\nAll shut,warehouses,status,closed,"
COMMANDS = {
    "run": ["run", "--why", "--alternatives", 2],
    "one level": ["run", "--level", 1],
    "phased": ["run", "--set", "phased=yes"],
    "sweep": ["sweep", "--steps", 3],
    "trade-off": ["sweep", "--between", "cost,co2", "--steps", 2],
    "stress": ["stress", "--samples", 3],
    "compare": ["compare", "what_ifs.csv", "--jobs", 1],
}
KEYS = {"plants": "plant", "warehouses": "warehouse", "customers": "customer", "demand": "product"}
"""The column of each table beside which the names are given."""


def with_name_columns(tables, names=NAMES):
    """Return the tables with a column of names beside each column of codes."""
    named = dict(tables)
    for table in KEYS.keys() & tables.keys():
        headings, *rows = (line.split(",") for line in tables[table].split("\n"))
        if KEYS[table] in headings:
            column = headings.index(KEYS[table])
            named[table] = [[*headings, f"{KEYS[table]} name"]]
            named[table] += [[*row, names[row[column]]] for row in rows]
    return named


def sheets_of(workbook):
    """Return the text of each sheet, by its name."""
    return {sheet.title: str(list(sheet.values)) for sheet in openpyxl.load_workbook(workbook)}


def files_for_programs(folder):
    files = [file for file in Path(folder).iterdir() if file.suffix in (".lp", ".mps", ".json", ".csv")]
    return {file.name: file.read_bytes() for file in files}


def run_both(tables, command, *options):
    """Run a command on the data with names and without, and return what the first run printed."""
    cli(command, write(tables, "coded/network"), *options, "--out", "coded/out")
    return cli(command, write(with_name_columns(tables), "named/network"), *options, "--out", "named/out").output


@pytest.mark.parametrize("case", COMMANDS)
def test_people_see_no_code_and_programs_get_the_same_bytes(case):
    Path("what_ifs.csv").write_text(WHAT_IFS)
    command, *options = COMMANDS[case]
    printed = run_both(NETWORK, command, *options)
    name = "report" if command == "run" else command
    page = Path(f"named/out/{name}.html").read_text(encoding="utf-8")
    workbook = " ".join(sheets_of(f"named/out/{name}.xlsx").values())
    for text in printed, page, workbook:
        assert CODE.findall(CURE.sub("", text)) == []
        assert "Cedar" in text or "Damson" in text
    assert files_for_programs("named/out") == files_for_programs("coded/out")


def test_the_map_the_figures_and_the_sheets_have_the_names():
    cli("run", write(with_name_columns(NETWORK)), "--out", "out")
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert 'title="Warehouse Elm"' in page
    assert "Cedar → Upton" in page
    assert "Bolts" in sheets_of("out/report.xlsx")["flows"]


@pytest.mark.parametrize("function", [fuzzygen.run, fuzzygen.sweep, fuzzygen.stress])
def test_a_notebook_shows_names_and_frames_keep_codes(function):
    named = function(write(with_name_columns(NETWORK)))
    coded = function(write(NETWORK))
    assert CODE.findall(repr(named) + named._repr_html_()) == []
    assert "Cedar" in named._repr_html_()
    assert named.to_dict() == coded.to_dict()
    frames = named.frames()
    for name, frame in coded.frames().items():
        assert frames[name].equals(frame)


def test_a_plan_keeps_its_codes_after_it_was_shown():
    result = fuzzygen.run(write(with_name_columns(NETWORK)))
    repr(result)
    assert ("WX1", None) in result.plans["compromise"].warehouses


@pytest.mark.parametrize("seed", [1, 67, 94])
def test_a_report_on_mixed_rules_differs_only_by_the_names(seed):
    tables = random_mix(seed)
    headings, *sites = tables["sites"]
    named_sites = [[*row, f"{row[0]}ville"] for row in sites]
    named = tables | {"sites": [[*headings, "site name"], *named_sites]}
    coded_view = fuzzygen.run(write(tables), Options(why=True))._repr_html_()
    named_view = fuzzygen.run(write(named), Options(why=True))._repr_html_()
    assert named_view == re.sub(r"\b([SPWC]\d)\b", r"\1ville", coded_view)


def test_two_sites_with_one_name_are_told_apart():
    warehouses = "warehouse,capacity\nWX1,50\nWX2,50\nWX3,50"
    network = instance_of(write(NETWORK | {"warehouses": warehouses, "outbound": "cost\n1"}))
    axis = replace(network.warehouses.axis, names=("Springfield", "Springfield", "Elm"))
    for group in network.warehouses, network.nodes["warehouse"]:
        network = network.with_group(replace(group, axis=axis))
    request = request_for({})
    with output_folder(request) as folder:
        answer = solve_problem(NetworkProblem("twins", network), folder, request.options, request.control)
    first_paragraph = run_report(answer).lead[0]
    assert "warehouses Springfield (WX1), Springfield (WX2) and Elm" in first_paragraph


@pytest.mark.parametrize(
    ("labels", "names", "shown"),
    [
        (("A", "B", "C"), ("Ash", "ASH", "Elm"), ("Ash (A)", "ASH (B)", "Elm")),
        (("A", "Ash"), ("Ash", "Ash"), ("Ash (A)", "Ash")),
        (("North-00001", "South-00001"), ("x" * 40, "x" * 40), ("North-00001", "South-00001")),
    ],
)
def test_no_two_labels_look_alike(labels, names, shown):
    assert naming.with_names(Axis("site", labels, names=names)).labels == shown


def test_names_stay_text():
    script = "</script><script>x=1</script>"
    markup = "[red]x\x1b[2J"
    names = NAMES | {"WX1": "=cmd()", "CX1": script, "CX2": markup}
    printed = cli("run", write(with_name_columns(NETWORK, names)), "--out", "out").stdout
    assert "[red]x\\x1b[2J" in printed
    assert "\x1b" not in printed
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert script not in page
    assert script in html.unescape(page)
    types = set()
    for sheet in openpyxl.load_workbook("out/report.xlsx"):
        for row in sheet.iter_rows():
            types |= {cell.data_type for cell in row if cell.value == "=cmd()"}
    assert types == {"s"}


@pytest.mark.parametrize("options", [{}, {"level": 1}])
def test_the_cause_of_infeasibility_has_names_and_the_cure_has_codes(options):
    tables = NETWORK | {"outbound": "from,to,cost\n*,CX1,1"}
    with pytest.raises(InfeasibleError) as raised:
        solve(write(with_name_columns(tables)), **options)
    causes, cure = str(raised.value).split("Cure: ")
    assert re.search(r"Customer Vale needs \d+ units of Bolts", causes)
    assert CODE.findall(causes) == []
    assert cure.startswith("add lanes to CX2")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_compare_explains_an_infeasible_scenario_in_names_also_when_it_resumes():
    Path("what_ifs.csv").write_text(WHAT_IFS)
    network = write(with_name_columns(NETWORK))
    for _ in "solved", "resumed":
        study = fuzzygen.compare(network, "what_ifs.csv", jobs=1)
        assert "Customer Upton needs" in study._repr_html_()
        assert "Customer CX1 needs" in study.to_dict()["scenarios"][-1]["message"]


def test_a_warning_about_a_plan_has_names_except_in_the_json():
    tables = {
        "plants": "plant,minimum\nPX1,100",
        "customers": "customer\nCX1",
        "demand": "customer,low,high\nCX1,80,120",
        "direct": "cost\n1",
    }
    assert "more than its demand, to Upton" in run_both(tables, "run")
    assert "more than its demand, to Upton" in sheets_of("named/out/report.xlsx")["warnings"]
    assert files_for_programs("named/out") == files_for_programs("coded/out")


def test_nothing_is_copied_when_there_are_no_names(monkeypatch):
    network = instance_of(write(NETWORK))
    assert naming.with_names(network) is network
    monkeypatch.delattr(naming, "_Renamer")
    cli("run", write(NETWORK), "--out", "out")
    cli("stress", write(NETWORK), "--samples", 2)
    assert CODE.search(str(read_csv("out/sites.csv")))
