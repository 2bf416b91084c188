"""Says why a network cannot serve its demand, in a planner's words.

The plainest explanation is tried first. Demand that nothing reaches, and too few or too small sites, are found from the
data with no solve. Failing those, a cure may show what is at fault. Next comes the least demand that must go unmet, and
last of all the rows of the model that the nearest plan breaks.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from fuzzygen.files.writers.names import names_of
from fuzzygen.model.naming import named_text, with_names
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.kinds import OPEN
from fuzzygen.network.data.levels import crisp_at
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose import cures
from fuzzygen.network.diagnose.capacity import capacity_causes
from fuzzygen.network.diagnose.reach import Reachability
from fuzzygen.network.diagnose.trials import Cure, least_slack, plain_formulation, rows_of
from fuzzygen.network.verify.breach import in_period, of_product
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import format_amount, format_count, format_list, shortened_label

_MOST_LINES = 8  # of one kind of cause
_MOST_SECONDS = 15  # the user is waiting for an error message
_SHARE_FOR_CURES = 0.6  # of that time, so that some is left to find the unmet demand
# How the names end of the families of rows that state a user's limit, as opposed to the logic of the model.
_LIMIT_ROWS = ("_minimum", "_capacity", "group_min", "group_max", "service", "max_co2", "demand", "most_left")


@dataclass(frozen=True)
class Diagnosis:
    """What is wrong with an infeasible network, and the changes of which any one would cure it."""

    causes: list[str]
    cures: list[Cure]

    def lines(self) -> list[str]:
        """Return the diagnosis as lines of an error message."""
        if not self.causes and not self.cures:
            return ["A short search found no cause in the tables."]
        lines = list(self.causes)
        for position, cure in enumerate(self.cures):
            opening = "Or" if position else "Cure"
            lines.append(f"{opening}: {cure.text}")
        return lines


def diagnose(instance: Network, level: float, control: SolveControl) -> Diagnosis:
    """Find why a network has no plan at a level, and what would cure that.

    A cause uses people's names for sites and customers. A cure keeps the labels, as it is typed into a table.
    """
    network = crisp_at(instance, level)
    control = control.within(_MOST_SECONDS)
    causes = _in_names(network, _unreachable_demand)
    lacks_lanes = bool(causes)
    if not causes:
        causes = [*_in_names(network, _too_many_kept_open), *capacity_causes(network)]

    working_cures = cures.find_cures(network, control.share(_SHARE_FOR_CURES))
    if not causes:
        causes = [cure.cause for cure in working_cures if cure.cause]
    if causes and working_cures:
        return Diagnosis(causes, working_cures)

    unmet = cures.least_unmet(network, control)
    if unmet is None:
        return Diagnosis(causes or _broken_rows(network, control), working_cures)
    if not causes:
        causes = _in_names(network, partial(_unmet_demand, unmet=unmet))
    return Diagnosis(causes, working_cures or [cures.less_demand(network, unmet, lacks_lanes=lacks_lanes)])


def _in_names(network: Network, explain: Callable[[Network], Iterable[str]]) -> list[str]:
    """Return the lines of an explanation with people's names in them. Each remembers its labels, for the JSON."""
    labelled = list(explain(network))
    if not labelled or not network.has_names:
        return labelled
    return list(map(named_text, explain(with_names(network)), labelled))


def _unreachable_demand(network: Network) -> list[str]:
    return _first_few(list(Reachability(network).causes()), "with no route")


def _too_many_kept_open(network: Network) -> Iterator[str]:
    """Yield a line for each kind of site of which more have the status open than may be open."""
    for sites in network.echelons:
        kept = [shortened_label(sites.axis.labels[node]) for node in np.unique(sites.node[sites["status"] == OPEN])]
        if len(kept) > network.max_open_sites(sites):
            limit = f"max_{sites.kind}s is {network.max_open_sites(sites):.0f}"
            yield f"Status open keeps {format_count(len(kept), sites.kind)} ({format_list(kept)}), but {limit}."


def _unmet_demand(network: Network, unmet: Floats) -> list[str]:
    """Return the total of the unmet demand, and then its largest parts."""
    largest_first = sorted(np.argwhere(unmet > 0).tolist(), key=lambda cell: -unmet[tuple(cell)])
    shortfalls = []
    for customer, product, period in largest_first:
        whose = f"{shortened_label(network.customers.labels[customer])}{in_period(network, period)}"
        units = f"{format_amount(unmet[customer, product, period])} units{of_product(network, product)}"
        shortfalls.append(f"  {whose}: {units} out of {format_amount(network.high[customer, product, period])}")
    total = f"At best {format_amount(unmet.sum())} of {format_amount(network.high.sum())} units go unmet, for instance:"
    return [total, *_first_few(shortfalls, "shortfalls")]


def _broken_rows(network: Network, control: SolveControl) -> list[str]:
    """Name the rows that the nearest plan breaks. This is for a network in which no one change is enough."""
    model = plain_formulation(network).model
    rows = rows_of(model, [family.name for family in model.row_families if family.name.endswith(_LIMIT_ROWS)])
    slack = least_slack(model, rows, np.arange(len(rows)), control) if len(rows) else None
    if slack is None or not slack.any():
        return []
    row_names = names_of(model.row_families).whole
    broken = [row_names[row] for row in rows[slack > NOISE * slack.max()]]
    return [
        "No one change that was tried is enough.",
        f"The nearest plan found breaks these rows of the model: {format_list(broken)}.",
    ]


def _first_few(lines: list[str], what_the_rest_are: str) -> list[str]:
    """Return the first lines, and one more that counts any that are left out."""
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[:_MOST_LINES], f"And {len(lines) - _MOST_LINES:,} more {what_the_rest_are}."]
