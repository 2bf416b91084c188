"""A report as one HTML file that needs no network.

The template marks three parts of a page with comments, such as `<!--lead-->…<!--/lead-->`: its lead, the fingerprint
of its data, and a place for the findings of studies. That lets a later study add itself to the saved page of `run`.
Users' text is escaped, so it cannot hold one of these marks.
"""

import re
from collections.abc import Mapping
from functools import cache

import jinja2

from fuzzygen.report.account import account_tables
from fuzzygen.report.content import Cell, Report, cell_text
from fuzzygen.report.provenance import Provenance
from fuzzygen.support.disk import bundled_folder
from fuzzygen.support.wording import format_rounded, printable

STUDY_TITLES = {
    "sweep": "Cost at each level of demand",
    "stress": "On random demands",
    "compare": "Under other assumptions",
}
_PLACE_FOR_STUDIES = re.compile(r"(?<=<!--studies-->).*?(?=<!--/studies-->)", re.DOTALL)


def render_page(report: Report, provenance: Provenance) -> str:
    """Return the whole page of a report."""
    return _template().render(
        report=report,
        provenance=provenance,
        subject=STUDY_TITLES.get(report.command, "The recommended plan"),
        account_tables=account_tables(provenance.account),
    )


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled_folder("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"text": _printable_text, "rough": format_rounded}
    return environment.get_template("report.html.j2")


def _printable_text(cell: Cell) -> str:
    return printable(cell_text(cell))


def with_studies(run_page: str, study_pages: Mapping[str, str]) -> str:
    """Return the page of `run` with the lead of each study of the same data, in the place of any that it had.

    `study_pages` has the page of each study by its command, or an empty text where there is none.
    """
    fingerprint = _marked_part("data", run_page)
    sections = []
    for command, study_page in study_pages.items():
        if fingerprint and _marked_part("data", study_page) == fingerprint:
            heading = f'<h2><a href="{command}.html">{STUDY_TITLES[command]}</a></h2>'
            sections.append(f'<section class="study">{heading}{_marked_part("lead", study_page)}</section>')
    # As a plain string, the replacement would have its backslashes read as escapes.
    return _PLACE_FOR_STUDIES.sub(lambda _: "".join(sections), run_page, count=1)


def _marked_part(mark: str, page: str) -> str:
    _, _, after_start = page.partition(f"<!--{mark}-->")
    part, _, _ = after_start.partition(f"<!--/{mark}-->")
    return part
