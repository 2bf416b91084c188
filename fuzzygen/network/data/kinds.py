"""The kinds of node and of lane, with the names, comments and order that they have in model files.

"The paper" is Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria 18(2), 2013, whose model is the standard one.
"""

from dataclasses import dataclass

# The values of the status of a facility or a lane.
FREE = 0  # the model decides
OPEN = 1
CLOSED = -1


@dataclass(frozen=True)
class NodeKind:
    """A kind of node, such as plants or customers.

    Attributes:
        name: What one such node is called.
        product_table: The table that lists what such a site can make or handle. It is empty for customers.
        paper_symbol: The paper's symbol for the binary that opens such a site, if the paper has this kind.
        equations: The paper's numbers for its rows on capacity, on technologies and on the number of sites.
        is_standard: Whether the kind is standard, and so is reported even where a network has none.
    """

    name: str
    product_table: str = ""
    paper_symbol: str = ""
    equations: tuple[int, ...] = ()
    is_standard: bool = True

    def equation_reference(self, position: int) -> str:
        """Return one of `equations` as it begins a comment, such as "(2) ". It is empty if the paper has none."""
        return f"({self.equations[position]}) " if self.equations else ""


@dataclass(frozen=True)
class LaneKind:
    """A kind of lane, which leads from one kind of site to one kind of node.

    Attributes:
        name: What such lanes are called.
        origin: The kind of site at which they start.
        destination: The kind of node at which they end.
        flow_family: The name of their family of flow columns in a model.
        meaning: The comment on that family in a model file.
        is_standard: Whether the kind is standard. It then has a table of its own, and is reported even if there is
            none.
    """

    name: str
    origin: str
    destination: str
    flow_family: str
    meaning: str
    is_standard: bool = False

    @property
    def title(self) -> str:
        """What a report calls these lanes, such as "Inbound" or "Supplier to plant"."""
        return self.name.capitalize() if self.is_standard else f"{self.origin.capitalize()} to {self.destination}"


NODE_KINDS = {
    kind.name: kind
    for kind in (
        NodeKind("supplier", "production", is_standard=False),
        NodeKind("plant", "production", paper_symbol="A", equations=(2, 4, 6)),
        NodeKind("warehouse", "handling", paper_symbol="B", equations=(3, 5, 7)),
        NodeKind("customer"),
    )
}

SITE_KINDS = tuple(kind.name for kind in NODE_KINDS.values() if kind.product_table)
"""The kinds of node that can be opened, and so have facilities."""

LANE_KINDS = {
    kind.name: kind
    for kind in (
        LaneKind(
            "inbound", "plant", "warehouse", "make", "X, made at a plant and sent to a warehouse", is_standard=True
        ),
        LaneKind(
            "outbound", "warehouse", "customer", "ship", "Y, sent from a warehouse to a customer", is_standard=True
        ),
        LaneKind("direct", "plant", "customer", "direct", "made at a plant and sent to a customer", is_standard=True),
        LaneKind("supply", "supplier", "plant", "supply", "parts sent from a supplier to a plant"),
        LaneKind("purchase", "supplier", "warehouse", "buy", "sent from a supplier to a warehouse"),
        LaneKind("dropship", "supplier", "customer", "drop", "sent from a supplier to a customer"),
        LaneKind("interplant", "plant", "plant", "pass", "parts made at one plant and sent to another"),
        LaneKind("feed", "warehouse", "plant", "feed", "parts sent from a warehouse to a plant"),
        LaneKind("transfer", "warehouse", "warehouse", "move", "sent from one warehouse to another"),
    )
}
