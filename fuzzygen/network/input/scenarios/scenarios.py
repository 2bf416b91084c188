"""A table of what-ifs, and the network that each gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fuzzygen.fuzzy.membership.numbers import filled
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.complete import check_whole
from fuzzygen.network.input.scenarios.edits import Edit
from fuzzygen.network.input.scenarios.rows import SCENARIOS, Row, added_tables
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import folded
from fuzzygen.tables.discovery.sources import read_one_table
from fuzzygen.tables.formats.frames import grid_of
from fuzzygen.tables.layout.lay_out import lay_out
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import check_labels

BASE = "base"

Reload = Callable[[Sequence[Table]], Network]
"""Reads the instance again, with further rows."""


@dataclass(frozen=True)
class Scenario:
    """It has a network, or else the reason why its rows give none."""

    name: str
    instance: Network | None
    fault: str = ""


def read_scenarios(source: object, base: Network, reload: Reload, limits: Limits, findings: Findings) -> list[Scenario]:
    grid = (
        read_one_table(source, SCENARIOS, limits, findings)
        if isinstance(source, Path)
        else grid_of("scenarios", source)
    )
    table = lay_out(grid, SCENARIOS, {}, findings)
    if table:
        check_labels(table, "scenario", findings)
        if not len(table):
            findings.errors.add(
                grid.source.name, "empty", f"{grid.source.name} has no rows. Add a row for each change."
            )
    findings.raise_errors()
    assert table is not None
    groups: dict[str, list[int]] = {}
    for record in range(len(table)):
        groups.setdefault(folded(table.columns["scenario"].text(record)), []).append(record)
    if BASE in groups:
        raise InputError(f'{table.where(groups[BASE][0])}: "{BASE}" is the network unchanged. Choose another name.')
    return [Scenario(BASE, base), *(_scenario(table, records, base, reload, limits) for records in groups.values())]


def _scenario(table: Table, records: list[int], data: Network, reload: Reload, limits: Limits) -> Scenario:
    name = table.columns["scenario"].text(records[0])
    try:
        rows = [Row(table, record) for record in records]
        edits = [Edit(row) for row in rows if not row.adds]
        if added := added_tables([row for row in rows if row.adds]):
            data = reload(added)
        # Settings and distances go first, since they make the lanes that other rows may change.
        for edit in sorted(edits, key=lambda edit: not edit.makes_lanes):
            data = edit.applied(data, limits)
        if (np.diff(filled(data.demand_corners)) < 0).any():
            raise InputError(
                f"{table.where(records[-1])}: this scenario leaves low above high, or likely outside them. Change both."
            )
        check_whole(data)
    except InputError as error:
        return Scenario(name, None, str(error))
    return Scenario(name, data)
