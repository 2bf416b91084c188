"""The questions that `run` and `import` ask in a terminal."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import cli_json, shop

pytestmark = pytest.mark.slow

pty = pytest.importorskip("pty")

RENT = "warehouse,capacity,Annual Rent,Active\nSmall,100,100,Y\nBig,200,1000,Y"


def in_terminal(*words, typed="", stdin_is_terminal=True):
    """Run a command with a real terminal, and return what it shows there."""
    ours, theirs = pty.openpty()
    os.write(ours, typed.encode())
    command = [sys.executable, "-m", "fuzzygen", *map(str, words)]
    stdin = theirs if stdin_is_terminal else subprocess.DEVNULL
    process = subprocess.Popen(command, stdin=stdin, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "dumb"})
    os.close(theirs)
    shown = b""
    try:
        while chunk := os.read(ours, 65536):
            shown += chunk
    except OSError:
        pass  # Linux ends a terminal's output with an error
    os.close(ours)
    process.wait()
    return " ".join(shown.decode().split())


def test_run_asks_with_a_preview_and_a_menu_and_saves_the_answer():
    network = shop(warehouses=RENT)
    shown = in_terminal("run", network, typed="9\n2\n")
    assert 'What do the numbers in the column "Annual Rent" mean?' in shown
    assert "Big 1000" in shown
    assert "2 It is the fixed cost" in shown
    assert "Type a number from the menu" in shown
    assert f"Saved 1 answer in {network / 'fuzzygen.toml'}" in shown
    assert "rests on" not in shown

    again = in_terminal("run", network)
    assert "Your choice" not in again
    assert f"Using the answers in {network / 'fuzzygen.toml'}" in again
    result = cli_json("run", network)
    assert result["z_plus"] == pytest.approx(1120)
    assert result["questions"] == []


def test_saved_answers_hide_neither_a_new_table_nor_a_new_doubt():
    network = shop(warehouses=RENT)
    in_terminal("run", network, typed="2\n")
    (network / "production.csv").write_text("site,cost,Scrap\nMill,1,0.2")
    assert cli_json("run", network)["z_plus"] == pytest.approx(1240)
    assert "Scrap" in in_terminal("run", network, typed="1\n")
    assert cli_json("run", network, "--strict")["z_plus"] == pytest.approx(1240)


@pytest.mark.parametrize("typed", ["\n", "q\n", "\x04"], ids=["enter", "quit", "end of input"])
def test_a_question_that_is_skipped_stays_open(typed):
    network = shop(warehouses=RENT)
    assert "This answer rests on an assumption" in in_terminal("run", network, typed=typed)
    assert not (network / "fuzzygen.toml").exists()


def test_a_number_answers_a_question_about_units():
    network = shop(outbound="Cost per truck\n24")
    in_terminal("run", network, typed="x 1/0\nx 1/24\n")
    assert cli_json("run", network, "--strict")["z_plus"] == pytest.approx(1120)


def test_an_answer_can_cure_a_refusal():
    network = shop(holdng="cost\n1")
    assert "This costs" in in_terminal("run", network, typed="1\n")


@pytest.mark.parametrize("flag", ["--json", "--strict", "--no-input"])
def test_some_flags_forbid_asking(flag):
    shown = in_terminal("run", shop(warehouses=RENT), flag, typed="2\n")
    assert "Annual Rent" in shown
    assert "Your choice" not in shown


def test_nothing_is_asked_unless_stdin_is_a_terminal_too():
    assert "Your choice" not in in_terminal("run", shop(warehouses=RENT), stdin_is_terminal=False)


def test_import_asks_and_both_the_draft_and_the_files_get_the_answer():
    network = shop(warehouses=RENT)
    assert "Read it over" in in_terminal("import", network, typed="2\n")
    assert "\nquestion" not in Path("network.toml").read_text()
    assert cli_json("run", "network.toml", "--strict")["z_plus"] == pytest.approx(1120)
    assert cli_json("run", network, "--strict")["z_plus"] == pytest.approx(1120)


def test_a_mapping_of_the_user_is_never_changed():
    network = shop(warehouses=RENT)
    in_terminal("import", network, "--no-input")
    before = Path("network.toml").read_bytes()
    in_terminal("run", "network.toml", typed="2\n")
    assert Path("network.toml").read_bytes() == before
    assert cli_json("run", "network.toml", "--strict")["z_plus"] == pytest.approx(1120)


def test_import_asks_about_a_mapping_before_it_writes_the_tables():
    network = shop(warehouses=RENT)
    in_terminal("import", network, "--no-input")
    in_terminal("import", "network.toml", "--tables", "clean", typed="2\n")
    assert cli_json("run", "clean", "--strict")["z_plus"] == pytest.approx(1120)
