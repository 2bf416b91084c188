"""A solver's word is checked before it is believed, and a strategy that wraps another keeps its proofs true."""

import math
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fuzzygen import SolverError
from fuzzygen.files.readers.reading import parse
from fuzzygen.files.writers.render import ModelDocument, ModelRenderer
from fuzzygen.model.big_m import BigMs
from fuzzygen.model.linear import Family, at_level
from fuzzygen.model.prohibitive_costs import CostCap
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.scaling import Scalings
from fuzzygen.solve import direct
from fuzzygen.solve.backends.highs import HighsSolver, solve_model
from fuzzygen.solve.direct import DirectStrategy, ModelFile
from fuzzygen.solve.fixed_integers import OutOfTimeError, UndecidedError
from fuzzygen.solve.shortfall import ShortfallLp
from fuzzygen.solve.strategy import SolveResult
from fuzzygen.solve.wrappers.big_m import BigMStrategy
from fuzzygen.solve.wrappers.capped import CappedCostStrategy
from fuzzygen.solve.wrappers.compiling import Kernels, StandInStrategy
from fuzzygen.solve.wrappers.fallback import FallbackStrategy
from fuzzygen.support.control import SolveControl

GAP = 1e-6
OPEN = np.array([1.0])


def model_of(objective, *rows, binaries=""):
    """Return the crisp model that minimises an objective in LP syntax."""
    lines = ["Minimize", objective, "Subject To", *rows, "Binary", binaries, "End"]
    parsed = parse("m.lp", "\n".join(lines), "lp")
    return replace(
        parsed.model(),
        column_families=tuple(Family(name, "") for name in parsed.columns),
        row_families=tuple(Family(name, "") for name in parsed.rows),
    )


def one_site():
    """Return a model whose only plan opens a site and ships 30 units, at a cost of 160."""
    return model_of("2 ship + 100 open", "ship >= 30", "ship - 50 open <= 0", binaries="open")


class LpFiles:
    """Writes a model's file for each level that is asked for."""

    format = "lp"
    are_exact_enough = True

    def __init__(self, model):
        self._model = model

    def at_level(self, level, scale):
        model = at_level(scale.model if scale else self._model, level)
        ModelRenderer("lp").write([ModelDocument("m", model, ())], [Path("m.lp")])
        return nullcontext(ModelFile(Path("m.lp"), Reformulation.unchanged(model)))

    def log_for(self, model):
        return model.with_suffix(".log")


class MisreportingHighs(HighsSolver):
    """The real HiGHS, with some fields of each answer replaced. No small model makes it go wrong in every version."""

    def __init__(self, bound_factor=1.0, **false_fields):
        self._bound_factor = bound_factor
        self._false_fields = false_fields

    def _solve(self, request):
        solution = super()._solve(request)
        return replace(solution, bound=self._bound_factor * solution.bound, **self._false_fields)


def direct_strategy(model, **false_fields):
    return DirectStrategy(LpFiles(model), Scalings(model), MisreportingHighs(**false_fields), threads=None)


def cheapest(strategy, control=None):
    return strategy.cheapest(0, GAP, control or SolveControl())


def raising(error):
    def method(*_):
        raise error

    return method


def interrupted():
    control = SolveControl()
    control.stop.set()
    return control


class TestDirectSolve:
    def test_a_known_plan_refutes_a_claim_that_there_is_none(self):
        strategy = direct_strategy(one_site(), status="infeasible")
        strategy.add_known_choices([OPEN])
        solved = cheapest(strategy)
        assert solved.termination == "feasible"
        assert solved.point.cost == pytest.approx(160)

    def test_a_bound_above_the_cost_of_the_plan_proves_nothing(self):
        solved = cheapest(direct_strategy(one_site(), bound_factor=1.1))
        assert solved.termination == "feasible"
        assert solved.bound == -math.inf

    def test_a_bound_well_below_the_cost_of_the_plan_leaves_a_gap(self):
        solved = cheapest(direct_strategy(one_site(), bound_factor=0.75))
        assert solved.termination == "feasible"
        assert solved.gap == pytest.approx(0.25)

    def test_integers_that_allow_no_plan_are_replaced_and_not_called_optimal(self):
        solved = cheapest(direct_strategy(one_site(), values={"ship": 30.0, "open": 0.0}))
        assert solved.termination == "feasible"
        assert solved.point.values.tolist() == pytest.approx([30, 1])

    def test_an_lp_that_the_solver_leaves_undecided_is_still_solved(self):
        solved = cheapest(direct_strategy(model_of("2 a + 3 b", "a + b >= 30"), status="unknown"))
        assert solved.termination == "optimal"
        assert solved.point.cost == pytest.approx(60)

    @pytest.mark.parametrize(("may_settle", "termination"), [(True, "feasible"), (False, "stopped")])
    def test_a_search_that_stops_with_time_left_has_settled_if_it_may(self, may_settle, termination):
        solved = cheapest(direct_strategy(one_site(), status="stopped"), SolveControl(may_stop_on_stall=may_settle))
        assert solved.termination == termination

    @pytest.mark.parametrize(("shipped", "is_kept"), [(30.0, True), (29.0, False)])
    def test_with_no_time_for_its_lp_a_plan_is_kept_only_if_it_holds(self, shipped, is_kept, monkeypatch):
        strategy = direct_strategy(one_site(), values={"ship": shipped, "open": 1.0})
        monkeypatch.setattr(strategy, "solve_fixed", raising(OutOfTimeError))
        solved = cheapest(strategy)
        assert solved.termination == "stopped"
        assert (solved.point is not None) == is_kept

    def test_a_plan_whose_lp_is_undecided_is_not_called_optimal(self, monkeypatch):
        strategy = direct_strategy(one_site())
        monkeypatch.setattr(strategy, "solve_fixed", raising(UndecidedError("undecided")))
        assert cheapest(strategy).termination == "feasible"

    def test_neither_a_plan_nor_a_proof_is_an_error(self, monkeypatch):
        monkeypatch.setattr(direct, "classify_model", lambda *_: ("undecided", None))
        with pytest.raises(SolverError, match="no proof that there is none"):
            cheapest(direct_strategy(one_site(), status="unknown"))

    def test_a_result_with_no_plan_has_an_infinite_gap(self):
        assert SolveResult("stopped", bound=5).gap == math.inf


