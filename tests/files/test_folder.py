"""The output folder is the user's too."""

import shutil
import zipfile
from pathlib import Path

import pytest
from helpers import ROOT, cli, cli_json, figures, follow, shop, start, write

pytestmark = pytest.mark.slow

OUT = Path("o")


def contents(folder=OUT):
    """Return the contents of all the files under a folder, whatever their names."""
    return {file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def run(cost=1, command="run", code=0):
    """Run a command on the shop. Another `cost` gives other model files."""
    return cli(command, shop(outbound=f"cost\n{cost}"), "--out", OUT, code=code)


@pytest.mark.parametrize("name", ["summary.csv", "report.xlsx", "result.json", "names.csv", "z_plus.lp", "alpha.lp"])
def test_a_users_file_is_never_replaced(name):
    write({name: b"mine"}, OUT)
    assert f"{OUT / name} was not written by fuzzygen" in run(code=2).stderr
    assert (OUT / name).read_bytes() == b"mine"


@pytest.mark.parametrize("name", ["sites.csv", "report.html", "z_minus.lp", "alpha.lp"])
def test_a_file_of_ours_that_was_edited_is_never_replaced(name):
    run()
    edited = (OUT / name).read_bytes() + b"\\ my note\n"
    (OUT / name).write_bytes(edited)
    assert f"{OUT / name} was changed after fuzzygen wrote it" in run(2, code=2).stderr
    assert (OUT / name).read_bytes() == edited
    (OUT / name).unlink()
    run(2)


def test_files_that_are_not_in_the_way_stay_where_they_are():
    mine = {"values.csv": b"1", "stress.csv": b"2", "previous/summary.csv": b"3", "logs/z_minus.log": b"4"}
    for name, content in mine.items():
        write({Path(name).name: content}, (OUT / name).parent)
    run(command="sweep")
    (OUT / "sweep.csv").write_bytes(b"5")
    assert "sweep.csv is out of date" in run(2).stderr
    for cost in 3, 4, 5:
        run(cost)
    assert {name: (OUT / name).read_bytes() for name in [*mine, "sweep.csv"]} == mine | {"sweep.csv": b"5"}
    assert sorted(file.name for file in OUT.glob("previous/summary*")) == ["summary.2.csv", "summary.csv"]
    assert sorted(file.name for file in OUT.glob("logs/z_minus*")) == ["z_minus.2.log", "z_minus.log"]


def test_solutions_are_kept_however_often_the_data_change():
    for cost in 1, 2, 3, 4:
        run(cost, "emit")
        (OUT / "z_plus.sol").write_text(f"solution {cost}")
    assert contents() >= {f"solution {cost}".encode() for cost in (1, 2, 3, 4)}
    assert (OUT / "previous" / "z_plus.sol").read_text() == "solution 3"


def test_model_files_that_version_control_puts_back_are_still_ours():
    run(1, "emit")
    committed = (OUT / "z_plus.lp").read_bytes()
    run(2, "emit")
    (OUT / "z_plus.lp").write_bytes(committed)
    run(3, "emit")
    assert (OUT / "z_plus.lp").read_bytes() != committed


@pytest.fixture
def first_release():
    """Unpack some inputs, and the output folders that the first release made of them, which have no manifest."""
    with zipfile.ZipFile(ROOT / "tests" / "promises" / "first_release_folders.zip") as archive:
        archive.extractall()


def test_a_folder_of_the_first_release_goes_on_working_and_loses_nothing(first_release):
    before = contents(Path("finished"))
    for cost in 2, 3:
        network = shop(outbound=f"cost\n{cost}")
        for command, *arguments in ["run"], ["sweep"], ["stress", "--samples", 2], ["compare", "what-ifs.csv"]:
            assert "Warning" not in cli(command, network, *arguments, "--out", "finished").stderr
    assert contents(Path("finished")) >= before
    assert cli_json("run", "m.lp", "--soft", "soft.csv", "--out", "general")["alpha"] == pytest.approx(0.5)


def test_a_users_file_in_such_a_folder_is_still_told_apart(first_release):
    Path("finished/summary.csv").write_text("plan,cost\nmine,1\n")
    assert "summary.csv was not written by fuzzygen" in cli("run", "shop", "--out", "finished", code=2).stderr


def test_a_hand_off_that_the_first_release_began_can_be_finished(first_release):
    follow(cli_json("report", "shop", "--out", "handed")["next"][0])
    assert figures(cli_json("report", "shop", "--out", "handed")) == pytest.approx((180, 1120, 0.5, 200))


def test_a_damaged_manifest_loses_nothing():
    run()
    (OUT / ".fuzzygen" / "manifest.json").write_text('{"sha256": [')
    before = contents() - contents(OUT / ".fuzzygen")
    run(2)
    run(3)
    assert contents() >= before


@pytest.mark.lowest
def test_a_second_command_in_the_same_folder_is_refused_until_the_first_has_gone():
    first = start("run", ROOT / "benchmarks" / "networks" / "medium", "--strategy", "direct", "--out", OUT)
    try:
        assert " s  Z" in first.stderr.readline()
        models = (OUT / "z_minus.lp").read_bytes()
        for command in "run", "emit", "report", "sweep", "stress":
            assert "in use by another fuzzygen command" in run(command=command, code=2).stderr
        assert (OUT / "z_minus.lp").read_bytes() == models
    finally:
        first.kill()
        first.communicate()
    run()


def test_bad_data_make_no_folder():
    cli("run", shop(demand=None), "--out", OUT, code=2)
    assert not OUT.exists()


def test_a_folder_may_be_moved():
    run()
    shutil.move(OUT, "elsewhere")
    cli("run", shop(outbound="cost\n2"), "--out", "elsewhere")
    assert not list(Path("elsewhere/previous").glob("*.2.*"))
