"""The cost to serve each customer. Costs follow the goods, each site's pooled by product over all periods."""

import numpy as np

from fuzzygen.model.tolerances import NOISE
from fuzzygen.network.data.kinds import LANE_KINDS
from fuzzygen.network.plan import NetworkPlan
from fuzzygen.network.problem import NetworkProblem
from fuzzygen.support.arrays import Floats, Ints, sum_by

_ROUNDS = 40  # of passing costs on. What is still circling then is shared by all.


def cost_to_serve(problem: NetworkProblem, plan: NetworkPlan) -> Floats:
    """Customer × (delivery, the way there, sites, shortage, shared). It adds up to the plan's cost.

    A site's own costs go by the units that it sends. What belongs to no flow, such as closing a site or opening a lane,
    goes by the units that each customer gets.
    """
    operation, data, columns = plan.operation, plan.operation.instance, problem.columns
    prices, products = np.append(problem.model.objective, 0), len(data.products)
    first = dict(zip(data.nodes, np.cumsum([0, *map(len, data.nodes.values())]).tolist(), strict=False))
    count, parts = sum(map(len, data.nodes.values())), list[tuple[Ints, Ints, Ints, Floats, Floats]]()
    own = np.zeros(count)
    for lanes in data.links:
        flows, kind = operation.flows[lanes.kind], LANE_KINDS[lanes.kind]
        used = np.flatnonzero(flows.any(axis=1))
        origin = first[kind.origin] + data.origins(lanes).node[lanes.facility[used]]
        paid = (prices[columns[kind.family][used]] * flows[used]).sum(axis=1)
        parts.append(
            (
                origin,
                first[kind.destination] + lanes.destination[used],
                lanes.product[used],
                flows[used].sum(axis=1),
                paid,
            )
        )
    for sites in data.echelons:
        stages = operation.running[sites.kind][:, : len(data.stages)]
        paid = (prices[columns[f"open_{sites.kind}"]] * stages).sum(axis=1)
        paid += (prices[columns[f"extra_{sites.kind}"]] * operation.extra[sites.kind]).sum(axis=1)
        own += sum_by(first[sites.kind] + sites.node, paid, count)
    origin, destination, product, units, paid = (np.concatenate(part) for part in zip(*parts, strict=True))
    source, pool = origin * products + product, destination * products + product
    of_site, of_pool = (units / sum_by(key, units, count * products)[key] for key in (origin, source))
    is_made = (first["plant"] <= origin) & (origin < first["plant"] + len(data.nodes["plant"]))
    holding = sum_by(
        first["warehouse"] * products + np.arange(operation.stock[:, :, 0].size),
        (prices[columns["stock"]] * operation.stock).sum(axis=2).ravel(),
        count * products,
    )

    def followed(added: Floats) -> Floats:
        """What each lane carries. A plant's parts go into all that it sends."""
        carried = added
        for _ in range(_ROUNDS):
            by_site, by_pool = sum_by(destination, carried, count), sum_by(pool, carried, count * products)
            carried = added + np.where(is_made, by_site[origin] * of_site, by_pool[source] * of_pool)
        return carried

    customers = slice(first["customer"], first["customer"] + len(data.customers))
    lanes_paid = paid, followed(paid) - paid, followed(own[origin] * of_site + holding[source] * of_pool)
    traced = [sum_by(destination, figures, count)[customers] for figures in lanes_paid]
    traced.append((prices[columns["short"]] * operation.shortage).sum(axis=(1, 2)))
    served = operation.served.sum(axis=(1, 2))
    weights = served / served.sum() if served.any() else np.full(len(served), 1 / len(served))
    rest = plan.cost - float(np.sum(traced))
    return np.column_stack([*traced, weights * (rest if abs(rest) > NOISE * plan.cost else 0)])
