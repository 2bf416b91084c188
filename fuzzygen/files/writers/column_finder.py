"""The functions `columns` and `column`, with which a user's template names the columns that it adds rows on."""

import numpy as np

from fuzzygen.files.writers.names import names_of
from fuzzygen.model.builder import by_name
from fuzzygen.model.linear import Axis, Model, family_slices
from fuzzygen.support.wording import did_you_mean, fold_label, format_list, quoted


class ColumnFinder:
    """Finds the names of a model's columns from labels as the user types them. A mistake raises `LookupError`."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def columns(self, family_name: str, /, **labels: object) -> list[str]:
        """Return the names of a family's columns that have these labels, which are given by the name of their axis."""
        families = {family.name: (family, span) for family, span in family_slices(self._model.column_families)}
        if family_name not in families:
            suggestion = did_you_mean(family_name, families)
            raise LookupError(f"there are no columns called {quoted(family_name)}.{suggestion}")
        family, span = families[family_name]
        axes = by_name(list(zip(family.axes, family.keys, strict=True)))
        is_chosen = np.ones(family.size, bool)
        for kind, label in labels.items():
            if kind not in axes:
                raise LookupError(f"{family_name} has no {kind}; it has {format_list(list(axes)) or 'no labels'}")
            axis, keys = axes[kind]
            is_chosen &= np.isin(keys, _keys_matching(str(label), axis, kind))
        names = names_of(self._model.column_families)
        return list(names.heads[span][is_chosen] + names.tails[span][is_chosen])

    def column(self, family_name: str, /, **labels: object) -> str:
        """Return the name of the one column of a family that has these labels."""
        names = self.columns(family_name, **labels)
        if len(names) != 1:
            cure = "give more labels, or use columns()"
            raise LookupError(f"{len(names)} columns of {family_name} match, not one; {cure}")
        return names[0]


def _keys_matching(typed: str, axis: Axis, kind: str) -> list[int]:
    """Return the keys of the labels that are exactly as typed, or else of those that are the same once folded."""
    keys = [key for key, label in enumerate(axis.labels) if label == typed]
    if not keys:
        keys = [key for key, label in enumerate(axis.labels) if fold_label(label) == fold_label(typed)]
    if not keys:
        raise LookupError(f"there is no {kind} {quoted(typed)}.{did_you_mean(typed, axis.labels)}")
    return keys
