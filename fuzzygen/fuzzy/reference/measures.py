"""The table of measures once more, for the audits and the reference models. It shares no code with `numbers.py`."""

import numpy as np

from fuzzygen.support.arrays import Floats

# The weights of the corners p, q, r and s, at the start and at the end.
_WEIGHTS = {
    "range": [[1, 0, 0, 0], [0, 0, 0, 1]],
    "expected": [[0.5, 0.5, 0, 0], [0, 0, 0.5, 0.5]],
    "possibility": [[1, 0, 0, 0], [0, 1, 0, 0]],
    "necessity": [[0, 0, 1, 0], [0, 0, 0, 1]],
}


def number(corners: Floats, level: float, measure: str) -> Floats:
    """The corners run from favourable to unfavourable."""
    half, share = ("possibility", 2 * level) if level <= 0.5 else ("necessity", 2 * level - 1)
    own = (
        [1 - share, share] @ np.array(_WEIGHTS[half])
        if measure == "credibility"
        else [1 - level, level] @ np.array(_WEIGHTS[measure])
    )
    as_range = np.nan_to_num(corners) @ ([1 - level, level] @ np.array(_WEIGHTS["range"]))
    return np.asarray(np.where(np.isnan(corners[..., 1]), as_range, corners @ own))


def mean(corners: Floats) -> Floats:
    outer = corners[..., 0] + corners[..., 3]
    return (outer + np.where(np.isnan(corners[..., 1]), outer, corners[..., 1] + corners[..., 2])) / 4
