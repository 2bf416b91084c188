"""What all charts share, as Plotly data; and the one that every `run` has."""

import html
from collections.abc import Sequence
from typing import Any

from fuzzygen.fuzzy.answer import Answer
from fuzzygen.report.content import Figure
from fuzzygen.support.wording import short

COLOURS = {"supplier": "#cc79a7", "plant": "#0072b2", "warehouse": "#d55e00", "customer": "#009e73"}
PLAN_COLOURS = {"z_minus": "#56b4e9", "compromise": "#d55e00", "z_plus": "#0072b2"}


def text(label: str, width: int = 28) -> str:
    """Plotly reads some HTML, and `%{…}`, in any label."""
    return html.escape(short(label, width), quote=False).replace("%{", "%\u200b{")


def line(name: str, x: Sequence[Any], y: Sequence[Any], colour: str | None = None, **more: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": list(x),
        "y": list(y),
        "line": {"color": colour},
        **more,
    }


def axes(x: str, y: str, **y_more: Any) -> dict[str, Any]:
    return {"xaxis": {"title": {"text": x}, "zeroline": False}, "yaxis": {"title": {"text": y}, **y_more}}


def memberships(result: Answer) -> list[Figure]:
    """Against the objective: how well the goal is met, and the level that the solved plans reach."""
    low, high, alpha, plan = result.z_minus, result.z_plus, result.alpha, result.plans["compromise"]
    if low is None or high is None or alpha is None or plan is None or low == high or result.goals:
        return []
    maximise, margin = result.problem.model.maximise, (high - low) / 8
    goal = [0, 0, 1, 1] if maximise else [1, 1, 0, 0]
    crossing = low + alpha * (high - low) if maximise else high - alpha * (high - low)
    points = {(result.shape.satisfaction(found.level), found.cost) for found in result.plans.values() if found} | {
        (alpha, crossing)
    }
    levels, costs = zip(*sorted(points, key=lambda point: point[1]), strict=True)
    traces = [
        line("Goal met", [low - margin, low, high, high + margin], goal, COLOURS["plant"]),
        line("Level met (straight between plans)", costs, levels, COLOURS["customer"]),
        line(f"α* = {alpha:.4f}", [crossing], [alpha], COLOURS["warehouse"], mode="markers", marker={"size": 12}),
    ]
    layout = axes("Objective" if maximise else "Cost", "Membership", range=[-0.05, 1.05])
    return [Figure("Where the two memberships cross", traces, layout)]
