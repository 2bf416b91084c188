import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data.kinds import CLOSED, FREE, OPEN
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.tables.spec import Field
from fuzzygen.tables.vocabulary import choices

STATUS = Field(
    "status",
    "choice",
    '"closed" forbids the row. Of a site\'s rows marked "open", exactly one is chosen.',
    blank_ok=True,
    choices=choices(open=OPEN, closed=CLOSED, free=FREE),
    shown_choices=("open", "closed"),
    span=(CLOSED, OPEN),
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

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            marked = sites["status"] == OPEN
            d.builder.rows(
                f"{sites.kind}_closed",
                "status closed: this may not open",
                d.network.index(sites, ("stage",)),
                [((np.arange(len(sites))[:, None], d.stage), d.open(sites), 1)],
                "=",
                0,
                where=sites["status"][:, None] == CLOSED,
            )
            d.builder.rows(
                f"{sites.kind}_open",
                "status open: exactly one of the technologies so marked is chosen",
                grid(sites.axis, d.network.stages),
                [((sites.node[marked, None], d.stage), d.open(sites)[marked], 1)],
                "=",
                1,
                where=sites.at_any(marked)[:, None],
            )
