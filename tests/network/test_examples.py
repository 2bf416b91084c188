"""The paper's example, and the other bundled instances."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import INSTANCES, PAPER, PAPER_FIGURES, ROOT, cli, figures, read_csv, solve, tables_of, write

import fuzzygen
from fuzzygen import Options


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["direct", "decompose"])
@pytest.mark.parametrize("formulation", ["paper", "tight"])
def test_published_figures(formulation, strategy):
    result = solve(PAPER, formulation=formulation, strategy=strategy)
    assert result.status == "optimal"
    assert figures(result) == PAPER_FIGURES
    plan = result.plans["compromise"]
    assert plan.plants == [("2", "2")]
    assert plan.warehouses == [("2", "1"), ("3", "2")]
    assert result.plans["z_plus"].warehouses == [("1", "1"), ("2", "1")]
    assert [round(plan.costs[kind]) for kind in ("inbound", "outbound", "holding")] == [736_399, 730_616, 40_592]
    assert plan.operation.stock.sum() == pytest.approx(4059.21, abs=0.01)


def test_committed_model_files_are_current():
    cli("emit", PAPER, "--check", "--out", ROOT / "out" / "lopez2013")


def contents_of(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def test_check_notices_stale_files_and_writes_nothing():
    shutil.copytree(ROOT / "out" / "lopez2013", "kept")
    tables = tables_of(PAPER)
    heading, first_plant, *_ = tables["plants"]
    first_plant[heading.index("fixed_cost")] = "3200000"
    before = contents_of("kept")
    assert "z_minus.lp" in cli("emit", write(tables), "--check", "--out", "kept", code=1).stderr
    assert contents_of("kept") == before
    alpha = Path("kept/alpha.lp")
    alpha.write_text(alpha.read_text().replace("Z+ = 115", "Z+ = 116"))
    assert "alpha.lp" in cli("emit", PAPER, "--check", "--out", "kept", code=1).stderr


def test_run_shows_and_saves_the_answer():
    shown = cli("run", PAPER).stdout
    prose = " ".join(shown.split())
    assert prose.startswith(
        "Open plant 2 with technology 2, and warehouses 2 with technology 1 and 3 with technology 2. "
        "This costs 11,407,607.54"
    )
    assert "it can keep up with 23,382 units, but not with 23,851" in prose
    assert max(map(len, shown.splitlines())) <= 80
    saved = json.loads(Path("out/lopez2013/result.json").read_text())
    assert saved["format_version"] == 1
    assert figures(saved) == PAPER_FIGURES
    assert saved["plans"]["compromise"]["plants"] == [{"plant": "2", "technology": "2"}]
    assert sum(saved["plans"]["compromise"]["costs"].values()) == pytest.approx(saved["z_star"])
    heading, *served = read_csv("out/lopez2013/served.csv")
    assert sum(float(row[heading.index("compromise")]) for row in served) == pytest.approx(22_238.75, abs=0.01)
    heading, *flows = read_csv("out/lopez2013/flows.csv")
    outbound = [
        float(row[heading.index("unit_cost")]) * float(row[heading.index("z_plus")])
        for row in flows
        if row[0] == "outbound"
    ]
    assert round(sum(outbound)) == 824_561


def test_the_public_api():
    assert all(getattr(fuzzygen, name) for name in fuzzygen.__all__)
    assert figures(fuzzygen.run(PAPER, Options(out="here")).to_dict()) == PAPER_FIGURES
    written = fuzzygen.emit(PAPER, Options(format="mps"), solve=False)
    assert [path.name for path in written] == ["z_minus.mps", "z_plus.mps"]
    assert fuzzygen.validate(PAPER) == []
    with pytest.raises(fuzzygen.InputError, match="does not exist"):
        fuzzygen.run("nowhere")


@pytest.mark.slow
def test_the_planners_example_has_three_different_networks():
    plans = solve(INSTANCES / "colombia").plans.values()
    assert len({(*plan.plants, *plan.warehouses) for plan in plans}) == 3


def test_the_example_with_existing_sites_keeps_them():
    plan = solve(INSTANCES / "iberia").plans["compromise"]
    assert ("Zaragoza", None) in plan.plants
    assert "Madrid" in dict(plan.warehouses)
    assert "Bilbao" not in dict(plan.warehouses)
