"""Brings the tables of all the entries into agreement: one row for each thing, one spelling and one unit."""

from collections.abc import Sequence

from fuzzygen.model.linear import Axis
from fuzzygen.network.input.conversions.convert import ask_about_unapplied_units, convert_units
from fuzzygen.network.input.harmonise import odd_periods, period_order, scope, statuses, zero_lanes
from fuzzygen.network.input.labels import axes, relabel
from fuzzygen.network.input.mapping.apply import EntryTables
from fuzzygen.network.input.mapping.steps import combining, figures, merging
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.layout.pivots import COLUMNS_ACROSS_QUESTION
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


def harmonise(
    extracted: Sequence[EntryTables],
    added: Sequence[Table],
    values: ValueReader,
    findings: Findings,
    mapping_format: int,
) -> Axis:
    """Change the tables in place, and return the periods in order. `added` are the further rows of a scenario."""
    given = [table for source in extracted for table in source.tables]
    tables = [*given, *added]

    # One label for each thing, and only the rows that belong to the study.
    relabel.unify_aliases(tables)
    relabel.unify_periods(tables)
    scope.drop_rows_out_of_scope(given, findings)
    for table in given:
        statuses.ask_about_statuses(table, findings)
        zero_lanes.ask_about_zeros(table, findings)
        values.add(table)

    # One row for each thing within an entry.
    for source in extracted:
        if source.entry.repeats or source.entry.quantiles or source.adds_rows:
            if mapping_format > 1:
                _require_one_unit(source)
            _combine_rows(source, values, findings)

    # The periods, which the units may refer to.
    odd_periods.drop_odd_periods(tables, findings)
    _withdraw_question_on_products(given, findings)
    periods = period_order.declare_periods(given, findings)

    # One unit. Only then can the rows of different entries be merged.
    if mapping_format == 1:
        for table in given:
            _apply_format_1(table, values, findings)
    convert_units(tables, periods, findings)
    _merge_entries(extracted, values, findings)
    return periods


def _require_one_unit(source: EntryTables) -> None:
    """Raise `InputError` if an entry's files differ in a unit, since rows are added up before units are applied."""
    names = dict.fromkeys(name for table in source.tables for name in figures.numeric_fields(table))
    for name in names:
        if name in source.tables[0].as_typed:
            continue
        headings = [table.headings[name] for table in source.tables if name in table.headings]
        for heading in headings[1:]:
            if units.read(heading) != units.read(headings[0]):
                fault = f"its files give {name} as {quoted(headings[0])} and as {quoted(heading)}."
                raise source.entry.error(f"{fault} Use one unit in all of them.")


def _combine_rows(source: EntryTables, values: ValueReader, findings: Findings) -> None:
    """Combine the rows of an entry that have the same keys, and take quantiles if the entry asks for them."""
    entry = source.entry
    tables = _with_rows(source.tables)
    if not tables:
        return
    combining.combine(tables, entry.repeats or "sum", values, findings)
    if entry.quantiles:
        combining.to_quantiles(entry, tables, values, findings)
    for table in tables:
        values.add(table)


def _withdraw_question_on_products(tables: Sequence[Table], findings: Findings) -> None:
    """Stop asking whether the headings across the demand are products, if other tables name them all as products."""
    question = findings.questions.get(COLUMNS_ACROSS_QUESTION)
    if question and question.assumed == "product":
        in_demand = axes.spellings("product", [table for table in tables if table.spec.name == "demand"])
        elsewhere = axes.spellings("product", [table for table in tables if table.spec.name != "demand"])
        if in_demand.keys() <= elsewhere.keys():
            del findings.questions[COLUMNS_ACROSS_QUESTION]


def _apply_format_1(table: Table, values: ValueReader, findings: Findings) -> None:
    """Read a table as format 1 does: it applies no unit by itself, rounds to 12 digits, and drops blank columns."""
    ask_about_unapplied_units(table, findings)
    names = figures.numeric_fields(table)
    errors_before = len(findings.errors)
    figures.evaluate_fields(table, names, values, findings)
    if len(findings.errors) > errors_before:
        findings.raise_errors()
    for name in names:
        if len(table) and table.columns[name].blank.all():
            del table.columns[name]
    table.as_typed.update(names)


def _merge_entries(extracted: Sequence[EntryTables], values: ValueReader, findings: Findings) -> None:
    """Merge each entry with the earlier ones for the same table, and check that the required columns are then there."""
    for spec in TABLES:
        sources = [source for source in extracted if source.entry.spec is spec]
        if spec.name != "settings":  # a later table of settings simply overrides an earlier one
            earlier: list[Table] = []
            for source in sources:
                tables = _with_rows(source.tables)
                merging.merge(source.entry, tables, earlier, values, findings)
                earlier += _with_rows(tables)  # the merge may have moved all of a table's rows
        for source in sources:
            _require_fields(source)


def _require_fields(source: EntryTables) -> None:
    for table in _with_rows(source.tables):
        for field in table.spec.fields:
            if field.required and field.name not in table.columns and field.unless not in table.columns:
                cure = "Name it in columns, or give it in constants."
                raise source.entry.error(f"{table.spec.name} needs a {field.name}. {cure}")


def _with_rows(tables: Sequence[Table]) -> list[Table]:
    return [table for table in tables if len(table)]
