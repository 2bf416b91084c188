"""A report's charts as a spreadsheet's own charts. Their numbers go on a last sheet."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeGuard

from fuzzygen.report.content import Cell
from fuzzygen.report.drawing.bars import BarChart
from fuzzygen.report.drawing.chart import DARK_BLUE, LIGHT_BLUE, ORANGE, Chart
from fuzzygen.report.drawing.plot import Plot, Series
from fuzzygen.report.drawing.scale import AxisScale
from fuzzygen.support.wording import fit_for_cell

_DATA_SHEET = "chart_data"
_DATA_COLUMN_WIDTH = 22  # characters
_CHART_WIDTH_PIXELS = 820
_PLOT_HEIGHT_PIXELS = 320
_BAR_PIXELS = 20
_TITLE_AND_LEGEND_PIXELS = 120
_GRIDLINES = {"visible": True, "line": {"color": "#E3E7EB"}}


class _SeriesLook(NamedTuple):
    """One style of a series, in XlsxWriter's terms."""

    colour: str
    dashes: str
    marker: str


_LOOKS = {
    DARK_BLUE: _SeriesLook("#0072B2", "solid", "square"),
    ORANGE: _SeriesLook("#D55E00", "dash", "diamond"),
    LIGHT_BLUE: _SeriesLook("#56B4E9", "round_dot", "circle"),
}


class _ChartColumn(NamedTuple):
    """References to a column of the data sheet, in XlsxWriter's form: to its heading, and to the cells below that."""

    heading: list[Any]
    cells: list[Any]


class _ChartDataSheet:
    """The sheet that holds the charts' numbers, in columns from left to right."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._next_column = 0

    def add_column(self, heading: str, cells: Sequence[Cell]) -> _ChartColumn:
        column = self._next_column
        self._next_column += 1
        self._sheet.set_column(column, column, _DATA_COLUMN_WIDTH)
        for row, cell in enumerate([heading, *cells]):
            if isinstance(cell, str):
                self._sheet.write_string(row, column, fit_for_cell(cell))
            elif cell is not None:
                self._sheet.write_number(row, column, cell)
        return _ChartColumn(heading=[_DATA_SHEET, 0, column], cells=[_DATA_SHEET, 1, column, len(cells), column])


def native_charts(book: Any, charts: Sequence[Chart]) -> list[Any]:
    """Add to the workbook those charts that a spreadsheet can draw, and return them for placing on a sheet."""
    drawable = [chart for chart in charts if isinstance(chart, Plot) or _is_plain_bar_chart(chart)]
    if not drawable:
        return []
    data_sheet = _ChartDataSheet(book.add_worksheet(_DATA_SHEET))
    natives = []
    for chart in drawable:
        if isinstance(chart, Plot):
            native = _add_plot(book, chart, data_sheet)
        else:
            native = _add_bar_chart(book, chart, data_sheet)
        native.set_title({"name": chart.title, "name_font": {"size": 12}})
        native.set_legend({"position": "bottom"})
        natives.append(native)
    return natives


def _is_plain_bar_chart(chart: Chart) -> TypeGuard[BarChart]:
    """Return whether the chart has bars of amounts. One with ticks is a timeline, whose bars do not start at 0."""
    return isinstance(chart, BarChart) and bool(chart.rows) and not chart.scale.ticks


def _add_bar_chart(book: Any, chart: BarChart, data_sheet: _ChartDataSheet) -> Any:
    native = book.add_chart({"type": "bar"})
    labels = data_sheet.add_column(chart.title, [row.label for row in chart.rows])
    for position, (name, style) in enumerate(chart.series.items()):
        bars = [row.bars[position] for row in chart.rows]
        values = data_sheet.add_column(name, [None if bar is None else bar.end for bar in bars])
        native.add_series(
            {
                "name": values.heading,
                "categories": labels.cells,
                "values": values.cells,
                "fill": {"color": _LOOKS[style].colour},
                "gap": 60,
                "data_labels": {"value": True, "series_name": True, "num_format": "#,##0", "font": {"size": 8}},
            }
        )
    native.set_y_axis({"reverse": True})
    native.set_x_axis({"visible": False, "min": 0, "max": chart.scale.high, "major_gridlines": {"visible": False}})
    height = _TITLE_AND_LEGEND_PIXELS + _BAR_PIXELS * len(chart.rows) * len(chart.series)
    native.set_size({"width": _CHART_WIDTH_PIXELS, "height": height})
    return native


def _add_plot(book: Any, plot: Plot, data_sheet: _ChartDataSheet) -> Any:
    # The space before each title keeps a goal's name from being taken for a formula.
    x_axis: dict[str, Any] = {"name": f" {plot.x_title}"}
    y_format = "0%" if plot.y_percent else _axis_number_format(plot.y_scale)
    y_axis = {"name": f" {plot.y_title}", "num_format": y_format, "major_gridlines": _GRIDLINES}
    if plot.x_labels:
        native = book.add_chart({"type": "line"})
    else:
        native = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        x_axis |= _axis_range(plot.x_scale)
    for series in plot.series:
        x = data_sheet.add_column(plot.x_title, plot.x_labels or series.x)
        y = data_sheet.add_column(series.name, series.y)
        native.add_series({"name": y.heading, "categories": x.cells, "values": y.cells, **_line_and_marker(series)})
    native.set_x_axis(x_axis)
    native.set_y_axis(y_axis)
    native.set_size({"width": _CHART_WIDTH_PIXELS, "height": _PLOT_HEIGHT_PIXELS})
    return native


def _line_and_marker(series: Series) -> dict[str, Any]:
    look = _LOOKS[series.style]
    colour = {"color": look.colour}
    line = {**colour, "dash_type": look.dashes} if series.joined else {"none": True}
    marker = {"type": look.marker if series.marked else "none", "fill": colour, "border": colour, "size": 7}
    return {"line": line, "marker": marker}


def _axis_range(scale: AxisScale) -> dict[str, Any]:
    """Return a range one step wider than the scale's ticks. Left to itself, a spreadsheet may start the axis at 0."""
    first = scale.ticks[0].value
    last = scale.ticks[-1].value
    step_count = len(scale.ticks) - 1
    step = (last - first) / step_count if step_count else scale.high - scale.low
    return {"min": first - step, "max": last + step, "major_unit": step, "num_format": _axis_number_format(scale)}


def _axis_number_format(scale: AxisScale) -> str:
    return "#,##0" if abs(scale.high) >= 100 else "0.0##"
