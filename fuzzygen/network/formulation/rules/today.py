"""The rule that marks the sites that run today."""

from dataclasses import replace

from fuzzygen.network.data.fields import yes_or_no
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure

_TODAY = yes_or_no("today", '"yes" if the site runs today, with this technology. Reports compare the plan with today.')


class TodaysNetwork(Rule):
    """Marks the network of today, which reports compare the plan with. It changes no row and no cost."""

    title = "Today's network"
    parameters = (Parameter(replace(_TODAY, advanced=True), "facility", wording="{kind} runs today"),)
    # It leaves the model as it is.
    preserves = Structure.ALL
