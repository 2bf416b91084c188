"""Names for the array types in use, and the few array operations that several modules share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]

_SIGNIFICANT_DIGITS = 12
_LARGEST_EXPONENT = 300  # of ten; a little more would overflow a double


def sum_by(group: ArrayLike, values: ArrayLike, size: int) -> Floats:
    """Return the sum of the `values` in each of `size` groups, where `values[i]` belongs to `group[i]`.

    The values may have further axes, which the result keeps.
    """
    groups = np.asarray(group, dtype=np.int64)
    terms = np.asarray(values, dtype=np.float64)
    if terms.ndim == 1:
        return np.bincount(groups, terms, size).astype(np.float64, copy=False)
    width = int(np.prod(terms.shape[1:]))
    cells = (groups[:, None] * width + np.arange(width)).ravel()
    return sum_by(cells, terms.ravel(), size * width).reshape(size, *terms.shape[1:])


def max_by(group: Ints, values: Floats, size: int) -> Floats:
    """Return the largest of the non-negative `values` in each of `size` groups, and 0 for an empty group."""
    largest = np.zeros(size)
    np.maximum.at(largest, group, values)
    return largest


def min_by(group: Ints, values: Floats, size: int) -> Floats:
    """Return the smallest of the `values` in each of `size` groups, and infinity for an empty group."""
    smallest = np.full(size, np.inf)
    np.minimum.at(smallest, group, values)
    return smallest


def segment_starts(counts: ArrayLike) -> Ints:
    """Return where each of some consecutive segments of these lengths begins, and then where the last one ends.

    Examples:
        >>> segment_starts([2, 0, 3]).tolist()
        [0, 2, 2, 5]
    """
    lengths = np.asarray(counts)
    starts = np.zeros(lengths.size + 1, np.int64)
    starts[1:] = lengths.ravel()
    return np.cumsum(starts, out=starts)


def concatenated_ranges(first: Ints, counts: Ints) -> Ints:
    """Return the ranges that begin at `first[i]` and have `counts[i]` numbers, one after another.

    Examples:
        >>> concatenated_ranges(np.array([10, 4]), np.array([3, 2])).tolist()
        [10, 11, 12, 4, 5]
    """
    starts = segment_starts(counts)
    return np.arange(starts[-1]) + np.repeat(first - starts[:-1], counts)


def round_to_12_digits(values: ArrayLike) -> Floats:
    """Round computed numbers to 12 significant digits, so that they read well and are the same on every processor.

    Examples:
        >>> float(round_to_12_digits(0.1 + 0.2))
        0.3
    """
    numbers = np.asarray(values, dtype=np.float64)
    has_digits = np.isfinite(numbers) & (numbers != 0)
    exponent = np.floor(np.log10(np.abs(np.where(has_digits, numbers, 1.0))))
    places = (_SIGNIFICANT_DIGITS - 1) - exponent
    power = 10.0 ** np.minimum(np.abs(places), _LARGEST_EXPONENT)
    rounded = np.where(places >= 0, np.round(numbers * power) / power, np.round(numbers / power) * power)
    return np.where(has_digits, rounded, numbers)


def round_to_whole(values: Floats) -> Floats:
    """Round to whole numbers with no -0.0 among them, so that equal results have equal bytes."""
    return np.round(values) + 0.0
