"""Applies the settings to an assembled network. They may make ranges of demand, and lanes from distances."""

import math
from collections.abc import Mapping

import numpy as np

from fuzzygen.network.data.levels import HOPEFUL_DEMAND_FIGURES, LIKELY_DEMAND_FIGURES
from fuzzygen.network.data.members import Nodes
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.made_lanes import with_made_lanes
from fuzzygen.network.input.settings import SPREAD_BELOW
from fuzzygen.support.arrays import Floats, round_to_12_digits
from fuzzygen.support.limits import Limits


def apply_settings(network: Network, overrides: Mapping[str, float], limits: Limits) -> Network:
    """Return the network with some settings changed, and with the ranges of demand and the lanes that they make.

    It may be applied again to its own result, as a scenario does.
    """
    network = network.with_settings(**overrides)
    network = _with_demand_spread(network)
    return with_made_lanes(network, limits)


def _with_demand_spread(network: Network) -> Network:
    """Return the network with a range around each demand that was given as one figure.

    Those figures are kept as "forecast", so that another spread can start from them again.
    """
    share_below = network.settings[SPREAD_BELOW]
    share_above = network.settings["demand_spread"]
    if math.isnan(share_below):
        return network
    customers = network.nodes["customer"]
    forecast = _single_figures(customers)
    is_range = np.isnan(forecast)
    low = np.where(is_range, network.low, round_to_12_digits(forecast * (1 + share_below)))
    high = np.where(is_range, network.high, round_to_12_digits(forecast * (1 + share_above)))

    changes = {"low": low, "high": high, "forecast": forecast}
    for name in LIKELY_DEMAND_FIGURES:
        if name in customers.values:
            changes[name] = np.where(is_range, customers[name], np.nan)
    for name, end in zip(HOPEFUL_DEMAND_FIGURES, (low, high), strict=True):
        if name in customers.values:
            changes[name] = np.where(is_range, customers[name], end)
    return network.with_values(customers, **changes)


def _single_figures(customers: Nodes) -> Floats:
    """Return each demand that was given as one figure, and nan for each that was given as a range."""
    if "forecast" in customers.values:
        return customers["forecast"]
    lowest = customers.values.get(HOPEFUL_DEMAND_FIGURES[0], customers["low"])
    return np.where(lowest == customers["high"], customers["low"], np.nan)
