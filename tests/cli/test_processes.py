"""The commands as processes: exit codes, Ctrl-C, time limits, and what is left on disk."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import PAPER, ROOT, cli, cli_json, shop, start

import fuzzygen

pytestmark = pytest.mark.slow

LARGE = ROOT / "benchmarks" / "networks" / "large"
MEDIUM = LARGE.with_name("medium")
HARD = [(LARGE, "decompose", 16_248_201.19), (MEDIUM, "direct", 2_890_170.02)]
MEDIUM_ALPHA = 0.494881
LARGE_ALPHA = 0.4964066
LARGE_Z_PLUS = 19_798_491.07
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and a pseudo-terminal")


@pytest.mark.lowest
def test_version_and_help_load_nothing_heavy():
    assert cli("--version").stdout == f"fuzzygen {fuzzygen.__version__}\n"
    for command in ["run", "emit", "report", "validate", "init", "solvers", "diff", "sweep", "stress", "compare"]:
        assert f"fuzzygen {command}" in cli(command, "--help").stdout.partition("Examples:")[2]
    loaded = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fuzzygen", "--help"], capture_output=True, text=True
    ).stderr
    assert not re.search(r"\| +(numpy|cvxpy|highspy|jinja2)$", loaded, re.MULTILINE)


@pytest.mark.lowest
def test_a_missing_argument_is_exit_2():
    assert "Missing argument" in cli("run", code=2).stderr


def test_set_overrides_a_setting():
    network = shop(demand="customer,demand\nShop,250", settings="setting,value\nmax_warehouses,1\nmax_plants,0")
    cli("run", network, "--set", "max_warehouses=2", code=3)
    cli("run", network, "--set", "max_plants=unlimited", code=3)
    assert cli_json("run", network, "--set", "max_warehouses=2", "--set", "max_plants=unlimited")["z_plus"] == 1350


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "max_warehouse=3"], 'Did you mean "max_warehouses"?'),
        (["--set", "max_plants"], "has no value"),
        (["--set", "max_plants=-1"], "0 or more"),
        (["--solver", "lindo"], "Use highs, cbc"),
        (["--gap", "nan"], "--gap must be"),
        (["--time-limit", "0"], "--time-limit must be"),
        (["--z-minus", "5", "--z-plus", "4"], "swap them"),
        (["--soft", "x.csv"], "--soft is for an LP or MPS file"),
        (["--templates", "nowhere"], "has no model.lp.j2"),
        (["--out", "file"], "is a file"),
        (["--out", "file/below"], "Cannot write"),
        (["--out", "net"], "would write over the input"),
    ],
)
def test_bad_usage_is_exit_2(options, words):
    Path("file").touch()
    assert words in cli("run", shop().rename("net"), *options, code=2).stderr


@pytest.mark.parametrize(
    ("tables", "code"), [({"holding": "cost\nx"}, 2), ({"demand": "customer,demand\nShop,999"}, 3)]
)
def test_a_failed_run_leaves_no_old_result_looking_new(tables, code):
    cli("run", shop(), "--out", "o")
    cli("run", shop(**tables), "--out", "o", code=code)
    assert {file.suffix for file in Path("o").iterdir() if file.is_file() and file.name != "names.csv"} == {".lp"}
    assert Path("o/previous/result.json").exists()


@pytest.mark.parametrize(("network", "strategy", "z_minus"), HARD)
def test_a_time_limit_keeps_honest_plans(network, strategy, z_minus):
    shown = cli("run", network, "--strategy", strategy, "--time-limit", 8, "--out", "o").stdout
    result = json.loads(Path("o/result.json").read_text())
    assert result["status"] == "time_limit"
    assert "optimal" not in shown.lower()
    assert result["plans"]["z_minus"]["bound"] <= z_minus <= result["z_minus"] + 0.01
    assert (result["alpha"] is None) == (result["alpha_range"] is None)
    assert len(shown.splitlines()) < 80
    assert max(map(len, shown.splitlines())) <= 80


def test_the_range_of_alpha_holds_the_true_alpha_when_the_gaps_are_wide():
    result = cli_json("run", PAPER, "--gap", 0.02, "--strategy", "decompose")
    low, high = result["alpha_range"]
    assert low + 0.01 < high
    assert low <= 0.519019 <= high


def test_a_time_limit_in_the_search_for_alpha_gives_a_range_that_holds_it():
    result = cli_json("run", LARGE, "--time-limit", 10, "--z-minus", 16_248_201.19, "--z-plus", LARGE_Z_PLUS)
    low, high = result["alpha_range"]
    assert low == pytest.approx(result["alpha"])
    assert 0 < low <= LARGE_ALPHA + 1e-6 <= high + 2e-6


@posix
def test_ctrl_c_during_the_cross_check_keeps_the_result():
    process = start("run", MEDIUM, "--cross-check", "--json", "--out", "o")
    while "Cross-check" not in process.stderr.readline():
        assert process.poll() is None
    time.sleep(3)
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate(timeout=30)[0])
    assert process.returncode == 130
    assert result["status"] == "interrupted"
    assert result["cross_check"] is None
    assert json.loads(Path("o/result.json").read_text())["alpha"] == pytest.approx(MEDIUM_ALPHA, abs=1e-4)


def test_no_plan_in_time_is_exit_4():
    assert "Raise --time-limit" in cli("run", MEDIUM, "--time-limit", 0.001, code=4).stderr


@posix
@pytest.mark.parametrize(("network", "strategy", "z_minus"), HARD)
def test_ctrl_c_on_a_terminal_keeps_the_best_plan(network, strategy, z_minus):
    import pty

    screen, terminal = pty.openpty()
    process = start(
        "run", network, "--strategy", strategy, "--json", stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    seen = b""
    while not re.search(rb" s  Z.*best [\d,.]+  gap", seen):
        seen += os.read(screen, 4096)
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate(timeout=30)[0])
    os.close(screen)
    assert process.returncode == 130
    assert result["status"] == "interrupted"
    assert result["z_minus"] >= z_minus - 0.01
    assert result["plans"]["compromise"] is None
