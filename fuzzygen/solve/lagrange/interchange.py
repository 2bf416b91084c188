"""Plans for a problem in which no capacity binds, such as the p-median problem.

Each customer then goes to its cheapest open site, so a choice of sites needs no LP. The local search opens one site,
closes one, or swaps two. It prices all those moves at once from each customer's two cheapest open sites (Resende and
Werneck, 2007): a swap saves what opening the one gains, less what closing the other loses, plus a correction for the
customers that the closed site hands to the new one.

One more site, the *dummy*, comes after the real ones. It is always open, and serves anyone at a cost that no plan
reaches, so every customer has two open sites. In a move it stands for no site: opening a site is a swap with the dummy.
"""

import math

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.lagrange.location import CLOSED, OPEN, LocationProblem
from fuzzygen.support.arrays import Bools, Floats, Ints, concatenated_ranges, segment_starts, sum_by

_FIRST_DEPTH = 3  # times the rank at which a customer can expect its first open site
_DEPTH_GROWTH = 4


class Interchange:
    """A local search over the open sites. It holds each customer's arcs in order of cost, and threads may share it."""

    def __init__(self, location: LocationProblem) -> None:
        self._location = location
        arcs = location.arcs
        order = np.lexsort((arcs.cost, arcs.row))
        arc_counts = np.bincount(arcs.row, minlength=location.row_count)
        rows = arcs.row[order]
        ranks = np.arange(len(order)) - segment_starts(arc_counts)[rows]
        # These three go by customer and rank. Each customer's list ends with at least two arcs from the dummy.
        self._arc = np.full((location.row_count, int(arc_counts.max()) + 2), -1)
        self._arc[rows, ranks] = order
        self._site = np.append(arcs.site, location.site_count)[self._arc]
        self._cost = np.append(arcs.cost, np.inf)[self._arc]

    def cheapest_arcs(self, opened: Bools) -> Ints:
        """Return the cheapest arc from an open site to each customer that has one."""
        first_rank, _ = self._two_cheapest(opened)
        arcs = self._arc[np.arange(len(self._arc)), first_rank]
        return np.compress(arcs >= 0, arcs)

    def improve(self, opened: Bools, level: float) -> Bools:
        """Make the best move for as long as one saves anything, and return the sites that are then open.

        A start that breaks the limits on the sites is returned as it is.
        """
        demand = self._location.demand(level)
        least_cost = math.inf
        candidate: Bools | None = opened
        while candidate is not None and self._location.allows(candidate):
            savings, cost = self._savings(candidate, demand)
            if cost >= least_cost:  # the saving was only rounding
                break
            opened = candidate
            least_cost = cost
            candidate = self._after_best_move(opened, savings - NOISE * cost)
        return opened

    def _two_cheapest(self, opened: Bools) -> tuple[Ints, Ints]:
        """Return the ranks of each customer's cheapest open site, and of its second cheapest.

        It first looks only as deep into the lists as most customers need, and then deeper for the others.
        """
        is_open = np.append(opened, values=True)
        first_rank = np.zeros(len(self._site), np.int64)
        second_rank = np.zeros(len(self._site), np.int64)
        rows = np.arange(len(self._site))
        depth = 2 + _FIRST_DEPTH * len(opened) // int(is_open.sum())
        while len(rows):
            is_open_at_rank = is_open[self._site[rows, :depth]]
            first_rank[rows] = is_open_at_rank.argmax(axis=1)
            is_open_at_rank[np.arange(len(rows)), first_rank[rows]] = False
            second_rank[rows] = is_open_at_rank.argmax(axis=1)
            rows = rows[~is_open_at_rank.any(axis=1)]
            depth *= _DEPTH_GROWTH
        return first_rank, second_rank

    def _savings(self, opened: Bools, demand: Floats) -> tuple[Floats, float]:
        """Return what each move would save, and the cost before any.

        The savings have a row for each site that could enter, and a column for each open site that could leave. The
        last row and the last column are the dummy's.
        """
        location = self._location
        entering_count = len(opened) + 1
        leaving_count = int(opened.sum()) + 1
        customers = np.arange(len(demand))
        dummy_cost = np.where(demand > 0, location.cost_ceiling, 0.0)
        first_rank, second_rank = self._two_cheapest(opened)
        first_cost = self._service_costs(customers, first_rank, demand, dummy_cost)
        second_cost = self._service_costs(customers, second_rank, demand, dummy_cost)
        column_of_site = np.append(np.cumsum(opened) - 1, leaving_count - 1)
        source_column = column_of_site[self._site[customers, first_rank]]

        # Only an arc that is cheaper than its customer's second source can change what a move saves.
        customer = np.repeat(customers, second_rank)
        rank = concatenated_ranges(np.zeros_like(second_rank), second_rank)
        site = self._site[customer, rank]
        offer = self._service_costs(customer, rank, demand, dummy_cost)

        gain = sum_by(site, np.maximum(first_cost[customer] - offer, 0), entering_count)
        gain -= np.append(location.fixed_cost, 0)
        loss = sum_by(source_column, second_cost - first_cost, leaving_count)
        loss -= np.append(location.fixed_cost[opened], 0)
        move = site * leaving_count + source_column[customer]
        loss_avoided = second_cost[customer] - np.maximum(offer, first_cost[customer])
        correction = sum_by(move, loss_avoided, entering_count * leaving_count).reshape(entering_count, leaving_count)
        cost = float(first_cost.sum() + location.fixed_cost[opened].sum())
        return gain[:, None] - loss + correction, cost

    def _service_costs(self, customers: Ints, ranks: Ints, demand: Floats, dummy_cost: Floats) -> Floats:
        """Return the cost of serving each of these customers from its site of this rank."""
        unit_cost = self._cost[customers, ranks]
        costs = dummy_cost[customers]
        np.multiply(unit_cost, demand[customers], out=costs, where=unit_cost < np.inf)
        return costs

    def _after_best_move(self, opened: Bools, savings: Floats) -> Bools | None:
        """Return the open sites after the best move that is allowed, or None if none saves anything."""
        state = self._location.state
        open_sites = np.flatnonzero(opened)
        savings[np.flatnonzero(opened | (state == CLOSED))] = -np.inf
        savings[:, np.flatnonzero(state[open_sites] == OPEN)] = -np.inf
        savings[self._breaks_a_limit(opened)] = -np.inf
        entering, column = np.unravel_index(np.argmax(savings), savings.shape)
        if savings[entering, column] <= 0:
            return None
        moved = opened.copy()
        if column < len(open_sites):
            moved[open_sites[column]] = False
        if entering < len(opened):
            moved[entering] = True
        return moved

    def _breaks_a_limit(self, opened: Bools) -> Bools:
        """Return, for each move, whether it adds a site to a set that is full and takes none out of it."""
        limits = self._location.limited_sets
        is_full = limits.dot(opened.astype(np.float64)) + 1 > self._location.most_open
        members = limits.take_rows(np.flatnonzero(is_full)).dense()
        members = np.pad(members, [(0, 0), (0, 1)])  # the dummy is in no set
        frees_no_place = 1 - members[:, np.append(opened, values=True)]
        return np.greater(members.T @ frees_no_place, 0)
