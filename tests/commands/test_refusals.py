"""Each wrong use of a command gets a message that says what to do."""

import json
import sys
from pathlib import Path

import pytest
from helpers import INSTANCES, cli, shop, write

import fuzzygen
from fuzzygen.commands.batch.cluster import solve_packed
from fuzzygen.commands.batch.job import ScenarioJob

MODEL = INSTANCES / "product-mix" / "model.lp"
SOFT = MODEL.with_name("soft.csv")
DEAR = [{"scenario": "Dear", "table": "outbound", "column": "cost", "scale": 2}]


@pytest.fixture
def instances():
    shop().rename("shop")
    shop(goals="goal\ncost\nco2", outbound="cost,co2\n1,1").rename("goals")
    shop(holding="cost\nx").rename("broken")
    shop(demand="customer,demand\nShop,0").rename("idle")
    shop(demand="customer,low,high\nShop,900,999").rename("vast")
    write({"n.toml": ""}, ".")


@pytest.mark.slow
@pytest.mark.usefixtures("instances")
@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["run", MODEL], "needs --soft FILE"),
        (["run", MODEL, "--soft", SOFT, "--set", "max_plants=1"], "--set is for a network"),
        (["run", MODEL, "--soft", SOFT, "--why"], "--why is for a network"),
        (["run", "shop", "--goals", SOFT], "--goals is for an LP or MPS file"),
        (["run", "shop", "--compensation", 0.5], "Add a table of goals"),
        (["run", "shop", "--level", 0.5, "--z-plus", 9], "takes no --z-minus or --z-plus"),
        (["run", "goals", "--level", 0.5], "--level does not go with a table of goals"),
        (["run", "goals", "--z-plus", 9], "Give best and worst there"),
        (["run", "goals", "--strategy", "decompose"], "Use --strategy direct"),
        (["run", "goals", "--compensation", 0.5, "--cross-check"], "Leave one out"),
        (["run", "goals", "--compensation", 0.5, "--shape", "hyperbolic"], "a shape of straight pieces"),
        (["emit", "goals", "--no-solve"], "--no-solve does not go with a table of goals"),
        (["sweep", "shop", "--level", 0.5], "--level is for a sweep between two goals"),
        (["sweep", "shop", "--between", "cost,cost"], "--between must name two goals"),
        (["stress", "shop", "--demand", "apart"], "Use independent, together or both"),
        (["stress", "idle"], "stress needs some demand"),
        (["diff", "shop", MODEL], "Give two of the same kind"),
        (["diff", "shop", "broken"], "In broken: "),
        (["init", "new", "--example", "mars"], 'There is no example "mars"'),
        (["init", "new.xls"], "init writes a folder or an .xlsx workbook"),
        (["init", "new.xlsx", "--example", "product-mix"], "Name a folder"),
        (["import", "nowhere"], "nowhere does not exist"),
        (["import", "n.toml"], "give it alone, with --tables DIR"),
        (["import", "shop", "--to", "n.txt"], "must end in .toml"),
        (["import", "shop", "--tables", "idle"], "Choose a new name for --tables"),
    ],
)
def test_a_wrong_use_is_exit_2_and_names_the_cure(command, message):
    assert message in cli(*command, code=2).stderr


@pytest.mark.usefixtures("instances")
@pytest.mark.parametrize("command", [["sweep"], ["run", "--z-minus", 0], ["run", "--z-minus", 0, "--z-plus", 9999]])
def test_low_demand_that_cannot_be_met_is_named_whichever_solve_finds_it(command):
    assert "No plan can meet low demand" in cli(*command, "vast", code=3).stderr


def test_import_files_needs_paths():
    with pytest.raises(fuzzygen.InputError, match="files must be a path"):
        fuzzygen.import_files([])


def test_a_scheduler_needs_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fuzzygen.InputError, match="pip install distributed"):
        fuzzygen.compare(shop(), DEAR, scheduler="tcp://127.0.0.1:1")


def test_an_address_of_no_known_form_is_refused():
    pytest.importorskip("distributed")
    with pytest.raises(fuzzygen.InputError, match="No Dask scheduler answers at nonsense://x"):
        fuzzygen.compare(shop(), DEAR, scheduler="nonsense://x")


def test_a_worker_with_another_version_solves_nothing():
    pytest.importorskip("distributed")
    outcome = json.loads(solve_packed("0.0.1", b"", 1))
    assert outcome["status"] == "failed"
    assert "not 0.0.1. Install that." in outcome["message"]


@pytest.mark.slow
def test_a_worker_that_dies_is_a_failed_scenario(monkeypatch):
    # The worker exits as it unpickles its job.
    monkeypatch.setattr(ScenarioJob, "__reduce__", lambda _: (sys.exit, (1,)))
    scenarios = fuzzygen.compare(shop(), DEAR).to_dict()["scenarios"]
    assert [scenario["status"] for scenario in scenarios] == ["failed", "failed"]
    assert "Its process died" in scenarios[0]["message"]
    assert not list(Path("out").glob("*/scenarios/*.json"))


def test_a_comparison_with_no_time_says_so():
    with pytest.raises(fuzzygen.SolverError, match="No scenario was solved in the time"):
        fuzzygen.compare(shop(), DEAR, fuzzygen.Options(time_limit=1e-6))


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [
        (PermissionError(13, "Permission denied", "x.csv"), 2, "x.csv: Permission denied. Check the path"),
        (MemoryError(), 4, "out of memory"),
    ],
)
def test_a_failure_of_the_machine_is_a_message_and_no_traceback(monkeypatch, error, code, message):
    def fail(*_):
        raise error

    monkeypatch.setattr("fuzzygen.commands.reading.load", fail)
    assert message in cli("validate", shop(), code=code).stderr
