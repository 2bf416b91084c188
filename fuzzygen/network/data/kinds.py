"""The kinds of node and of lane. They carry the names, comments and order that model files have."""

from dataclasses import dataclass

FREE, OPEN, CLOSED = 0, 1, -1
"""The values of a status."""


@dataclass(frozen=True)
class NodeKind:
    name: str
    work_table: str = ""  # which lists what such a site can make or handle
    letter: str = ""  # the paper's, for the binary that opens one
    equations: tuple[int, ...] = ()  # the paper's numbers for its capacity, technology and count rows
    usual: bool = True  # reported even where there is none

    def cited(self, position: int) -> str:
        return f"({self.equations[position]}) " if self.equations else ""


@dataclass(frozen=True)
class LaneKind:
    name: str
    origin: str
    destination: str
    family: str
    meaning: str
    usual: bool = False  # it has a table of its own, and is reported even where there is none

    @property
    def title(self) -> str:
        return self.name.capitalize() if self.usual else f"{self.origin.capitalize()} to {self.destination}"


NODE_KINDS = {
    kind.name: kind
    for kind in (
        NodeKind("supplier", "production", usual=False),
        NodeKind("plant", "production", "A", (2, 4, 6)),
        NodeKind("warehouse", "handling", "B", (3, 5, 7)),
        NodeKind("customer"),
    )
}
SITE_KINDS = tuple(kind.name for kind in NODE_KINDS.values() if kind.work_table)
LANE_KINDS = {
    kind.name: kind
    for kind in (
        LaneKind("inbound", "plant", "warehouse", "make", "X, made at a plant and sent to a warehouse", usual=True),
        LaneKind("outbound", "warehouse", "customer", "ship", "Y, sent from a warehouse to a customer", usual=True),
        LaneKind("direct", "plant", "customer", "direct", "made at a plant and sent to a customer", usual=True),
        LaneKind("supply", "supplier", "plant", "supply", "parts sent from a supplier to a plant"),
        LaneKind("purchase", "supplier", "warehouse", "buy", "sent from a supplier to a warehouse"),
        LaneKind("dropship", "supplier", "customer", "drop", "sent from a supplier to a customer"),
        LaneKind("interplant", "plant", "plant", "pass", "parts made at one plant and sent to another"),
        LaneKind("feed", "warehouse", "plant", "feed", "parts sent from a warehouse to a plant"),
        LaneKind("transfer", "warehouse", "warehouse", "move", "sent from one warehouse to another"),
    )
}
