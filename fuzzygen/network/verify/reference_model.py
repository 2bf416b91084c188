"""The network in CVXPY. It starts again from the instance, and on purpose shares nothing with the formulation."""

from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from fuzzygen.fuzzy.reference_method import ReferenceModel
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.kinds import CLOSED, OPEN
from fuzzygen.support.arrays import Floats, Ints


def state(data: Network) -> ReferenceModel:
    model = _Restatement(data)
    return ReferenceModel(model.cost, model.money, False, model.constraints)


def _adding(group: Ints, groups: int, weight: Floats | float = 1.0) -> Any:
    """The matrix that adds members up by group."""
    members = np.arange(len(group))
    return sparse.csr_array((np.broadcast_to(weight, len(group)), (group, members)), shape=(groups, len(group)))


def _typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 1.0


class _Restatement:
    def __init__(self, data: Network) -> None:
        self.data, self.periods, self.products = data, len(data.periods), len(data.products)
        self.unit = _typical(data.high) / 10
        self.everything = (data.high.sum() + data.initial_stock.sum()) / self.unit
        self.flow = {
            kind: cp.Variable((len(lanes), self.periods), nonneg=True)
            for kind, lanes in data.lanes.items()
            if len(lanes)
        }
        self.open = {sites.kind: cp.Variable(len(sites), boolean=True) for sites in data.echelons if len(sites)}
        self.stock = (
            cp.Variable((data.nodes["warehouse"]["holding"].size, self.periods), nonneg=True)
            if data.nodes["warehouse"]["holding"].size
            else None
        )
        priced = [(sites["fixed_cost"], self.open[sites.kind]) for sites in data.echelons if len(sites)]
        for kind, flow in self.flow.items():
            lanes = data.lanes[kind]
            priced.append(
                (
                    self.unit * (lanes["cost"] + data.origins(data.lanes[kind])["unit_cost"][lanes.facility]),
                    cp.sum(flow, axis=1),
                )
            )
        if self.stock is not None:
            priced.append((self.unit * data.nodes["warehouse"]["holding"].ravel(), cp.sum(self.stock, axis=1)))
        self.money = _typical(np.concatenate([prices for prices, _ in priced])) / 10
        self.cost = sum(prices / self.money @ amounts for prices, amounts in priced)
        self.hard = [*self._stock(), *self._single_source()]
        for sites in data.echelons:
            self.hard += self._sites(sites) if len(sites) else []

    def constraints(self, level: Any) -> list[Any]:
        low, high = (demand.reshape(-1, self.periods) / self.unit for demand in (self.data.low, self.data.high))
        soft = [self._arriving("outbound") + self._arriving("direct") >= low + level * (high - low)]
        for sites in self.data.echelons:
            facility, period = np.nonzero(np.isfinite(sites.capacity) & (sites["stretch"][:, None] > 0))
            if len(facility):
                allowed = sites.capacity[facility, period] + (1 - level) * sites["stretch"][facility]
                soft.append(self._sent(sites, sites["hours"])[facility, period] <= allowed / self.unit)
        return self.hard + soft

    def _total(self, kind: str, group: Ints, groups: int, weight: Floats | float = 1.0) -> Any:
        if kind not in self.flow:
            return cp.Constant(np.zeros((groups, self.periods)))
        return _adding(group, groups, weight) @ self.flow[kind]

    def _arriving(self, kind: str) -> Any:
        lanes, places = self.data.lanes[kind], len(self.data.destinations(self.data.lanes[kind]).axis)
        return self._total(kind, lanes.destination * self.products + lanes.product, places * self.products)

    def _sent(self, sites: Facilities, weight: Floats) -> Any:
        lanes = {lanes.kind: lanes for lanes in self.data.leaving(sites.kind)}
        return sum(self._total(k, v.facility, len(sites), weight[v.facility, v.product]) for k, v in lanes.items())

    def _sites(self, sites: Facilities) -> list[Any]:
        opened, per_site = self.open[sites.kind], _adding(sites.node, len(sites.axis))
        ample = self.everything * sites["hours"].max(axis=1, keepdims=True)
        hours = np.minimum((sites.capacity + sites["stretch"][:, None]) / self.unit, ample)
        marked = (sites["status"] == OPEN).astype(float)
        return [
            self._sent(sites, sites["hours"]) <= cp.multiply(hours, opened[:, None]),
            cp.sum(self._sent(sites, np.ones_like(sites["hours"])), axis=1) <= self.everything * opened,
            per_site @ opened <= 1,
            cp.sum(opened) <= min(self.data.most_open(sites), len(sites)),
            opened <= (sites["status"] != CLOSED).astype(float),
            per_site @ cp.multiply(marked, opened) >= np.minimum(per_site @ marked, 1),
        ]

    def _stock(self) -> list[Any]:
        if self.stock is None:
            return []
        sites, lanes, count = self.data.warehouses, self.data.lanes["outbound"], len(self.data.warehouses.axis)
        leaving = self._total(
            "outbound", sites.node[lanes.facility] * self.products + lanes.product, count * self.products
        )
        per_site, opened = _adding(sites.node, count), self.open["warehouse"]
        site_of_row = np.repeat(np.arange(count), self.products)
        initial = cp.multiply(self.data.initial_stock.ravel() / self.unit, (per_site @ opened)[site_of_row])
        so_far = np.triu(np.ones((self.periods, self.periods)))
        room = per_site @ cp.multiply(np.minimum(sites["storage"] / self.unit, self.everything), opened)
        return [
            self.stock == initial[:, None] + (self._arriving("inbound") - leaving) @ so_far,
            _adding(site_of_row, count) @ self.stock <= room[:, None],
        ]

    def _single_source(self) -> list[Any]:
        rows = []
        plants, count = len(self.data.plants.axis), len(self.data.plants.axis) + len(self.data.warehouses.axis)
        for customer in np.flatnonzero(self.data.nodes["customer"]["single_source"] > 0):
            source, received = cp.Variable(count, boolean=True), 0
            for kind, offset in ("direct", 0), ("outbound", plants):
                lanes = self.data.lanes[kind]
                site = offset + self.data.origins(self.data.lanes[kind]).node[lanes.facility]
                received += self._total(kind, site, count, (lanes.destination == customer).astype(float))
            rows += [cp.sum(received, axis=1) <= self.everything * source, cp.sum(source) == 1]
        return rows
