"""Finds small changes that make an infeasible network feasible. Each is tried, so each is known to work."""

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose import limit_cures, site_cures
from fuzzygen.network.diagnose.trials import Cure, has_plan, plain_formulation, rounded_up, rows_of
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import format_amount, format_list, shortened_label

# Shares of the time that is left. No step may take it all, as a later search may be the one that finds a cure.
_SHARE_FOR_FIRST_CHECK = 0.2
_SHARE_FOR_EACH_STEP = 0.5
_LEAST_SECONDS_TO_CONFIRM = 2  # so that a cure that is found late is not lost


def find_cures(network: Network, control: SolveControl) -> list[Cure]:
    """Return the cures that keep the demand as it is. Each alone is enough."""
    # If the tables alone have a plan, the fault is a template's, and there is nothing here to cure.
    if has_plan(network, control.share(_SHARE_FOR_FIRST_CHECK)):
        return []
    confirmed = []
    for search in (*site_cures.SEARCHES, *limit_cures.SEARCHES):
        for cure in search(network, control.share(_SHARE_FOR_EACH_STEP)):
            if has_plan(cure.cured, control.share(_SHARE_FOR_EACH_STEP).with_grace_period(_LEAST_SECONDS_TO_CONFIRM)):
                confirmed.append(cure)
    return confirmed


def least_unmet(network: Network, control: SolveControl) -> Floats | None:
    """Return the units left unmet by a plan that serves as much as it can, as customer × product × period.

    It is None if all can be served, or if less demand is no help. It is also None unless the total is proved to be the
    least, since a search that is cut short may serve nobody.
    """
    model = plain_formulation(network).model
    rows = rows_of(model, ["demand"])
    values, is_proved = solve_model(with_slack(model, rows, np.arange(len(rows))), control)
    if values is None or not is_proved:
        return None
    unmet = np.zeros(network.high.shape)
    unmet[network.high > 0] = values[model.matrix.width :]
    unmet[unmet <= NOISE * network.high] = 0
    return unmet if unmet.any() else None


def less_demand(network: Network, unmet: Floats, *, lacks_lanes: bool) -> Cure:
    """Return the cure of last resort, which is to drop the unmet demand.

    It needs no trial, since the plan that left so much unmet is one. The old demand stays as the ceiling on deliveries,
    which a minimum may need.
    """
    lowered = np.maximum(network.high - rounded_up(unmet), 0)
    cured = network.with_values(network.nodes["customer"], low=lowered, high=lowered)
    customers = np.flatnonzero(unmet.any(axis=(1, 2)))
    names = format_list([shortened_label(network.customers.labels[customer]) for customer in customers])
    change = f"add lanes to {names}, or lower that demand" if lacks_lanes else f"lower the demand of {names}"
    return Cure(f"{change} by the {format_amount(unmet.sum())} units unmet.", cured)
