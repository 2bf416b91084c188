"""The package is laid out as the pages for contributors say, and no text names code that is gone."""

import ast
import re
from collections import Counter

import pytest
from helpers import ROOT

PACKAGE = ROOT / "fuzzygen"
MODULES = {path: path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))}
MAPS = [ROOT / "docs" / "architecture.md", ROOT / "CONTRIBUTING.md"]
MOST_MODULES_IN_A_FOLDER = 15


@pytest.fixture(scope="module")
def class_names():
    names = []
    for source in MODULES.values():
        names += [node.name for node in ast.parse(source).body if isinstance(node, ast.ClassDef)]
    return names


@pytest.mark.parametrize("page", MAPS, ids=lambda page: page.name)
def test_each_path_on_a_page_exists(page):
    paths = re.findall(r"`([\w./]+(?:\.py|\.toml|/))`", page.read_text(encoding="utf-8"))
    paths = [path for path in paths if "/" in path]
    assert paths
    assert [path for path in paths if not (PACKAGE / path).exists() and not (ROOT / path).exists()] == []


def test_each_class_on_the_page_of_architecture_exists(class_names):
    named = re.findall(r"`([A-Z][a-z]\w*|BigM\w*)[`.]", MAPS[0].read_text(encoding="utf-8"))
    assert named
    assert set(named) - set(class_names) == set()


def test_each_module_that_the_source_names_exists():
    existing = [path.as_posix() for path in ROOT.glob("[!.]*/**/*.py")]
    stale = []
    for module, source in MODULES.items():
        for name in re.findall(r"[\w/]+\.py\b", source):
            if not any(path.endswith(f"/{name}") for path in existing):
                stale.append(f"{module.relative_to(ROOT)} names {name}")
    assert stale == []


def test_no_two_classes_have_one_name(class_names):
    assert [name for name, count in Counter(class_names).items() if count > 1] == []


def test_no_folder_but_that_of_the_rules_is_a_heap():
    sizes = Counter(path.parent for path in MODULES if path.name != "__init__.py")
    heaps = [folder.name for folder, size in sizes.items() if size > MOST_MODULES_IN_A_FOLDER]
    assert heaps == ["rules"]
