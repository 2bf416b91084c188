"""The kinds of node and of lane. They carry the names, comments and order that model files have."""

from dataclasses import dataclass
from typing import Literal

FREE, OPEN, CLOSED = 0, 1, -1
"""The values of a status."""


@dataclass(frozen=True)
class NodeKind:
    """A source makes goods, a store holds them and sends them on, and a sink asks for them."""

    name: str
    role: Literal["source", "store", "sink"]
    letter: str = ""  # the paper's, for the binary that opens one
    equations: tuple[int, ...] = ()  # the paper's numbers for its capacity, technology and count rows

    def cited(self, position: int) -> str:
        return f"({self.equations[position]}) " if self.equations else ""


@dataclass(frozen=True)
class LaneKind:
    name: str
    origin: str
    destination: str
    family: str
    meaning: str


NODE_KINDS = {
    kind.name: kind
    for kind in (
        NodeKind("plant", "source", "A", (2, 4, 6)),
        NodeKind("warehouse", "store", "B", (3, 5, 7)),
        NodeKind("customer", "sink"),
    )
}
SITE_KINDS = tuple(kind.name for kind in NODE_KINDS.values() if kind.role != "sink")
LANE_KINDS = {
    kind.name: kind
    for kind in (
        LaneKind("inbound", "plant", "warehouse", "make", "X, made at a plant and sent to a warehouse"),
        LaneKind("outbound", "warehouse", "customer", "ship", "Y, sent from a warehouse to a customer"),
        LaneKind("direct", "plant", "customer", "direct", "made at a plant and sent to a customer"),
    )
}
