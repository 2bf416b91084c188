"""A report as one HTML file that needs no network."""

import re
from collections.abc import Mapping
from functools import cache

import jinja2

from fuzzygen.report import account
from fuzzygen.report.content import Report, shown
from fuzzygen.report.provenance import Provenance
from fuzzygen.support.disk import bundled
from fuzzygen.support.wording import printable, rough

STUDIES = {"sweep": "Cost at each level of demand", "stress": "On random demands", "compare": "Under other assumptions"}


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"shown": lambda cell: printable(shown(cell)), "rough": rough}
    return environment.get_template("report.html.j2")


def page(report: Report, provenance: Provenance) -> str:
    subject = STUDIES.get(report.command, "The recommended plan")
    return _template().render(
        report=report, about=provenance, subject=subject, account=account.as_tables(provenance.account)
    )


def with_studies(own: str, studies: Mapping[str, str]) -> str:
    """The page of `run`, with the findings of those of the studies' pages that are of the same data."""
    parts = [
        f'<section class="study"><h2><a href="{command}.html">{STUDIES[command]}</a></h2>'
        f"{_between('lead', other)}</section>"
        for command, other in studies.items()
        if _between("data", other) == _between("data", own) != ""
    ]
    # Users' text is escaped, so it cannot hold one of these marks.
    return re.sub(r"(?s)(?<=<!--studies-->).*?(?=<!--/studies-->)", lambda _: "".join(parts), own, count=1)


def _between(mark: str, text: str) -> str:
    return text.partition(f"<!--{mark}-->")[2].partition(f"<!--/{mark}-->")[0]
