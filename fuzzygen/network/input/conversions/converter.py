"""Works out what to multiply one column by, from its unit and the model's."""

from dataclasses import dataclass, replace

from fuzzygen.network.input.conversions.column_units import (
    CWT,
    DEMANDS,
    QUANTITIES,
    BaseUnits,
    ColumnUnit,
    is_money,
    speaks_of,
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


@dataclass(frozen=True)
class Converter:
    """Works out the factor for one column."""

    column: ColumnUnit
    basis: BaseUnits
    findings: Findings

    def factor(self) -> float:
        """Return the factor. Each doubt on the way is a question, whose answer may be a factor too."""
        unit = self.column.unit
        name = self.column.name
        factor = unit.above.get("scale", 1) / unit.below.get("scale", 1)
        if self.basis.mass and self.column.mass:
            ratio = self.column.mass / self.basis.mass
            factor *= ratio if name in QUANTITIES else 1 / ratio
        factor *= self._for_length() * self._for_goods() * self._for_odd_kind() * self._for_title()
        if name == "hours" and "clock" in unit.below:
            self._invert()
            return unit.below["clock"] / unit.above.get("scale", 1)
        if name == "lead_time":
            return factor * self._for_lead_time()
        return factor * self._for_clock() * self._for_time()

    def _ask(self, subject: str, doubt: str, cure: str, answers: dict[str, tuple[str, float]] | None = None) -> float:
        """Return the factor that the answer gives. The first of the `answers` is assumed, and by default that is 1."""
        column = self.column
        answers = answers or {"typed": ("its numbers are used as typed", 1.0)}
        question = Question(
            about=f"{column.table.spec.name}: {subject} of {column.heading or column.name}",
            where=column.table.source.name,
            doubt=f"{quoted(column.heading)} {doubt}",
            choices={answer: meaning for answer, (meaning, _) in answers.items()},
            assumed=next(iter(answers)),
            cure=cure,
            number="what to multiply the column by",
            preview=column.table.preview(range(len(column.table)), [column.name]),
        )
        answer = self.findings.ask(question)
        return answers[answer][1] if isinstance(answer, str) else answer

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
        column = self.column
        goods = column.goods
        if not goods or goods == self.basis.goods or column.is_demand:
            return 1
        if goods == "weight" and self.basis.goods == "" and column.mass != CWT:
            return 1
        counted = {"": "has no stated unit", "weight": "is a weight"}.get(
            self.basis.goods, f"is in {self.basis.goods}s"
        )
        own = "weight" if goods == "weight" else f"the unit {quoted(goods)}"
        example = "Capacity (units)" if column.name in QUANTITIES else "Cost (per 24 units)"
        doubt = f"goes by {own}, while demand {counted}. How do the two compare?"
        subject = f"unit, beside {self.basis.goods or 'no unit'},"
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
            answers = {"typed": ("it is the least quantity", 1.0), "unused": ("it is not used", 0.0)}
            return self._ask("money", f"{doubt} Is it a minimum charge?", "If it is, remove the column.", answers)
        word = units.unknown_unit_in(column.heading)
        is_amount = column.name in QUANTITIES or is_money(column.name)
        if word and is_amount and not column.goods and word not in self.basis.demand_words:
            return self._ask("unit", f"has {quoted(word)}, which is not a known unit.", "Use a known unit, or none.")
        return 1

    def _for_title(self) -> float:
        """Ask about a weight or a span of time that a title gives for a column, and that does not fit the rest."""
        column = self.column
        basis = self.basis
        title = column.table.title
        stated = units.read(title)
        if not speaks_of(title, column):
            return 1
        mass = stated.above.get("mass") or stated.below.get("mass")
        is_other_mass = bool(mass and basis.mass and mass != basis.mass and not column.mass)
        years = stated.below.get("time") if "time" not in column.unit.below else None
        is_other_time = False
        if years and column.name in (*_EACH_PERIOD, "fixed_cost") and not column.is_demand:
            periods = basis.periods if column.name == "fixed_cost" else 1
            own = basis.period * periods if basis.period else float(basis.periods == 1)
            is_other_time = abs(years - own) > 1e-9
        if not (is_other_mass or is_other_time):
            return 1
        return self._ask("title", f"stands under {quoted(title)}, whose unit is not applied.", "Put it in the heading.")

    def _invert(self) -> None:
        table = self.column.table
        table.columns["hours"] = _inverted(table.columns["hours"])
        table.notes.append(f"{quoted(self.column.heading)} is inverted, to hours a unit")

    def _for_clock(self) -> float:
        unit = self.column.unit
        if "clock" in unit.below and self.column.name != "extra_cost":
            return self._ask(
                "hours", "is for one hour, and the hours of a period are not known.", "Write it for a period."
            )
        is_of_hours = self.column.name in ("hours", "capacity", "minimum", "stretch", "extra_capacity")
        return unit.above.get("clock", 1) if is_of_hours else 1

    def _for_time(self) -> float:
        name = self.column.name
        basis = self.basis
        years = self.column.unit.below.get("time")
        if years is None:
            return self._for_running_cost() if name == "running_cost" else 1
        is_rate = name in _EACH_PERIOD or self.column.table.spec.name == "holding"
        if not (is_rate or name == "fixed_cost"):
            return self._ask("time", f"names a span of time, but {name} does not go by time.", "Remove that word.")
        if basis.period is None:
            if basis.periods == 1 and basis.times == {1.0}:
                return 1
            doubt = "is for a span of time, but the periods do not tell their length, so no unit is applied."
            return self._ask("time", doubt, "Give the demand its span too, as in Demand per month.")
        factor = basis.period / years * (1 if is_rate else basis.periods)
        is_daily = years < _DAY < basis.period
        is_annual = years == 1 and abs(factor - 1) > 1e-9
        if not (is_daily or is_annual):
            return factor
        span = "one period" if is_rate else "the whole plan"
        answers = {
            "convert": (f"it is multiplied by {factor:.4g}, to give the figure for {span}", factor),
            "typed": (f"it is already the figure for {span}", 1.0),
        }
        doubt = (
            "is for a day. On how many days of a period does it hold?"
            if is_daily
            else "is for a year, and the demand is for a shorter time."
        )
        return self._ask("time", doubt, f"Write the figure for {span}, with no unit of time.", answers)

    def _for_running_cost(self) -> float:
        """A heading such as "Operating cost" does not say that it is paid in each period."""
        periods = self.basis.periods
        heading = self.column.heading
        if (
            periods == 1
            or "count" in self.column.unit.below
            or any("running" in one for one in possible_spellings(heading))
        ):
            return 1
        answers = {"period": ("it is paid in each period", 1.0), "plan": ("it is for the whole plan", 1 / periods)}
        if self.basis.period:
            answers["year"] = ("it is for a year", self.basis.period)
        return self._ask("time", "does not say how long it is for.", "Add the span, as in (per month).", answers)

    def _for_lead_time(self) -> float:
        """A lead time is a whole number of periods. One of less than half a period is none."""
        column = self.column
        unit = column.unit
        years = unit.above["clock"] / 24 / 364 if "clock" in unit.above else unit.below.get("time")
        period = self.basis.period
        if (
            years is None
            and "count" not in unit.above | unit.below
            and "leadtime" not in possible_spellings(column.heading)
        ):
            answers = {"periods": ("it is in periods", 1.0), "none": ("there are no lead times", 0.0)}
            return self._ask("time", "has no unit. Is it in periods?", "Add the unit, as in (days).", answers)
        if years is None or years == period:
            return 1
        if period is None and (years < _DAY or self.basis.periods == 1):
            if self.basis.periods > 1:
                doubt = f"{quoted(column.heading)} is not in periods, and the periods do not tell their length."
                about = f"{column.table.spec.name}: time of {column.heading}"
                self.findings.confirm(
                    about, column.table.source.name, doubt, "there are no lead times", "Write it in periods."
                )
            del column.table.columns["lead_time"]
            column.table.left_out.append(f"the column {quoted(column.heading)}")
            return 1
        if period is None:
            return self._ask("time", "is read as periods, which do not tell their length.", "Write it in periods.")
        cells = column.table.columns["lead_time"]
        in_periods = cells.numbers() * years / period
        column.table.columns["lead_time"] = _zeroed(cells, in_periods < 0.5)
        if (in_periods[in_periods >= 0.5].round(9) % 1).any():
            doubt = f"{quoted(column.heading)} is not always a whole number of periods."
            assumption = "less than half a period is none, and any other is rounded up to whole periods"
            about = f"{column.table.spec.name}: rounding of {column.heading}"
            self.findings.confirm(about, column.table.source.name, doubt, assumption, "Write it in periods.")
        return years / period


def _zeroed(column: Column, records: Bools) -> Column:
    short = set(column.codes[records].tolist())
    return column.renamed([0.0 if code in short else cell for code, cell in enumerate(column.cells)])


def _inverted(column: Column) -> Column:
    cells = list(column.cells)
    for code, (with_point, with_comma) in enumerate(column.readings):
        rate = with_point if with_point > 0 else with_comma
        if rate > 0:
            cells[code] = 1 / rate
    return replace(column, cells=cells)
