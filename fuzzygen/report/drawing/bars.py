"""Bars that run across, and small columns by period."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Scale


@dataclass(frozen=True)
class Bar:
    start: float
    end: float
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class Bars(Figure):
    """Each row has a bar, or none, for each of the series. Those are named, each with its style."""

    kind = "bars"
    series: Mapping[str, int]
    rows: Sequence[tuple[str, Sequence[Bar | None]]]
    scale: Scale


@dataclass(frozen=True, kw_only=True)
class Loads(Figure):
    """Each row has a share of capacity, or None, for each period."""

    kind = "loads"
    rows: Sequence[tuple[str, Sequence[float | None]]]
    periods: Sequence[str]

    @property
    def scale(self) -> Scale:
        return Scale.of_labels(self.periods)
