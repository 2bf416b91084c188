"""The rule that forces a site open or closed."""

from fuzzygen.model.builder import Term, grid
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.formulation.builder import ModelBuilder, member_positions
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.tables.spec import Field
from fuzzygen.tables.vocabulary import choices

STATUS = Field(
    "status",
    "choice",
    '"closed" forbids the row. Of a site\'s rows marked "open", exactly one is chosen.',
    blank_ok=True,
    choices=choices(open=OPEN, closed=CLOSED, free=FREE),
    shown_choices=("open", "closed"),
    allowed_range=(CLOSED, OPEN),
)


class Status(Rule):
    """A facility may be ruled out, or a site kept.

    ```text
    open = 0          each facility marked closed
    Σ open = 1        each site, over its facilities marked open
    ```
    """

    title = "Status"
    parameters = (Parameter(STATUS, "facility"),)
    # It concerns only binaries, which the master problem chooses.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows of the facilities and sites that have a status."""
        for sites in model.network.echelons:
            model.add_rows(
                f"{sites.kind}_closed",
                "status closed: this may not open",
                index=model.network.index(sites, ("stage",)),
                terms=[Term(rows=(member_positions(sites), model.stages), columns=model.open(sites), coefficient=1)],
                sense="=",
                rhs=0,
                where=sites["status"][:, None] == CLOSED,
            )
            is_marked_open = sites["status"] == OPEN
            site = sites.node[is_marked_open, None]
            model.add_rows(
                f"{sites.kind}_open",
                "status open: exactly one of the technologies so marked is chosen",
                index=grid(sites.axis, model.network.stages),
                terms=[Term(rows=(site, model.stages), columns=model.open(sites)[is_marked_open], coefficient=1)],
                sense="=",
                rhs=1,
                where=sites.any_by_node(is_marked_open)[:, None],
            )
