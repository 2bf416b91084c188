"""What a report was made from, so that whoever receives it can tell what was assumed."""

import datetime
import hashlib
from dataclasses import dataclass, field

import numpy as np

from fuzzygen import __version__
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.tables.account import Account

_INNER_LEVELS = (0.3, 0.7)  # one on each side of the likely values, which are at 0.5
_FINGERPRINT_DIGITS = 16


def _local_time() -> datetime.datetime:
    return datetime.datetime.now().astimezone()


@dataclass(frozen=True)
class Provenance:
    """The origin of a report, which the page and the workbook show.

    Attributes:
        source: The input, in words.
        options: The options that differ from their defaults, as they are typed.
        warnings: The doubts about the input and the plans.
        account: How the input was read.
        fingerprint: What `fingerprint` returns for the problem.
        made: When the report was written.
    """

    source: str
    options: tuple[str, ...]
    warnings: tuple[str, ...]
    account: Account
    fingerprint: str
    made: datetime.datetime = field(default_factory=_local_time)

    @property
    def byline(self) -> str:
        """The sentence under the report's title, with the version, the time and the input."""
        return f"Written by fuzzygen {__version__} on {self.made:%Y-%m-%d at %H:%M %Z}, from {self.source}."


def fingerprint(problem: Problem) -> str:
    """Return a short hash of the problem's numbers. It is the same for the same data, whatever the command."""
    models = [problem.model]
    if not problem.is_plain:
        # The data are not linear in the level, so one model does not hold all of them.
        models += [problem.piece(level, level).model for level in _INNER_LEVELS]
    digest = hashlib.sha256()
    for model in models:
        for array in model.objective, model.loose, model.strict, model.matrix.values, model.matrix.columns:
            digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:_FINGERPRINT_DIGITS]
