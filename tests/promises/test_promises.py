"""What worked with the first release still works, and the same data give the same bytes."""

import subprocess
import sys
from pathlib import Path

import pytest
import rule_cases
import surface
from helpers import INSTANCES


def assert_bytes_as_released(case, variants):
    for variant in variants:
        reference = rule_cases.reference(case, *variant)
        assert reference.exists(), "A new case needs its model files. Run `python tests/promises/rule_cases.py`."
        assert rule_cases.emitted(case, *variant).decode() == reference.read_bytes().decode()


@pytest.mark.parametrize("case", rule_cases.CASES)
def test_each_rule_gives_the_bytes_that_it_gave_when_released(case):
    assert_bytes_as_released(case, rule_cases.VARIANTS)


@pytest.mark.parametrize("case", rule_cases.COMPACT_CASES)
def test_the_compact_formulation_gives_the_bytes_that_it_gave_when_released(case):
    assert_bytes_as_released(case, rule_cases.COMPACT_VARIANTS)


@pytest.mark.slow
@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_of_the_first_release_is_gone(part):
    assert sorted(set(surface.pinned()[part]) - set(surface.PARTS[part]())) == []


@pytest.mark.slow
@pytest.mark.lowest
def test_a_program_written_against_the_first_release():
    program = Path(__file__).with_name("first_release_program.py")
    done = subprocess.run([sys.executable, program, INSTANCES], capture_output=True, text=True)
    assert done.stderr == ""
    assert done.stdout == "done\n"
