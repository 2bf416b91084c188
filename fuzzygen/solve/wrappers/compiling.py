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
from fuzzygen.solve.backends.process import APART, python_calling
from fuzzygen.solve.fixed_integers import OutOfTimeError, Point
from fuzzygen.solve.goal import Goal
from fuzzygen.solve.kernels import compiled
from fuzzygen.solve.strategy import Proposal, SolveResult, Strategy
from fuzzygen.support.arrays import Floats
from fuzzygen.support.control import SolveControl

_SECONDS_A_POLL = 0.05


class Kernels:
    """The kernels of one search."""

    def __init__(self, module: str) -> None:
        """The module has a function `warm_up`, which calls each of them."""
        self._module = module
        self.are_loaded = False
        self._compiler: subprocess.Popen[bytes] | None = None

    @property
    def are_compiling(self) -> bool:
        return self._compiler is not None and self._compiler.poll() is None

    def start(self, control: SolveControl) -> None:
        """Load them from the cache, or else have another process compile them."""
        if self.are_loaded or self.are_compiling:
            return
        self.are_loaded = compiled.loads_from_cache(import_module(self._module).warm_up)
        if self.are_loaded:
            return
        if not compiled.cache_folder():
            control.listener.note(
                "Compiling the search. To do that only once, set NUMBA_CACHE_DIR to a folder of yours."
            )
            return
        control.listener.note("Compiling the search in the background, this once. It takes up to half a minute.")
        with suppress(OSError):
            self._compiler = subprocess.Popen(
                python_calling(__name__, "fill_cache", self._module),
                cwd=tempfile.gettempdir(),
                env=os.environ | compiled.cache_setting(),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                **APART,
            )

    def finish(self, control: SolveControl) -> None:
        """Wait until they are loaded, which no time limit counts. Raises OutOfTimeError if the user stops that."""
        if self.are_loaded:
            return
        with control.clock.paused():
            while self.are_compiling and not control.stop.wait(_SECONDS_A_POLL):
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
        kernels.finish(control)


def fill_cache(module: str) -> None:
    """Compile a search's kernels. If another process is doing that, this one waits, and then only loads them."""
    from filelock import FileLock

    warm_up = import_module(module).warm_up
    folder = compiled.cache_folder()
    if folder:
        with FileLock(folder / f"{module}.lock"):
            warm_up()


class StandInStrategy(Strategy):
    """Lets a strategy that needs no kernels stand in for one whose kernels are not ready. No time limit counts that."""

    name = "decompose"
    learns = True

    def __init__(self, kernels: Kernels, stand_in: Strategy | None, final: Strategy) -> None:
        """With no stand-in, the first search waits for the kernels."""
        super().__init__(final.model)
        self._kernels = kernels
        self._stand_in = stand_in
        self._final = final
        self.has_second_stage = self._final.has_second_stage

    @cached_property
    def scalings(self) -> Scalings:
        return self._final.scalings

    def cheapest(self, level: float, gap: float, control: SolveControl, cutoff: float = math.inf) -> SolveResult:
        solved = SolveResult("stopped")
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                solved = self._stand_in.cheapest(level, gap, self._until_compiled(control), cutoff)
            if solved.termination in ("optimal", "infeasible") or control.stop.is_set():
                return solved
        return self._ready(control).cheapest(level, gap, control, cutoff)

    def propose(self, goal: Goal | None, gap: float, control: SolveControl) -> Proposal:
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                return self._stand_in.propose(goal, gap, self._until_compiled(control))
        return self._ready(control).propose(goal, gap, control)

    def first_plan(self, level: float, control: SolveControl) -> Point | None:
        point = None
        if self._stand_in and self._kernels.are_compiling:
            with control.clock.paused(), suppress(OutOfTimeError):
                point = self._stand_in.first_plan(level, self._until_compiled(control))
        return point or self._ready(control).first_plan(level, control)

    def solve_fixed(self, integers: Floats, level: float, control: SolveControl) -> Point | None:
        return self._for_now(control).solve_fixed(integers, level, control)

    def highest(self, integers: Floats, goal: Goal | None, control: SolveControl) -> Point | None:
        return self._for_now(control).highest(integers, goal, control)

    def within(self, rows: Floats, limits: Floats) -> Strategy | None:
        final = self._final.within(rows, limits)
        stand_in = self._stand_in and self._stand_in.within(rows, limits)
        return final and StandInStrategy(self._kernels, stand_in, final)

    def remember(self, point: Point) -> None:
        (self._stand_in or self._final).remember(point)

    def recall(self, known: Iterable[Floats]) -> None:
        (self._stand_in or self._final).recall(known)

    @property
    def known(self) -> list[Floats]:
        return (self._stand_in or self._final).known

    def _for_now(self, control: SolveControl) -> Strategy:
        return self._stand_in or self._ready(control)

    def _ready(self, control: SolveControl) -> Strategy:
        """The final strategy, which takes over the stand-in's plans."""
        self._kernels.finish(control)
        self._final.recall(self.known)
        self._stand_in = None
        return self._final

    def _until_compiled(self, control: SolveControl) -> SolveControl:
        return replace(
            control, deadline=math.inf, may_settle=False, is_relieved=lambda: not self._kernels.are_compiling
        )
