"""A report in the terminal. Everything is printed as a Rich `Text`, so that no label is ever read as markup."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from fuzzygen.report.content import Report, ReportTable, cell_text
from fuzzygen.support.wording import printable


def print_report(report: Report) -> None:
    """Print the report's lead, its overview tables and its footer on stdout."""
    console = Console()
    for position, paragraph in enumerate(report.lead):
        is_first = position == 0
        separator = "" if is_first else "\n"
        console.print(Text(separator + printable(paragraph), _paragraph_style(report, paragraph, is_first=is_first)))
    for table in report.overview:
        _print_table(console, table)
    console.print()
    for note in report.footer:
        console.print(Text(printable(note)))


def _paragraph_style(report: Report, paragraph: str, *, is_first: bool) -> str:
    if any(caution in paragraph for caution in report.cautions):
        return "yellow"
    return "bold" if is_first else ""


def _print_table(console: Console, table: ReportTable) -> None:
    """Print a table. Of an empty one, print only the caption, which may say why it is empty."""
    if not table.rows:
        if table.caption:
            console.print(Text(f"\n{printable(table.caption)}"))
        return
    console.print()
    console.print(Text(printable(table.title), "bold"))
    console.print(_rich_table(table))
    if table.caption:
        console.print(Text(printable(table.caption), "dim"))


def _rich_table(table: ReportTable) -> RichTable:
    rich_table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    rows = []
    for row in table.rows:
        rows.append([Text(printable(cell_text(cell))) for cell in row])
    for column, is_numeric in enumerate(table.numeric_columns()):
        heading = Text(printable(table.headings[column]))
        if is_numeric:
            # A label may fold onto a second line, but a number is never cut.
            widest = max(row[column].cell_len for row in rows)
            rich_table.add_column(heading, justify="right", overflow="fold", min_width=widest)
        else:
            rich_table.add_column(heading, justify="left", overflow="fold")
    for texts in rows:
        rich_table.add_row(*texts)
    return rich_table
