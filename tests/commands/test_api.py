"""The Python functions, with tables in memory."""

import datetime
import inspect
import json
import logging
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from helpers import INSTANCES, PAPER, PAPER_FIGURES, ROOT, cli, cli_json, figures, model_text, read_csv, shop

import fuzzygen
from fuzzygen import InputError, Limits, Options

READERS = {"pandas": pd.read_csv, "polars": pl.read_csv, "dicts": lambda file: pd.read_csv(file).to_dict("records")}
DEAR = [{"scenario": "Dear", "table": "outbound", "column": "cost", "scale": 2}]


def in_memory(folder, library="pandas"):
    return {file.stem: READERS[library](file) for file in folder.glob("*.csv")}


def heights_of_frames(study):
    return {name: frame.height for name, frame in study.frames().items()}


def text_of(tables):
    return "".join(file.read_text(encoding="utf-8") for file in fuzzygen.emit(tables, solve=False))


@pytest.mark.slow
@pytest.mark.parametrize("library", READERS)
def test_frames_give_the_bytes_that_files_give(library):
    for example in "lopez2013", "iberia":
        assert text_of(in_memory(INSTANCES / example, library)) == model_text(INSTANCES / example)


@pytest.mark.slow
@pytest.mark.lowest
@pytest.mark.parametrize(
    ("library", "kind"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame), ("dicts", pd.DataFrame)]
)
def test_frames_come_back_in_the_library_that_came_in(library, kind):
    result = fuzzygen.run(in_memory(PAPER, library))
    frames = result.frames()
    assert figures(result) == PAPER_FIGURES
    assert result.out is None
    assert result.format_version == 1
    assert {name: type(frame) for name, frame in frames.items()} == dict.fromkeys(
        ["summary", "sites", "flows", "stock", "served", "binding", "cost_to_serve"], kind
    )
    assert frames["served"]["compromise"].sum() == pytest.approx(22_238.75, abs=0.01)


def test_frames_of_a_run_from_files_hold_what_its_csv_files_hold():
    result = fuzzygen.run(PAPER)
    assert list(result.frames()["flows"].columns) == read_csv(result.out / "flows.csv")[0]
    assert result.frames("polars")["sites"].height == len(read_csv(result.out / "sites.csv")) - 1
    with pytest.raises(InputError, match="Use pandas, polars or pyarrow"):
        result.frames("excel")


@pytest.mark.slow
def test_each_study_gives_its_commands_json_and_leaves_nothing_on_disk(monkeypatch, tmp_path):
    network = shop()
    dearer = shop(outbound="cost\n2")
    pd.DataFrame(DEAR).to_csv("dear.csv", index=False)
    expected = [
        cli_json("sweep", network, "--steps", 2),
        cli_json("stress", network, "--samples", 5, "--seed", 3),
        cli_json("compare", network, "dear.csv"),
        cli_json("diff", network, dearer, code=1),
    ]
    tables = in_memory(network, "polars")
    other = in_memory(dearer)
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir("empty")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "empty"))
    studies = [
        fuzzygen.sweep(tables, steps=2),
        fuzzygen.stress(tables, samples=5, seed=3),
        fuzzygen.compare(tables, DEAR),
        fuzzygen.diff(tables, other),
    ]
    fuzzygen.run(tables)
    fuzzygen.emit(tables)
    fuzzygen.validate(tables)
    assert [study.to_dict() for study in studies] == expected
    assert [heights_of_frames(study) for study in studies] == [
        {"sweep": 3, "sweep_changes": 1},
        {"stress": 6, "stress_samples": 30},
        {"compare": 2, "compare_sites": 3},
        {"changes": 2},
    ]
    assert list(Path().iterdir()) == []


def test_with_out_the_files_are_saved():
    result = fuzzygen.run(in_memory(shop()), Options(out="o"))
    assert json.loads(Path("o/result.json").read_text()) == result.to_dict()
    assert fuzzygen.emit(in_memory(shop()), Options(out="o"))[-1] == Path("o/alpha.lp")


