"""Finds the values of a network that the labels in a row of a scenario pick out.

The labels of an array of values are given by an `Index`: for each axis, the position that each value has on it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from fuzzygen.model.builder import Index
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.input.scenarios.rows import ScenarioRow
from fuzzygen.support.arrays import Bools
from fuzzygen.support.wording import did_you_mean, fold_label, quoted


def labels_of(row: ScenarioRow, network: Network) -> dict[str, str]:
    """Return the row's labels by column. For outbound lanes, a "to" that only a warehouse fits is the warehouse."""
    labels = dict(row.labels)
    if row.spec.name == "outbound" and "to" in labels:
        warehouses = {fold_label(label) for label in network.warehouses.axis.labels}
        customers = {fold_label(label) for label in network.customers.labels}
        if fold_label(labels["to"]) in warehouses - customers:
            labels["warehouse"] = labels.pop("to")  # "to" is also a word for that column
    return labels


def check_labels_fit(row: ScenarioRow, field_name: str, labels: Mapping[str, str], indexes: Sequence[Index]) -> None:
    """Raise `InputError` unless each of the labels is on some axis of the arrays that the row would change."""
    for column, label in labels.items():
        axes = [axis for index in indexes for axis, _ in _axes_for(column, index)]
        if not axes:
            raise row.error(f"{row.spec.name} {field_name} does not go by {column}. Leave that cell blank.")
        known = [known_label for axis in axes for known_label in axis.labels]
        if fold_label(label) not in map(fold_label, known):
            noun = "place" if column in ("from", "to") else column
            raise row.error(f"there is no {noun} {quoted(label)}.{did_you_mean(label, known)}")


def has_labels(index: Index, labels: Mapping[str, str]) -> Bools:
    """Return whether each value has all the labels. The result broadcasts to the shape of the values."""
    has_all = np.ones((), bool)
    for column, label in labels.items():
        has_label = np.zeros((), bool)
        for axis, positions in _axes_for(column, index):
            wanted = [position for position, known in enumerate(axis.labels) if fold_label(known) == fold_label(label)]
            has_label = has_label | np.isin(positions, wanted)
        has_all = has_all & has_label
    return has_all


def _axes_for(column: str, index: Index) -> Index:
    """Return the parts of an index that a column of labels may refer to."""
    places = [(axis, positions) for axis, positions in index if axis.name in (*NODE_KINDS, "place")]
    if column == "site":
        return places
    if column in ("from", "to") and len(places) == 2:
        origin, destination = places
        return [origin] if column == "from" else [destination]
    # Where there are no two ends, "from" and "to" are words for a plant and a warehouse.
    axis_name = {"from": "plant", "to": "warehouse"}.get(column, column)
    return [(axis, positions) for axis, positions in index if axis.name == axis_name]
