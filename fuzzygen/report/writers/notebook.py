"""A report as a notebook shows it: a few lines of text, or a fragment of HTML with no script."""

from html import escape

from fuzzygen.report.content import Cell, Level, Report, ReportTable, capped, shown
from fuzzygen.support.wording import printable

_MOST_ROWS, _MOST_LINES = 20, 3


def summary(kind: str, report: Report) -> str:
    alpha = [] if report.data.get("alpha") is None else [f"α = {shown(Level(report.data['alpha']))}."]
    lines = [*report.lead[:_MOST_LINES], " ".join([*alpha, *report.footer[:1]])]
    return "\n  ".join(map(printable, [f"<{kind} of {report.command} on {report.title}", *filter(None, lines)])) + ">"


def fragment(report: Report) -> str:
    parts = [f"<p><strong>{_text(report.lead[0])}</strong></p>", *map(_paragraph, report.lead[1:])]
    # The first paragraph points to these warnings, and a notebook has no other place that shows them.
    parts += [_paragraph(f"Warning: {question}") for question in report.questions]
    parts += [_table(table) for table in report.overview if table.rows]
    return "\n".join(["<div>", *parts, *map(_paragraph, report.footer), "</div>"])


def _table(table: ReportTable) -> str:
    rows, rest = capped(table.rows, _MOST_ROWS, "frames()")
    lines = [f"<table><caption>{_text(table.title)}</caption>"]
    for tag, row in ("th", table.headings), *(("td", row) for row in rows):
        lines.append("<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in row) + "</tr>")
    return "\n".join([*lines, "</table>", _paragraph(rest or table.caption)])


def _paragraph(text: str) -> str:
    return f"<p>{_text(text)}</p>" if text else ""


def _text(cell: Cell) -> str:
    # Notebooks typeset whatever stands between two dollar signs in one element.
    return escape(printable(shown(cell))).replace("$", "<span>$</span>")
