"""The one place where a number becomes text in a model file."""

from collections.abc import Callable

import numpy as np

from fuzzygen.support.arrays import Floats, Texts


def number(value: float) -> str:
    """The shortest text that reads back to the same double. Adding 0.0 turns -0.0 into 0."""
    return repr(float(value) + 0.0).removesuffix(".0")


def formatted(values: Floats, form: Callable[[float], str]) -> Texts:
    """`form` applied to every value, at the price of applying it to each distinct one."""
    distinct, position = np.unique(values, return_inverse=True)
    return np.array([form(value) for value in distinct.tolist()], dtype=object)[position]
