"""Brings the tables of all the entries into agreement: one row for each thing, one spelling, one unit."""

from collections.abc import Sequence

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.conversions.convert import ask_about_unapplied_units, convert
from fuzzygen.network.input.harmonise import odd_periods, period_order, scope, statuses, zero_lanes
from fuzzygen.network.input.labels import axes, relabel
from fuzzygen.network.input.mapping.apply import Extracted
from fuzzygen.network.input.mapping.steps import combining, figures, merging
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.layout.pivots import ACROSS
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values


def harmonised(
    extracted: Sequence[Extracted], added: Sequence[Table], values: Values, findings: Findings, format: int
) -> Axis:
    """Change the tables in place, and return the periods in order. `format` is that of the mapping."""
    own = [table for one in extracted for table in one.tables]
    tables = [*own, *added]
    relabel.by_aliases(tables)
    relabel.by_periods(tables)
    scope.narrow(own, findings)
    for table in own:
        statuses.ask_about_words(table, findings)
        zero_lanes.ask_about_zeros(table, findings)
        values.add(table)
    for one in extracted:
        if format > 1 and (one.entry.repeats or one.entry.quantiles or one.adds_rows):
            _require_one_unit(one)
        _combine(one, values, findings)
    listed = axes.spellings("period", [table for table in tables if table.spec.name == "periods"])
    for table in tables:
        if table.spec.wide and "period" in table.columns and len(table):
            odd_periods.sort_out(table, listed, findings)
    _settle_products_across(own, findings)
    periods = period_order.declare_periods(own, findings)
    if format == 1:
        _as_format_1(own, values, findings)
    convert(tables, periods, findings)
    _merge(extracted, values, findings)
    return periods


def _settle_products_across(tables: Sequence[Table], findings: Findings) -> None:
    """Headings that another table names as products are products, so there is nothing to ask."""
    question = findings.questions.get(ACROSS)
    if question and question.assumed == "product":
        demanded = axes.spellings("product", [table for table in tables if table.spec.name == "demand"])
        named = axes.spellings("product", [table for table in tables if table.spec.name != "demand"])
        if demanded.keys() <= named.keys():
            del findings.questions[ACROSS]


def _require_one_unit(one: Extracted) -> None:
    """Rows are added up before units are applied."""
    for name in dict.fromkeys(name for table in one.tables for name in figures.numeric_fields(table)):
        headings = [table.headings[name] for table in one.tables if name in table.headings]
        for heading in headings[1:]:
            if units.read(heading) != units.read(headings[0]) and name not in one.tables[0].as_typed:
                fault = f"its files give {name} as {quoted(headings[0])} and as {quoted(heading)}."
                raise one.entry.error(f"{fault} Use one unit in all of them.")


def _combine(one: Extracted, values: Values, findings: Findings) -> None:
    entry = one.entry
    tables = [table for table in one.tables if len(table)]
    if tables and (entry.repeats or entry.quantiles or one.adds_rows):
        combining.combine(tables, entry.repeats or "sum", values, findings)
        if entry.quantiles:
            combining.to_quantiles(entry, tables, values, findings)
        for table in tables:
            values.add(table)


def _as_format_1(tables: Sequence[Table], values: Values, findings: Findings) -> None:
    """Format 1 applies no unit by itself, rounds each figure to 12 digits and drops columns that are all blank."""
    for table in tables:
        ask_about_unapplied_units(table, findings)
        names = figures.numeric_fields(table)
        errors_before = len(findings.errors)
        figures.settle(table, names, values, findings)
        if len(findings.errors) > errors_before:
            findings.raise_errors()
        for name in names:
            if len(table) and table.columns[name].blank.all():
                del table.columns[name]
        table.as_typed.update(names)


def _merge(extracted: Sequence[Extracted], values: Values, findings: Findings) -> None:
    for spec in TABLES:
        of_spec = [one for one in extracted if one.entry.spec is spec]
        earlier: list[Table] = []
        for one in of_spec:
            new = [table for table in one.tables if len(table)]
            if spec.name != "settings":
                merging.merge(one.entry, new, earlier, values, findings)
            earlier += [table for table in new if len(table)]
        for one in of_spec:
            _require_fields(one)


def _require_fields(one: Extracted) -> None:
    for table in filter(len, one.tables):
        for field in table.spec.fields:
            if field.required and not table.columns.keys() & {field.name, field.unless}:
                cure = "Name it in columns, or give it in constants."
                raise one.entry.error(f"{table.spec.name} needs a {field.name}. {cure}")
