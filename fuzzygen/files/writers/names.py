"""Names the columns and rows of a model so that every solver reads the names alike.

A name such as `ship(Big,Bogota_Norte)` is a family's name and one *token* for each of the member's labels. It has only
ASCII letters, digits and `_ . ( ) ,`, and at most 100 of them.
"""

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
_LONGEST_NAME = 100
# The hexadecimal digits that keep a rewritten token, or a shortened head, distinct.
_TOKEN_HASH_LENGTH = 5
_HEAD_HASH_LENGTH = 10


@dataclass(frozen=True, eq=False)
class Names:
    """The names of a model's columns or rows, each split into a head and a tail.

    Many names share each head and each tail, which saves making a million strings.

    Attributes:
        heads: Each name up to its last token, such as `ship(Big,`.
        tails: The rest of each name, such as `Bogota_Norte)`.
    """

    heads: Texts
    tails: Texts

    @cached_property
    def whole(self) -> list[str]:
        """The complete names."""
        names: list[str] = (self.heads + self.tails).tolist()
        return names


@lru_cache(maxsize=4)
def names_of(families: tuple[Family, ...]) -> Names:
    """Return the names of all the members of these families, in order."""
    if not families:
        return Names(np.zeros(0, object), np.zeros(0, object))
    by_family = [_member_names(family) for family in families]
    heads = np.concatenate([names.heads for names in by_family])
    tails = np.concatenate([names.tails for names in by_family])
    return Names(heads, tails)


def name_table(model: Model) -> list[tuple[str, str, str]]:
    """Return the rows of `names.csv`, which gives the label that each token stands for. The first is the heading."""
    families = (*model.column_families, *model.row_families)
    axes = dict.fromkeys(axis for family in families for axis in family.axes)
    rows = [("kind", "name", "label")]
    for axis in sorted(axes, key=lambda axis: axis.name):
        for token, label in zip(tokens(axis), axis.labels, strict=True):
            if _is_shown(label, axis):
                rows.append((axis.name, token, label))
    return rows


@lru_cache(maxsize=64)
def tokens(axis: Axis) -> tuple[str, ...]:
    """Return a distinct token for each label of an axis.

    A token depends on its label alone, so a new label renames no other. The exception is two labels that differ only in
    accents, spaces or underscores: the one that needed no rewriting keeps the token.
    """
    plain_tokens = [_plain_token(label, axis.width) for label in axis.labels]
    uses = Counter(plain_tokens)
    chosen = []  # with "" for a label that needs a hashed token
    for token, label in zip(plain_tokens, axis.labels, strict=True):
        may_keep = uses[token] == 1 or token == label
        chosen.append(token if may_keep else "")
    taken = set(chosen)
    for position, label in enumerate(axis.labels):
        if not chosen[position]:
            chosen[position] = next(token for token in _hashed_tokens(label, axis.width) if token not in taken)
            taken.add(chosen[position])
    return tuple(chosen)


def _plain_token(label: str, width: int) -> str:
    """Return the label with no accents, `_` for a space and `.` for a hyphen, or "" if that does not make it safe."""
    if not label:
        return "_"
    if not label.isascii():
        label = "".join(char for char in unicodedata.normalize("NFD", label) if not unicodedata.combining(char))
    token = label.replace(" ", "_").replace("-", ".")
    return token if len(token) <= width and _SAFE.fullmatch(token) else ""


def _hashed_tokens(label: str, width: int) -> Iterator[str]:
    """Yield candidates for a label's token without end. Each is the label's start in ASCII, and a different hash."""
    from anyascii import anyascii

    stem_length = width - _TOKEN_HASH_LENGTH - len("_")
    stem = "_".join(_SAFE.findall(anyascii(label)))[:stem_length]
    digest = label.encode(errors="surrogatepass")
    while True:
        digest = hashlib.sha256(digest).digest()
        yield f"{stem}_{digest.hex()[:_TOKEN_HASH_LENGTH]}"


def _member_names(family: Family) -> Names:
    if not family.axes:
        return Names(np.full(family.size, family.name, object), np.full(family.size, "", object))
    *head_axes, tail_axis = family.axes
    *head_keys, tail_keys = family.keys

    # A head is made only once for each run of members that differ in nothing but their last label.
    starts_run = np.arange(family.size) == 0
    for keys in head_keys:
        starts_run[1:] |= keys[1:] != keys[:-1]
    heads = np.full(int(starts_run.sum()), family.name + "(", object)
    for axis, keys in zip(head_axes, head_keys, strict=True):
        heads = heads + _tokens_ending_in(",", axis)[keys[starts_run]]

    room = _LONGEST_NAME - tail_axis.width - len(")")
    longest_head = len(family.name) + len("(") + sum(axis.width + len(",") for axis in head_axes)
    if head_axes and longest_head > room:
        heads = np.array([_shortened(head, room) for head in heads], object)
    run_of_member = np.cumsum(starts_run) - 1
    return Names(heads[run_of_member], _tokens_ending_in(")", tail_axis)[tail_keys])


def _tokens_ending_in(suffix: str, axis: Axis) -> Texts:
    """Return the part of a name for each key of an axis. The last entry is for the key `ALL_LABELS`, which is -1."""
    axis_tokens = tokens(axis)
    token_for_every = "all"
    while token_for_every in axis_tokens:
        token_for_every += "_"
    texts = [
        token + suffix if _is_shown(label, axis) else "" for token, label in zip(axis_tokens, axis.labels, strict=True)
    ]
    return np.array([*texts, token_for_every + suffix], dtype=object)


def _is_shown(label: str, axis: Axis) -> bool:
    """Return whether a label appears in names. The blank label of an optional axis does not."""
    return bool(label) or not axis.optional


def _shortened(head: str, room: int) -> str:
    """Return a head of at most `room` characters. One that is cut ends in a hash of the whole."""
    if len(head) <= room:
        return head
    digest = hashlib.sha256(head.encode()).hexdigest()
    ending = f"_{digest[:_HEAD_HASH_LENGTH]},"
    return head[: room - len(ending)] + ending
