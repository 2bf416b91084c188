"""A report as one HTML file that needs no network."""

from importlib.util import find_spec
from pathlib import Path

import jinja2
from markupsafe import Markup

from fuzzygen import __version__
from fuzzygen.report.content import Report, shown
from fuzzygen.support.disk import bundled
from fuzzygen.support.wording import printable


def page(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["shown"] = lambda cell: printable(shown(cell))
    figures = [{"traces": figure.traces, "layout": figure.layout} for figure in report.figures]
    library = _plotly() if figures else ""
    return environment.get_template("report.html.j2").render(
        report=report, figures=figures, library=library, version=__version__
    )


def _plotly() -> Markup:
    """The script that the plotly package ships, found without the time that importing the package takes."""
    package = find_spec("plotly")
    assert package and package.origin
    return Markup((Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8"))
