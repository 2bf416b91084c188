"""Puts people's names in the place of codes.

Code that words a report reads `Axis.labels`, and need not know that names exist. To get names, it is run on a copy of
its input in which each axis has its names as its labels. `with_names` makes that copy, which shares all its arrays with
the original. The copy is only for wording: a model file must never be written from it.
"""

import copy
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any, ClassVar, TypeVar, cast

from fuzzygen.model.linear import Axis
from fuzzygen.support.wording import fold_label, shortened_label

T = TypeVar("T")


class HoldsAxes:
    """The base of any class in which `with_names` must look for axes, although it is not a dataclass.

    A subclass supplies `attributes_with_axes`. Those attributes are replaced in a shallow copy, and the rest are kept.
    """

    attributes_with_axes: ClassVar[tuple[str, ...]] = ()


class NamedText(str):
    """A message that uses names, and that remembers how it reads in labels, for the JSON."""

    in_labels: str


def named_text(named: str, labelled: str) -> str:
    """Return the first of two wordings of one message. `in_labels` gets the second back from it."""
    if named == labelled:
        return labelled
    text = NamedText(named)
    text.in_labels = labelled
    return text


def in_labels(text: str) -> str:
    """Return a message as it reads with labels in the place of names."""
    return text.in_labels if isinstance(text, NamedText) else text


def joined_lines(lines: Sequence[str]) -> str:
    """Join lines into one message that keeps both of their wordings."""
    return named_text("\n".join(lines), "\n".join(map(in_labels, lines)))


def with_names(thing: T) -> T:
    """Return a copy in which every axis that has names uses them as its labels. If none has, return the thing itself.

    Axes are found in dataclasses, lists, tuples, the values of dicts, and any `HoldsAxes`, to any depth.
    """
    return cast(T, _Renamer().renamed(thing))


class _Renamer:
    """Makes one copy. Whatever the original shares, such as the network of several plans, the copy shares too."""

    def __init__(self) -> None:
        self._copies: dict[int, Any] = {}  # by the id of the original

    def renamed(self, thing: Any) -> Any:
        """Return the copy of a thing, or the thing itself if no axis in it has names."""
        if id(thing) not in self._copies:
            self._copies[id(thing)] = self._copy_of(thing)
        return self._copies[id(thing)]

    def _copy_of(self, thing: Any) -> Any:
        if isinstance(thing, Axis):
            return _named_axis(thing)
        if type(thing) in (list, tuple):
            changes = self._changes(enumerate(thing))
            items = (changes.get(position, item) for position, item in enumerate(thing))
            return type(thing)(items) if changes else thing
        if isinstance(thing, dict):
            changes = self._changes(thing.items())
            return thing | changes if changes else thing
        if is_dataclass(thing) and not isinstance(thing, type):
            changes = self._changes((field.name, getattr(thing, field.name)) for field in fields(thing))
            return replace(thing, **changes) if changes else thing
        if isinstance(thing, HoldsAxes):
            changes = self._changes((name, getattr(thing, name)) for name in thing.attributes_with_axes)
            return _with_attributes(thing, changes) if changes else thing
        return thing

    def _changes(self, parts: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
        """Return the copies of those parts that have names in them, by their keys."""
        changes = {}
        for key, part in parts:
            renamed = self.renamed(part)
            if renamed is not part:
                changes[key] = renamed
        return changes


def _with_attributes(thing: HoldsAxes, changes: dict[str, Any]) -> HoldsAxes:
    changed = copy.copy(thing)
    vars(changed).update(changes)
    return changed


def _named_axis(axis: Axis) -> Axis:
    """Return the axis with its names as its labels. A name that two labels share is followed by the label."""
    if not axis.names:
        return axis
    with_label = []
    for name, label in zip(axis.names, axis.labels, strict=True):
        with_label.append(label if name == label else f"{name} ({label})")
    shown = _told_apart(axis.names, with_label)
    # A long name with a long label may be cut so that two still look alike. The labels alone then tell them apart.
    shown = _told_apart(shown, axis.labels)
    return replace(axis, labels=shown, names=(), codes=axis.labels)


def _told_apart(texts: Sequence[str], substitutes: Sequence[str]) -> tuple[str, ...]:
    """Return the texts, with its substitute in the place of each one that would look like another in a sentence."""
    appearances = [fold_label(shortened_label(text)) for text in texts]
    uses = Counter(appearances)
    distinct = []
    for text, appearance, substitute in zip(texts, appearances, substitutes, strict=True):
        distinct.append(text if uses[appearance] == 1 else substitute)
    return tuple(distinct)
