"""Reports as Rich tables. Everything printed is a Text, so no label is ever read as markup."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from fuzzygen.report.content import Report, ReportTable, shown
from fuzzygen.support.wording import printable


def print_report(report: Report) -> None:
    console = Console()
    for position, sentence in enumerate(report.lead):
        is_caution = any(caution in sentence for caution in report.cautions)
        console.print(
            Text("\n" * bool(position) + printable(sentence), "yellow" if is_caution else "" if position else "bold")
        )
    for table in report.overview:
        _print_table(console, table)
    console.print()
    for sentence in report.footer:
        console.print(Text(printable(sentence)))


def _print_table(console: Console, table: ReportTable) -> None:
    if not table.rows:
        if table.caption:
            console.print(Text(f"\n{printable(table.caption)}"))
        return
    drawn = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells = [[Text(printable(shown(cell))) for cell in row] for row in table.rows]
    for column, heading in enumerate(table.headings):
        numeric = any(isinstance(row[column], int | float) for row in table.rows)
        # A label may fold onto a second line, but a number is never cut.
        widest = max(row[column].cell_len for row in cells)
        drawn.add_column(
            Text(printable(heading)),
            justify="right" if numeric else "left",
            overflow="fold",
            min_width=widest if numeric else None,
        )
    for row in cells:
        drawn.add_row(*row)
    console.print()
    console.print(Text(printable(table.title), "bold"))
    console.print(drawn)
    if table.caption:
        console.print(Text(printable(table.caption), "dim"))