def test_values_of_every_type_and_labels_in_an_index():
    march = datetime.date(2026, 3, 1)
    april = pd.Timestamp("2026-04-01")
    tables = {
        "Plants": [{"plant": 12345678901234567, "capacity": np.inf, "status": None}],
        "warehouses": pd.DataFrame({"warehouse": ["A", "B"], "storage": pd.array([5, None])}).set_index("warehouse"),
        "demand": [{"customer": "Shop", "period": when, "demand": Decimal("2.5")} for when in (april, march)],
        "customers": pl.DataFrame({"customer": ["Shop"], "single_source": [True]}).lazy(),
        "inbound": [{"cost": np.float32(1)}],
        "outbound": pd.DataFrame({"Shop": [3, np.nan]}, index=["A", "B"]),
    }
    files = shop(
        plants="plant\n12345678901234567",
        warehouses="warehouse,storage\nA,5\nB,",
        demand="customer,period,demand\nShop,2026-03-01,2.5\nShop,2026-04-01,2.5",
        customers="customer,single_source\nShop,yes",
        inbound="cost\n1",
        outbound="warehouse,cost\nA,3",
    )
    assert text_of(tables) == model_text(files)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"demand": [{"customer": "A", "demand": 1}, {"customer": "Shop", "demand": -2}]},
            "demand, row 1 (counting from 0): demand is -2",
        ),
        (
            {"warehouses": pd.DataFrame({"warehouse": ["Big", "Small"], "capacity": [np.nan, 1]})},
            "warehouses, row 0 (counting from 0): capacity is blank",
        ),
        ({"plants": None}, "has no plants table"),
        ({"holdnig": [{"cost": 1}]}, 'Did you mean "holding"?'),
        ({"holding": "holding.csv"}, "The table holding is a str"),
    ],
)
def test_an_error_names_the_table_and_the_row(change, words):
    with pytest.raises(InputError, match=re.escape(words)):
        fuzzygen.validate(in_memory(shop()) | change)


@pytest.mark.parametrize(
    "wrong",
    [
        {"time_limit": "60"},
        {"time_limit": 0},
        {"gap": True},
        {"threads": 1.5},
        {"z_plus": np.nan},
        {"out": 3},
        {"format": ["lp"]},
        {"settings": ["max_plants=1"]},
        {"settings": {"max_plants": None}},
        {"cross_check": "no"},
        {"limits": 5},
    ],
)
def test_a_wrong_option_is_named(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))} "):
        Options(**wrong)


def test_other_wrong_arguments_are_named():
    for call, words in [
        (lambda: Limits(columns="many"), "columns must be"),
        (lambda: fuzzygen.sweep(PAPER, steps=0), "steps must be"),
        (lambda: fuzzygen.stress(PAPER, samples=2.5), "samples must be"),
        (lambda: fuzzygen.run(pd.DataFrame()), "The instance is a DataFrame"),
        (lambda: fuzzygen.run(PAPER, {"gap": 0}), "options is a dict"),
    ]:
        with pytest.raises(InputError, match=words):
            call()


def test_a_result_shows_itself_briefly_and_keeps_labels_as_text():
    result = fuzzygen.run(in_memory(shop(plants="plant\n<img src=x>$a$", inbound="cost\n0")))
    assert 2 <= len(repr(result).splitlines()) <= 5
    assert "α = 0.5" in repr(result)
    assert "&lt;img src=x&gt;<span>$</span>a" in result._repr_html_()
    assert "<img" not in result._repr_html_()


def test_progress_goes_to_the_logger_and_verbose_prints_it(caplog):
    with caplog.at_level(logging.INFO, "fuzzygen"):
        fuzzygen.run(in_memory(shop()))
    assert "Z⁺, high demand" in caplog.messages
    assert "highs ended optimal" in cli("run", shop(), "--verbose").stderr
    assert "highs ended" not in cli("run", shop()).stderr


@pytest.mark.parametrize("name", fuzzygen.__all__)
def test_everything_public_has_a_docstring_and_each_function_has_an_example(name):
    public = getattr(fuzzygen, name)
    # A dataclass with no docstring gets its signature as one.
    assert not public.__doc__.startswith(f"{name}(")
    if inspect.isfunction(public):
        assert ">>>" in public.__doc__


@pytest.mark.slow
def test_the_example_runs_as_a_script_with_no_guard():
    done = subprocess.run([sys.executable, ROOT / "examples" / "frames.py"], capture_output=True, text=True, check=True)
    assert "Open plant Mill, and warehouse West." in done.stdout
    assert "Dear fuel" in done.stdout
    assert done.stderr == ""
    assert list(Path().iterdir()) == []


def test_the_package_lists_its_public_names_for_completion():
    assert set(dir(fuzzygen)) == {*fuzzygen.__all__, "__version__"}
