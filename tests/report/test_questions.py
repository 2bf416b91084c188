"""An open question about the input reaches the JSON and the first paragraph of every report."""

import html
import json
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from helpers import INSTANCES, cli, cli_json, follow, needs_solver, shop, solve, write

import fuzzygen
from fuzzygen import Options
from fuzzygen.cli.output import show_checked
from fuzzygen.commands.emit import check_files
from fuzzygen.commands.request import Request
from fuzzygen.report.run import run_report

pytestmark = pytest.mark.slow

DOUBTFUL = {
    "plants": "plant,fixed_cost,co2\nMill,9000000,2\nWorks,9500000,1",
    "demand": "customer,low,high\nShop,4,6",
    "direct": "cost\n1",
}
DEAR_FUEL = "scenario,table,column,scale\nDear fuel,direct,cost,2"
RESTS_ON = "This answer rests on an assumption, because the data leave 1 question open (costs). See the warnings."
DOUBT = "so transport has almost no say in the answer."
ASSUMPTION = "It is assumed that the costs are right as typed."
CURE = "Check their units."
CASES = {
    "run": (["run"], {}),
    "one level": (["run", "--level", 0.5], {}),
    "a shape": (["run", "--shape", "exponential:2"], {}),
    "goals": (["run"], {"goals": "goal\ncost\nco2"}),
    "triangles": (["run"], {"demand": "customer,low,likely,high\nShop,4,5,8"}),
    "two experts": (["run"], {"demand": "customer,low,high\nShop,4..5,6..7"}),
    "sweep": (["sweep", "--steps", 2], {}),
    "trade-off": (["sweep", "--between", "cost,co2", "--steps", 2], {}),
    "stress": (["stress", "--samples", 3], {}),
    "stress with a shape": (["stress", "--samples", 3, "--shape", "exponential:2"], {}),
    "compare": (["compare", "what_if.csv", "--jobs", 1], {}),
}
"""Each command with its options, and the tables that differ from the usual ones."""


def assert_lists_the_question(content):
    (question,) = content["questions"]
    assert DOUBT in question["question"]
    assert question["assumed"] == ASSUMPTION
    assert sum(question["question"] in warning for warning in content["warnings"]) == 1


def texts_of(workbook):
    texts = []
    for sheet in openpyxl.load_workbook(workbook):
        for row in sheet.iter_rows(values_only=True):
            texts += [cell for cell in row if isinstance(cell, str)]
    return texts


@pytest.mark.parametrize("case", CASES)
def test_every_form_of_every_report_rests_on_the_question(case):
    (command, *options), tables = CASES[case]
    Path("what_if.csv").write_text(DEAR_FUEL)
    printed = cli(command, write(DOUBTFUL | tables), *options, "--out", "out").stdout
    first_paragraph = " ".join(printed.split("\n\n")[0].split())
    assert first_paragraph.endswith(f". {RESTS_ON}")

    json_name = "result" if command == "run" else command
    assert_lists_the_question(json.loads(Path(f"out/{json_name}.json").read_text()))

    name = "report" if command == "run" else command
    page = html.unescape(Path(f"out/{name}.html").read_text(encoding="utf-8"))
    assert re.search(r"<!--lead-->\s*<p>(.*?)</p>", page)[1].endswith(RESTS_ON)
    texts = texts_of(f"out/{name}.xlsx")
    assert texts[2].endswith(RESTS_ON)  # after the title and the byline
    for part in RESTS_ON, DOUBT, ASSUMPTION, CURE:
        assert page.count(part) == 1
        assert " ".join(texts).count(part) == 1


@pytest.mark.parametrize("function", [fuzzygen.run, fuzzygen.sweep, fuzzygen.stress])
def test_python_and_notebooks_get_the_question(function):
    result = function(write(DOUBTFUL))
    (question,) = result.questions
    assert str(question) in result.warnings
    assert result.to_dict()["questions"] == [question.to_dict()]
    assert repr(result).splitlines()[1].endswith(RESTS_ON)
    assert f"{RESTS_ON}</strong>" in result._repr_html_()
    assert result._repr_html_().count(ASSUMPTION) == 1


def test_a_run_that_was_interrupted_before_the_compromise_rests_on_the_question():
    result = solve(write(DOUBTFUL))
    stopped = replace(result, status="interrupted", plans={**result.plans, "compromise": None})
    first_paragraph = run_report(stopped).lead[0]
    assert first_paragraph.startswith("The search stopped")
    assert first_paragraph.endswith(RESTS_ON)


def test_an_unproved_run_mentions_the_question_before_its_gap():
    result = solve(write(DOUBTFUL))
    unproved = replace(result.plans["compromise"], bound=0.0)
    lead = run_report(replace(result, status="feasible", plans={**result.plans, "compromise": unproved})).lead
    assert lead[0].endswith(RESTS_ON)
    assert lead[1].startswith("This answer is not proved")


@pytest.mark.parametrize("options", [[], ["--no-solve"], ["--level", 1]])
def test_emit_lists_the_question(options):
    assert_lists_the_question(cli_json("emit", write(DOUBTFUL), *options))


def test_a_check_of_the_model_files_lists_the_question(capsys):
    network = write(DOUBTFUL)
    cli("emit", network)
    show_checked(check_files(Request.of(network, Options()), solve=True), as_json=True)
    assert_lists_the_question(json.loads(capsys.readouterr().out))


@needs_solver("cbc")
def test_each_step_of_a_hand_off_lists_the_question():
    network = write(DOUBTFUL)
    content = cli_json("emit", network, "--no-solve", "--solver", "cbc")
    while "next" in content:
        for command in content["next"][:-1]:
            follow(command)
        content = cli_json("report", network, "--solver", "cbc")
        assert_lists_the_question(content)


@pytest.mark.parametrize("command", ["run", "sweep", "emit"])
def test_the_keys_are_there_when_there_is_no_question(command):
    mix = INSTANCES / "product-mix"
    for instance in [shop()], [mix / "model.lp", "--soft", mix / "soft.csv"]:
        content = cli_json(command, *instance)
        assert content["questions"] == []
        assert content["warnings"] == []
        assert "rests on" not in cli(command, *instance).stdout


def test_compare_lists_a_question_that_only_a_scenario_raises():
    network = write(DOUBTFUL | {"plants": "plant,fixed_cost\nMill,0"})
    vast = [{"scenario": "Vast", "table": "plants", "column": "fixed_cost", "set": 9e9, "add": "yes", "site": "Works"}]
    study = fuzzygen.compare(network, vast, jobs=1)
    assert_lists_the_question(study.to_dict())
    assert study.questions[0].where == "costs, with the rows that a scenario adds"


def test_compare_lists_a_question_of_the_base_once():
    third = [{"scenario": "More", "table": "plants", "column": "fixed_cost", "set": 9e6, "add": "yes", "site": "Forge"}]
    content = fuzzygen.compare(write(DOUBTFUL), third, jobs=1).to_dict()
    assert_lists_the_question(content)
    assert "questions" not in content["scenarios"][0]


def test_diff_warns_of_the_questions_of_either_network():
    doubtful = write(DOUBTFUL, "doubtful")
    plain = write(DOUBTFUL | {"plants": "plant,fixed_cost\nMill,9"}, "plain")
    assert "Warning: doubtful, costs: " in cli("diff", doubtful, plain, code=1).stderr
    assert_lists_the_question(cli_json("diff", plain, doubtful, code=1))
    assert len(fuzzygen.diff(doubtful, doubtful).questions) == 2
