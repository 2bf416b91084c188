"""The code in docs/adding-a-rule.md works. It is applied to a copy of the project, and run there."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs" / "adding-a-rule.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)

# The registry is read when the package is imported, so the new rule needs a process of its own.
PROGRAM = """
import shlex, sys
from dataclasses import replace
from helpers import cli
from rule_checks import CHECKS, case_of, check_the_strategies
from fuzzygen.network.decomposition import merged_periods
from fuzzygen.network.formulation.rule import Structure
from fuzzygen.network.formulation.rules import RULES

(rule,) = (rule for rule in RULES if rule.name == "max_intake")
case = case_of(rule, ".")
for check in CHECKS:
    check(case)
cli(*shlex.split(sys.argv[1]))

rule.preserves = Structure.ALL
try:
    check_the_strategies(case)
except AssertionError as error:
    print(error)

merged_periods.PARAMETERS += (replace(rule.parameters[0], per_period=True),)
check_the_strategies(case)
"""


def blocks_in(language):
    return [text for block_language, _, text in BLOCKS if block_language == language]


def patched(source, diff):
    """Apply a diff whose hunks, which `@@` separates, only add lines."""
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if not line.startswith("+"))
        after = "".join(line[1:] for line in lines)
        assert source.count(before) == 1, f"The page adds code beside {before!r}, which must be in the file just once."
        source = source.replace(before, after)
    return source


def copy_project_with_the_pages_code():
    for folder in "fuzzygen", "templates", "instances/starter":
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("*.nbi", "*.nbc"))
    Path("tests/promises").mkdir(parents=True)
    for file in "tests/helpers.py", "tests/rule_checks.py", "tests/promises/rule_cases.py":
        shutil.copy(ROOT / file, file)
    for language, name, text in BLOCKS:
        if name:
            path = Path(name)
            content = patched(path.read_text(encoding="utf-8"), text) if language == "diff" else text
            path.write_text(content, encoding="utf-8")


def test_the_rule_passes_every_check_and_does_what_the_page_says():
    copy_project_with_the_pages_code()
    command = blocks_in("sh")[-1].removeprefix("fuzzygen ")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([".", "tests", "tests/promises"])}
    done = subprocess.run([sys.executable, "-c", PROGRAM, command], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    (rejection,) = blocks_in("text")
    assert done.stdout.split() == rejection.split()
    (row,) = blocks_in("lp")
    assert row in Path("out/starter/z_minus.lp").read_text(encoding="utf-8")
