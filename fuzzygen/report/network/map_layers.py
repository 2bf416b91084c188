"""The map of a network, with a layer for each plan and period."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.report.content import PLAN_TITLES
from fuzzygen.report.drawing.frame import MapFrame
from fuzzygen.report.drawing.map import LanePath, MapLayer, MapPin, NetworkMap, with_labels_placed
from fuzzygen.report.network.plan_tables import Plans
from fuzzygen.support.arrays import Bools, Floats, sum_by
from fuzzygen.support.wording import format_count, shortened_label

_ALL_PERIODS = 0  # the number of the layer for all periods together. The periods themselves are numbered from 1.
_MOST_LINES = 30_000  # over all layers. If there would be more, the periods get no layers of their own.
_FEW_SITES = 20  # with more, only those that are open have a label
_MOST_WIDENING = 2.5  # suppliers that would widen the map by more than this are pinned to its edge
_EDGE_MARGIN = 30  # map units between such a pin and the edge
_COLOURS = 8  # the classes c0 to c7 of report.css
_THICKEST_PIXELS = 7
_THINNEST_PIXELS = 0.8
_THICKNESS_EXPONENT = 0.6  # below 1, so that small flows can still be told apart


class _MapPlace(NamedTuple):
    """A place, by its kind and its index among the nodes of that kind."""

    kind: str
    node: int


class _MapFlow(NamedTuple):
    """The units that go from one place to another, over all products, technologies and modes."""

    origin: _MapPlace
    destination: _MapPlace
    units: float


def network_map(network: Network, plans: Plans) -> NetworkMap | None:
    """Return a map of the globe or else of the plane, whichever has at least two of the places, or None."""
    nodes = {kind: network.nodes[kind] for kind in NODE_KINDS if len(network.nodes[kind])}
    on_globe = {kind: places.coordinates[:, ::-1] for kind, places in nodes.items()}  # longitude first
    if _count_located(on_globe.values()) >= 2:
        return _MapBuilder(network, plans, on_globe, is_globe=True).build()
    on_plane = {kind: places.plane_coordinates for kind, places in nodes.items()}
    if _count_located(on_plane.values()) >= 2:
        return _MapBuilder(network, plans, on_plane, is_globe=False).build()
    return None


def _count_located(groups: Iterable[Floats]) -> int:
    return sum(int(np.isfinite(points[:, 0]).sum()) for points in groups)


def _located_points(groups: Iterable[Floats]) -> Floats:
    points = np.concatenate(list(groups))
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def _choose_frame(points: Mapping[str, Floats], *, is_globe: bool) -> MapFrame:
    """Return a frame around all the places, unless distant suppliers would make the rest too small to see."""
    whole = MapFrame.around(_located_points(points.values()), is_globe=is_globe)
    without_suppliers = _located_points(points[kind] for kind in points if kind != "supplier")
    if len(without_suppliers) < 2:
        return whole
    close = MapFrame.around(without_suppliers, is_globe=is_globe)
    return close if close.north_scale > _MOST_WIDENING * whole.north_scale else whole


def _positions_within(frame: MapFrame, points: Floats) -> tuple[Floats, Bools]:
    """Return the points in whole map units, and which of them were off the map and have been pulled in to its edge."""
    middle = np.array([frame.width, frame.height]) / 2
    offset = frame.project(points) - middle
    overshoot = np.maximum(np.abs(offset / (middle - _EDGE_MARGIN)).max(axis=1), 1)
    return np.round(middle + offset / overshoot[:, None]), overshoot > 1


def _thickness(units: float, most_units: float) -> float:
    """Return a lane's thickness to the nearest half pixel, so that many lanes can share one path."""
    half_pixels = round(2 * _THICKEST_PIXELS * (units / most_units) ** _THICKNESS_EXPONENT)
    return max(half_pixels / 2, _THINNEST_PIXELS)


