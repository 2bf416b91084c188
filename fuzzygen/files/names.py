"""Labels as names that every solver reads alike: ASCII letters, digits and `_ . ( ) ,`, at most 100 of them."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fuzzygen.model.linear import Axis, Family, Model
from fuzzygen.support.arrays import Texts

_SAFE = re.compile(r"[A-Za-z0-9_.]+")
_HASH_LENGTH = 5
_LONGEST = 100


@lru_cache(maxsize=64)
def tokens(axis: Axis) -> tuple[str, ...]:
    """A distinct token for each label.

    A token depends on its label alone, so a new label renames no other. The exception is two labels that differ
    only in accents, spaces or underscores: the one that needed no rewriting keeps the token.
    """
    gentle = [_gently_rewritten(label, axis.width) for label in axis.labels]
    claims = Counter(gentle)
    kept = [
        token if token and (claims[token] == 1 or token == label) else ""
        for token, label in zip(gentle, axis.labels, strict=True)
    ]
    taken = set(kept)
    for position, label in enumerate(axis.labels):
        if not kept[position]:
            kept[position] = next(token for token in _hashed(label, axis.width) if token not in taken)
            taken.add(kept[position])
    return tuple(kept)


def _gently_rewritten(label: str, width: int) -> str:
    """The label with no accents, `_` for a space and `.` for a hyphen, if that is all it needs."""
    if not label:
        return "_"
    if not label.isascii():
        label = "".join(char for char in unicodedata.normalize("NFD", label) if not unicodedata.combining(char))
    token = label.replace(" ", "_").replace("-", ".")
    return token if len(token) <= width and _SAFE.fullmatch(token) else ""


def _hashed(label: str, width: int) -> Iterator[str]:
    from anyascii import anyascii

    stem = "_".join(_SAFE.findall(anyascii(label)))[: width - _HASH_LENGTH - 1]
    digest = label.encode(errors="surrogatepass")
    while True:
        digest = hashlib.sha256(digest).digest()
        yield f"{stem}_{digest.hex()[:_HASH_LENGTH]}"


@dataclass(frozen=True, eq=False)
class Names:
    """Each name is a head and a tail. Both are shared between names, which saves making a million strings."""

    heads: Texts
    tails: Texts

    @cached_property
    def whole(self) -> list[str]:
        names: list[str] = (self.heads + self.tails).tolist()
        return names


@lru_cache(maxsize=4)
def names_of(families: tuple[Family, ...]) -> Names:
    pieces = [_pieces(family) for family in families] or [(np.zeros(0, object), np.zeros(0, object))]
    heads, tails = zip(*pieces, strict=True)
    return Names(np.concatenate(heads), np.concatenate(tails))


def _pieces(family: Family) -> tuple[Texts, Texts]:
    if not family.axes:
        return np.full(family.size, family.name, object), np.full(family.size, "", object)
    new_head = np.arange(family.size) == 0
    for keys in family.keys[:-1]:
        new_head[1:] |= keys[1:] != keys[:-1]
    heads = np.full(int(new_head.sum()), family.name + "(", object)
    for axis, keys in zip(family.axes[:-1], family.keys, strict=False):
        heads = heads + _suffixed(axis, ",")[keys[new_head]]
    room = _LONGEST - family.axes[-1].width - 1
    if len(family.axes) > 1 and len(family.name) + 1 + sum(axis.width + 1 for axis in family.axes[:-1]) > room:
        heads = np.array([head if len(head) <= room else _cut(head, room) for head in heads], object)
    return heads[np.cumsum(new_head) - 1], _suffixed(family.axes[-1], ")")[family.keys[-1]]


def _suffixed(axis: Axis, suffix: str) -> Texts:
    """The last entry is for the key EVERY."""
    own, every = tokens(axis), "all"
    while every in own:
        every += "_"
    texts = [
        token + suffix if label or not axis.optional else "" for token, label in zip(own, axis.labels, strict=True)
    ]
    return np.array([*texts, every + suffix], dtype=object)


def _cut(head: str, room: int) -> str:
    digest = hashlib.sha256(head.encode()).hexdigest()[: 2 * _HASH_LENGTH]
    return f"{head[: room - len(digest) - 2]}_{digest},"


def name_table(model: Model) -> list[tuple[str, str, str]]:
    """The rows of `names.csv`."""
    axes = dict.fromkeys(axis for family in (*model.column_families, *model.row_families) for axis in family.axes)
    rows = [
        (axis.name, token, label)
        for axis in axes
        for token, label in zip(tokens(axis), axis.labels, strict=True)
        if label or not axis.optional
    ]
    return [("kind", "name", "label"), *sorted(rows, key=lambda row: row[0])]
