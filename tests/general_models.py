"""Seeded random linear models, as arrays and as LP text."""

from dataclasses import dataclass, replace

import numpy as np
from helpers import write


@dataclass(frozen=True)
class Linear:
    cost: np.ndarray
    matrix: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    maximise: bool = False

    def rescaled(self, rows, columns, money):
        """Integer columns have no other unit."""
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
        def terms(values):
            return " ".join(f"{value:+.17g} x{j}" for j, value in enumerate(values) if value) or "0 x0"

        lines = [
            "Maximize" if self.maximise else "Minimize",
            " ".join(f"{c:+.17g} x{j}" for j, c in enumerate(self.cost)),
            "Subject To",
        ]
        for i, (row, low, high) in enumerate(zip(self.matrix, self.row_lower, self.row_upper, strict=True)):
            lines.append(f" r{i}: {low:.17g} <= {terms(row)} <= {high:.17g}")
        lines += [
            "Bounds",
            *(
                f" {low:.17g} <= x{j} <= {high:.17g}"
                for j, (low, high) in enumerate(zip(self.lower, self.upper, strict=True))
            ),
        ]
        return "\n".join([*lines, "General", *(f" x{j}" for j in np.flatnonzero(self.integer)), "End\n"])

    def saved(self, soft="*,5%"):
        folder = write({"model.lp": self.text(), "soft": "constraint,tolerance\n" + soft})
        return folder / "model.lp", folder / "soft.csv"


def random_linear(seed, integers=0.3, width=8, height=7):
    """It has a plan, with every kind of row and bound. Most have an optimum, and the rest are unbounded."""
    rng = np.random.default_rng(seed)
    integer = rng.random(width) < integers
    point = np.where(integer, rng.integers(0, 4, width), rng.uniform(0, 20, width).round(1))
    kind = rng.choice(["plain", "box", "free", "above", "below"], width, p=[0.5, 0.25, 0.1, 0.1, 0.05])
    kind[integer & (kind != "plain")] = "box"
    lower = np.select(
        [kind == "plain", np.isin(kind, ["free", "below"])], [0, -np.inf], np.floor(point) - rng.integers(0, 5, width)
    )
    upper = np.where(np.isin(kind, ["box", "below"]), np.ceil(point) + rng.integers(1, 5, width), np.inf)
    matrix = (rng.uniform(-4, 9, (height, width)) * (rng.random((height, width)) < 0.5)).round(1)
    matrix[0] = rng.uniform(1, 9, width).round(1)
    matrix[~matrix.any(axis=1), 0] = 1
    sense = rng.choice(["<", ">", "=", "range"], height, p=[0.5, 0.25, 0.1, 0.15])
    sense[0] = "<"
    activity, room = (matrix @ point).round(2), rng.uniform(1, 20, (2, height)).round(1) * (sense != "=")
    row_lower = np.where(sense == "<", -np.inf, (activity - room[0]).round(2))
    row_upper = np.where(sense == ">", np.inf, (activity + room[1]).round(2))
    maximise = bool(rng.random() < 0.5)
    cost = (rng.uniform(-3, 12, width) * (1 if maximise else -1)).round(1)
    return Linear(cost, matrix, row_lower, row_upper, lower, upper, integer, maximise)
