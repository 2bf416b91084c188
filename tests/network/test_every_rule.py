"""Each registered rule binds in its case, and the audit, the reference model and the strategies agree on it."""

import pkgutil

import pytest
from rule_checks import CHECKS, case_of

from fuzzygen.network.formulation import rules


@pytest.fixture(scope="module", params=rules.RULES, ids=lambda rule: rule.name)
def case(request, tmp_path_factory):
    return case_of(request.param, tmp_path_factory.mktemp("rule"))


@pytest.mark.parametrize("check", CHECKS)
def test_rule(case, check):
    check(case)


def test_each_module_of_rules_is_in_the_registry_once():
    modules = sorted(module.name for module in pkgutil.iter_modules(rules.__path__))
    assert sorted(rule.name for rule in rules.RULES) == modules, "Add the rule to RULES, and give it its own module."
