"""Differences between two sets of named facts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from fuzzygen.support.wording import folded

Labels = tuple[str, ...]
Value = float | str | None


@dataclass(frozen=True)
class Facts:
    """One kind of fact, such as fixed cost, about each thing that has it."""

    family: str
    values: Mapping[Labels, Value]
    default: Value = None  # what a thing that is not listed has
    of_shared: bool = False  # compared only for things on both sides, as another family reports the others


@dataclass(frozen=True)
class Change:
    labels: Labels
    old: Value
    new: Value


@dataclass(frozen=True)
class Group:
    family: str
    kind: Literal["changed", "added", "removed"]
    changes: list[Change] = field(default_factory=list)


def compare(old: Facts, new: Facts, *, ignore_case: bool = False) -> Iterator[Group]:
    before, after = (
        {
            tuple(map(folded, labels)) if ignore_case else labels: (labels, value)
            for labels, value in facts.values.items()
        }
        for facts in (old, new)
    )
    changed, added, removed = (Group(new.family, kind) for kind in ("changed", "added", "removed"))
    for key, (labels, _) in (before | after).items():
        was, now = (side[key][1] if key in side else new.default for side in (before, after))
        if (key in before and key in after) or new.default is not None:
            changed.changes.extend([Change(labels, was, now)] if was != now else [])
        elif not new.of_shared:
            (added if key in after else removed).changes.append(Change(labels, was, now))
    return (group for group in (changed, added, removed) if group.changes)