def capped_strategy(model):
    def strategy_for(cap):
        return direct_strategy(cap.applied_to(model) if cap else model)

    return CappedCostStrategy(model.objective, [CostCap(continuous=10, integer=10)], strategy_for)


class TestCappedCosts:
    def test_a_model_that_is_unbounded_only_under_the_cap_has_its_true_optimum(self):
        solved = cheapest(capped_strategy(model_of("5000 buy - 100 sell", "sell - buy <= 3")))
        assert solved.termination == "optimal"
        assert solved.point.cost == pytest.approx(-300)

    def test_a_model_with_no_plan_is_infeasible(self):
        assert cheapest(capped_strategy(model_of("5000 buy", "buy >= 3", "buy <= 2"))).termination == "infeasible"

    def test_a_model_in_memory_pays_a_prohibitive_cost_only_where_it_must(self):
        model = model_of("near + 1e9 far + 1e12 farther", "near + far + farther >= 30", "near <= 20")
        values, is_proved = solve_model(model, SolveControl())
        assert is_proved
        assert values.tolist() == pytest.approx([20, 10, 0])


def big_m_strategy(objective):
    model = model_of(objective, "ship + buy >= 30", "ship - 1e12 open <= 0", binaries="open")
    return BigMStrategy(BigMs.of(model), direct_strategy)


class TestBigMs:
    def test_a_model_whose_restriction_is_unbounded_is_unbounded(self):
        assert cheapest(big_m_strategy("ship - buy + 900 open")).termination == "unbounded"

    def test_a_stopped_restriction_gives_no_bound(self):
        solved = cheapest(big_m_strategy("ship + 40 buy + 900 open"), interrupted())
        assert solved.termination == "stopped"
        assert solved.bound == -math.inf


class UnfinishedKernels(Kernels):
    """Kernels that seem to be compiling until someone waits for them."""

    def __init__(self):
        super().__init__("unused")

    @property
    def are_compiling(self):
        return not self.are_loaded

    def wait_until_loaded(self, control):
        self.are_loaded = True


class TestStandIn:
    def test_a_proof_by_the_stand_in_needs_no_kernels(self):
        kernels = UnfinishedKernels()
        solved = cheapest(StandInStrategy(kernels, direct_strategy(one_site()), direct_strategy(one_site())))
        assert solved.termination == "optimal"
        assert not kernels.are_loaded

    def test_without_a_proof_the_final_strategy_takes_over(self):
        stand_in = direct_strategy(one_site(), bound_factor=0.75)
        solved = cheapest(StandInStrategy(UnfinishedKernels(), stand_in, direct_strategy(one_site())))
        assert solved.termination == "optimal"

    def test_the_final_strategy_inherits_the_known_choices(self):
        final = direct_strategy(one_site())
        strategy = StandInStrategy(UnfinishedKernels(), direct_strategy(one_site()), final)
        strategy.add_known_choices([OPEN])
        assert final.known_choices == []
        strategy.first_plan(0, SolveControl())
        assert final.known_choices == [OPEN]


def test_an_undecided_first_plan_is_done_without(monkeypatch):
    fast = direct_strategy(one_site())
    monkeypatch.setattr(fast, "first_plan", raising(UndecidedError("undecided")))
    strategy = FallbackStrategy(fast, safer=lambda: pytest.fail("a first plan is not worth a direct solve"))
    assert strategy.first_plan(0, SolveControl()) is None


class TestShortfall:
    @pytest.fixture
    def shortfall(self):
        rows = "near + far >= 10", "near - 20 open <= 0", "far <= 5"
        model = model_of("near + 1e9 far + 100 open", *rows, binaries="open")
        return ShortfallLp(model, OPEN, demand_rows=np.array([0]), shortage_columns=np.array([-1]))

    @pytest.mark.parametrize(("demand", "unmet", "cost"), [(15, 0, 115), (22, 0, 120 + 2e9), (31, 6, 120 + 5e9)])
    def test_demand_is_met_at_any_cost_and_that_cost_is_the_true_one(self, shortfall, demand, unmet, cost):
        least_unmet, least_cost = shortfall.meet(np.array([demand], float), SolveControl())
        assert least_unmet == pytest.approx(unmet)
        assert least_cost == pytest.approx(cost, rel=1e-9)

    def test_an_interrupt_ends_it(self, shortfall):
        with pytest.raises(OutOfTimeError):
            shortfall.meet(np.array([15.0]), interrupted())
