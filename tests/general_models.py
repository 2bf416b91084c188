"""Seeded random linear models, as arrays and as LP text."""

from dataclasses import dataclass, replace

import numpy as np
from helpers import write


@dataclass(frozen=True)
class Linear:
    """A small dense model, in which each row has a lower and an upper limit."""

    cost: np.ndarray
    matrix: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    maximise: bool = False

    def rescaled(self, rows, columns, money):
        """Return the same model with its rows, columns and objective multiplied. Integer columns keep their unit."""
        columns = np.where(self.integer, 1, columns)
        return replace(
            self,
            cost=self.cost * columns * money,
            matrix=self.matrix * rows[:, None] * columns,
            row_lower=self.row_lower * rows,
            row_upper=self.row_upper * rows,
            lower=self.lower / columns,
            upper=self.upper / columns,
        )

    def text(self):
        """Return the model in the LP format, with rows r0, r1, … and columns x0, x1, …."""
        objective = " ".join(f"{cost:+.17g} x{column}" for column, cost in enumerate(self.cost))
        lines = ["Maximize" if self.maximise else "Minimize", objective, "Subject To"]
        for row, coefficients in enumerate(self.matrix):
            lines.append(
                f" r{row}: {self.row_lower[row]:.17g} <= {_sum_of(coefficients)} <= {self.row_upper[row]:.17g}"
            )
        lines.append("Bounds")
        for column, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            lines.append(f" {lower:.17g} <= x{column} <= {upper:.17g}")
        lines.append("General")
        lines += [f" x{column}" for column in np.flatnonzero(self.integer)]
        lines.append("End\n")
        return "\n".join(lines)

    def saved(self, soft="*,5%"):
        """Write the model, and a table of soft rows with these records. Return the two paths."""
        folder = write({"model.lp": self.text(), "soft": "constraint,tolerance\n" + soft})
        return folder / "model.lp", folder / "soft.csv"


def random_linear(seed, integers=0.3, width=8, height=7):
    """Return a feasible model with every kind of row and bound. Most have an optimum, and the rest are unbounded.

    `integers` is the chance that a column is integer.
    """
    rng = np.random.default_rng(seed)
    integer = rng.random(width) < integers
    feasible_point = np.where(integer, rng.integers(0, 4, width), rng.uniform(0, 20, width).round(1))
    lower, upper = _random_bounds(rng, feasible_point, integer)
    matrix = _random_matrix(rng, height, width)
    row_lower, row_upper = _random_row_limits(rng, matrix @ feasible_point)
    maximise = bool(rng.random() < 0.5)
    gain = rng.uniform(-3, 12, width).round(1)
    return Linear(gain if maximise else -gain, matrix, row_lower, row_upper, lower, upper, integer, maximise)


def _random_bounds(rng, point, integer):
    width = len(point)
    kind = rng.choice(["plain", "box", "free", "above", "below"], width, p=[0.5, 0.25, 0.1, 0.1, 0.05])
    kind[integer & (kind != "plain")] = "box"
    just_below = np.floor(point) - rng.integers(0, 5, width)
    just_above = np.ceil(point) + rng.integers(1, 5, width)
    lower = np.select([kind == "plain", np.isin(kind, ["free", "below"])], [0, -np.inf], just_below)
    upper = np.where(np.isin(kind, ["box", "below"]), just_above, np.inf)
    return lower, upper


def _random_matrix(rng, height, width):
    """Return a matrix that is half zeros. Its first row is all positive, and no row is empty."""
    coefficients = rng.uniform(-4, 9, (height, width))
    is_present = rng.random((height, width)) < 0.5
    matrix = (coefficients * is_present).round(1)
    matrix[0] = rng.uniform(1, 9, width).round(1)
    matrix[~matrix.any(axis=1), 0] = 1
    return matrix


def _random_row_limits(rng, activity):
    """Return limits that these activities meet. The first row is a ≤ row."""
    activity = activity.round(2)
    sense = rng.choice(["<", ">", "=", "range"], len(activity), p=[0.5, 0.25, 0.1, 0.15])
    sense[0] = "<"
    room_below, room_above = np.where(sense == "=", 0, rng.uniform(1, 20, (2, len(activity))).round(1))
    lower = np.where(sense == "<", -np.inf, (activity - room_below).round(2))
    upper = np.where(sense == ">", np.inf, (activity + room_above).round(2))
    return lower, upper


def _sum_of(coefficients):
    terms = [f"{value:+.17g} x{column}" for column, value in enumerate(coefficients) if value]
    return " ".join(terms) or "0 x0"
