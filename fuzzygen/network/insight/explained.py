"""An answer together with what a planner asks next about its recommended network."""

from dataclasses import dataclass, field

from fuzzygen.fuzzy.method.answer import Answer
from fuzzygen.network.insight.alternatives import Alternative
from fuzzygen.network.insight.outlook import Outlook
from fuzzygen.network.insight.today import TodayResult


@dataclass(frozen=True)
class Insight:
    """An insight is what is known of the recommended plan beyond the method's own solves.

    Attributes:
        outlook: How its network would fare if demand came in higher.
        today: How today's network does on the same demand. It is None if the data mark no site as today's.
        without: By the kind and label of each of its sites, the best plan without that site. It needs `--why`.
        next_best: The next best networks, the cheapest first. It is None without `--alternatives`.
        hour_worth: By the kind and position of each full facility, what one more hour in each period would save. It
            needs `--why`.
    """

    outlook: Outlook = field(default_factory=Outlook)
    today: TodayResult | None = None
    without: dict[tuple[str, str], Alternative] = field(default_factory=dict)
    next_best: list[Alternative] | None = None
    hour_worth: dict[tuple[str, int], float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ExplainedAnswer(Answer):
    """An explained answer is the method's answer and its insight, which is what the reports show.

    The insight is None for a general model, and for a network that has no recommended plan. It is not a field of
    `Answer`, because the method knows nothing of networks.
    """

    insight: Insight | None = field(default=None, repr=False, compare=False)
