"""The network in CVXPY. It starts again from the instance, and on purpose shares nothing with the formulation."""

from collections.abc import Iterator
from typing import Any

import cvxpy as cp
import numpy as np

from fuzzygen.fuzzy.reference.method import ReferenceModel
from fuzzygen.network.data.distance import lane_km
from fuzzygen.network.data.kinds import CLOSED, OPEN
from fuzzygen.network.data.members import Facilities, Lanes
from fuzzygen.network.data.network import Network
from fuzzygen.network.verify.reference_variables import Variables, adding, typical
from fuzzygen.support.arrays import Floats


def state(data: Network) -> ReferenceModel:
    model = _Restatement(data)
    return ReferenceModel(model.cost, model.money, False, model.constraints, model.goal)


class _Restatement:
    def __init__(self, data: Network) -> None:
        self.data, self.v = data, Variables(data)
        self.worth = (1 + data.settings["discount_rate"]) ** -np.arange(self.v.periods, dtype=float)
        self._paid: list[tuple[Floats, Any]] = []  # prices, and how much is paid for in each period
        self._emitted: list[tuple[Floats, Any]] = []
        self.hard = [*self._warehouses(), *self._parts(), *self._customers(), *self._groups()]
        for sites in self.v.echelons:
            self.hard += [*self._choice(sites), *self._work(sites)]
        for lanes in self.v.links:
            self.hard += self._lanes(lanes)
        self.hard += self._co2()
        self.money = typical(np.concatenate([prices for prices, _ in self._paid])) / 10
        self.cost = sum((prices / self.money) @ amounts @ self.worth for prices, amounts in self._paid)

    def constraints(self, level: Any) -> list[Any]:
        v = self.v
        low, high = (v.in_units(demand) for demand in (self.data.low, self.data.high))
        soft = [v.arriving("customer") + v.short >= low + level * (high - low)]
        for sites in v.echelons:
            facility, period = np.nonzero(np.isfinite(sites.capacity) & (sites["stretch"][:, None] > 0))
            if len(facility):
                allowed = sites.capacity[facility, period] + (1 - level) * sites["stretch"][facility]
                soft.append((v.hours(sites) - v.extra[sites.kind])[facility, period] <= allowed / v.unit)
        return self.hard + soft

    def goal(self, name: str) -> tuple[Any, float]:
        if name == "cost":
            return self.cost, self.money
        last = [lanes for lanes in self.v.links if self.data.destinations(lanes).kind == "customer"]
        parts = (
            self._emitted if name == "co2" else [(lane_km(self.data, lanes), self.v.flow[lanes.kind]) for lanes in last]
        )
        size = typical(np.concatenate([rates for rates, _ in parts]))
        return sum(cp.sum(rates / size @ units) for rates, units in parts), size * self.v.unit

    def _choice(self, sites: Facilities) -> Iterator[Any]:
        data, opened, per_site = self.data, self.v.open[sites.kind], adding(sites.node, len(sites.axis))
        closing, marked = data.nodes[sites.kind]["closing_cost"], 1.0 * (sites["status"] == OPEN)[:, None]
        exists, at_first = ~np.isnan(closing)[sites.node], np.eye(1, self.v.periods)
        change = opened - opened @ np.eye(self.v.periods, k=1)  # in the first period, from shut
        self._paid += [
            (sites["fixed_cost"] * ~exists, change),
            (sites["fixed_cost"] * exists, cp.multiply(opened, at_first)),
            (sites["running_cost"], opened),
            (np.nan_to_num(closing), at_first - per_site @ change),
        ]
        yield per_site @ opened <= 1
        yield cp.sum(opened, axis=0) <= min(data.most_open(sites), len(sites))
        yield opened <= 1.0 * (sites["status"] != CLOSED)[:, None]
        yield per_site @ cp.multiply(marked, opened) >= np.minimum(per_site @ marked, 1)
        if data.settings["phased"] and self.v.periods > 1:
            yield cp.multiply(np.where(exists, -1, 1)[:, None], change[:, 1:]) >= 0

    def _work(self, sites: Facilities) -> Iterator[Any]:
        v, opened, extra = self.v, self.v.open[sites.kind], self.v.extra[sites.kind]
        units, hours, facility = v.worked(sites), v.hours(sites), np.repeat(np.arange(len(sites)), v.products)
        self._paid += [(v.unit * sites.unit_costs.ravel(), units), (v.unit * sites["extra_cost"], extra)]
        self._emitted.append((sites["co2"][facility], units))
        ample = v.everything * sites.hours.max(axis=1, keepdims=True)
        yield (
            hours
            <= cp.multiply(np.minimum((sites.capacity + sites["stretch"][:, None]) / v.unit, ample), opened) + extra
        )
        yield adding(facility, len(sites)) @ units <= v.everything * opened
        if sites["extra_capacity"].any():
            yield extra <= cp.multiply(np.minimum(sites["extra_capacity"][:, None] / v.unit, ample), opened)
        if sites["minimum"].any() or sites["product_minimum"].any():
            yield v.hours(sites, sites.least_hours) >= cp.multiply(sites["minimum"][:, None] / v.unit, opened)
            yield units >= cp.multiply(sites["product_minimum"].reshape(-1, 1) / v.unit, opened[facility])
        most = np.where(sites.carries, sites["product_capacity"], 0).reshape(-1, 1) / v.unit
        if len(limited := np.flatnonzero(most < np.inf)):
            yield units[limited] <= most[limited]

    def _warehouses(self) -> Iterator[Any]:
        v, data, sites = self.v, self.data, self.data.warehouses
        if not len(sites) or sites.role == "source":
            return
        count, opened, row = len(sites.axis), v.open["warehouse"], v.rows_at_node(sites)
        stock, facility = (
            cp.Variable((count * v.products, v.periods), nonneg=True),
            np.repeat(np.arange(len(sites)), v.products),
        )
        self._paid.append((v.unit * data.nodes["warehouse"]["holding"].ravel(), stock))
        handles = adding(row, count * v.products, 1.0 * sites.carries.ravel()) @ opened[facility]
        initial = data.initial_stock.reshape(-1, 1) / v.unit
        net = v.arriving("warehouse") - adding(row, count * v.products) @ v.worked(sites)
        yield stock == cp.multiply(initial, handles[:, :1]) + net @ np.triu(np.ones((v.periods, v.periods)))
        room = adding(sites.node, count, np.minimum(sites["storage"] / v.unit, v.everything)) @ opened
        yield adding(np.repeat(np.arange(count), v.products), count) @ stock <= room
        if not sites.carries.all():
            yield stock <= v.everything * handles
        if data.forbids_dumping:
            yield stock[:, -1:] <= initial

    def _parts(self) -> Iterator[Any]:
        v, plants = self.v, self.data.plants
        if len(plants) and len(self.data.recipes):
            at_node = adding(v.rows_at_node(plants), len(plants.axis) * v.products)
            yield v.arriving("plant") + at_node @ v.own == v.parts_for(len(plants.axis)) @ (at_node @ v.worked(plants))

    def _customers(self) -> Iterator[Any]:
        v, data, settings = self.v, self.data, self.data.settings
        last = [lanes for lanes in v.links if data.destinations(lanes).kind == "customer"]
        prices = np.nan_to_num(data.shortage_costs).reshape(-1, v.periods)
        if prices.any():
            size = prices.max()
            self._paid.append((np.full(len(prices), v.unit * size), cp.multiply(prices / size, v.short)))
        if data.forbids_dumping:
            yield v.arriving("customer") <= v.in_units(data.ceiling)
        if settings["service_share"] and last:
            within = settings["service_km"] * (1 + 1e-12)
            near = sum((lane_km(data, lanes) <= within) @ cp.sum(v.flow[lanes.kind], axis=1) for lanes in last)
            yield near >= settings["service_share"] * (cp.sum(v.arriving("customer")) + cp.sum(v.short))
        elif settings["service_share"]:
            yield v.short <= 0
        for customer in np.flatnonzero(data.nodes["customer"]["single_source"] > 0) if last else ():
            sources = []
            for lanes in last:
                sites = data.origins(lanes)
                sources.append(source := cp.Variable(len(sites.axis), boolean=True))
                from_each = adding(sites.node[lanes.facility], len(sites.axis), 1.0 * (lanes.destination == customer))
                yield cp.sum(from_each @ v.flow[lanes.kind], axis=1) <= v.everything * source
            yield cp.sum(cp.hstack(sources)) == 1

    def _groups(self) -> Iterator[Any]:
        groups = self.data.nodes["group"]
        for group in range(len(groups)):
            opened = sum(1.0 * (sites["group"] == group) @ self.v.open[sites.kind] for sites in self.v.echelons)
            yield opened >= groups["min"][group]
            yield opened <= min(groups["max"][group], sum(map(len, self.v.echelons)))

    def _lanes(self, lanes: Lanes) -> Iterator[Any]:
        v, flow, sites = self.v, self.v.flow[lanes.kind], self.data.origins(lanes)
        km = np.nan_to_num(lane_km(self.data, lanes))
        self._paid.append((v.unit * (lanes["cost"] + lanes["cost_per_km"] * km), flow))
        self._emitted.append((lanes["co2"] + lanes["co2_per_km"] * km, flow))
        in_time = 1.0 * (np.arange(v.periods) + lanes["lead_time"][:, None] < v.periods)
        if not in_time.all():
            yield cp.multiply(1 - in_time, flow) <= 0
        limited = np.isfinite(lanes["capacity"]) | (lanes["minimum"] + lanes["fixed_cost"] > 0) | (lanes["status"] != 0)
        rows: dict[tuple[int, ...], list[int]] = {}
        for lane in np.flatnonzero(limited).tolist():
            product = -1 if lanes.all_products[lane] else lanes.product[lane]
            technology = -1 if lanes.all_technologies[lane] else sites.technology[lanes.facility[lane]]
            ends = sites.node[lanes.facility[lane]], lanes.destination[lane]
            rows.setdefault((*ends, lanes.mode[lane], product, technology), []).append(lane)
        if not rows:
            return
        one, members = [own[0] for own in rows.values()], [lane for own in rows.values() for lane in own]
        row = np.repeat(np.arange(len(rows)), [len(own) for own in rows.values()])
        carried, is_open = adding(row, len(rows)) @ flow[members], cp.Variable((len(rows), 1), boolean=True)
        figure = {name: lanes[name][one, None] for name in ("capacity", "minimum", "fixed_cost", "status")}
        self._paid.append((figure["fixed_cost"].ravel(), is_open @ np.eye(1, v.periods)))
        yield carried <= cp.multiply(np.minimum(figure["capacity"] / v.unit, v.everything), is_open)
        yield carried >= cp.multiply(figure["minimum"] / v.unit * in_time[one], is_open)
        yield is_open >= 1.0 * (figure["status"] == OPEN)
        yield is_open <= 1.0 * (figure["status"] != CLOSED)

    def _co2(self) -> Iterator[Any]:
        settings, unit = self.data.settings, self.v.unit
        if settings["co2_price"]:
            self._paid += [(settings["co2_price"] * unit * rates, units) for rates, units in self._emitted]
        if settings["max_co2"] < np.inf:
            size = typical(np.concatenate([rates for rates, _ in self._emitted]))
            yield (
                sum(cp.sum(rates / size @ units) for rates, units in self._emitted) <= settings["max_co2"] / unit / size
            )
