"""Turns a value of Python, NumPy, pandas or Arrow into a cell. It imports none of the optional libraries."""

import math
import sys
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from fuzzygen.tables.cells.grid import UNLIMITED, Cell, RoundedNumber, SpeltNumber, cell_of, text_of

_LONG = 10**15  # `text_of` shows a number from here on with an exponent


def cell_from(value: object) -> Cell:
    """Return a value as a cell. Any missing value is a blank, and a number that may be a code keeps all its digits."""
    # The usual types come first, for speed.
    if type(value) is str:
        return value
    if (type(value) is float or type(value) is int) and abs(value) < _LONG:
        return float(value)
    value = _unwrapped(value)
    if _is_missing(value):
        return ""
    if isinstance(value, bytes | bytearray):
        return value.decode(errors="backslashreplace")
    # NumPy counts a span of time as an integer.
    if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64):
        return _cell_of_number(value)
    return cell_of(value)


def _unwrapped(value: object) -> object:
    """Return Python's own value for a scalar of Arrow, or for a truth value or a moment of NumPy."""
    arrow = sys.modules.get("pyarrow")
    if arrow and isinstance(value, arrow.Scalar):
        return value.as_py()
    if isinstance(value, np.bool_):
        return bool(value)
    # A month or a year keeps its own spelling, such as 2026-03.
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] not in ("Y", "M"):
        return value.astype("datetime64[us]").item()
    return value


def _is_missing(value: object) -> bool:
    if value is None or value is np.ma.masked:
        return True
    if isinstance(value, Decimal):
        return value.is_nan()
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def _cell_of_number(value: Any) -> Cell:
    if isinstance(value, Integral) and abs(int(value)) >= _LONG:
        return str(Decimal(int(value)))  # unlike an int, a Decimal can be printed however long it is
    number = float(value)
    if math.isinf(number):
        return UNLIMITED if number > 0 else number
    if isinstance(value, Decimal):
        return _cell_of_decimal(value)
    if isinstance(value, float | np.floating):
        return _cell_of_float(value)
    return number


def _cell_of_decimal(value: Decimal) -> float:
    """Return a decimal as a float, which carries the exact digits if it would not show them."""
    number = float(value)
    if number == 0 or (abs(number) < _LONG and Decimal(text_of(number)) == value):
        return number
    is_whole = value == value.to_integral_value()
    return SpeltNumber(number, str(int(value)) if is_whole else f"{value:f}")


def _cell_of_float(value: float | np.floating) -> float:
    """Return a float of any precision, with its own text if it is very long or has few digits that count."""
    number = float(value)
    float_type = type(value) if isinstance(value, np.floating) else float
    # From here on, this type of float does not hold every whole number.
    exact_below = 2 ** (np.finfo(float_type).nmant + 1)
    if abs(number) >= exact_below:
        return RoundedNumber(number, repr(number).removesuffix(".0"))
    if abs(number) >= _LONG:
        return SpeltNumber(number, repr(number).removesuffix(".0"))
    if isinstance(value, np.float32 | np.float16) and not number.is_integer():
        # As a label, 1.1 must not become 1.10000002384186.
        return SpeltNumber(number, text_of(float(str(value))))
    return number
