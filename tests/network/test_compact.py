"""The compact formulation states the same problem as the others, for every solver and command."""

from pathlib import Path

import pytest
from fuzzy_mixes import FEATURES, fuzzy_mix
from helpers import ROOT, SOLVERS, assert_same, cli, cli_json, follow, model_text, shop, solve, write
from mixes import RULES, single_source_mix

from fuzzygen import InfeasibleError, InputError
from fuzzygen.solve.backends import highs_engine

pytestmark = pytest.mark.slow

ANNUAL = ROOT / "benchmarks" / "studies" / "annual"
TWO_SHOPS = {
    "warehouses": "warehouse,capacity,fixed_cost\nSmall,100,100\nBig,200,400",
    "demand": "customer,product,low,high\nShop,rice,40,60\nShop,oil,10,20\nStall,rice,30,50",
    "customers": "customer,single_source\nShop,yes\nStall,yes",
    "outbound": "warehouse,cost\nSmall,1\nBig,2",
}


def optimum_of(path):
    """Solve a file by plain HiGHS, with nothing of ours between the two."""
    highs = highs_engine.new_highs(mip_rel_gap=1e-9)
    highs.readModel(str(path))
    highs.run()
    assert highs.getModelStatus() == highs_engine.OPTIMAL
    return highs.getObjectiveValue()


def agrees_with_tight(network, **options):
    """Assert that the compact formulation gives what the tight one does. Return whether the network has a plan."""
    try:
        expected = solve(network, strategy="direct", **options)
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            solve(network, strategy="direct", formulation="compact", **options)
        return False
    result = solve(network, strategy="direct", formulation="compact", **options)
    assert_same(result, expected)
    if not result.goals:
        assert optimum_of(result.out / "z_minus.lp") == pytest.approx(expected.z_minus, rel=2e-6)
        assert optimum_of(result.out / "z_plus.lp") == pytest.approx(expected.z_plus, rel=2e-6)
    if result.problem.is_linear and result.shape.is_straight:
        assert optimum_of(result.out / "alpha.lp") == pytest.approx(expected.alpha, abs=1e-4)
    return True


@pytest.mark.parametrize("part", range(4))
def test_its_files_have_the_optima_of_the_tight_ones_under_any_rules(part):
    seeds = range(part, len(RULES), 4)
    assert sum(agrees_with_tight(write(single_source_mix(seed, customers=3))) for seed in seeds) >= 3


@pytest.mark.parametrize("feature", FEATURES)
def test_it_goes_with_every_kind_of_fuzzy_figure(feature):
    tables, options = fuzzy_mix(3, {feature})
    heading, *sites = tables["sites"]
    tables["sites"] = [[*heading, "single_source"]]
    for row in sites:
        is_customer = row[heading.index("type")] == "customer"
        tables["sites"].append([*row, "yes" if is_customer else None])
    assert agrees_with_tight(write(tables), **options)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_every_solver_reads_it(solver, file_format):
    network = shop(**TWO_SHOPS)
    result = solve(network, solver=solver, format=file_format, formulation="compact", strategy="direct")
    assert_same(result, solve(network))


@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_report_takes_the_solutions_of_its_files(file_format):
    network = write(single_source_mix(1, customers=3))
    options = ["--formulation", "compact", "--format", file_format, "--out", "o"]
    for command in ["emit", network, "--no-solve"], ["report", network]:
        for advised in cli_json(*command, *options)["next"]:
            if "highspy" in advised:
                follow(advised)
    assert_same(cli_json("report", network, *options), solve(network))


def test_a_single_source_customer_has_shares_and_no_flows():
    text = model_text(shop(**TWO_SHOPS), formulation="compact")
    assert "share_warehouse(Big,Shop)" in text
    assert "ship(" not in text


def without_comments(text):
    return [line for line in text.splitlines() if not line.startswith("\\")]


def test_a_network_with_no_single_source_differs_only_in_the_heading():
    compact = model_text(shop(), formulation="compact")
    tight = model_text(shop(), formulation="tight")
    assert without_comments(compact) == without_comments(tight)


def test_diff_names_a_changed_share():
    dearer = TWO_SHOPS | {"outbound": "warehouse,cost\nSmall,1\nBig,3"}
    for name, tables in ("old", TWO_SHOPS), ("new", dearer):
        cli("emit", shop(**tables), "--no-solve", "--formulation", "compact", "--out", name)
    changes = cli_json("diff", "old/z_plus.lp", "new/z_plus.lp", code=1)["changes"]
    assert {change["family"] for change in changes} == {"cost of serving a customer from a warehouse"}
    assert [(change["labels"], change["old"], change["new"]) for change in changes] == [
        (["Big", "Shop"], 160, 240),
        (["Big", "Stall"], 100, 150),
    ]


def template_with(row):
    Path("mine").mkdir()
    Path("mine/model.lp.j2").write_text(
        f'{{% extends "fuzzygen/model.lp.j2" %}}\n{{% block extra_rows %}}\n mine: {row}\n{{% endblock %}}\n'
    )
    return Path("mine")


def test_a_template_may_add_rows_on_the_sites():
    templates = template_with('{{ column("open_warehouse", warehouse="Small") }} <= 0')
    network = shop(**TWO_SHOPS)
    result = solve(network, templates=templates, formulation="compact")
    assert_same(result, solve(network, templates=templates))
    assert result.z_minus == pytest.approx(400 + 2 * 80)


def test_a_template_that_changes_more_is_refused_with_the_cure():
    templates = template_with('{{ column("share_warehouse", warehouse="Small", customer="Shop") }} <= 0')
    with pytest.raises(InputError, match="Use --formulation tight"):
        solve(shop(**TWO_SHOPS), templates=templates, formulation="compact")


def test_emit_suggests_it_only_where_it_is_much_smaller():
    suggested = cli("emit", ANNUAL, "--no-solve", "--strict", "--out", "tight").stderr
    assert "With --formulation compact" in suggested
    assert "Warning" not in suggested
    assert "compact" not in cli("emit", ANNUAL, "--no-solve", "--formulation", "compact", "--out", "c").stderr
    assert "compact" not in cli("emit", shop(**TWO_SHOPS), "--no-solve").stderr
    assert "compact" not in cli("emit", ROOT / "benchmarks" / "networks" / "small", "--no-solve").stderr
    assert Path("c/z_plus.lp").stat().st_size < Path("tight/z_plus.lp").stat().st_size / 2
