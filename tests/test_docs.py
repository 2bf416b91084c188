"""The manual says what the product does."""

import re
import shlex
import shutil
from pathlib import Path

import make_pages
import pytest
from helpers import PAPER, ROOT, cli, figures, solve, tables_of, write

pytestmark = pytest.mark.slow

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "instances" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def words(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name)
def test_each_command_runs_and_prints_what_is_shown(page):
    """A block whose language is followed by a file name is saved first. `…` stands for lines left out."""
    shutil.copytree(ROOT / "instances", "instances")
    for name, content in re.findall(r"^```\w+ (\S+)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content, encoding="utf-8")
    for example in "".join(blocks(page, "console")).split("$ fuzzygen ")[1:]:
        command, _, shown = example.partition("\n")
        exit_comment = re.search(r"# exit (\d)", command)
        code = int(exit_comment[1]) if exit_comment else 0
        printed = words(cli(*shlex.split(command, comments=True), code=code).output)
        assert [part for part in shown.split("…") if words(part) not in printed] == [], printed


def test_the_python_example_runs(capsys):
    shutil.copytree(ROOT / "instances", "instances")
    (example,) = blocks(ROOT / "docs" / "python.md", "python")
    exec(example)
    assert capsys.readouterr().out == "0.519 [('2', '1'), ('3', '2')]\n"


def test_the_readmes_excerpt_is_in_the_committed_file():
    (excerpt,) = blocks(ROOT / "README.md", "lp")
    assert all(part in (ROOT / "out" / "lopez2013" / "alpha.lp").read_text() for part in excerpt.split("…\n"))


def test_the_generated_pages_are_current():
    assert {path: text_of(path) for path in make_pages.PAGES} == {
        path: page() for path, page in make_pages.PAGES.items()
    }


def test_every_link_leads_somewhere():
    links = [
        page.parent / link
        for page in PAGES
        for link in re.findall(r"\]\(([^):#]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert [link for link in links if not link.exists()] == []
    assert {link.resolve() for link in links} >= {page.resolve() for page in PAGES[1:]}


def test_the_paper_read_as_printed():
    tables = tables_of(PAPER)
    for name in "plants", "warehouses":
        heading, *rows = tables[name]
        printed_order = sorted(rows, key=lambda row: (row[1], row[0]))
        tables[name] = [heading, *([*row[:3], other[3]] for row, other in zip(printed_order, rows, strict=True))]
    assert figures(solve(write(tables)))[:3] == pytest.approx(
        (11_440_222.39, 11_731_329.35, 0.503799), rel=1e-9, abs=1e-6
    )
