"""Warnings about data that are legal but probably not what was meant."""

import math
from collections.abc import Collection

import numpy as np

from fuzzygen.network.data.kinds import CLOSED
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import amount, count, listing, quoted
from fuzzygen.tables.table import Table

_OUTLIER = 1000
_MAGNITUDES = ("cost", "fixed_cost", "unit_cost", "capacity", "hours")


def warn_if_blank(table: Table, findings: Findings) -> None:
    """A workbook may keep a sheet for later, but a file is there to say something."""
    if not len(table) and table.source.delimiter:
        findings.warnings.add(table.source.name, "blank", f"{table.source.name} has no rows, and so no effect.")
    for field in table.spec.fields:
        if (
            len(table)
            and field.required
            and field.blank_ok
            and field.name in table.columns
            and table.columns[field.name].blank.all()
        ):
            message = f"{table.source.name}: every {field.name} is blank, and so taken as {amount(field.default)}."
            findings.warnings.add(table.source.name, "blank", message)


def ask_about_outliers(table: Table, name: str, numbers: Floats, findings: Findings) -> None:
    """A figure a thousand times its neighbours' is often a slip of unit or of decimal mark."""
    plain = np.isfinite(numbers) & (numbers > 0)
    if name not in _MAGNITUDES or name not in table.columns or plain.sum() < 2:
        return
    ranked = np.sort(numbers[plain])
    typical = float(ranked[(len(ranked) - 1) // 2])
    # Half the ratio, since the slipped figure may have been a smallish one.
    odd = plain & ((numbers >= typical * _OUTLIER / 2) | (numbers <= typical / _OUTLIER * 2))
    records = np.flatnonzero(odd).tolist()
    if records:
        others = f", and {count(len(records) - 1, 'other is', 'others are')} as odd" if len(records) > 1 else ""
        findings.confirm(
            f"{table.spec.name}: unusual size of {name} ({amount(numbers[records[0]])})",
            table.where(records[0], name),
            f"{name} is {amount(numbers[records[0]])}, where about {amount(typical)} is usual in this column{others}.",
            "the figures are right as typed",
            "Check the unit.",
        )


def _warn(findings: Findings, subject: str, labels: list[str], fact: str) -> None:
    if labels:
        findings.warnings.add(subject, fact, f"{subject}: {fact}: {listing([quoted(label) for label in labels])}.")


def warn_of_network(network: Network, findings: Findings) -> None:
    for sites in network.echelons:
        leaving = np.concatenate([sites.node[:0], *(lanes.facility for lanes in network.leaving(sites.kind))])
        stranded = np.setdiff1d(np.flatnonzero(sites["status"] != CLOSED), leaving)
        _warn(findings, f"{sites.kind}s", [sites.describe(facility) for facility in stranded], "no lane leaves these")
        most = (network.capacity_at(sites, 0) + sites["extra_capacity"][:, None]).max(axis=1, initial=0)
        cramped = (sites["minimum"] > most) | (sites["product_minimum"] > sites["product_capacity"]).any(axis=1)
        names = [sites.describe(facility) for facility in np.flatnonzero(cramped).tolist()]
        _warn(findings, f"{sites.kind}s", names, "these cannot open, as a minimum is above the capacity")
    warehouses = network.warehouses
    fed = np.concatenate([lanes.destination for lanes in network.arriving("warehouse")])
    unfed = np.setdiff1d(warehouses.node[(warehouses["status"] != CLOSED) & (warehouses.role == "store")], fed)
    _warn(findings, "warehouses", [warehouses.axis.labels[site] for site in unfed], "no inbound lane reaches these")
    had = network.initial_stock.any(axis=0) | network.demanded
    had |= np.any([network.facilities[kind].carries.any(axis=0) for kind in ("supplier", "plant")], axis=0)
    unmade = [network.products.labels[part] for part in np.flatnonzero(~had)]
    _warn(findings, "recipes", unmade, "no row of production makes these parts, so nothing that uses them can be made")
    if "forecast" in network.nodes["customer"].values and not (network.nodes["customer"]["forecast"] > 0).any():
        _warn(findings, "settings", ["demand_spread"], "every demand is a range already, so this has no effect")
    if not network.high.any():
        findings.warnings.add("demand", "none", "demand: every figure is 0, so there is nothing to serve.")


def warn_of_idle_data(network: Network, columns: Collection[str], findings: Findings) -> None:
    """Figures that were given, but mean nothing without another. `columns` are those of all the tables."""
    settings, stores, groups = network.settings, network.warehouses, network.nodes["group"]
    emits = any(group["co2"].any() for group in (*network.echelons, *network.links))
    emits |= any(lanes["co2_per_km"].any() for lanes in network.links)
    makes_outbound = not math.isnan(settings["outbound_cost_per_km"])
    for name, is_idle, fact in (
        ("max_outbound_km", not makes_outbound, "without outbound_cost_per_km this limits no lane"),
        ("service_km", not settings["service_share"], "without service_share this requires nothing"),
        ("max_co2", not emits, "no site or lane has a co2, so this has no effect"),
        ("co2_price", not emits and settings["co2_price"], "no site or lane has a co2, so this has no effect"),
        ("discount_rate", settings["discount_rate"] > 1, "this is over 100% a period. Write 0.08 for 8%"),
    ):
        _warn(findings, "settings", [name] if is_idle and math.isfinite(settings[name]) else [], fact)
    for sites in network.echelons:
        buys, priced = sites["extra_capacity"] > 0, sites["extra_cost"] > 0
        for idle, fact in (
            (priced & ~buys.any(), "extra_cost buys nothing without extra_capacity"),
            (buys & ("extra_cost" not in columns), "with no extra_cost, extra_capacity is free"),
        ):
            _warn(findings, f"{sites.kind}s", [sites.describe(one) for one in np.flatnonzero(idle).tolist()], fact)
    if len(groups) and not (groups["min"].any() or (groups["max"] < math.inf).any()):
        _warn(findings, "groups", list(groups.axis.labels), "no table of groups gives a min or a max for these")
    if stores.role == "source":
        stocked = network.initial_stock.any(axis=1) | network.nodes["warehouse"]["holding"].any(axis=1)
        fact = "with no plants or suppliers these are sources, so their initial stock and holding cost are not used"
    else:
        stocked = ((network.initial_stock > 0) & ~stores.at_any(stores.carries)).any(axis=1)
        fact = "initial stock of a product that is not handled there is left out"
    _warn(findings, "warehouses", [stores.axis.labels[site] for site in np.flatnonzero(stocked)], fact)