class _MapBuilder:
    """Draws the plans of one network in one frame.

    `points` has the (east, north) of the places of each kind, with nan for a place whose position is not known.
    """

    def __init__(self, network: Network, plans: Plans, points: Mapping[str, Floats], *, is_globe: bool) -> None:
        self._network = network
        recommended_first = sorted(plans, key=lambda name: name != "compromise")
        self._solutions = {name: plans[name].operation for name in recommended_first}
        self._frame = _choose_frame(points, is_globe=is_globe)
        self._positions: dict[str, Floats] = {}
        self._is_off_the_map: dict[str, Bools] = {}
        self._sites: list[_MapPlace] = []
        for kind in points:
            self._positions[kind], self._is_off_the_map[kind] = _positions_within(self._frame, points[kind])
            if kind != "customer":
                self._sites += [_MapPlace(kind, node) for node in range(len(points[kind]))]
        self._colours = self._assign_colours()

    def build(self) -> NetworkMap:
        periods = self._periods_with_layers()
        layers = self._layers([_ALL_PERIODS]) + self._layers(range(1, len(periods) + 1))
        return NetworkMap(
            title="The network",
            caption=self._caption(),
            wide=True,
            frame=self._frame,
            candidates=self._pins(self._sites, "shut"),
            layers=layers,
            plans={name: PLAN_TITLES[name] for name in self._solutions},
            periods=periods,
        )

    def _assign_colours(self) -> dict[_MapPlace, int]:
        """Give a colour to each open site of a kind that delivers to customers. It keeps that colour in every plan."""
        colours: dict[_MapPlace, int] = {}
        for solution in self._solutions.values():
            for site in self._open_sites(solution, _ALL_PERIODS):
                deliveries = self._network.lanes_to_customers(self._network.facilities[site.kind])
                if len(deliveries) and site not in colours:
                    colours[site] = len(colours) % _COLOURS
        return colours

    def _periods_with_layers(self) -> list[str]:
        """Return the labels of all the periods, or none if there is only one or the page would grow too large."""
        places = sum(map(len, self._positions.values()))  # a layer has about one line for each place
        most_periods = _MOST_LINES / len(self._solutions) / places
        if 1 < len(self._network.periods) <= most_periods:
            return [shortened_label(label, 20) for label in self._network.periods.labels]
        return []

    def _caption(self) -> str:
        sentences = ["Thicker lanes carry more. Each customer has the colour of the site that serves it most."]
        not_located = sum(int(np.isnan(positions[:, 0]).sum()) for positions in self._positions.values())
        if not_located:
            sentences.append(f"Not shown, for want of a position: {format_count(not_located, 'place')}.")
        if self._frame.is_globe:
            sentences.append("Coasts and borders: Natural Earth.")
        return " ".join(sentences)

    def _layers(self, periods: Sequence[int]) -> list[MapLayer]:
        """Return a layer for each plan and each of the periods. The same volume is equally thick in all of them."""
        flows = {}
        for name, solution in self._solutions.items():
            for period in periods:
                flows[name, period] = self._flows(solution, period)
        most_units = max((flow.units for layer_flows in flows.values() for flow in layer_flows), default=1.0)
        return [self._layer(name, period, flows[name, period], most_units) for name, period in flows]

    def _layer(self, name: str, period: int, flows: Sequence[_MapFlow], most_units: float) -> MapLayer:
        smallest_first = sorted(flows, key=lambda flow: flow.units)
        return MapLayer(
            plan=name,
            period=period,
            lanes=self._lane_paths(smallest_first, most_units),
            customers=self._customer_paths(smallest_first),
            sites=self._labelled_pins(self._open_sites(self._solutions[name], period)),
        )

    def _open_sites(self, solution: NetworkSolution, period: int) -> list[_MapPlace]:
        open_sites = []
        for sites in self._network.echelons:
            by_period = solution.sites_open(sites)
            is_open = by_period.any(axis=1) if period == _ALL_PERIODS else by_period[:, period - 1]
            open_sites += [_MapPlace(sites.kind, node) for node in np.flatnonzero(is_open).tolist()]
        return open_sites

    def _flows(self, solution: NetworkSolution, period: int) -> list[_MapFlow]:
        """Return the flows of a period. Only the lanes in use are summed, since a matrix of all pairs may be vast."""
        flows = []
        for lanes in self._network.lane_groups:
            kind = LANE_KINDS[lanes.kind]
            by_period = solution.flows[lanes.kind]
            units = by_period.sum(axis=1) if period == _ALL_PERIODS else by_period[:, period - 1]
            used = np.flatnonzero(units)
            origins = self._network.origins(lanes).node[lanes.facility[used]]
            destination_count = len(self._network.destinations(lanes))
            pairs, pair_of_lane = np.unique(origins * destination_count + lanes.destination[used], return_inverse=True)
            totals = sum_by(pair_of_lane, units[used], len(pairs))
            for pair, total in zip(pairs.tolist(), totals.tolist(), strict=True):
                origin, destination = divmod(pair, destination_count)
                flows.append(_MapFlow(_MapPlace(kind.origin, origin), _MapPlace(kind.destination, destination), total))
        return flows

    def _style(self, flow: _MapFlow) -> str:
        """Return a flow's class in report.css. A delivery has its site's colour, and other flows all look alike."""
        if flow.destination.kind == "customer":
            return f"c{self._colours.get(flow.origin, 0)}"
        return "trunk"

    def _lane_paths(self, flows: Sequence[_MapFlow], most_units: float) -> list[LanePath]:
        lines = defaultdict(list)  # by style and thickness
        for flow in flows:
            start_x, start_y = self._position(flow.origin)
            end_x, end_y = self._position(flow.destination)
            if not math.isnan(start_x) and not math.isnan(end_x):
                look = self._style(flow), _thickness(flow.units, most_units)
                lines[look].append(f"M{start_x:.0f} {start_y:.0f}L{end_x:.0f} {end_y:.0f}")
        return [LanePath(style, thickness, "".join(path)) for (style, thickness), path in lines.items()]

    def _customer_paths(self, smallest_first: Sequence[_MapFlow]) -> dict[str, str]:
        """Return the customers' dots as a path for each style. A customer takes the style of its largest flow."""
        deliveries = [flow for flow in smallest_first if flow.destination.kind == "customer"]
        styles = {flow.destination.node: self._style(flow) for flow in deliveries}
        dots = defaultdict(list)
        for customer, (x, y) in enumerate(self._positions["customer"].tolist()):
            dot = "" if math.isnan(x) else f"M{x:.0f} {y:.0f}h0"  # a line of no length, with round ends
            dots[styles.get(customer, "unserved")].append(dot)
        return {style: "".join(path) for style, path in dots.items()}

    def _labelled_pins(self, open_sites: Sequence[_MapPlace]) -> list[MapPin]:
        pins = self._pins(open_sites, "open")
        if len(self._sites) <= _FEW_SITES:
            pins += self._pins([site for site in self._sites if site not in open_sites], "shut")
        return with_labels_placed(pins, self._frame)

    def _pins(self, sites: Sequence[_MapPlace], state: str) -> list[MapPin]:
        """Return a pin for each of the sites that has a position."""
        pins = []
        for site in sites:
            x, y = self._position(site)
            if math.isfinite(x) and math.isfinite(y):
                label = shortened_label(self._network.nodes[site.kind].axis.labels[site.node], 22)
                if self._is_off_the_map[site.kind][site.node]:
                    label += " (off the map)"
                x_percent = round(100 * x / self._frame.width, 2)
                y_percent = round(100 * y / self._frame.height, 2)
                pins.append(MapPin(site.kind, label, x_percent, y_percent, state))
        return pins

    def _position(self, place: _MapPlace) -> tuple[float, float]:
        x, y = self._positions[place.kind][place.node].tolist()
        return x, y
