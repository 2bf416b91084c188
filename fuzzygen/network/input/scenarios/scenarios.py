"""Reads a table of what-if scenarios, and makes the network of each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fuzzygen.fuzzy.membership.numbers import as_trapezoids
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.consistency import check_consistency
from fuzzygen.network.input.scenarios.additions import added_tables
from fuzzygen.network.input.scenarios.edits import parse_edit
from fuzzygen.network.input.scenarios.rows import SCENARIOS, ScenarioRow
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.discovery.sources import read_one_table
from fuzzygen.tables.formats.frames import grid_of
from fuzzygen.tables.layout.lay_out import lay_out
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import check_labels

BASE = "base"
"""The name of the scenario that is the network unchanged."""

Reload = Callable[[Sequence[Table]], Network]
"""A function that reads the instance again, with further rows."""


@dataclass(frozen=True)
class Scenario:
    """A named version of a network. If its rows give no valid network, `instance` is None and `fault` says why."""

    name: str
    instance: Network | None
    fault: str = ""


def read_scenarios(source: object, base: Network, reload: Reload, limits: Limits, findings: Findings) -> list[Scenario]:
    """Return the base scenario, and then those of a file or of a table in memory, in the order of their first rows.

    A fault in the table as a whole raises `InputError`. A fault in one scenario does not stop the others.
    """
    table = _read_table(source, limits, findings)
    records_by_name: dict[str, list[int]] = {}
    for record in range(len(table)):
        name = fold_label(table.columns["scenario"].text(record))
        records_by_name.setdefault(name, []).append(record)
    if BASE in records_by_name:
        where = table.where(records_by_name[BASE][0])
        raise InputError(f'{where}: "{BASE}" is the network unchanged. Choose another name.')

    scenarios = [Scenario(BASE, base)]
    for records in records_by_name.values():
        name = table.columns["scenario"].text(records[0])
        try:
            rows = [ScenarioRow(table, record) for record in records]
            scenarios.append(Scenario(name, _apply_rows(rows, base, reload, limits)))
        except InputError as error:
            scenarios.append(Scenario(name, None, str(error)))
    return scenarios


def _read_table(source: object, limits: Limits, findings: Findings) -> Table:
    if isinstance(source, Path):
        grid = read_one_table(source, SCENARIOS, limits, findings)
    else:
        grid = grid_of("scenarios", source)
    table = lay_out(grid, SCENARIOS, {}, findings)
    if table is not None:
        check_labels(table, "scenario", findings)
        if not len(table):
            name = grid.source.name
            findings.errors.add(name, "empty", f"{name} has no rows. Add a row for each change.")
    findings.raise_errors()
    assert table is not None, "a table that cannot be laid out has an error"
    return table


def _apply_rows(rows: Sequence[ScenarioRow], base: Network, reload: Reload, limits: Limits) -> Network:
    """Return the network of one scenario, or raise `InputError`. Rows are added first, and then values are changed."""
    edits = [parse_edit(row) for row in rows if not row.adds]
    added = added_tables([row for row in rows if row.adds])
    network = reload(added) if added else base
    # Settings and distances go first, since they make the lanes that other rows may change.
    for edit in sorted(edits, key=lambda edit: not edit.makes_lanes):
        network = edit.apply(network, limits)
    if (np.diff(as_trapezoids(network.demand_corners)) < 0).any():
        raise rows[-1].error("this scenario leaves low above high, or likely outside them. Change both.")
    check_consistency(network)
    return network
