"""Names for the array types in use, and the few array idioms that several modules share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]


def sum_by(group: ArrayLike, values: ArrayLike, size: int) -> Floats:
    """Add up `values` along their first axis, by group number."""
    groups, terms = np.asarray(group, dtype=np.int64), np.asarray(values, dtype=np.float64)
    if terms.ndim == 1:
        return np.bincount(groups, terms, size).astype(np.float64, copy=False)
    width = int(np.prod(terms.shape[1:]))
    cells = (groups[:, None] * width + np.arange(width)).ravel()
    return sum_by(cells, terms.ravel(), size * width).reshape(size, *terms.shape[1:])


def max_by(group: Ints, values: Floats, size: int) -> Floats:
    """The largest of the non-negative `values` in each group, and 0 for an empty group."""
    largest = np.zeros(size)
    np.maximum.at(largest, group, values)
    return largest


def min_by(group: Ints, values: Floats, size: int) -> Floats:
    """The smallest of the `values` in each group, and infinity for an empty group."""
    smallest = np.full(size, np.inf)
    np.minimum.at(smallest, group, values)
    return smallest


def starts_of(counts: ArrayLike) -> Ints:
    """Where each run begins, then where the last one ends, for runs of the given lengths."""
    lengths = np.asarray(counts)
    starts = np.zeros(lengths.size + 1, np.int64)
    starts[1:] = lengths.ravel()
    return np.cumsum(starts, out=starts)


def runs(first: Ints, counts: Ints) -> Ints:
    """The ranges `first[i] .. first[i] + counts[i]`, joined."""
    starts = starts_of(counts)
    return np.arange(starts[-1]) + np.repeat(first - starts[:-1], counts)


def tidy(values: ArrayLike) -> Floats:
    """Round derived figures to 12 digits, so that they read well and come out the same on every processor."""
    figures = np.asarray(values, dtype=np.float64)
    plain = np.isfinite(figures) & (figures != 0)
    places = 11 - np.floor(np.log10(np.abs(np.where(plain, figures, 1.0))))
    power = 10.0 ** np.minimum(np.abs(places), 300)
    rounded = np.where(places >= 0, np.round(figures * power) / power, np.round(figures / power) * power)
    return np.where(plain, rounded, figures)


def whole(values: Floats) -> Floats:
    """Rounded, and with no -0.0, so that equal choices have equal bytes."""
    return np.round(values) + 0.0
