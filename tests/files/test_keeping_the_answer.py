"""Nothing in the output folder costs a finished solve, and a killed run leaves nothing behind for good."""

import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import cli, cli_json, figures, shop, write

from fuzzygen.cli.progress import Display

pytestmark = pytest.mark.slow

OUT = Path("o")
FIGURES = pytest.approx((180, 1120, 0.5, 200))
NOTE = "\\ my note\n"


@pytest.fixture
def while_solving(monkeypatch):
    """Return a function that schedules an action for the moment when the command announces its first stage."""
    due = []
    announce = Display.stage

    def stage(self, *arguments):
        while due:
            due.pop()()
        announce(self, *arguments)

    monkeypatch.setattr(Display, "stage", stage)
    return due.append


def edit(name):
    with (OUT / name).open("a") as file:
        file.write(NOTE)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("run", "cost_to_serve.csv"),
        ("run", "alpha.lp"),
        ("stress", "alpha.lp"),
        ("report", "alpha.lp"),
        ("emit", "alpha.lp"),
    ],
)
def test_an_edited_file_is_refused_before_the_solve(command, name, while_solving):
    network = shop()
    cli("run", network, "--out", OUT)
    edit(name)
    while_solving(lambda: pytest.fail("the solve began"))
    assert f"{name} was changed after" in cli(command, network, "--out", OUT, code=2).stderr


def test_current_model_files_from_version_control_are_not_in_the_way():
    network = shop()
    cli("emit", shop(outbound="cost\n2"), "--out", OUT)
    for file in cli_json("emit", network, "--out", "theirs")["files"]:
        Path(file).replace(OUT / Path(file).name)
    assert "Warning" not in cli("run", network, "--out", OUT).stderr


def test_a_table_of_some_runs_is_saved_beside_the_users_file_and_retired_later():
    write({"shortage": "mine", "goals": "mine too"}, OUT)
    stderr = cli("run", shop(demand="customer,low,high,shortage_cost\nShop,80,120,5"), "--out", OUT).stderr
    assert f"The new one is saved as {OUT / 'shortage.2.csv'}." in stderr
    assert (OUT / "shortage.2.csv").read_text(encoding="utf-8-sig").startswith("customer,")
    assert "Warning" not in cli("run", shop(), "--out", OUT).stderr
    assert not (OUT / "shortage.2.csv").exists()
    assert (OUT / "previous" / "shortage.2.csv").exists()
    assert (OUT / "shortage.csv").read_text() == "mine"


@pytest.mark.parametrize(("command", "page"), [("run", "report"), ("sweep", "sweep")])
def test_a_file_that_appears_during_the_solve_stays(command, page, while_solving):
    while_solving(lambda: edit(f"{page}.html"))
    printed = cli(command, shop(), "--out", OUT).stdout
    assert f"Saved {OUT / page}.2.html" in printed
    assert (OUT / f"{page}.html").read_text() == NOTE
    assert (OUT / f"{page}.xlsx").exists()


def test_an_alpha_model_that_is_edited_during_the_solve_is_neither_replaced_nor_solved(while_solving):
    while_solving(lambda: edit("alpha.lp"))
    result = cli("run", shop(), "--out", OUT, "--strategy", "direct", "--json")
    assert figures(json.loads(result.stdout)) == FIGURES
    assert "The α-model of this run was not saved." in result.stderr
    assert (OUT / "alpha.lp").read_text() == NOTE


def test_a_log_that_cannot_be_written_does_not_stop_the_solve(while_solving):
    while_solving(lambda: edit("logs"))
    result = cli("run", shop(), "--out", OUT, "--strategy", "direct", "--json")
    assert figures(json.loads(result.stdout)) == FIGURES
    assert "This log of the solver is not kept." in result.stderr


@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["terminal", "json"])
def test_a_disk_that_fills_during_the_solve(flags, while_solving, monkeypatch):
    def no_space(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    network = shop()
    cli("run", network, "--out", OUT)
    while_solving(lambda: monkeypatch.setattr(Path, "replace", no_space))
    result = cli("run", network, "--out", OUT, *flags, code=2)
    assert "1120" in result.stdout.replace(",", "")
    assert "Saved" not in result.stdout
    assert "No space left on device. The new result.json was not saved." in result.stderr
    remaining = {file.name for file in OUT.iterdir() if file.is_file()}
    assert remaining == {"alpha.lp", "names.csv", "z_minus.lp", "z_plus.lp"}


def leave_drafts(*targets):
    """Have another process start to write each of these files, and end with no chance to clean up."""
    program = (
        "import os, pathlib, sys; from fuzzygen.support.disk import temporary_file_beside\n"
        "drafts = [temporary_file_beside(pathlib.Path(target)) for target in sys.argv[1:]]\n"
        "for draft in drafts: draft.__enter__().write_text('half')\n"
        "os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", program, *targets], check=True)
    assert len(drafts()) == len(targets)


def drafts():
    return set(Path().rglob("*.part"))


def test_the_next_command_removes_dead_drafts_and_nothing_else():
    leave_drafts("o/z_plus.lp", "o/flows.2.csv", "o/.fuzzygen/manifest.json", "o/scenarios/0a1b.json")
    kept = {OUT / "film.part", OUT / ".z_plus.lp.part", OUT / ".notes.txt.99999999-0123abcd.part"}
    if os.name != "nt":
        kept.add(OUT / f".z_plus.lp.{os.getppid()}-0123abcd.part")
    for path in kept:
        path.write_text("mine")
    cli("emit", shop(), "--no-solve", "--out", OUT)
    assert drafts() == kept


def test_init_and_import_remove_their_own_dead_drafts():
    leave_drafts("n/demand.csv", "n.xlsx", "map.toml", "clean/demand.csv")
    cli("init", "n")
    cli("init", "n.xlsx")
    cli("import", shop(), "--to", "map.toml")
    Path("map.toml").write_text(re.sub(r"(?m)^question = .*$", "", Path("map.toml").read_text()))
    cli("import", "map.toml", "--tables", "clean")
    assert drafts() == set()
