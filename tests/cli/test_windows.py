"""What can be tried of Windows on another system."""

import errno
import json
import locale
import os
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import PAPER, PAPER_FIGURES, SOLVERS, cli, cli_json, figures, shop, solve, start

from fuzzygen.cli import output
from fuzzygen.solve.backends import solver_named
from fuzzygen.support import host

pytestmark = pytest.mark.slow


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(host, "WINDOWS", True)
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_output_in_a_code_page_spells_out_what_it_lacks(encoding):
    def printed(*arguments, code=0):
        process = start(*arguments, env=os.environ | {"PYTHONIOENCODING": encoding}, encoding=encoding)
        said = "".join(process.communicate())
        assert process.returncode == code, said
        return said

    assert "Your own Z-" in printed("run", "--help")
    assert "Z+, high demand" in printed("run", shop())
    assert "\\u6771" in printed("run", "--東", code=2)


def test_no_file_is_opened_in_the_systems_code_page():
    strict = os.environ | {"PYTHONWARNDEFAULTENCODING": "1", "PYTHONWARNINGS": "default::EncodingWarning"}
    commands = [["init", "n"], ["sweep", "n"]]
    for name in "highs", "cbc", "glpk", "scip":
        if solver_named(name).version():
            commands.append(["run", shop(), "--solver", name])
    for command in commands:
        process = start(*command, env=strict)
        _, stderr = process.communicate()
        assert [line for line in stderr.splitlines() if "EncodingWarning" in line and "fuzzygen" in line] == []
        assert process.returncode == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_accents_and_spaces_in_every_path(solver, monkeypatch, tmp_path):
    (tmp_path / "José Tmp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "José Tmp"))
    assert figures(solve(shop(), solver=solver, out="-año 東京")) == pytest.approx((180, 1120, 0.5, 200))


@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_a_path_that_the_code_page_cannot_spell(windows, strategy):
    assert host.path_for_c_library(Path("año")) == b"a\xf1o"
    assert host.path_for_c_library(Path("東京")) is None
    assert figures(solve(PAPER, out="東京", strategy=strategy)) == PAPER_FIGURES


def test_commands_are_quoted_for_cmd_and_powershell(windows):
    assert (
        host.shell_line([r"C:\Py\python.exe", "a b", "R&D", "x;y", "my dir\\"])
        == r'C:\Py\python.exe "a b" "R&D" "x;y" "my dir\\"'
    )
    network = shop()
    for solver in SOLVERS:
        command, *_ = cli_json("emit", network, "--no-solve", "--out", "my plans", "--solver", solver.values[0])["next"]
        assert '"my plans/z_minus.lp"' in command
        assert '""' not in command  # the two shells differ on a quote inside quotes


def test_printed_commands_run_with_nothing_on_the_path():
    bare = os.environ | {"PATH": ""}
    steps = json.loads(start("emit", shop(), "--no-solve", "--json", env=bare).communicate()[0])["next"]
    printed = [subprocess.run(step, shell=True, env=bare, check=True, capture_output=True).stdout for step in steps]
    assert b"alpha.lp" in printed[-1]
    assert steps[0].startswith(sys.executable)


@pytest.mark.parametrize(("refusals", "code"), [(2, 0), (99, 2)])
def test_a_report_that_is_open_in_another_program(windows, monkeypatch, refusals, code):
    cli("run", shop(), "--out", "o")
    replace = Path.replace
    tries = iter(range(refusals))
    before = Path("o/report.xlsx").read_bytes()

    def sharing_violation(source, target):
        if source.name == "report.xlsx" and next(tries, None) is not None:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", sharing_violation)
    said = cli("run", shop(outbound="cost\n2"), "--out", "o", code=code).stderr
    assert ("report.xlsx: The file is being used by another process. Close any program" in said) == bool(code)
    assert Path("o/report.xlsx" if code else "o/previous/report.xlsx").read_bytes() == before


def test_a_closed_pipe_is_no_error_message(windows, monkeypatch):
    def closed(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(output, "show", closed)
    assert cli("validate", shop(), code=1).stderr == ""
