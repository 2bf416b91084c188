"""The map of a network, with a layer for each plan and period."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import PLAN_TITLES
from fuzzygen.report.drawing.figure import Figure
from fuzzygen.report.drawing.frame import WIDTH, Frame
from fuzzygen.report.network.plan_tables import Plans
from fuzzygen.support.arrays import Floats, sum_by
from fuzzygen.support.wording import count, short

_MOST_LINES = 30_000  # over all layers. Beyond this, there is none for each period.
_FEW_SITES = 20  # With more, only those that are open have a label.
_THICKEST = 7  # pixels
_FAR = 2.5  # Suppliers that would widen the map by more than this are pinned to its edge.
_LETTER, _LINE = 20, 46  # about what a label takes of a map that is 700 pixels wide
_SIDES = {"right": (0, -0.5), "left": (-1, -0.5), "above": (-0.5, -1.4), "below": (-0.5, 0.4)}


@dataclass(frozen=True)
class Pin:
    kind: str
    label: str
    x: float  # percent
    y: float
    side: str = ""  # of its label, if that is shown
    state: str = "shut"


@dataclass(frozen=True)
class Layer:
    plan: str
    period: int  # from 1, and 0 for all together
    lanes: list[tuple[str, float, str]]  # its class, its thickness, its path
    customers: list[tuple[str, str]]
    sites: list[Pin]


@dataclass(frozen=True, kw_only=True)
class Map(Figure):
    kind = "map"
    frame: Frame
    candidates: list[Pin]
    layers: list[Layer]
    plans: Mapping[str, str]
    periods: list[str]


def drawn(data: Network, plans: Plans) -> list[Figure]:
    kinds = [kind for kind in NODE_KINDS if len(data.nodes[kind])]
    for is_globe in True, False:
        points = {
            kind: data.nodes[kind].coordinates[:, ::-1] if is_globe else data.nodes[kind].on_plane for kind in kinds
        }
        if sum(np.isfinite(own[:, 0]).sum() for own in points.values()) >= 2:
            return [_Drawer(data, points, is_globe).map(plans)]
    return []


def _known(*groups: Floats) -> Floats:
    points = np.concatenate(groups)
    return np.asarray(points[np.isfinite(points).all(axis=1)])


class _Drawer:
    def __init__(self, data: Network, points: Mapping[str, Floats], is_globe: bool) -> None:
        self._data, self._frame = data, Frame.around(_known(*points.values()), is_globe=is_globe)
        if len(near := _known(*(own for kind, own in points.items() if kind != "supplier"))) >= 2:
            close = Frame.around(near, is_globe=is_globe)
            self._frame = close if close.units[1] > _FAR * self._frame.units[1] else self._frame
        self._at, self._is_off, half = {}, {}, np.array([WIDTH, self._frame.height]) / 2
        for kind, own in points.items():
            offset = self._frame.placed(own) - half
            beyond = np.maximum(np.abs(offset / (half - 30)).max(axis=1), 1)
            self._at[kind], self._is_off[kind] = np.round(half + offset / beyond[:, None]), beyond > 1

    def map(self, plans: Plans) -> Map:
        data, names = self._data, sorted(plans, key=lambda name: name != "compromise")
        by_period = 1 < len(data.periods) <= _MOST_LINES / len(plans) / sum(map(len, self._at.values()))
        periods = [short(label, 20) for label in data.periods.labels] if by_period else []
        # A site keeps its colour from plan to plan, and the same volume is as thick in each.
        used = [(kind, node) for name in names for kind, node in self._open(plans[name].operation, 0)]
        self._colours = {
            site: at
            for at, site in enumerate(
                dict.fromkeys(site for site in used if len(data.deliveries(data.facilities[site[0]])))
            )
        }
        layers = []
        for span in [0], range(1, len(periods) + 1):
            routes = {
                (name, period): [*self._routes(plans[name].operation, period)] for name in names for period in span
            }
            most = max((route[-1] for own in routes.values() for route in own), default=1.0)
            layers += [
                self._layer(name, period, plans[name].operation, own, most) for (name, period), own in routes.items()
            ]
        unknown = sum(int(np.isnan(own[:, 0]).sum()) for own in self._at.values())
        notes = [
            "Thicker lanes carry more. Each customer has the colour of the site that serves it most.",
            *([f"Not shown, for want of a position: {count(unknown, 'place')}."] if unknown else []),
            *(["Coasts and borders: Natural Earth."] if self._frame.is_globe else []),
        ]
        candidates = [
            pin for kind in self._at if kind != "customer" for pin in self._pins(kind, range(len(self._at[kind])))
        ]
        titles = {name: PLAN_TITLES[name] for name in names}
        return Map(
            title="The network",
            caption=" ".join(notes),
            wide=True,
            frame=self._frame,
            candidates=candidates,
            layers=layers,
            plans=titles,
            periods=periods,
        )

    def _open(self, plan: NetworkSolution, period: int) -> Iterator[tuple[str, int]]:
        for sites in self._data.echelons:
            running = plan.sites_open(sites)[:, slice(period - 1, period) if period else slice(None)].any(axis=1)
            yield from ((sites.kind, node) for node in np.flatnonzero(running).tolist())

    def _routes(self, plan: NetworkSolution, period: int) -> Iterator[tuple[str, int, str, int, float]]:
        for lanes in self._data.links:
            kind, flows = LANE_KINDS[lanes.kind], plan.flows[lanes.kind]
            units = flows[:, period - 1] if period else flows.sum(axis=1)
            used, width = np.flatnonzero(units), len(self._data.destinations(lanes))
            pairs, pair = np.unique(
                self._data.origins(lanes).node[lanes.facility[used]] * width + lanes.destination[used],
                return_inverse=True,
            )
            for both, total in zip(pairs.tolist(), sum_by(pair, units[used], len(pairs)).tolist(), strict=True):
                yield kind.origin, both // width, kind.destination, both % width, total

    def _layer(
        self, name: str, period: int, plan: NetworkSolution, routes: list[tuple[str, int, str, int, float]], most: float
    ) -> Layer:
        lanes, served = dict[tuple[str, float], str](), dict[int, str]()
        for origin, start, destination, end, units in sorted(routes, key=lambda route: route[-1]):
            style = f"c{self._colours.get((origin, start), 0) % 8}" if destination == "customer" else "trunk"
            served |= {end: style} if destination == "customer" else {}
            (a, b), (c, d) = self._at[origin][start].tolist(), self._at[destination][end].tolist()
            if a == a and c == c:
                key = style, max(round(2 * _THICKEST * (units / most) ** 0.6) / 2, 0.8)
                lanes[key] = f"{lanes.get(key, '')}M{a:.0f} {b:.0f}L{c:.0f} {d:.0f}"
        customers: dict[str, str] = {}
        for customer, (x, y) in enumerate(self._at["customer"].tolist()):
            style = served.get(customer, "unserved")
            customers[style] = customers.get(style, "") + (f"M{x:.0f} {y:.0f}h0" if x == x else "")
        running = [*self._open(plan, period)]
        sites = [replace(pin, state="open") for kind, node in running for pin in self._pins(kind, [node])]
        every = [(kind, node) for kind in self._at if kind != "customer" for node in range(len(self._at[kind]))]
        if len(every) <= _FEW_SITES:
            sites += [pin for kind, node in every if (kind, node) not in running for pin in self._pins(kind, [node])]
        return Layer(
            name, period, [(*key, path) for key, path in lanes.items()], [*customers.items()], self._labelled(sites)
        )

    def _pins(self, kind: str, nodes: range | list[int]) -> Iterator[Pin]:
        for node in (node for node in nodes if np.isfinite(self._at[kind][node]).all()):
            (x, y), label = self._at[kind][node].tolist(), short(self._data.nodes[kind].axis.labels[node], 22)
            label += " (off the map)" * bool(self._is_off[kind][node])
            yield Pin(kind, label, round(100 * x / WIDTH, 2), round(100 * y / self._frame.height, 2))

    def _labelled(self, pins: list[Pin]) -> list[Pin]:
        """Each label goes where it covers least. Two sites of one name and place share theirs."""
        spots = [(pin.x * WIDTH / 100, pin.y * self._frame.height / 100) for pin in pins]
        taken, found = [(x - 20, y - 20, x + 20, y + 20) for x, y in spots], list[Pin]()
        for pin, (x, y) in zip(pins, spots, strict=True):
            if any(other.label == pin.label and abs(other.x - pin.x) + abs(other.y - pin.y) < 2 for other in found):
                found.append(pin)
                continue
            width, costs = _LETTER * len(pin.label) + 30, {}
            for side, (across, down) in _SIDES.items():
                box = x + across * width, y + down * _LINE, x + (across + 1) * width, y + (down + 1) * _LINE
                covered = sum(
                    max(min(box[2], r) - max(box[0], left), 0) * max(min(box[3], b) - max(box[1], t), 0)
                    for left, t, r, b in taken
                )
                # On a narrow screen a label takes twice the share of the map.
                is_cut = (
                    x + 2 * across * width < 0
                    or x + 2 * (across + 1) * width > WIDTH
                    or box[1] < 0
                    or box[3] > self._frame.height
                )
                costs[side] = covered + 1e6 * is_cut, box
            side = min(costs, key=lambda side: costs[side][0])
            taken.append(costs[side][1])
            found.append(replace(pin, side=side))
        return found
