"""Figures as a spreadsheet's own charts. Their numbers go on a last sheet."""

from collections.abc import Sequence
from typing import Any

from fuzzygen.report.drawing.bars import Bars
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.plot import Plot, Scale
from fuzzygen.support.wording import fit_for_cell

_SHEET, _WIDTH = "chart_data", 820
_COLOURS, _DASHES, _MARKERS = (
    ("#0072B2", "#D55E00", "#56B4E9"),
    ("solid", "dash", "round_dot"),
    ("square", "diamond", "circle"),
)
_GRID = {"visible": True, "line": {"color": "#E3E7EB"}}


def native_charts(book: Any, figures: Sequence[Figure]) -> list[Any]:
    chosen = [
        one for one in figures if isinstance(one, Plot) or (isinstance(one, Bars) and one.rows and not one.scale.ticks)
    ]
    if not chosen:
        return []
    columns = _Columns(book.add_worksheet(_SHEET))
    charts = [_plot(book, one, columns) if isinstance(one, Plot) else _bars(book, one, columns) for one in chosen]
    for chart, figure in zip(charts, chosen, strict=True):
        chart.set_title({"name": figure.title, "name_font": {"size": 12}})
        chart.set_legend({"position": "bottom"})
    return charts


class _Columns:
    def __init__(self, sheet: Any) -> None:
        self._sheet, self._next = sheet, 0

    def add(self, name: str, cells: Sequence[str | float | None]) -> list[Any]:
        """Returns their range."""
        column, self._next = self._next, self._next + 1
        self._sheet.set_column(column, column, 22)
        for row, cell in enumerate([name, *cells]):
            if isinstance(cell, str):
                self._sheet.write_string(row, column, fit_for_cell(cell))
            elif cell is not None:
                self._sheet.write_number(row, column, cell)
        return [_SHEET, 1, column, len(cells), column]


def _named(values: list[Any]) -> dict[str, Any]:
    return {"values": values, "name": [_SHEET, 0, values[2]]}


def _bars(book: Any, figure: Bars, columns: _Columns) -> Any:
    chart, labels = book.add_chart({"type": "bar"}), columns.add(figure.title, [label for label, _ in figure.rows])
    for at, (name, style) in enumerate(figure.series.items()):
        values = columns.add(name, [bar.end if (bar := bars[at]) else None for _, bars in figure.rows])
        shown = {
            "fill": {"color": _COLOURS[style]},
            "gap": 60,
            "data_labels": {"value": True, "series_name": True, "num_format": "#,##0", "font": {"size": 8}},
        }
        chart.add_series({**_named(values), "categories": labels, **shown})
    chart.set_y_axis({"reverse": True})
    chart.set_x_axis({"visible": False, "min": 0, "max": figure.scale.high, "major_gridlines": {"visible": False}})
    chart.set_size({"width": _WIDTH, "height": 120 + 20 * len(figure.rows) * len(figure.series)})
    return chart


def _plot(book: Any, figure: Plot, columns: _Columns) -> Any:
    chart = book.add_chart(
        {"type": "line"} if figure.x_labels else {"type": "scatter", "subtype": "straight_with_markers"}
    )
    for series in figure.series:
        across, colour = columns.add(figure.x_title, figure.x_labels or series.x), {"color": _COLOURS[series.style]}
        line = {**colour, "dash_type": _DASHES[series.style]} if series.joined else {"none": True}
        marker = {
            "type": _MARKERS[series.style] if series.marked else "none",
            "fill": colour,
            "border": colour,
            "size": 7,
        }
        chart.add_series(
            {**_named(columns.add(series.name, series.y)), "categories": across, "line": line, "marker": marker}
        )
    # The space keeps a goal's name from being taken for a formula.
    chart.set_x_axis({"name": f" {figure.x_title}", **({} if figure.x_labels else _limits(figure.x))})
    shown = "0%" if figure.y_percent else _digits(figure.y.high)
    chart.set_y_axis({"name": f" {figure.y_title}", "num_format": shown, "major_gridlines": _GRID})
    chart.set_size({"width": _WIDTH, "height": 320})
    return chart


def _limits(scale: Scale) -> dict[str, Any]:
    """Left to itself, a spreadsheet may start the axis at 0."""
    (first, _), (last, _) = scale.ticks[0], scale.ticks[-1]
    step = (last - first) / (len(scale.ticks) - 1) if len(scale.ticks) > 1 else scale.high - scale.low
    return {"min": first - step, "max": last + step, "major_unit": step, "num_format": _digits(scale.high)}


def _digits(size: float) -> str:
    return "#,##0" if abs(size) >= 100 else "0.0##"
