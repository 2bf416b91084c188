"""A network held fixed, with its flows free: how far it can go, and how it fares on random demands."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.model.linear import IMPLIED, Model, at_level, spans
from fuzzygen.model.scaling import Scalings
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.solve.fixed_integers import FixedIntegerLp, OutOfTimeError, Point
from fuzzygen.solve.shortfall import Shortfall
from fuzzygen.support.arrays import Bools, Floats
from fuzzygen.support.control import SolveControl

MODES = ("independent", "together")


@dataclass(frozen=True)
class Limit:
    """Open sites that are full at the highest level, and the most that they handle in each of those periods."""

    kind: str  # plant, warehouse or storage
    sites: tuple[str, ...]
    units: dict[str, float]  # by period


@dataclass(frozen=True)
class Samples:
    mode: str
    costs: Floats
    fill_rates: Floats


@dataclass(frozen=True)
class Stressed:
    plan: NetworkPlan
    highest: NetworkPlan
    limits: tuple[Limit, ...]
    samples: tuple[Samples, ...]


def draws(data: Network, mode: str, seed: int) -> Iterator[Floats]:
    """Demands, each uniform within its interval. Every network meets the same ones."""
    random = np.random.default_rng([seed, MODES.index(mode)])
    low, high = data.low[data.high > 0], data.high[data.high > 0]
    while True:
        yield low + (high - low) * random.random(len(low) if mode == "independent" else 1)


class StressTest:
    def __init__(self, problem: NetworkProblem, model: Model) -> None:
        # The cover rows only restate the demand, and would hide which capacity it is that binds.
        loose, strict = model.loose.copy(), model.strict.copy()
        for family in (family.name for family in model.row_families if family.name.startswith(IMPLIED)):
            loose[model.rows_of(family)] = strict[model.rows_of(family)] = 0
        self._problem, self._model = problem, replace(model, loose=loose, strict=strict)

    def highest(self, point: Point, control: SolveControl) -> tuple[NetworkPlan, tuple[Limit, ...]]:
        held = FixedIntegerLp(Scalings(self._model), point.values[self._model.integer])
        level = held.max_level(control) or point.level
        binding = held.binding & (level < 1)
        top = held.cheapest(level, control) or held.cheapest(max(level - NOISE, 0), control) or point
        plan = self._problem.plan(top.values, top.level, top.cost)
        return plan, tuple(self._limits(plan, binding))

    def sample(self, point: Point, mode: str, count: int, seed: int, control: SolveControl) -> Samples:
        """Capacity keeps the stretch that the plan's own level allows."""
        rows = np.arange(self._model.matrix.height)[self._model.rows_of("demand")]
        trial = Shortfall(at_level(self._model, point.level), point.values[self._model.integer], rows)
        costs, fill_rates = [], []
        with suppress(OutOfTimeError):
            for _, asked in zip(range(count), draws(self._problem.instance, mode, seed), strict=False):
                short, cost = trial.meet(asked, control)
                costs.append(cost)
                fill_rates.append(1 - short / asked.sum() if short else 1.0)
        return Samples(mode, np.array(costs), np.array(fill_rates))

    def _limits(self, plan: NetworkPlan, binding: Bools) -> Iterator[Limit]:
        operation, data = plan.operation, self._problem.instance
        held = operation.stock.sum(axis=1)[data.warehouses.node]
        checks = [
            (s.kind, s, (f"{s.kind}_capacity", f"{s.kind}_stretch"), operation.units_sent(s)) for s in data.echelons
        ]
        for kind, sites, families, units in *checks, ("storage", data.warehouses, ("storage",), held):
            full = (
                self._cells(sites, families, binding)[sites.node] & operation.opened[sites.kind][:, None] & (units > 0)
            )
            limits: dict[tuple[str, ...], dict[str, float]] = {}
            for period in np.flatnonzero(full.any(axis=0)):
                names = tuple(sites.describe(facility) for facility in np.flatnonzero(full[:, period]).tolist())
                limits.setdefault(names, {})[data.periods.labels[period]] = float(units[full[:, period], period].sum())
            yield from (Limit(kind, names, by_period) for names, by_period in limits.items())

    def _cells(self, sites: Facilities, families: tuple[str, ...], binding: Bools) -> Bools:
        """Site × period: whether a row of these families binds there."""
        cells = np.zeros((len(sites.axis), len(self._problem.instance.periods)), bool)
        for family, span in spans(self._model.row_families):
            if family.name in families:
                period = family.keys[-1][binding[span]] if self._problem.instance.periods.named else 0
                cells[family.keys[0][binding[span]], period] = True
        return cells
