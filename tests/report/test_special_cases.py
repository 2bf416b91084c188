"""Sentences, tables and charts that only an unusual input or an unfinished search brings out."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from helpers import INSTANCES, cli, shop, solve, write

import fuzzygen
from fuzzygen import InputError, Options
from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.report.content import Percent, Report, ReportTable, cell_text
from fuzzygen.report.network import phrases
from fuzzygen.report.provenance import Provenance
from fuzzygen.report.run import run_report
from fuzzygen.report.studies.compare import compare_report
from fuzzygen.report.writers import frames
from fuzzygen.report.writers.terminal import print_report
from fuzzygen.report.writers.workbook import workbook_bytes
from fuzzygen.support.disk import NotWrittenError
from fuzzygen.tables.account import Account

MIX_MODEL = INSTANCES / "product-mix" / "model.lp"
MIX_SOFT_ROWS = INSTANCES / "product-mix" / "soft.csv"
MILL = {"plants": "plant\nMill", "direct": "cost\n2", "demand": "customer,low,high\nShop,80,120"}


def chart_called(report, title):
    (chart,) = [chart for chart in report.charts if chart.title == title]
    return chart


def with_compromise(result, compromise, status):
    return replace(result, status=status, plans={**result.plans, "compromise": compromise})


@pytest.mark.parametrize(
    ("fraction", "text"), [(0.25, "25.0%"), (0.00002, "0.0020%"), (0.99998, "99.9980%"), (1e-12, "0.0%")]
)
def test_nearly_none_and_nearly_all_get_more_decimals(fraction, text):
    assert cell_text(Percent(fraction)) == text


@pytest.mark.parametrize(
    ("difference", "words"), [(1e-9, "the same"), (50, "50 (5.0%) more"), (-0.5, "0.5 (0.050%) less")]
)
def test_a_difference_in_cost_has_its_share(difference, words):
    assert phrases.more_or_less(difference, 1000) == words


def test_two_plans_may_have_the_same_sites():
    plans = solve(write(MILL)).plans
    assert phrases.describe_change(plans["z_minus"], plans["z_plus"]) == "has the same sites"


def test_a_fuzzy_cost_is_in_the_json_the_summary_and_a_chart():
    result = solve(write(MILL | {"direct": "cost\n1..2..4"}))
    corners = [120, 240, 240, 480]
    report = run_report(result)
    assert result.to_dict()["plans"]["z_plus"]["fuzzy_cost"] == pytest.approx(corners)
    in_summary = [row[-1] for row in report.details["summary"].rows if row[0].startswith("Fuzzy cost")]
    assert in_summary == pytest.approx(corners)
    high_demand = chart_called(report, "How plausible each plan's cost is").series[-1]
    assert high_demand.name == "High demand"
    assert high_demand.x == pytest.approx(corners)


def test_a_compromise_that_is_cheaper_than_the_plan_for_low_demand_is_a_caveat():
    result = solve(write(MILL))
    cheap = replace(result.plans["compromise"], cost=100.0, bound=100.0)
    report = run_report(with_compromise(result, cheap, "feasible"))
    assert report.lead[1] == (
        "This answer is not proved: the recommended network is also cheaper than the one that was found for low demand."
    )


def test_today_gets_no_cost_and_no_verdict_if_time_ran_out():
    result = solve(write(MILL | {"plants": "plant,today\nMill,yes"}))
    unpriced = replace(result.insight.today, plan=None, unmet=None, is_proved=False)
    report = run_report(replace(result, insight=replace(result.insight, today=unpriced)))
    assert report.lead[1] == "Today's network could not be priced in the time."
    assert "today" not in report.details


def test_a_map_that_has_only_one_place_besides_a_supplier_shows_both():
    tables = MILL | {
        "suppliers": "supplier,x,y\nMine,0,0",
        "supply": "cost\n1",
        "plants": "plant,x,y\nMill,100,0",
    }
    network_map = chart_called(run_report(solve(write(tables))), "The network")
    mine, mill = network_map.candidates
    assert mine.label == "Mine"
    assert mill.label == "Mill"
    assert 0 < mine.x < 50 < mill.x < 100
    assert "Not shown, for want of a position: 1 place." in network_map.caption


def test_a_general_model_at_one_level_has_no_anchors_in_its_lead():
    result = solve(MIX_MODEL, soft=MIX_SOFT_ROWS, level=0.25)
    (paragraph,) = run_report(result).lead
    assert paragraph.startswith("At α = 0.25, the best plan has an objective of ")


def test_a_general_model_that_was_interrupted_shows_its_anchors():
    result = solve(MIX_MODEL, soft=MIX_SOFT_ROWS)
    report = run_report(with_compromise(result, None, "interrupted"))
    assert report.lead[0].startswith("The search stopped before there was a compromise.")
    assert report.details["values"].headings == ["variable", "z_minus", "z_plus"]


def test_validate_gives_the_size_of_a_general_model_and_a_sweep_names_the_integers_that_change():
    model = "Minimize\n x + 100 y\nSubject To\n need: x >= 12\n room: x - 10 y <= 10\nBinary\n y\nEnd\n"
    folder = write({"model.lp": model, "soft": "constraint,tolerance\nneed,4"})
    printed = cli("validate", folder / "model.lp", "--soft", folder / "soft.csv").stdout
    assert "The model has 2 columns (1 integer), 2 rows (1 soft) and 3 terms." in printed
    study = fuzzygen.sweep(folder / "model.lp", Options(soft=folder / "soft.csv"), steps=3)
    ((level, _, _, change),) = study.report.details["sweep_changes"].rows
    assert level == pytest.approx(0.5, abs=1e-3)
    assert change == "y 0 → 1"


def test_stress_names_a_setting_that_binds():
    tables = MILL | {
        "plants": "plant,fixed_cost,co2\nDirty,1,1\nClean,1000,0",
        "settings": "setting,value\nmax_co2,100",
    }
    study = fuzzygen.stress(write(tables), samples=2)
    assert "What binds there: the setting max_co2." in study.report.lead[0]


@pytest.mark.parametrize(
    ("old_capacity", "summary"), [(100, "11 changed in all, each by +50.0%."), (0, "11 changed in all.")]
)
def test_diff_sums_up_many_changes_as_a_percentage_only_if_there_is_one(old_capacity, summary):
    def with_capacity(capacity):
        plants = [[f"P{number}", capacity] for number in range(11)]
        return write(MILL | {"plants": [["plant", "capacity"], *plants]})

    study = fuzzygen.diff(with_capacity(old_capacity), with_capacity(150))
    assert study.report.footer[-1].endswith(f"{summary} --json lists them.")


def test_compare_leaves_a_gap_in_its_charts_for_a_plan_that_was_not_solved():
    result = solve(write(MILL))
    outcomes = {"base": result.to_dict() | {"z_minus": None}}
    report = compare_report("mill", [result.problem.instance], outcomes, interrupted=False)
    provenance = Provenance("mill", options=(), warnings=(), account=Account(), fingerprint="")
    Path("compare.xlsx").write_bytes(workbook_bytes(report, provenance))
    headings, costs = openpyxl.load_workbook("compare.xlsx")["chart_data"].values
    assert headings == ("Cost by scenario", "Low demand", "Recommended", "High demand")
    assert costs == ("base", None, pytest.approx(200), 240)


def test_frames_say_what_to_install(monkeypatch):
    monkeypatch.setattr(frames, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install polars"):
        frames.to_frames({}, "polars")


def test_frames_keep_two_columns_that_have_one_heading():
    table = ReportTable("", ["site", "site"], [["Mill", "open"]])
    frame = frames.to_frames({"sites": table}, "pandas")["sites"]
    assert frame.to_dict("list") == {"site": ["Mill"], "site_": ["open"]}


def test_the_terminal_shows_only_the_caption_of_an_empty_table(capsys):
    tables = [ReportTable("First", ["site"], []), ReportTable("Second", ["site"], [], "There are none.")]
    print_report(Report(command="run", title="", lead=[], overview=tables, details={}, data={}))
    assert capsys.readouterr().out.strip() == "There are none."


def test_a_study_is_saved_even_if_the_page_of_run_cannot_be_updated(monkeypatch):
    network = shop()
    cli("run", network, "--out", "out")
    write_file = OutputFolder.write

    def write_all_but_the_page(folder, name, content):
        if name == "report.html":
            raise NotWrittenError("The page is in use.", "Close it.")
        return write_file(folder, name, content)

    monkeypatch.setattr(OutputFolder, "write", write_all_but_the_page)
    warnings = cli("sweep", network, "--steps", 1, "--out", "out").stderr
    assert "The page is in use. It does not show the findings of this study." in " ".join(warnings.split())
    assert Path("out/sweep.json").exists()
