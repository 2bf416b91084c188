"""`emit` and `emit --check`, where the α-model needs more than the two anchors."""

from pathlib import Path

import pytest
from helpers import cli, cli_json, shop

pytestmark = pytest.mark.slow

OUT = Path("o")


def stale_files(network, *options):
    return cli_json("emit", network, "--out", OUT, "--check", *options, code=1)["stale"]


@pytest.mark.parametrize(
    "tables",
    [{"goals": "goal\ncost\nco2", "outbound": "cost,co2\n1,1"}, {"warehouse_usage": "hours\n0.9..1.1"}],
    ids=["several goals", "fuzzy hours"],
)
def test_an_alpha_model_that_needs_the_whole_method_is_written_and_checked(tables):
    network = shop(**tables)
    assert cli_json("emit", network, "--out", OUT)["files"] == ["o/z_minus.lp", "o/z_plus.lp", "o/alpha.lp"]
    assert "up to date" in cli("emit", network, "--out", OUT, "--check").stdout

    (OUT / "alpha.lp").write_text("Minimize\n x\nEnd\n")
    assert stale_files(network) == ["o/alpha.lp"]
    assert "up to date" in cli("emit", network, "--out", OUT, "--check", "--no-solve").stdout


def test_the_file_of_one_level_and_the_names_are_checked():
    network = shop()
    cli("emit", network, "--out", OUT, "--level", 0.5)
    assert stale_files(network, "--level", 0.25) == ["o/level.lp"]
    (OUT / "names.csv").unlink()
    assert stale_files(network, "--level", 0.5) == ["o/names.csv"]


def test_a_check_with_no_time_to_solve_the_anchors_does_not_pass():
    network = shop()
    cli("emit", network, "--out", OUT)
    assert (
        "alpha cannot be checked" in cli("emit", network, "--out", OUT, "--check", "--time-limit", 1e-6, code=4).stderr
    )


def test_alpha_is_out_of_date_whenever_the_anchors_are():
    cli("emit", shop(), "--out", OUT)
    dearer = shop(outbound="cost\n2")
    assert stale_files(dearer) == ["o/z_minus.lp", "o/z_plus.lp", "o/alpha.lp"]
    assert stale_files(dearer, "--no-solve") == ["o/z_minus.lp", "o/z_plus.lp"]
