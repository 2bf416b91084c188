"""Gets a search's kernels ready without holding up the user.

Numba compiles each kernel once for each installation, which takes up to half a minute. Another process does that, and
fills the cache. Meanwhile a search that needs no kernels does the work, and on an easy network it finishes first. The
other process then goes on alone, so that the next run finds the kernels ready.
"""

import math
import os
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from importlib import import_module

from fuzzygen.model.scaling import Scalings
from fuzzygen.solve.backends.process import IN_OWN_PROCESS_GROUP, python_command
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import CostGoal
from fuzzygen.solve.kernels import compiled
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_POLL_SECONDS = 0.05


class Kernels:
    """The compiled inner loops of one search.

    Attributes:
        are_loaded: Whether this process can call them without compiling anything.
    """

    def __init__(self, module: str) -> None:
        """`module` names a module whose function `warm_up` calls each of the kernels."""
        self._module = module
        self.are_loaded = False
        self._compiler: subprocess.Popen[bytes] | None = None

    @property
    def are_compiling(self) -> bool:
        """Whether the process that compiles the kernels is still running."""
        return self._compiler is not None and self._compiler.poll() is None

    def start(self, control: SolveControl) -> None:
        """Load the kernels from the cache, or else have another process compile them."""
        if self.are_loaded or self.are_compiling:
            return
        self.are_loaded = compiled.loads_from_cache(import_module(self._module).warm_up)
        if self.are_loaded:
            return
        if not compiled.cache_folder():
            # Another process could not hand over its work, so `finish` compiles them in this one.
            control.listener.note(
                "Compiling the search. To do that only once, set NUMBA_CACHE_DIR to a folder of yours."
            )
            return
        control.listener.note("Compiling the search in the background, this once. It takes up to half a minute.")
        with suppress(OSError):
            self._compiler = subprocess.Popen(
                python_command(__name__, "fill_cache", self._module),
                cwd=tempfile.gettempdir(),
                env=os.environ | compiled.cache_environment(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                **IN_OWN_PROCESS_GROUP,
            )

    def wait_until_loaded(self, control: SolveControl) -> None:
        """Wait until the kernels are loaded, with the clock paused. Raises `OutOfTimeError` if the user interrupts."""
        if self.are_loaded:
            return
        with control.clock.paused():
            while self.are_compiling and not control.stop.wait(_POLL_SECONDS):
                continue
            # What the other process could not save is compiled again here.
            self.are_loaded = compiled.compiles_unless(control.stop.is_set, import_module(self._module).warm_up)
        if not self.are_loaded:
            raise OutOfTimeError


LAGRANGE = Kernels("fuzzygen.solve.lagrange.strategy")
BENDERS = Kernels("fuzzygen.solve.benders.warm_up")


def compile_all() -> None:
    """Compile the kernels of both searches side by side, as tests and benchmarks need before they begin."""
    control = SolveControl()
    for kernels in LAGRANGE, BENDERS:
        kernels.start(control)
    for kernels in LAGRANGE, BENDERS:
        kernels.wait_until_loaded(control)


def fill_cache(module: str) -> None:
    """Compile a search's kernels. If another process is doing that, this one waits, and then only loads them."""
    from filelock import FileLock

    warm_up = import_module(module).warm_up
    folder = compiled.cache_folder()
    if folder:
        with FileLock(folder / f"{module}.lock"):
            warm_up()


class StandInStrategy(Strategy):
    """Lets a strategy that needs no kernels stand in for one whose kernels are not ready.

    The stand-in's searches count against no time limit, so the final strategy still gets all the time that was allowed.
    """

    name = "decompose"
    reuses_work = True

    def __init__(self, kernels: Kernels, stand_in: Strategy | None, final: Strategy) -> None:
        """With no stand-in, the first search waits for the kernels."""
        super().__init__(final.model)
        self._kernels = kernels
        self._stand_in = stand_in
        self._final = final
        self.has_second_stage = final.has_second_stage

    @cached_property
    def scalings(self) -> Scalings:
        """The scalings of the final strategy, so that they are found only once."""
        return self._final.scalings

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        """Search with the stand-in while the kernels compile, and then with the final strategy if that is needed."""
        solved = SolveResult("stopped")
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                solved = self._stand_in.cheapest(level, gap, self._until_compiled(control), cutoff)
            if solved.termination in ("optimal", "infeasible") or control.stop.is_set():
                return solved
        return self._hand_over(control).cheapest(level, gap, control, cutoff)

    def propose(self, goal: CostGoal | None, gap: float, control: SolveControl) -> Proposal:
        """Return the stand-in's proposal while the kernels compile, and otherwise the final strategy's."""
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                return self._stand_in.propose(goal, gap, self._until_compiled(control))
        return self._hand_over(control).propose(goal, gap, control)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        """Return the stand-in's first plan if it finds one in time, and otherwise the final strategy's."""
        point = None
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                point = self._stand_in.first_plan(level, self._until_compiled(control))
        return point or self._hand_over(control).first_plan(level, control)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        """Return the cheapest plan with these integers, from whichever strategy is in charge."""
        return self._ready_in_charge(control).solve_fixed(integers, level, control)

    def highest_plan(self, integers: Floats, goal: CostGoal | None, control: SolveControl) -> Point | None:
        """Return the highest plan with these integers, from whichever strategy is in charge."""
        return self._ready_in_charge(control).highest_plan(integers, goal, control)

    def restricted_to(self, rows: Floats, limits: Floats) -> Strategy | None:
        """Narrow both strategies, or return None if the final one cannot be narrowed."""
        final = self._final.restricted_to(rows, limits)
        if final is None:
            return None
        stand_in = self._stand_in.restricted_to(rows, limits) if self._stand_in else None
        return StandInStrategy(self._kernels, stand_in, final)

    def remember(self, point: Point) -> None:
        """Add a plan's integers to the known choices of whichever strategy is in charge."""
        self._in_charge.remember(point)

    def add_known_choices(self, known: Iterable[Floats]) -> None:
        """Add choices of integers to the known choices of whichever strategy is in charge."""
        self._in_charge.add_known_choices(known)

    @property
    def known_choices(self) -> list[Floats]:
        """The known choices of whichever strategy is in charge."""
        return self._in_charge.known_choices

    @property
    def _in_charge(self) -> Strategy:
        return self._stand_in or self._final

    def _ready_in_charge(self, control: SolveControl) -> Strategy:
        """Return the stand-in until it has handed over, and then the final strategy with its kernels loaded."""
        return self._stand_in or self._hand_over(control)

    def _hand_over(self, control: SolveControl) -> Strategy:
        """Wait for the kernels, and return the final strategy, which takes over the stand-in's plans."""
        self._kernels.wait_until_loaded(control)
        self._final.add_known_choices(self.known_choices)
        self._stand_in = None
        return self._final

    def _until_compiled(self, control: SolveControl) -> SolveControl:
        """Return a control with no deadline, which ends when the kernels have been compiled."""
        return replace(
            control,
            deadline=math.inf,
            may_stop_on_stall=False,
            can_hand_over=lambda: not self._kernels.are_compiling,
        )
