"""Tables that stand for others: `sites` for four, and coordinates in `demand` for `customers`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.input.schema import TABLE
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import listing
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import DASHES, Values


def split(sites: Table, values: Values, findings: Findings) -> Iterator[Table]:
    """A column that is blank for every site of a kind is left out for that kind."""
    types = values.read(sites, "type")
    for position, kind in enumerate(NODE_KINDS):
        if not len(records := np.flatnonzero(types == position)):
            continue
        spec = TABLE[f"{kind}s"]
        columns = {name: column.take(records) for name, column in sites.columns.items() if name != "type"}
        columns = {kind: columns.pop("site")} | {
            name: cells for name, cells in columns.items() if not set(cells.texts) <= {"", *DASHES}
        }
        own = {field.name for field in spec.fields}
        if foreign := [name for name in columns if name not in own]:
            doubt = f"a {kind} has no {listing(foreign, last='or')}, but some rows of that type give one."
            about = f"sites: {listing(foreign)} of a {kind}"
            findings.confirm(
                about, sites.source.name, doubt, "those cells are not used", "Clear them, or correct the type."
            )
        part = replace(
            sites, spec=spec, columns={name: cells for name, cells in columns.items() if name in own}, whole=sites
        )
        values.share(part, sites)
        yield part


def positions_in_demand(tables: Sequence[Table], values: Values, findings: Findings) -> Iterator[Table]:
    spec = TABLE["customers"]
    given = {
        name for table in tables if table.spec is spec for name, cells in table.columns.items() if not cells.blank.all()
    }
    for demand in (table for table in tables if table.spec.name == "demand"):
        names = [name for name in ("latitude", "longitude", "x", "y") if name in demand.columns]
        if given & set(names):
            demand.left_out.append("the coordinates, since the customers table has some")
        elif names:
            columns = {name: demand.columns[name] for name in ("customer", *names)}
            records = np.unique(
                np.column_stack([cells.codes for cells in columns.values()]), axis=0, return_index=True
            )[1]
            part = replace(
                demand,
                spec=spec,
                columns={name: cells.take(np.sort(records)) for name, cells in columns.items()},
                whole=demand,
            )
            values.share(part, demand)
            yield part
