"""A user's own templates."""

import pytest
from helpers import PAPER, PAPER_FIGURES, cli, figures, shop, solve, write

EXTENDS = '{% extends "fuzzygen/model.lp.j2" %}\n'
NOT_BOTH = """
 not_both:
{% for site in [2, 3] %}{% for name in columns("open_warehouse", warehouse=site) %}
  + 1 {{ name }}
{% endfor %}{% endfor %}
  <= 1
"""


def templates(body, block="extra_rows"):
    """Return a folder with an LP template that replaces one block of the built-in one."""
    return write({"model.lp.j2": f"{EXTENDS}{{% block {block} %}}{body}{{% endblock %}}"})


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["direct", "decompose"])
def test_added_rows_are_solved(strategy):
    result = solve(PAPER, templates=templates(NOT_BOTH), strategy=strategy)
    assert result.z_minus > 11_263_646
    assert not any({"2", "3"} <= dict(plan.warehouses).keys() for plan in result.plans.values())
    assert "not_both:" in (result.out / "alpha.lp").read_text()


def test_a_row_on_flows_is_solved_directly():
    folder = templates('\n cap: {{ column("ship", warehouse="small") }} <= 90\n')
    assert figures(solve(shop(), templates=folder)) == pytest.approx((180, 1120, 0.25, 190))
    assert "does not apply" in cli("run", shop(), "--templates", folder, "--strategy", "decompose", code=2).stderr


@pytest.mark.slow
def test_a_new_header_changes_no_answer_and_can_be_cross_checked():
    folder = templates("\\ For review: {{ name }}\n{{ super() }}", "header")
    cli("run", shop(), "--templates", folder, "--cross-check")
    result = solve(PAPER, templates=folder)
    assert figures(result) == PAPER_FIGURES
    assert (result.out / "z_plus.lp").read_text().startswith("\\ For review: z_plus\n\\ z_plus")


def test_what_added_rows_make_inapplicable_is_refused():
    folder = templates(NOT_BOTH)
    assert "--cross-check does not apply" in cli("run", PAPER, "--templates", folder, "--cross-check", code=2).stderr
    assert "missing from MPS files" in cli("run", PAPER, "--templates", folder, "--format", "mps", code=2).stderr


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("\n\n{{ nmae }}", "model.lp.j2, line 4: 'nmae' is undefined"),
        ("\n{% if %}", "model.lp.j2, line 3"),
        ("\n{{ name.__class__.__mro__ }}", "unsafe"),
        ("\n{{ row_families[0]._model.objective }}", "unsafe"),
        (
            '\n{{ column("open_warehouse", warehouse="Smal") }}',
            'line 3: there is no warehouse "Smal". Did you mean "Small"?',
        ),
        ('\n{{ columns("shp") }}', 'line 3: there are no columns called "shp". Did you mean "ship"?'),
        ('\n{{ columns("open_warehouse", colour="red") }}', "line 3: open_warehouse has no colour; it has warehouse"),
        ('\n{{ column("open_warehouse") }}', "line 3: 2 columns of open_warehouse match, not one"),
        ("\n mine: 0 <= open_warehouse(Small) <= 1\n", "no row with two sides"),
        ("\n mine:\u00a0open_warehouse(Small) <= 0\n", "a non-breaking or wide space"),
        ("\n mine: open_warehouse(Smal) <= 0\n", 'unknown variable "open_warehouse(Smal)"'),
        ("\n mine: open_warehouse(Small) <=\n", "expected a number"),
        ('\n{% if name == "z_plus" %} mine: open_warehouse(Small) <= 0{% endif %}\n', "different rows"),
    ],
)
def test_a_mistake_in_a_template_is_located(body, words):
    assert words in cli("run", shop(), "--templates", templates(body), code=2).stderr


def test_a_template_that_extends_itself_is_told_the_name_of_the_built_in_one():
    folder = write({"model.lp.j2": '{% extends "model.lp.j2" %}'})
    assert 'name "fuzzygen/model.lp.j2"' in cli("run", shop(), "--templates", folder, code=2).stderr


def test_a_row_that_leaves_no_plan_is_not_blamed_on_the_tables():
    stderr = cli("run", shop(), "--templates", templates("\n shut: open_plant(Mill) <= 0\n"), code=3).stderr
    assert "what the template" in stderr
    assert "Cure" not in stderr


@pytest.mark.parametrize(
    "edit",
    ['super() | replace(">= 80", ">= 81")', 'super() | replace(" demand(", " need(")'],
    ids=["a right-hand side", "the name of a row"],
)
def test_a_template_that_edits_our_rows_is_not_decomposed(edit):
    folder = templates(f"{{{{ {edit} }}}}", "rows")
    assert "does not apply" in cli("run", shop(), "--templates", folder, "--strategy", "decompose", code=2).stderr
