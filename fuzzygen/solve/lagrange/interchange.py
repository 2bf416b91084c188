"""Plans for a problem in which no capacity binds, such as the p-median problem.

Each customer then goes to its cheapest open site, so a choice of sites needs no LP. The local search opens one site,
shuts one, or swaps two. It prices all those moves at once from each customer's two cheapest open sites (Resende and
Werneck, 2007): a swap saves what opening the one gains, less what shutting the other loses, plus a correction for the
customers that the shut site hands to the new one.
"""

import math

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.lagrange.location import Location
from fuzzygen.support.arrays import Bools, Floats, Ints, runs, starts_of, sum_by


class Interchange:
    """Holds each customer's arcs in order of cost. Threads may share it."""

    def __init__(self, data: Location) -> None:
        self._data = data
        arcs = data.arcs
        order = np.lexsort((arcs.cost, arcs.row))
        counts = np.bincount(arcs.row, minlength=len(data.loose))
        # Each row ends with at least two stand-ins. They come from a site that is always open, and is dearer than any.
        shape = len(counts), int(counts.max()) + 2
        places = arcs.row[order], np.arange(len(order)) - starts_of(counts)[arcs.row[order]]
        self._arc = np.full(shape, -1)
        self._arc[places] = order
        self._site = np.append(arcs.site, len(data.capacity))[self._arc]
        self._cost = np.append(arcs.cost, np.inf)[self._arc]

    def cheapest_arcs(self, opened: Bools) -> Ints:
        """One arc for each customer that some open site can reach."""
        arcs = self._arc[np.arange(len(self._arc)), self._two_cheapest(opened)[0]]
        return np.compress(arcs >= 0, arcs)

    def _two_cheapest(self, opened: Bools) -> tuple[Ints, Ints]:
        """The places of each customer's two cheapest open sites. It looks only as far as most customers need."""
        is_open = np.append(opened, True)
        first = np.zeros(len(self._site), np.int64)
        second = np.zeros(len(self._site), np.int64)
        rows = np.arange(len(self._site))
        depth = 2 + 3 * len(opened) // int(is_open.sum())
        while len(rows):
            in_reach = is_open[self._site[rows, :depth]]
            first[rows] = in_reach.argmax(axis=1)
            in_reach[np.arange(len(rows)), first[rows]] = False
            second[rows] = in_reach.argmax(axis=1)
            rows = rows[~in_reach.any(axis=1)]
            depth *= 4
        return first, second

    def improved(self, opened: Bools, level: float) -> Bools:
        """Make the best move for as long as one saves anything. The start must keep the limits on the sites."""
        demand = self._data.demand(level)
        least = math.inf
        moved: Bools | None = opened
        while moved is not None and self._data.allows(moved):
            saving, cost = self._savings(moved, demand)
            if cost >= least:  # the saving was only rounding
                break
            opened = moved
            least = cost
            moved = self._after_best_move(opened, saving - NOISE * cost)
        return opened

    def _after_best_move(self, opened: Bools, saving: Floats) -> Bools | None:
        data = self._data
        leaving = np.flatnonzero(opened)
        saving[np.append(opened | (data.state == 0), False)] = -np.inf
        saving[:, np.append(data.state[leaving] == 1, False)] = -np.inf
        saving[self._breaks_a_limit(opened)] = -np.inf
        entering, place = np.unravel_index(np.argmax(saving), saving.shape)
        if saving[entering, place] <= 0:
            return None
        moved = np.append(opened, False)
        moved[np.append(leaving, len(opened))[place]] = False
        moved[entering] = True
        return moved[:-1]

    def _savings(self, opened: Bools, demand: Floats) -> tuple[Floats, float]:
        """What it saves to open any site and shut an open one, and the cost now. The last of each stands for none."""
        data = self._data
        sites = len(opened) + 1
        count = int(opened.sum()) + 1
        rows = np.arange(len(demand))
        first, second = self._two_cheapest(opened)
        unserved = np.where(demand > 0, data.dearest_plan, 0.0)
        now, fallback = (self._paid(rows, place, demand, unserved) for place in (first, second))
        home = np.append(np.cumsum(opened) - 1, count - 1)[self._site[rows, first]]
        row = np.repeat(rows, second)
        place = runs(np.zeros_like(second), second)
        site = self._site[row, place]
        offer = self._paid(row, place, demand, unserved)
        gain = sum_by(site, np.maximum(now[row] - offer, 0), sites) - np.append(data.fixed_cost, 0)
        loss = sum_by(home, fallback - now, count) - np.append(data.fixed_cost[opened], 0)
        handed_over = sum_by(site * count + home[row], fallback[row] - np.maximum(offer, now[row]), sites * count)
        saving = gain[:, None] - loss + handed_over.reshape(sites, count)
        return saving, float(now.sum() + data.fixed_cost[opened].sum())

    def _paid(self, rows: Ints, places: Ints, demand: Floats, unserved: Floats) -> Floats:
        cost = self._cost[rows, places]
        paid = unserved[rows]
        np.multiply(cost, demand[rows], out=paid, where=cost < np.inf)
        return paid

    def _breaks_a_limit(self, opened: Bools) -> Bools:
        """By move: whether it adds a site to a set that is full, and takes none out of it."""
        counted = self._data.counted
        is_full = counted.dot(opened.astype(np.float64)) + 1 > self._data.most_open
        members = np.pad(counted.take_rows(np.flatnonzero(is_full)).dense(), [(0, 0), (0, 1)])
        return np.greater(members.T @ (1 - members[:, np.append(opened, True)]), 0)
