"""What a run finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from fuzzygen.problem import Plan, Problem

Status = Literal["optimal", "feasible", "time_limit", "interrupted"]
PLAN_NAMES = ("z_minus", "compromise", "z_plus")


@dataclass(frozen=True)
class Comparison:
    """One figure, from the model files and from the CVXPY twin."""

    figure: str
    files: float
    twin: float
    agrees: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    """A figure or a plan that was not solved is None. `alpha_range` holds the true α, given all the gaps."""

    status: Status
    z_minus: float | None
    z_plus: float | None
    alpha: float | None
    z_star: float | None
    alpha_range: tuple[float, float] | None
    plans: Mapping[str, Plan | None]
    solver: str
    strategy: str
    out: Path
    problem: Problem = field(repr=False)
    given: tuple[str, ...] = ()  # the anchors that the user gave
    compromise_reach: float | None = None  # the highest level that the compromise network can serve
    warnings: tuple[str, ...] = ()
    cross_check: tuple[Comparison, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        from fuzzygen.report.as_json import result_dict

        return result_dict(self)
