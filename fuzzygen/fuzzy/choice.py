"""Chooses the strategy, and gives it the model that is on disk."""

import os
from dataclasses import replace
from itertools import chain, repeat

from fuzzygen.files import read_back
from fuzzygen.fuzzy.model_files import ModelFiles
from fuzzygen.fuzzy.parts import InParts
from fuzzygen.model.linear import Model
from fuzzygen.solve.backends import highs_engine, solver_named
from fuzzygen.solve.backends.highs import scalings_for
from fuzzygen.solve.direct import Direct
from fuzzygen.solve.strategy import Strategy
from fuzzygen.support.control import Listener, SolveControl
from fuzzygen.support.errors import InputError, SolverError
from fuzzygen.support.options import Options

_MANY_BINARIES = 120  # and one more for each hundred columns
_MOST_BINARIES = 1000  # the master is dense
# Lanes times sites, and lanes if there are single sources. With fewer, loading Numba takes longer than it saves.
_MANY_CHOICES, _MANY_SOURCES = 150_000, 300
_MOST_READ_BACK = 50_000  # columns. Beyond this, reading the files back can take longer than finding a plan.
_SMALL = 1000  # columns. Below this a direct solve takes a fraction of a second.


def choose_strategy(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    if files.problem.is_plain:
        return _for_plain(files, options, control)
    # Why it solves directly is said for the first part only.
    controls = chain([control], repeat(replace(control, listener=Listener())))
    return InParts(files, lambda part: _for_plain(part, options, next(controls)))


def _for_plain(files: ModelFiles, options: Options, control: SolveControl) -> Strategy:
    (solver := solver_named(options.solver)).require()
    if strategy := _for_location(files, options):
        return strategy
    model, upper_bounds = files.written, files.problem.upper_bounds()
    fits = not files.mathematics_changed or read_back.only_adds_integer_rows(files.problem.model, model)
    model = replace(model, upper_bounds=upper_bounds if fits else None)
    if upper_bounds and (model.cost < 0).any():
        control.listener.note("Solving directly. Decomposition does not apply: some cost is negative.")
        return Direct(
            files,
            scalings_for(files.with_all_digits(replace(model, upper_bounds=None)), control),
            solver,
            options.threads,
        )
    obstacle = None
    if options.solver != "highs":
        obstacle = "it runs on HiGHS only"
    elif upper_bounds is None:
        obstacle = files.problem.why_no_upper_bounds()
    elif not fits:
        obstacle = "the template changes more than the choice of sites"
    elif model.integer.sum() > _MOST_BINARIES:
        obstacle = f"it takes {_MOST_BINARIES:,} binaries at most"
    if obstacle and options.strategy == "decompose":
        raise InputError(f"--strategy decompose does not apply: {obstacle}. Use --strategy direct.")
    small, binaries = model.matrix.width < _SMALL, int(model.integer.sum())
    if options.strategy == "auto" and not obstacle and binaries > _MANY_BINARIES + model.matrix.width / 100:
        obstacle = "with so many binaries to so few flows, it would gain nothing"
    if obstacle and options.strategy == "auto" and not small:
        control.listener.note(f"Solving directly. Decomposition does not apply: {obstacle}.")
    if obstacle or options.strategy == "direct" or (options.strategy == "auto" and small):
        return Direct(files, scalings_for(files.with_all_digits(model), control), solver, options.threads)
    from fuzzygen.solve.benders.decompose import Decompose

    return Decompose(
        files.with_all_digits(_as_on_disk(files, model)),
        files.problem.coarse(),
        files.problem.screen,
        options.threads or os.cpu_count() or 1,
    )


def _for_location(files: ModelFiles, options: Options) -> Strategy | None:
    if not suits_lagrange(files, options):
        return None
    from fuzzygen.solve.lagrange.strategy import Lagrange

    model = files.with_all_digits(_as_on_disk(files, files.written))
    data = files.problem.location_in(model)
    return Lagrange(model, data, options.threads or os.cpu_count() or 1) if data else None


def suits_lagrange(files: ModelFiles, options: Options) -> bool:
    if options.solver != "highs" or options.strategy == "direct" or files.mathematics_changed:
        return False
    if (data := files.problem.location_in(files.problem.model)) is None or not data.is_well_scaled:
        return False
    if data.is_single:
        return options.strategy == "decompose" or len(data.arcs) >= _MANY_SOURCES
    return len(data.arcs) * len(data.capacity) >= _MANY_CHOICES


def seconds_to_prepare(files: ModelFiles, options: Options, control: SolveControl) -> float:
    """What a first run spends compiling, which a time limit does not count."""
    if files.problem.goals or not suits_lagrange(files, options):
        return 0.0
    from fuzzygen.solve.lagrange.strategy import seconds_to_compile

    return seconds_to_compile(control)


def _as_on_disk(files: ModelFiles, ours: Model) -> Model:
    """The model with every number as HiGHS reads it from the two anchor files."""
    if files.templates or files.is_step or ours.matrix.width > _MOST_READ_BACK:
        return ours
    readings = []
    for path in map(files.path, files.anchors):
        reading = highs_engine.read(path)
        if reading is None or reading[1] != files.column_names:
            raise SolverError(f"HiGHS does not read {path} as it was written. Check that nothing else writes there.")
        readings.append(reading[0])
    loose, strict = readings
    families = {"column_families": ours.column_families, "row_families": ours.row_families}
    return replace(loose, strict=strict.loose, upper_bounds=ours.upper_bounds, **families)  # type: ignore[arg-type]
