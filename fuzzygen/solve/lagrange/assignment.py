"""A local search that assigns each customer to one of the open sites.

Where sites are nearly full, few moves keep them within their capacity. So the search lets a site overflow at a penalty,
which rises for as long as it does. Each customer in turn makes its best move to another site, or its best swap with
another customer. Only an assignment in which everything fits is kept. The search proves nothing.
"""

import math
from typing import NamedTuple

from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.support.arrays import Floats, Ints

# What a site's penalty is multiplied by after each round.
_WHEN_ALL_FIT = 0.6
_WHEN_IT_OVERFLOWS = 1.25
_WHEN_ANOTHER_OVERFLOWS = 0.99
_NONE = -1


class TrialAssignment(NamedTuple):
    """An assignment of customers to sites, in which some sites may overflow.

    Attributes:
        cost: By customer and site, the cost of all its demand. It is infinite where there is no arc.
        demand: By customer.
        site_of: By customer, its site.
        room: By site, the capacity that is left, which is negative if it overflows.
        penalty: By site, the cost of each unit of overflow.
    """

    cost: Floats
    demand: Floats
    site_of: Ints
    room: Floats
    penalty: Floats


@compiled
def improve_assignment(trial: TrialAssignment, best_site_of: Ints, rounds: int, least_saving: float) -> float:
    """Search from `trial`, put the cheapest assignment that fits into `best_site_of`, and return its cost.

    The cost is infinite if none fits. With no rounds, only the start is tried.
    """
    best_cost = math.inf
    for round_number in range(rounds + 1):
        cost = 0.0
        all_fit = True
        for customer in range(len(trial.site_of)):
            site = trial.site_of[customer]
            cost += trial.cost[customer, site]
            all_fit &= trial.room[site] >= 0
        if all_fit and cost < best_cost:
            best_cost = cost
            for customer in range(len(trial.site_of)):
                best_site_of[customer] = trial.site_of[customer]
        if round_number == rounds:
            break
        _adjust_penalties(trial.penalty, trial.room, all_fit)
        for customer in range(len(trial.site_of)):
            _make_best_move(trial, customer, least_saving)
    return best_cost


@subroutine
def _adjust_penalties(penalty: Floats, room: Floats, all_fit: bool) -> None:
    for site in range(len(penalty)):
        if all_fit:
            penalty[site] *= _WHEN_ALL_FIT
        elif room[site] < 0:
            penalty[site] *= _WHEN_IT_OVERFLOWS
        else:
            penalty[site] *= _WHEN_ANOTHER_OVERFLOWS


@subroutine
def _make_best_move(trial: TrialAssignment, customer: int, least_saving: float) -> None:
    """Move a customer to another site, or swap it with another customer, if that saves more than `least_saving`."""
    cost, demand, site_of, room, penalty = trial
    here = site_of[customer]
    units = demand[customer]
    cost_here = cost[customer, here] + penalty[here] * max(-room[here], 0.0)
    best_saving = least_saving
    destination = _NONE
    partner = _NONE

    saved_by_leaving = cost_here - penalty[here] * max(-room[here] - units, 0.0)
    for site in range(len(room)):
        added_overflow = max(units - room[site], 0.0) - max(-room[site], 0.0)
        saving = saved_by_leaving - cost[customer, site] - penalty[site] * added_overflow
        if saving > best_saving and site != here:
            best_saving = saving
            destination = site

    for other in range(len(site_of)):
        site = site_of[other]
        # Most swaps fail even if they leave no overflow, so that is tested first.
        saving = cost_here - cost[customer, site] + cost[other, site] - cost[other, here]
        saving += penalty[site] * max(-room[site], 0.0)
        if saving > best_saving and site != here:
            extra = demand[other] - units
            saving -= penalty[here] * max(extra - room[here], 0.0) + penalty[site] * max(-extra - room[site], 0.0)
            if saving > best_saving:
                best_saving = saving
                destination = site
                partner = other

    if destination == _NONE:
        return
    site_of[customer] = destination
    if partner != _NONE:
        site_of[partner] = here
        units -= demand[partner]
    room[here] += units
    room[destination] -= units
