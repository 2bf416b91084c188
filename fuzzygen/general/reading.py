"""An LP or MPS file, with its tables of soft rows and goals, as a problem."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from fuzzygen.files.parsed import Parsed
from fuzzygen.files.reading import read_model_file
from fuzzygen.fuzzy.goals_table import GOALS, GoalRow, read_goals
from fuzzygen.general.fuzzy_terms import FuzzyTerms, read_terms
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
from fuzzygen.tables.values import Values


def read_problem(name: str, path: Path, options: Options) -> GeneralProblem:
    parsed, findings = read_model_file(path, options.limits), Findings()
    terms, tolerances = _soft(parsed, options, findings)
    goals = _goals(parsed, options, findings)
    findings.raise_errors()
    warnings = (*parsed.doubts.lines(), *findings.all_warnings())
    cautious, *hopeful = (
        GeneralProblem(name, path, parsed, own, terms, options.measure, warnings, tolerances[-1]) for own in tolerances
    )
    cautious.goals, cautious.upper = goals, next(iter(hopeful), None)
    return cautious


def _table(path: Path, spec: TableSpec, names: set[str], options: Options, findings: Findings) -> Table:
    table = lay_out(read_one_table(path, spec, options.limits, findings), spec, {spec.keys[0].name: names}, findings)
    if table and not len(table):
        findings.errors.add(
            path.name,
            "empty",
            f"{path.name} has no rows. Name at least one {'soft ' * (spec is SOFT)}{spec.keys[0].name}.",
        )
    findings.raise_errors()
    assert table is not None
    return table


def _soft(parsed: Parsed, options: Options, findings: Findings) -> tuple[FuzzyTerms, list[Tolerances]]:
    table = Table(SOFT, Source(""), {})
    if options.soft is not None:
        names = {name.casefold() for name in (*parsed.rows, *parsed.repeated)}
        table = _table(Path(options.soft), SOFT, names, options, findings)
    values = Values([table], findings)
    has_value, has_tolerance = (
        ~table.columns[name].blank if name in table.columns else np.zeros(len(table), bool)
        for name in ("value", "tolerance")
    )

    def some(records: Bools) -> Table:
        part = replace(table, columns=dict(table.columns))
        part.keep(records)
        values.share(part, table)
        return part

    valued = some(has_value)
    terms = read_terms(valued, values, parsed, findings)
    needs_tolerance = ~has_value & ("tolerance" in table.columns)
    tolerances = read_tolerances(some(has_tolerance | needs_tolerance), values, parsed, findings)
    is_soft = np.append(tolerances[-1].below + tolerances[-1].above, 0)[terms.rows] > 0
    findings.errors.add_each(
        table.source.name,
        "value and tolerance",
        np.flatnonzero(is_soft),
        lambda record: (
            f"{valued.where(record, 'value')}: {quoted(parsed.rows[terms.rows[record]])} has a tolerance too. "
            "Keep the value or the tolerance."
        ),
    )
    findings.errors.add_each(
        table.source.name,
        "blank",
        np.flatnonzero(~has_value & ("tolerance" not in table.columns)),
        lambda record: f"{table.where(record, 'value')}: value is blank. Fill it in.",
    )
    return terms, tolerances


def _goals(parsed: Parsed, options: Options, findings: Findings) -> tuple[GoalRow, ...]:
    if options.goals is None:
        return ()
    senses = dict.fromkeys(parsed.columns, 0.0) | {
        parsed.objective_name or "objective": -1.0 if parsed.maximise else 1.0
    }
    table = _table(Path(options.goals), GOALS, {name.casefold() for name in senses}, options, findings)
    return read_goals(table, Values([table], findings), senses, findings)
