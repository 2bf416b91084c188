"""What a report was made from, so that whoever receives it can tell what was assumed."""

import datetime
import hashlib
from dataclasses import dataclass, field

import numpy as np

from fuzzygen import __version__
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.tables.account import Account


@dataclass(frozen=True)
class Provenance:
    source: str
    options: tuple[str, ...]  # those that are not the default
    warnings: tuple[str, ...]
    account: Account
    fingerprint: str
    made: datetime.datetime = field(default_factory=lambda: datetime.datetime.now().astimezone())

    @property
    def byline(self) -> str:
        return f"Written by fuzzygen {__version__} on {self.made:%Y-%m-%d at %H:%M %Z}, from {self.source}."


def fingerprint(problem: Problem) -> str:
    """The same for the same data, whatever the command."""
    digest, inner = hashlib.sha256(), [] if problem.is_plain else [problem.part(at, at).model for at in (0.3, 0.7)]
    for model in problem.model, *inner:
        for figures in model.objective, model.loose, model.strict, model.matrix.values, model.matrix.columns:
            digest.update(np.ascontiguousarray(figures).data)
    return digest.hexdigest()[:16]
