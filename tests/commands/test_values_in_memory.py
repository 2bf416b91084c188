"""Missing values and long codes, as pandas, NumPy, Polars and Python give them."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fuzzygen
from fuzzygen import InputError
from fuzzygen.tables.cells.grid import text_of
from fuzzygen.tables.formats.frames import grid_of

BASE = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 1}]}
MISSING = [
    None,
    float("nan"),
    pd.NaT,
    pd.NA,
    np.datetime64("NaT"),
    np.datetime64("NaT", "M"),
    np.timedelta64("NaT"),
    np.float32("nan"),
    Decimal("NaN"),
    Decimal("sNaN"),
    np.ma.masked,
]
CODE = 12345678901234567890


def labels(table):
    return [text_of(row[0]) for row in grid_of("t", table).rows[1:]]


@pytest.mark.parametrize("missing", MISSING, ids=repr)
def test_a_missing_value_is_a_blank(missing):
    column = np.array(["A", None], object)
    column[1] = None if missing is np.ma.masked else missing  # an array would unmask it
    assert labels([{"x": "A"}, {"x": missing}]) == ["A", ""]
    assert labels(pd.DataFrame({"x": pd.Series(column, dtype=object)})) == ["A", ""]
    for name in None, "x":
        assert labels(pd.DataFrame({"y": [1, 2]}, index=pd.Index(column, dtype=object, name=name))) == ["A", ""]


def test_a_missing_date_is_reported_as_a_blank():
    demand = pd.DataFrame({"customer": ["A", "B"], "period": pd.to_datetime(["2026-02-01", None]), "demand": [1, 2]})
    for table in demand, demand.to_dict("records"), demand.set_index(["customer", "period"]):
        with pytest.raises(InputError, match=r"row 1 \(counting from 0\): period is blank"):
            fuzzygen.validate(BASE | {"demand": table})


@pytest.mark.parametrize(
    ("value", "label"),
    [
        (Decimal(CODE), str(CODE)),
        (Decimal(f"{CODE}.00"), str(CODE)),
        (Decimal(f"{CODE}{CODE}.25"), f"{CODE}{CODE}.25"),
        (Decimal("1.23456789012345678"), "1.23456789012345678"),
        (Decimal("1E+15"), "1000000000000000"),
        (Decimal("7.0"), "7"),
        (np.uint64(CODE), str(CODE)),
        (1234567890123456.0, "1234567890123456"),
        (np.float32(1.1), "1.1"),
        ("Bogotá".encode(), "Bogotá"),
        (np.str_("A"), "A"),
        (np.True_, "TRUE"),
        (np.datetime64("2026-03-01", "ns"), "2026-03-01"),
        (np.datetime64("2026-03"), "2026-03"),
        (np.timedelta64(5, "D"), "5 days"),
        (pd.Period("2026Q1"), "2026Q1"),
    ],
    ids=repr,
)
def test_a_value_as_a_label(value, label):
    assert labels([{"x": value}]) == [label]


@pytest.mark.parametrize(
    ("frame", "label"),
    [
        (pd.DataFrame({"x": np.array([1.1, np.nan], np.float32)}), "1.1"),
        (pd.DataFrame({"x": pd.array([1.1, None], "Float32")}), "1.1"),
        (pd.DataFrame({"x": pd.array([CODE, None], "UInt64")}), str(CODE)),
        (pd.DataFrame({"x": pd.Categorical([CODE // 10, None])}), str(CODE // 10)),
        (pd.DataFrame({"x": pd.PeriodIndex(["2026-03", None], freq="M")}), "2026-03"),
        (pd.DataFrame({"y": [1, 2]}, index=pd.CategoricalIndex(["A", None])), "A"),
        (pl.DataFrame({"x": pl.Series([1.1, None], dtype=pl.Float32)}), "1.1"),
        (pl.DataFrame({"x": [Decimal(CODE), None]}), str(CODE)),
        (pl.DataFrame({"x": [b"A", None]}), "A"),
    ],
)
def test_a_typed_column_with_a_gap(frame, label):
    assert labels(frame) == [label, ""]


@pytest.mark.parametrize("other_type", [str, int, Decimal])
def test_long_codes_stay_apart_and_match_across_tables(other_type):
    demand = [{"customer": Decimal(CODE + step), "demand": 1} for step in (0, 1)]
    direct = [{"customer": other_type(CODE + step), "cost": 1 + 10 * step} for step in (0, 1)]
    result = fuzzygen.run(BASE | {"demand": demand, "direct": direct})
    assert result.z_star == 12
    assert list(result.frames()["served"]["customer"]) == [str(CODE), str(CODE + 1)]


def test_a_long_decimal_is_still_a_number():
    tables = BASE | {"demand": [{"customer": "A", "demand": Decimal(10) / 3}], "direct": [{"cost": np.float32(1.5)}]}
    assert fuzzygen.run(tables).z_star == pytest.approx(5)


@pytest.mark.parametrize("code", [float(CODE), np.float32(123456789)])
def test_a_float_too_long_to_be_exact_gets_a_warning_as_a_label_only(code):
    (warning,) = fuzzygen.validate(BASE | {"demand": [{"customer": code, "demand": 1}]})
    assert "demand, row 0 (counting from 0): customer" in warning
    assert "too long to be exact" in warning
    plants = [{"plant": "Mill", "capacity": np.float32(1e8)}]
    assert not fuzzygen.validate(BASE | {"plants": plants, "demand": [{"customer": "A", "demand": 1}]})
