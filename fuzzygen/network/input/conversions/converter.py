"""Works out what to multiply one column by, from its unit and the model's."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from fuzzygen.network.input.conversions.column_units import (
    DEMANDS,
    HUNDREDWEIGHT_KG,
    QUANTITIES,
    BaseUnits,
    ColumnUnit,
    is_money,
    title_describes,
)
from fuzzygen.support.arrays import Bools
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.spec import possible_spellings

_EACH_PERIOD = (*DEMANDS, "capacity", "minimum", "stretch", "extra_capacity", "running_cost")
_DAY = 1 / 100  # in years: longer than a day, and shorter than a week
_DAYS_IN_YEAR = 364  # 52 whole weeks
_SAME_SPAN = 1e-9  # spans of time, and their ratios, that differ by less than this differ only by rounding
_SHORTEST_LEAD_TIME = 0.5  # in periods: a shorter one counts as none


class _Choice(NamedTuple):
    """A choice is one answer to a question about a unit, with the factor that it gives."""

    meaning: str
    factor: float


@dataclass(frozen=True)
class ColumnConverter:
    """A converter works out the factor for one column.

    Each `_for_…` method looks at one aspect of the unit, and returns its part of the factor, which is 1 if that aspect
    needs no change.
    """

    column: ColumnUnit
    base: BaseUnits
    findings: Findings

    def factor(self) -> float:
        """Return the factor. Each doubt on the way is a question, whose answer may be a factor too.

        Two fields need more than a factor, so their cells are changed. A rate for each hour is inverted to give
        `hours`, and a `lead_time` that is too short is removed.
        """
        unit = self.column.unit
        name = self.column.name
        factor = unit.above.get("scale", 1) / unit.below.get("scale", 1)
        if self.base.mass and self.column.mass:
            ratio = self.column.mass / self.base.mass
            factor *= ratio if name in QUANTITIES else 1 / ratio
        factor *= self._for_length() * self._for_goods() * self._for_odd_kind() * self._for_title()
        if name == "hours" and "clock" in unit.below:
            self._invert()
            return unit.below["clock"] / unit.above.get("scale", 1)
        if name == "lead_time":
            return factor * self._for_lead_time()
        return factor * self._for_clock() * self._for_time()

    def _ask(self, subject: str, doubt: str, cure: str, answers: dict[str, _Choice] | None = None) -> float:
        """Return the factor that the answer gives. The first of the `answers` is assumed, and by default that is 1."""
        column = self.column
        answers = answers or {"typed": _Choice("its numbers are used as typed", 1.0)}
        question = Question(
            about=f"{column.table.spec.name}: {subject} of {column.heading or column.name}",
            where=column.table.source.name,
            doubt=f"{quoted(column.heading)} {doubt}",
            choices={answer: choice.meaning for answer, choice in answers.items()},
            assumed=next(iter(answers)),
            cure=cure,
            number="what to multiply the column by",
            preview=column.table.preview(range(len(column.table)), [column.name]),
        )
        answer = self.findings.ask(question)
        return answers[answer].factor if isinstance(answer, str) else answer

    def _for_length(self) -> float:
        unit = self.column.unit
        if self.column.name.endswith("km") or self.column.name in ("x", "y"):
            return unit.above.get("length", 1) / unit.below.get("length", 1)
        if "length" in unit.below:
            return self._ask(
                "distance", "goes by distance, but is read as a figure for the whole lane.", "Use cost_per_km."
            )
        return 1

    def _for_goods(self) -> float:
        """Ask about a column that counts goods in another unit than demand does, such as pallets beside cases."""
        column = self.column
        goods = column.goods
        if not goods or goods == self.base.goods or column.is_demand:
            return 1
        if goods == "weight" and self.base.goods == "" and column.mass != HUNDREDWEIGHT_KG:
            return 1
        descriptions = {"": "has no stated unit", "weight": "is a weight"}
        demand_unit = descriptions.get(self.base.goods, f"is in {self.base.goods}s")
        column_unit = "weight" if goods == "weight" else f"the unit {quoted(goods)}"
        example = "Capacity (units)" if column.name in QUANTITIES else "Cost (per 24 units)"
        doubt = f"goes by {column_unit}, while demand {demand_unit}. How do the two compare?"
        subject = f"unit, beside {self.base.goods or 'no unit'},"
        return self._ask(subject, doubt, f"Use the unit of demand, as in {example}.")

    def _for_odd_kind(self) -> float:
        """Ask about a heading whose unit does not suit the field that it was taken for."""
        column = self.column
        if column.unit.is_percent and column.name not in DEMANDS:
            return self._ask("percentage", "is a percentage, but of nothing known.", "Write the figure itself.")
        if column.unit.currency and column.name in QUANTITIES:
            doubt = f"is in money, but is read as the {column.name} in units of goods."
            if column.name != "minimum":
                return self._ask("money", doubt, "Write it in the unit of demand.")
            answers = {"typed": _Choice("it is the least quantity", 1.0), "unused": _Choice("it is not used", 0.0)}
            return self._ask("money", f"{doubt} Is it a minimum charge?", "If it is, remove the column.", answers)
        word = units.unknown_unit_in(column.heading)
        is_amount = column.name in QUANTITIES or is_money(column.name)
        if word and is_amount and not column.goods and word not in self.base.demand_words:
            return self._ask("unit", f"has {quoted(word)}, which is not a known unit.", "Use a known unit, or none.")
        return 1

    def _for_title(self) -> float:
        """Ask about a weight or a span of time that a title gives for a column, and that does not fit the rest."""
        column = self.column
        base = self.base
        title = column.table.title
        stated = units.read(title)
        if not title_describes(title, column):
            return 1
        mass = stated.above.get("mass") or stated.below.get("mass")
        is_other_mass = bool(mass and base.mass and mass != base.mass and not column.mass)
        years = stated.below.get("time") if "time" not in column.unit.below else None
        is_other_time = False
        if years and column.name in (*_EACH_PERIOD, "fixed_cost") and not column.is_demand:
            periods = base.periods if column.name == "fixed_cost" else 1
            expected_years = base.period * periods if base.period else base.assumed_plan_years
            is_other_time = abs(years - expected_years) > _SAME_SPAN
        if not (is_other_mass or is_other_time):
            return 1
        return self._ask("title", f"stands under {quoted(title)}, whose unit is not applied.", "Put it in the heading.")

    def _invert(self) -> None:
        table = self.column.table
        table.columns["hours"] = _inverted(table.columns["hours"])
        table.notes.append(f"{quoted(self.column.heading)} is inverted, to hours a unit")

    def _for_clock(self) -> float:
        """Return the factor that turns minutes and the like into hours, and ask about a figure for one hour."""
        unit = self.column.unit
        if "clock" in unit.below and self.column.name != "extra_cost":
            return self._ask(
                "hours", "is for one hour, and the hours of a period are not known.", "Write it for a period."
            )
        is_of_hours = self.column.name in ("hours", "capacity", "minimum", "stretch", "extra_capacity")
        return unit.above.get("clock", 1) if is_of_hours else 1

    def _for_time(self) -> float:
        """Return the factor that turns a rate into one for a period, and a fixed cost into one for the whole plan."""
        name = self.column.name
        base = self.base
        years = self.column.unit.below.get("time")
        if years is None:
            return self._for_running_cost() if name == "running_cost" else 1
        is_rate = name in _EACH_PERIOD or self.column.table.spec.name == "holding"
        if not (is_rate or name == "fixed_cost"):
            return self._ask("time", f"names a span of time, but {name} does not go by time.", "Remove that word.")
        if base.period is None:
            if base.periods == 1 and base.times == {1.0}:
                return 1
            doubt = "is for a span of time, but the periods do not tell their length, so no unit is applied."
            return self._ask("time", doubt, "Give the demand its span too, as in Demand per month.")
        factor = base.period / years * (1 if is_rate else base.periods)
        is_daily = years < _DAY < base.period
        is_annual = years == 1 and abs(factor - 1) > _SAME_SPAN
        if not (is_daily or is_annual):
            return factor
        span = "one period" if is_rate else "the whole plan"
        answers = {
            "convert": _Choice(f"it is multiplied by {factor:.4g}, to give the figure for {span}", factor),
            "typed": _Choice(f"it is already the figure for {span}", 1.0),
        }
        if is_daily:
            doubt = "is for a day. On how many days of a period does it hold?"
        else:
            doubt = "is for a year, and the demand is for a shorter time."
        return self._ask("time", doubt, f"Write the figure for {span}, with no unit of time.", answers)

    def _for_running_cost(self) -> float:
        """Ask how long a cost is for, if a heading such as "Operating cost" does not say that it is for a period."""
        periods = self.base.periods
        says_running = any("running" in spelling for spelling in possible_spellings(self.column.heading))
        if periods == 1 or "count" in self.column.unit.below or says_running:
            return 1
        answers = {
            "period": _Choice("it is paid in each period", 1.0),
            "plan": _Choice("it is for the whole plan", 1 / periods),
        }
        if self.base.period:
            answers["year"] = _Choice("it is for a year", self.base.period)
        return self._ask("time", "does not say how long it is for.", "Add the span, as in (per month).", answers)

    def _for_lead_time(self) -> float:
        """Return the factor that turns a lead time into periods."""
        unit = self.column.unit
        period = self.base.period
        years = unit.above["clock"] / 24 / _DAYS_IN_YEAR if "clock" in unit.above else unit.below.get("time")
        if years is None:
            if "count" in unit.above | unit.below or "leadtime" in possible_spellings(self.column.heading):
                return 1
            answers = {"periods": _Choice("it is in periods", 1.0), "none": _Choice("there are no lead times", 0.0)}
            return self._ask("time", "has no unit. Is it in periods?", "Add the unit, as in (days).", answers)
        if years == period:
            return 1
        if period is not None:
            self._zero_short_lead_times(years, period)
            return years / period
        if years < _DAY or self.base.periods == 1:
            self._drop_lead_times()
            return 1
        return self._ask("time", "is read as periods, which do not tell their length.", "Write it in periods.")

    def _drop_lead_times(self) -> None:
        """Leave out lead times that cannot be turned into periods. With several periods, that is a question."""
        table = self.column.table
        heading = self.column.heading
        if self.base.periods > 1:
            doubt = f"{quoted(heading)} is not in periods, and the periods do not tell their length."
            about = f"{table.spec.name}: time of {heading}"
            self.findings.confirm(about, table.source.name, doubt, "there are no lead times", "Write it in periods.")
        del table.columns["lead_time"]
        table.left_out.append(f"the column {quoted(heading)}")

    def _zero_short_lead_times(self, years: float, period: float) -> None:
        """Set the lead times of less than half a period to 0, and ask about any other that must be rounded up."""
        table = self.column.table
        heading = self.column.heading
        cells = table.columns["lead_time"]
        in_periods = cells.numbers() * years / period
        table.columns["lead_time"] = _zeroed(cells, in_periods < _SHORTEST_LEAD_TIME)
        fractions = in_periods[in_periods >= _SHORTEST_LEAD_TIME].round(9) % 1
        if fractions.any():
            doubt = f"{quoted(heading)} is not always a whole number of periods."
            assumption = "less than half a period is none, and any other is rounded up to whole periods"
            about = f"{table.spec.name}: rounding of {heading}"
            self.findings.confirm(about, table.source.name, doubt, assumption, "Write it in periods.")


def _zeroed(column: Column, records: Bools) -> Column:
    short = set(column.codes[records].tolist())
    return column.renamed([0.0 if code in short else cell for code, cell in enumerate(column.cells)])


def _inverted(column: Column) -> Column:
    """Return a column with the reciprocal of each positive number."""
    cells = list(column.cells)
    for code, (with_point, with_comma) in enumerate(column.readings):
        rate = with_point if with_point > 0 else with_comma
        if rate > 0:
            cells[code] = 1 / rate
    return replace(column, cells=cells)
