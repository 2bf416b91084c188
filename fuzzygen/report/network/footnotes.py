"""Notes on how a network's data were understood, for the footer of `run` and `validate`."""

from fuzzygen.network.data import levels
from fuzzygen.network.data.network import Network
from fuzzygen.support.wording import format_exact, shortened_label

# A longer list of periods is cut to its first and its last few.
_MOST_PERIODS = 24
_FIRST_PERIODS = 12
_LAST_PERIODS = 3


def network_footnotes(network: Network) -> list[str]:
    """Return the order of the periods, and each rule that applies unasked or that changes what a number means."""
    notes = []
    if network.periods.has_labels:
        notes.append(f"Periods in order: {_period_order(network)}.")
    if _is_crisp(network):
        notes.append(
            "Demand is one figure, so there is one plan and α means nothing. For a range, add --set demand_spread=10%, "
            "or take quantiles of the history with: fuzzygen import"
        )
    if network.warehouses.role == "source":
        notes.append(
            "With no plants or suppliers, the warehouses are the sources: they need no supply and hold no stock."
        )
    if network.forbids_dumping:
        notes.append(
            "Nothing is dumped, since there is a minimum or a service share: a customer takes its high demand at most, "
            "and no warehouse ends with more than its initial stock."
        )
    discount_rate = network.settings["discount_rate"]
    if discount_rate:
        percent = round(100 * discount_rate, 10)  # so that 0.07 does not read as 7.000000000000001%
        notes.append(f"Costs are present values, discounted by {format_exact(percent)}% a period.")
    return notes


def _period_order(network: Network) -> str:
    labels = [shortened_label(label, 20) for label in network.periods.labels]
    if len(labels) > _MOST_PERIODS:
        labels = [*labels[:_FIRST_PERIODS], "…", *labels[-_LAST_PERIODS:]]
    return ", ".join(labels)


def _is_crisp(network: Network) -> bool:
    """Return whether the network has no range of demand, no stretch, no goals and no other fuzzy data."""
    if network.goals or levels.most_hopeful_network(network) or any(levels.fuzzy_figures(network)):
        return False
    has_stretch = any(sites["stretch"].any() for sites in network.echelons)
    return bool((network.low == network.high).all()) and not has_stretch
