"""What the text of one cell means as a number, a period or a unit."""

import math
from fractions import Fraction

import pytest

from fuzzygen.tables.cells import periods, units
from fuzzygen.tables.cells.grid import SpeltNumber, column_letters, column_of
from fuzzygen.tables.cells.numbers import degrees_in, readings_of
from fuzzygen.tables.formats.python_values import cell_from

QUARTER = 1 / 4
WEEK = 1 / 52


def test_a_dash_after_a_currency_is_the_accounting_zero():
    assert readings_of(" $ - ") == (0, 0)


@pytest.mark.parametrize("text", ["north", "N 40 S", "40°61'"])
def test_what_is_no_angle_has_no_degrees(text):
    assert math.isnan(degrees_in(text))


def test_long_codes_differ_even_where_their_floats_are_equal():
    assert SpeltNumber(1e17, "100000000000000001") != SpeltNumber(1e17, "100000000000000002")


def test_a_fraction_is_a_number():
    assert cell_from(Fraction(1, 4)) == 0.25


@pytest.mark.parametrize(("column", "letters"), [(0, "A"), (25, "Z"), (26, "AA"), (702, "AAA"), (16_383, "XFD")])
def test_columns_have_the_letters_of_a_spreadsheet(column, letters):
    assert column_letters(column) == letters
    assert column_of(letters) == column


@pytest.mark.parametrize(
    ("part", "year", "length", "label"),
    [
        ("3", "2026", QUARTER, "2026-Q3"),
        ("3", "2026", WEEK, "2026-W03"),
        ("3", "2026", 0, "2026-03"),
        ("3", "Total", 0, "3"),
    ],
)
def test_a_number_beside_a_year_becomes_one_label(part, year, length, label):
    assert periods.with_year(part, year, length) == label


@pytest.mark.parametrize("label", ["202602", "2026M02", "02/2026", "Feb-26", "2026-02-28"])
def test_spellings_of_one_month(label):
    assert periods.month_named_by(label) == (2026, 2)


def test_uneven_steps_are_not_taken_for_months_and_short_years():
    assert periods.in_time_order(["01/27", "12/26", "11/26"]) == ["11/26", "12/26", "01/27"]
    assert periods.in_time_order(["01/27", "12/26", "03/26"]) == ["01/27", "03/26", "12/26"]


def test_labels_of_different_patterns_have_no_order():
    assert periods.in_time_order(["31/31/2026", "W1"]) is None


@pytest.mark.parametrize(
    ("labels", "steps"),
    [(["2029", "2026", "2027"], [1, 2]), (["2026-W52", "2027-W01"], [2]), (["2026", "2026-Q1"], []), (["wet"], [])],
)
def test_steps_between_periods(labels, steps):
    assert periods.steps_between(labels) == steps


def test_long_codes_with_the_shape_of_a_date_have_no_length():
    assert periods.common_length(["1.1.20260000001", "1.2.20260000001"]) is None


def test_one_date_may_settle_that_the_month_comes_first():
    dates = ["03/04/2026", "03/13/2026", "soon"]
    assert periods.periods_containing(dates, "month", day_first=None) == ["2026-03", "2026-03", None]


@pytest.mark.parametrize(
    ("heading", "above"),
    [
        ("Cost ($m)", {"scale": 1e6}),
        ("Costo (miles de euros)", {"scale": 1e3}),
        ("Distance (miles)", {"length": 1.609344}),
        ("$ per miles", {}),
    ],
)
def test_a_scale_is_known_by_its_neighbours(heading, above):
    assert units.read(heading).above == above


@pytest.mark.parametrize(("heading", "goods"), [("Low case", ""), ("Cost per case", "case"), ("Demand (boxes)", "box")])
def test_units_of_goods(heading, goods):
    assert units.goods_in(heading) == goods
