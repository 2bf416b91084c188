"""The one place where a number becomes text in a model file."""

from collections.abc import Callable

import numpy as np

from fuzzygen.support.arrays import Floats, Texts


def number_text(value: float) -> str:
    """Return the shortest text that reads back as the same double, with no ".0" and no negative zero."""
    without_negative_zero = float(value) + 0.0
    return repr(without_negative_zero).removesuffix(".0")


def format_each(values: Floats, format_value: Callable[[float], str]) -> Texts:
    """Return the text of every value. For speed, `format_value` is called only once for each distinct value."""
    distinct, positions = np.unique(values, return_inverse=True)
    texts = np.array([format_value(value) for value in distinct.tolist()], dtype=object)
    return texts[positions]
