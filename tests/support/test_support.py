"""The corners of the support modules, which whole runs do not reach."""

import os
import sys
from pathlib import Path

import pytest

from fuzzygen import InputError, Limits, Question
from fuzzygen.support import host
from fuzzygen.support.disk import read_bytes
from fuzzygen.support.temporary_files import remove_abandoned_files


def test_a_folder_is_not_read_as_a_file():
    Path("folder").mkdir()
    with pytest.raises(InputError, match="folder is not a file"):
        read_bytes(Path("folder"), Limits())


def test_a_missing_file_is_explained():
    with pytest.raises(InputError, match=r"Cannot read missing\.csv: .* Check the path"):
        read_bytes(Path("missing.csv"), Limits())


def test_the_limit_on_rows_never_falls_below_its_default():
    limits = Limits(columns=5)
    limits.check_rows("model.lp", 10_000_000)
    with pytest.raises(InputError, match="10,000,001 rows, over the limit of 10,000,000"):
        limits.check_rows("model.lp", 10_000_001)


def draft_of_process(process):
    draft = Path(f".alpha.lp.{process}-0123abcd.part")
    draft.touch()
    return draft


def test_a_draft_with_the_number_of_this_process_is_from_an_earlier_one():
    draft = draft_of_process(os.getpid())
    remove_abandoned_files(Path(), lambda name: name == "alpha.lp")
    assert not draft.exists()


def test_on_windows_a_draft_is_removed_without_asking_after_its_process(monkeypatch):
    monkeypatch.setattr(host, "WINDOWS", True)
    draft = draft_of_process(os.getppid())
    remove_abandoned_files(Path(), lambda name: name == "alpha.lp")
    assert not draft.exists()


def test_the_draft_of_another_users_process_stays(monkeypatch):
    def refuse(process, signal):
        raise PermissionError

    monkeypatch.setattr(host, "WINDOWS", False)
    monkeypatch.setattr(os, "kill", refuse)
    draft = draft_of_process(os.getppid())
    remove_abandoned_files(Path(), lambda name: name == "alpha.lp")
    assert draft.exists()


@pytest.mark.parametrize(
    ("script", "command"),
    [
        ("venv/bin/fuzzygen", ["venv/bin/fuzzygen"]),
        ("lib/fuzzygen/__main__.py", [sys.executable, "-m", "fuzzygen"]),
        ("my_script.py", ["fuzzygen"]),
    ],
)
def test_off_the_path_fuzzygen_is_started_again_as_it_was_started(monkeypatch, script, command):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(sys, "argv", [script])
    assert host.fuzzygen_command() == command


def test_a_question_may_assume_nothing_and_take_a_number():
    question = Question("unit", "a.csv", "Which?", {"kg": "it is kg"}, assumed="", cure="Say.", number="its weight")
    assert question.assumption == "Nothing is assumed."
    assert question.answers_in_words == '"kg" or a number'
