"""Warnings about data that are legal but probably not what was meant."""

import math

import numpy as np

from fuzzygen.network.data import Network
from fuzzygen.network.kinds import CLOSED
from fuzzygen.support.arrays import Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import amount, listing, quoted
from fuzzygen.tables.table import Table

_OUTLIER = 1000
_MAGNITUDES = ("cost", "fixed_cost", "unit_cost", "capacity", "hours")


def warn_if_blank(table: Table, findings: Findings) -> None:
    """A workbook may keep a sheet for later, but a file is there to say something."""
    if not len(table) and table.source.delimiter:
        findings.warnings.add(table.source.name, "blank", f"{table.source.name} has no rows, and so no effect.")
    for field in table.spec.fields:
        if len(table) and field.required and field.blank_ok and table.columns[field.name].blank.all():
            message = f"{table.source.name}: every {field.name} is blank, and so taken as {amount(field.default)}."
            findings.warnings.add(table.source.name, "blank", message)


def warn_of_outliers(table: Table, name: str, numbers: Floats, findings: Findings) -> None:
    """A figure a thousand times its neighbours' is often a slip of unit or of decimal mark."""
    plain = np.isfinite(numbers) & (numbers > 0)
    if name not in _MAGNITUDES or name not in table.columns or plain.sum() < 2:
        return
    ranked = np.sort(numbers[plain])
    typical = float(ranked[(len(ranked) - 1) // 2])
    # Half the ratio, since the slipped figure may have been a smallish one.
    odd = plain & ((numbers >= typical * _OUTLIER / 2) | (numbers <= typical / _OUTLIER * 2))
    findings.warnings.add_each(
        table.source.name,
        f"{name}: unusual size",
        np.flatnonzero(odd),
        lambda record: (
            f"{table.where(record, name)}: {name} is {amount(numbers[record])}, where about {amount(typical)} is "
            "usual in this column. Check its unit."
        ),
    )


def warn_of_network(instance: Network, findings: Findings) -> None:
    def warn(subject: str, labels: list[str], fact: str) -> None:
        if labels:
            findings.warnings.add(subject, fact, f"{subject}: {fact}: {listing([quoted(label) for label in labels])}.")

    for sites in instance.echelons:
        leaving = np.concatenate([lanes.facility for lanes in instance.leaving(sites.kind)])
        stranded = np.setdiff1d(np.flatnonzero(sites["status"] != CLOSED), leaving)
        warn(f"{sites.kind}s", [sites.describe(facility) for facility in stranded], "no lane leaves these")
    warehouses = instance.warehouses
    unfed = np.setdiff1d(warehouses.node[warehouses["status"] != CLOSED], instance.lanes["inbound"].destination)
    warn("warehouses", [warehouses.axis.labels[site] for site in unfed], "no inbound lane reaches these")
    if math.isnan(instance.settings["outbound_cost_per_km"]) and instance.settings["max_outbound_km"] < math.inf:
        warn("settings", ["max_outbound_km"], "without outbound_cost_per_km this limits no lane")
    if not instance.high.any():
        findings.warnings.add("demand", "none", "demand: every figure is 0, so there is nothing to serve.")
