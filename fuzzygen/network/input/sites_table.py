"""The `sites` table, as the four tables that it stands for."""

from collections.abc import Iterator

import numpy as np

from fuzzygen.network.input.schema import TABLE
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import listing
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values


def split(sites: Table, values: Values, findings: Findings) -> Iterator[Table]:
    """A column that is blank for every site of a kind is left out for that kind."""
    types = values.read(sites, "type")
    for position, kind in enumerate(NODE_KINDS):
        if not len(records := np.flatnonzero(types == position)):
            continue
        spec = TABLE[f"{kind}s"]
        columns = {name: column.take(records) for name, column in sites.columns.items() if name != "type"}
        columns = {kind: columns.pop("site")} | {
            name: cells for name, cells in columns.items() if not cells.blank.all()
        }
        own = {field.name for field in spec.fields}
        if foreign := [name for name in columns if name not in own]:
            message = (
                f"{sites.source.name}: a {kind} has no {listing(foreign, last='or')}, so those cells are not used."
            )
            findings.warnings.add(sites.source.name, "foreign column", message)
        part = Table(
            spec, sites.source, {name: column for name, column in columns.items() if name in own}, sites.notes, sites
        )
        values.share(part, sites)
        yield part
