"""Finds the differences between two sets of labelled facts, for the `diff` command."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from fuzzygen.support.wording import fold_label

Labels = tuple[str, ...]
"""The labels that identify one thing, such as a warehouse and a product."""
Value = float | str | None


@dataclass(frozen=True)
class Facts:
    """The values of one kind of fact, such as the fixed cost, for each thing that has it.

    Attributes:
        family: The name of this kind of fact in a report.
        values: The value of each thing.
        default: The value of a thing that is not listed. If there is one, things only change, and are never added or
            removed.
        only_shared: Whether to compare only the things that both sides have, since another family reports the rest.
    """

    family: str
    values: Mapping[Labels, Value]
    default: Value = None
    only_shared: bool = False


@dataclass(frozen=True)
class Change:
    """The old and the new value of one thing. A side that lacks the thing has the default of its family."""

    labels: Labels
    old: Value
    new: Value


@dataclass(frozen=True)
class ChangeGroup:
    """The changes of one kind in one family of facts."""

    family: str
    kind: Literal["changed", "added", "removed"]
    changes: list[Change] = field(default_factory=list)


def compare_facts(old: Facts, new: Facts, *, ignore_case: bool = False) -> Iterator[ChangeGroup]:
    """Return the groups of changed, added and removed things, in that order, without any group that is empty."""
    old_labels = _labels_by_key(old, ignore_case=ignore_case)
    new_labels = _labels_by_key(new, ignore_case=ignore_case)
    changed = ChangeGroup(new.family, "changed")
    added = ChangeGroup(new.family, "added")
    removed = ChangeGroup(new.family, "removed")
    for key, labels in (old_labels | new_labels).items():
        old_value = old.values[old_labels[key]] if key in old_labels else new.default
        new_value = new.values[labels] if key in new_labels else new.default
        is_shared = key in old_labels and key in new_labels
        if is_shared or new.default is not None:
            if old_value != new_value:
                changed.changes.append(Change(labels, old_value, new_value))
        elif not new.only_shared:
            group = added if key in new_labels else removed
            group.changes.append(Change(labels, old_value, new_value))
    return (group for group in (changed, added, removed) if group.changes)


def _labels_by_key(facts: Facts, *, ignore_case: bool) -> dict[Labels, Labels]:
    """Return each thing's labels, under the key by which it is matched with a thing of the other side."""
    if ignore_case:
        return {tuple(map(fold_label, labels)): labels for labels in facts.values}
    return {labels: labels for labels in facts.values}
