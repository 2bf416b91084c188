"""A report as a notebook shows it: a few lines of text, or a fragment of HTML with no script."""

from collections.abc import Sequence
from html import escape

from fuzzygen.report.content import Cell, Level, Report, ReportTable, cell_text
from fuzzygen.support.wording import printable

_MOST_ROWS = 20
_MOST_PARAGRAPHS = 3


def text_summary(kind: str, report: Report) -> str:
    """Return the `repr` of a result whose class is called `kind`: its first paragraphs, its α and its status."""
    lines = [f"<{kind} of {report.command} on {report.title}", *report.lead[:_MOST_PARAGRAPHS]]
    closing = list(report.footer[:1])
    alpha = report.data.get("alpha")
    if alpha is not None:
        closing.insert(0, f"α = {cell_text(Level(alpha))}.")
    if closing:
        lines.append(" ".join(closing))
    return "\n  ".join(map(printable, lines)) + ">"


def html_fragment(report: Report) -> str:
    """Return the report's words and its overview tables as HTML."""
    first_paragraph, *other_paragraphs = report.lead
    parts = [f"<p><strong>{_escaped(first_paragraph)}</strong></p>"]
    parts += map(_paragraph, other_paragraphs)
    # The first paragraph points to these warnings, and a notebook has no other place that shows them.
    parts += [_paragraph(f"Warning: {question}") for question in report.questions]
    parts += [_table(table) for table in report.overview if table.rows]
    parts += map(_paragraph, report.footer)
    return "\n".join(["<div>", *parts, "</div>"])


def _table(table: ReportTable) -> str:
    table = table.shortened(_MOST_ROWS, rest_in="frames()")
    lines = [f"<table><caption>{_escaped(table.title)}</caption>", _row("th", table.headings)]
    lines += [_row("td", row) for row in table.rows]
    lines += ["</table>", _paragraph(table.caption)]
    return "\n".join(lines)


def _row(tag: str, cells: Sequence[Cell]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_escaped(cell)}</{tag}>" for cell in cells) + "</tr>"


def _paragraph(text: str) -> str:
    return f"<p>{_escaped(text)}</p>" if text else ""


def _escaped(cell: Cell) -> str:
    # Notebooks typeset whatever stands between two dollar signs in one element.
    return escape(printable(cell_text(cell))).replace("$", "<span>$</span>")
