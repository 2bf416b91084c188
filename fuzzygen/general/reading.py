"""Reads an LP or MPS file, with its tables of soft rows and goals, into a `GeneralProblem`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.files.readers.reading import read_model_file
from fuzzygen.fuzzy.goals_table import GOALS, GoalRow, read_goals
from fuzzygen.general.fuzzy_terms import FuzzyTerms, objective_name, read_terms
from fuzzygen.general.problem import GeneralProblem
from fuzzygen.general.soft import SOFT, Tolerances, read_tolerances
from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.options import Options
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells.grid import Source
from fuzzygen.tables.discovery.sources import read_one_table
from fuzzygen.tables.layout.lay_out import lay_out
from fuzzygen.tables.spec import TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


def read_problem(name: str, path: Path, options: Options) -> GeneralProblem:
    """Return the problem that a model file and the tables named in the options state. Raise `InputError` for faults.

    If some tolerances are ranges, the problem has the smallest of them, and its `upper` has the largest.
    """
    parsed = read_model_file(path, options.limits)
    findings = Findings()
    terms, opinions = _read_soft_table(parsed, options, findings)
    goals = _read_goals_table(parsed, options, findings)
    findings.raise_errors()
    warnings = (*parsed.doubts.lines(), *findings.all_warnings())
    widest = opinions[-1]

    def problem_with(tolerances: Tolerances) -> GeneralProblem:
        return GeneralProblem(name, path, parsed, tolerances, terms, options.measure, warnings, widest)

    problem = problem_with(opinions[0])
    problem.goals = goals
    if len(opinions) > 1:
        problem.upper = problem_with(widest)
    return problem


def _read_table(path: Path, spec: TableSpec, known_names: set[str], options: Options, findings: Findings) -> Table:
    """Return a table that has at least one record. `known_names` help to tell which of its columns is the key."""
    key = spec.keys[0].name
    grid = read_one_table(path, spec, options.limits, findings)
    table = lay_out(grid, spec, {key: known_names}, findings)
    if table is not None and not len(table):
        wanted = f"soft {key}" if spec is SOFT else key
        findings.errors.add(path.name, "empty", f"{path.name} has no rows. Name at least one {wanted}.")
    findings.raise_errors()
    assert table is not None
    return table


def _read_soft_table(parsed: ParsedModel, options: Options, findings: Findings) -> tuple[FuzzyTerms, list[Tolerances]]:
    """Return the terms that the table replaces, and the tolerances as `read_tolerances` gives them."""
    if options.soft is None:
        table = Table(SOFT, Source(""), {})
    else:
        row_names = {name.casefold() for name in (*parsed.rows, *parsed.repeated_rows)}
        table = _read_table(Path(options.soft), SOFT, row_names, options, findings)
    values = ValueReader([table], findings)
    has_value = _is_filled(table, "value")
    value_records = _records_of(table, has_value, values)
    terms = read_terms(value_records, values, parsed, findings)

    # A record with neither is reported as a blank tolerance if there is such a column, and otherwise as a blank value.
    has_tolerance_column = "tolerance" in table.columns
    needs_tolerance = _is_filled(table, "tolerance") | (~has_value & has_tolerance_column)
    opinions = read_tolerances(_records_of(table, needs_tolerance, values), values, parsed, findings)
    _refuse_values_in_soft_rows(value_records, terms, opinions[-1], parsed, findings)
    if not has_tolerance_column:
        _refuse_blank_values(table, has_value, findings)
    return terms, opinions


def _is_filled(table: Table, name: str) -> Bools:
    """Return which records have something in a column, which the table may lack altogether."""
    if name not in table.columns:
        return np.zeros(len(table), bool)
    return ~table.columns[name].blank


def _records_of(table: Table, is_kept: Bools, values: ValueReader) -> Table:
    """Return a table of the marked records, whose numbers are read in the same format as those of the whole."""
    part = replace(table, columns=dict(table.columns))
    part.keep(is_kept)
    values.share(part, table)
    return part


def _refuse_values_in_soft_rows(
    value_records: Table, terms: FuzzyTerms, tolerances: Tolerances, parsed: ParsedModel, findings: Findings
) -> None:
    def describe(record: int) -> str:
        row_name = quoted(parsed.rows[terms.rows[record]])
        return (
            f"{value_records.where(record, 'value')}: {row_name} has a tolerance too. Keep the value or the tolerance."
        )

    is_in_soft_row = np.append(tolerances.is_soft, values=False)[terms.rows]  # `OBJECTIVE` reads what is appended
    findings.errors.add_each(value_records.source.name, "value and tolerance", np.flatnonzero(is_in_soft_row), describe)


def _refuse_blank_values(table: Table, has_value: Bools, findings: Findings) -> None:
    def describe(record: int) -> str:
        return f"{table.where(record, 'value')}: value is blank. Fill it in."

    findings.errors.add_each(table.source.name, "blank", np.flatnonzero(~has_value), describe)


def _read_goals_table(parsed: ParsedModel, options: Options, findings: Findings) -> tuple[GoalRow, ...]:
    """Return the goals. One may be the objective, or any variable, for which the user chooses the sense."""
    if options.goals is None:
        return ()
    senses = dict.fromkeys(parsed.columns, 0.0)
    senses[objective_name(parsed)] = -1.0 if parsed.maximise else 1.0
    table = _read_table(Path(options.goals), GOALS, {name.casefold() for name in senses}, options, findings)
    return read_goals(table, ValueReader([table], findings), senses, findings)
