"""The smallest changes that make an infeasible network feasible. Each is tried, so each is known to work."""

import numpy as np

from fuzzygen.model.elastic import with_slack
from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.network import Network
from fuzzygen.network.diagnose import limit_cures, site_cures
from fuzzygen.network.diagnose.trials import Cure, cheapest, rounded_up, rows_of
from fuzzygen.network.formulation.formulation import Formulation
from fuzzygen.solve.backends.highs import solve_model
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl
from fuzzygen.support.wording import amount, listing, short


def least_unmet(data: Network, control: SolveControl) -> Floats | None:
    """Customer × product × period. It is None unless proved, since a search that is cut short may serve nobody."""
    model = Formulation(data, "paper", exact=True).model
    _, rows = rows_of(model, "demand")
    values, proved = solve_model(with_slack(model, rows, np.arange(len(rows))), control)
    if values is None or not proved:
        return None
    units = np.zeros(data.high.shape)
    units[data.high > 0] = values[model.matrix.width :]
    units[units <= NOISE * data.high] = 0
    return units if units.any() else None


def find(data: Network, control: SolveControl) -> list[Cure]:
    # If the tables alone have a plan, the fault is a template's, and there is nothing here to cure.
    if cheapest(data, {}, control.share(0.2)):
        return []
    found = (
        cure for search in (*site_cures.SEARCHES, *limit_cures.SEARCHES) for cure in search(data, control.share(0.5))
    )
    return [cure for cure in found if cheapest(cure.cured, {}, control.share(0.5).grace(2))]


def less_demand(data: Network, unmet: Floats, *, lacks_lanes: bool) -> Cure:
    """The plan that leaves so much unmet is its trial. High demand stays as a ceiling, which a minimum may need."""
    lowered = np.maximum(data.high - rounded_up(unmet), 0)
    customers = listing([short(data.customers.labels[k]) for k in np.flatnonzero(unmet.any(axis=(1, 2)))])
    change = f"add lanes to {customers}, or lower that demand" if lacks_lanes else f"lower the demand of {customers}"
    text = f"{change} by the {amount(unmet.sum())} units unmet."
    return Cure(text, data.with_values(data.nodes["customer"], low=lowered, high=lowered))
