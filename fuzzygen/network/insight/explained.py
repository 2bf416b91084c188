"""An answer together with what a planner asks next about its recommended network."""

from dataclasses import dataclass, field

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.network.insight.outlook import Outlook
from fuzzygen.network.insight.reasons import Other
from fuzzygen.network.insight.today import Today


@dataclass(frozen=True)
class Insight:
    """What is known of the recommended plan beyond the method's own solves."""

    outlook: Outlook = field(default_factory=Outlook)
    today: Today | None = None
    without: dict[tuple[str, str], Other] = field(default_factory=dict)
    next_best: list[Other] | None = None
    hour_worth: dict[tuple[str, int], float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ExplainedAnswer(Answer):
    """The method's answer and its insight, which is what the reports show.

    The insight is None for a general model, and for a network that has no recommended plan. It is not a field of
    `Answer`, because the method knows nothing of networks.
    """

    insight: Insight | None = field(default=None, repr=False, compare=False)
