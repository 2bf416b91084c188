"""What worked with the first release still works, and the same data give the same bytes."""

import subprocess
import sys
from pathlib import Path

import pytest
import rule_cases
import surface
from helpers import INSTANCES, instance_of

from fuzzygen.network.formulation.rules import RULES


@pytest.mark.parametrize("case", rule_cases.CASES)
def test_each_rule_gives_the_bytes_that_it_gave_when_released(case):
    for variant in rule_cases.VARIANTS:
        assert rule_cases.emitted(case, *variant).decode() == rule_cases.reference(case, *variant).read_bytes().decode()


@pytest.mark.parametrize("case", rule_cases.COMPACT_CASES)
def test_the_compact_formulation_gives_the_bytes_that_it_gave_when_released(case):
    for variant in rule_cases.COMPACT_VARIANTS:
        assert rule_cases.emitted(case, *variant).decode() == rule_cases.reference(case, *variant).read_bytes().decode()


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_of_the_first_release_is_gone(part):
    assert sorted(set(surface.pinned()[part]) - set(surface.PARTS[part]())) == []


@pytest.mark.lowest
def test_a_program_written_against_the_first_release():
    program = Path(__file__).with_name("first_release_program.py")
    done = subprocess.run([sys.executable, program, INSTANCES], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("done\n", "")


def test_every_rule_has_a_case_that_uses_it():
    networks = {rule: instance_of(rule_cases.folder_of(rule.name, ".")) for rule in RULES}
    assert [
        rule.name
        for rule, network in networks.items()
        if (rule.parameters or rule.settings or rule.name == "no_dumping") and not rule.is_used(network)
    ] == []
