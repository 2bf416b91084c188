"""Warnings about data that are legal but probably not what was meant."""

import math
from collections.abc import Sequence

import numpy as np

from fuzzygen.network.data.kinds import CLOSED
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.findings import Findings
from fuzzygen.support.wording import format_amount, format_count, format_list, quoted
from fuzzygen.tables.table import Table

# A slip of unit or of decimal mark is a factor of 1000. Half of that is enough, as the figure may have been smallish.
_OUTLIER_RATIO = 500
_COLUMNS_WITH_OUTLIERS = ("cost", "fixed_cost", "unit_cost", "capacity", "hours")


def warn_if_blank(table: Table, findings: Findings) -> None:
    """Warn of a text file with no rows, and of a required column with only blank cells."""
    source = table.source.name
    if not len(table):
        # A workbook may keep a sheet for later, but a file is there to say something.
        if table.source.delimiter:
            findings.warnings.add(source, "blank", f"{source} has no rows, and so no effect.")
        return
    for field in table.spec.fields:
        column = table.columns.get(field.name)
        if field.required and field.blank_ok and column is not None and column.blank.all():
            message = f"{source}: every {field.name} is blank, and so taken as {format_amount(field.default)}."
            findings.warnings.add(source, "blank", message)


def ask_about_outliers(table: Table, column: str, numbers: Floats, findings: Findings) -> None:
    """Ask about the figures in a column that are about a thousand times larger or smaller than its median."""
    if column not in _COLUMNS_WITH_OUTLIERS or column not in table.columns:
        return
    is_positive = np.isfinite(numbers) & (numbers > 0)
    ranked = np.sort(numbers[is_positive])
    if len(ranked) < 2:
        return
    median = float(ranked[(len(ranked) - 1) // 2])
    is_extreme = (numbers >= median * _OUTLIER_RATIO) | (numbers <= median / _OUTLIER_RATIO)
    outliers = np.flatnonzero(is_positive & is_extreme).tolist()
    if not outliers:
        return
    figure = format_amount(numbers[outliers[0]])
    doubt = f"{column} is {figure}, where about {format_amount(median)} is usual in this column"
    if len(outliers) > 1:
        doubt += f", and {format_count(len(outliers) - 1, 'other is', 'others are')} as odd"
    findings.confirm(
        about=f"{table.spec.name}: unusual size of {column} ({figure})",
        where=table.where(outliers[0], column),
        doubt=f"{doubt}.",
        assumption="the figures are right as typed",
        cure="Check the unit.",
    )


def warn_of_unusable_parts(network: Network, findings: Findings) -> None:
    """Warn of the sites and the parts that no plan can use, and of demand that leaves nothing to decide."""
    for sites in network.echelons:
        _warn_of_unusable_sites(network, sites, findings)
    _warn_of_unreached_warehouses(network, findings)
    _warn_of_unmade_parts(network, findings)
    forecast = network.nodes["customer"].values.get("forecast")
    if forecast is not None and not (forecast > 0).any():
        _warn(findings, "settings", ["demand_spread"], "every demand is a range already, so this has no effect")
    if not network.high.any():
        findings.warnings.add("demand", "none", "demand: every figure is 0, so there is nothing to serve.")


def _warn_of_unusable_sites(network: Network, sites: Facilities, findings: Findings) -> None:
    has_lane = np.zeros(len(sites), bool)
    for lanes in network.lanes_from(sites.kind):
        has_lane[lanes.facility] = True
    _warn_of_facilities(findings, sites, (sites["status"] != CLOSED) & ~has_lane, "no lane leaves these")

    capacity = network.capacity_at(sites, 0) + sites["extra_capacity"][:, None]
    is_too_small = sites["minimum"] > capacity.max(axis=1, initial=0)
    is_too_small |= (sites["product_minimum"] > sites["product_capacity"]).any(axis=1)
    _warn_of_facilities(findings, sites, is_too_small, "these cannot open, as a minimum is above the capacity")


def _warn_of_unreached_warehouses(network: Network, findings: Findings) -> None:
    warehouses = network.warehouses
    if warehouses.role != "store":
        return
    reached = np.concatenate([lanes.destination for lanes in network.lanes_to("warehouse")])
    unreached = np.setdiff1d(warehouses.node[warehouses["status"] != CLOSED], reached)
    _warn(findings, "warehouses", [warehouses.axis.labels[node] for node in unreached], "no inbound lane reaches these")


def _warn_of_unmade_parts(network: Network, findings: Findings) -> None:
    is_available = network.initial_stock.any(axis=0) | network.is_demanded
    for kind in "supplier", "plant":
        is_available |= network.facilities[kind].carries.any(axis=0)
    unmade = [network.products.labels[part] for part in np.flatnonzero(~is_available)]
    _warn(findings, "recipes", unmade, "no row of production makes these parts, so nothing that uses them can be made")


def warn_of_unused_data(network: Network, tables: Sequence[Table], findings: Findings) -> None:
    """Warn of figures that were given, but that mean nothing without some other figure."""
    _warn_of_unused_settings(network, findings)
    has_extra_cost = any("extra_cost" in table.columns for table in tables)
    for sites in network.echelons:
        can_buy = sites["extra_capacity"] > 0
        if not can_buy.any():
            is_priced = sites["extra_cost"] > 0
            _warn_of_facilities(findings, sites, is_priced, "extra_cost buys nothing without extra_capacity")
        if not has_extra_cost:
            _warn_of_facilities(findings, sites, can_buy, "with no extra_cost, extra_capacity is free")
    groups = network.nodes["group"]
    if not groups["min"].any() and not (groups["max"] < math.inf).any():
        _warn(findings, "groups", groups.axis.labels, "no table of groups gives a min or a max for these")
    _warn_of_unused_stock(network, findings)


def _warn_of_unused_settings(network: Network, findings: Findings) -> None:
    settings = network.settings

    def warn_if_set(name: str, fact: str) -> None:
        if math.isfinite(settings[name]):
            _warn(findings, "settings", [name], fact)

    if math.isnan(settings["outbound_cost_per_km"]):
        warn_if_set("max_outbound_km", "without outbound_cost_per_km this limits no lane")
    if not settings["service_share"]:
        warn_if_set("service_km", "without service_share this requires nothing")
    if not _has_emissions(network):
        no_effect = "no site or lane has a co2, so this has no effect"
        warn_if_set("max_co2", no_effect)
        if settings["co2_price"]:
            warn_if_set("co2_price", no_effect)
    if settings["discount_rate"] > 1:
        warn_if_set("discount_rate", "this is over 100% a period. Write 0.08 for 8%")


def _has_emissions(network: Network) -> bool:
    by_unit = any(group["co2"].any() for group in (*network.echelons, *network.lane_groups))
    return by_unit or any(lanes["co2_per_km"].any() for lanes in network.lane_groups)


def _warn_of_unused_stock(network: Network, findings: Findings) -> None:
    warehouses = network.warehouses
    if warehouses.role == "source":
        is_unused = network.initial_stock.any(axis=1) | network.nodes["warehouse"]["holding"].any(axis=1)
        fact = "with no plants or suppliers these are sources, so their initial stock and holding cost are not used"
    else:
        is_handled = warehouses.any_by_node(warehouses.carries)
        is_unused = ((network.initial_stock > 0) & ~is_handled).any(axis=1)
        fact = "initial stock of a product that is not handled there is left out"
    _warn(findings, "warehouses", [warehouses.axis.labels[node] for node in np.flatnonzero(is_unused)], fact)


def _warn_of_facilities(findings: Findings, sites: Facilities, is_affected: Bools, fact: str) -> None:
    labels = [sites.describe(facility) for facility in np.flatnonzero(is_affected).tolist()]
    _warn(findings, f"{sites.kind}s", labels, fact)


def _warn(findings: Findings, table_name: str, labels: Sequence[str], fact: str) -> None:
    """Warn that a fact holds for some labels, unless there are none."""
    if labels:
        names = format_list([quoted(label) for label in labels])
        findings.warnings.add(table_name, fact, f"{table_name}: {fact}: {names}.")
