"""`emit`: write the model files, or check that those on disk are current."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, overload

from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input, require_one_goal
from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.documents import (
    alpha_documents,
    alpha_problems,
    anchor_documents,
    goal_between,
    level_document,
)
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.anchors import find_anchors
from fuzzygen.fuzzy.method.answer import RunStatus, note_if_stalled, status_of
from fuzzygen.fuzzy.method.context import prepare_solving
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.support.disk import same_content, scratch_folder
from fuzzygen.support.errors import SolverError
from fuzzygen.support.options import DEFAULT_GAP, Options, flag
from fuzzygen.support.questions import Question

# The compact formulation is suggested for a model of this many columns, if it would keep at most this share of them.
_WORTH_A_SUGGESTION = 1000
_MUCH_SMALLER = 0.6


@dataclass(frozen=True)
class Emitted:
    """These are the model files that were written, and those that the user's own solver must solve next."""

    files: list[Path]
    to_solve: list[Path] = field(default_factory=list)
    gap: float = DEFAULT_GAP
    """The user's solver should prove this relative gap."""
    solver: str = "highs"
    status: str = "optimal"
    """This says how the solves ended that were needed to write the files."""
    warnings: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()

    def with_doubts_of(self, problem: Problem) -> "Emitted":
        """Return the same files with the warnings and the open questions about the problem's input."""
        return replace(self, warnings=problem.warnings, questions=problem.questions)


@dataclass(frozen=True)
class Checked:
    """These are the model files that are out of date, and the doubts about the input that they were checked against."""

    stale: list[Path]
    warnings: tuple[str, ...]
    questions: tuple[Question, ...]


@overload
def emit(instance: Path | str, options: Options | None = None, *, solve: bool = True) -> list[Path]: ...
@overload
def emit(
    instance: Mapping[str, Any], options: Options | None = None, *, solve: bool = True
) -> list[Path] | list[zipfile.Path]: ...
def emit(instance: Instance, options: Options | None = None, *, solve: bool = True) -> list[Path] | list[zipfile.Path]:
    """Write the model files, and return their paths.

    Args:
        instance: As for `run`. For tables in memory and no `options.out`, the files stay in memory too: each has
            `name`, `read_text()` and `read_bytes()`.
        options: How to write the models.
        solve: Whether to solve for Z⁻ and Z⁺. If not, `alpha` is written only if `options` gives both.

    Examples:
        >>> tables = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> tables.update({"demand": [{"customer": "Shop", "demand": 5}]})
        >>> [file.name for file in emit(tables, solve=False)]
        ['z_minus.lp', 'z_plus.lp']
    """
    request = Request.of(instance, options)
    with output_folder(request) as folder:
        paths = execute(request, folder, solve=solve).files
        return paths if request.out else _copied_to_memory(paths)


def _copied_to_memory(paths: list[Path]) -> list[zipfile.Path]:
    """Return copies of the files that outlive their temporary folder, and that can be read like paths."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in paths:
            archive.write(path, path.name)
    return [zipfile.Path(content, path.name) for path in paths]


def execute(request: Request, folder: OutputFolder, *, solve: bool) -> Emitted:
    """Write the model files that the request asks for, and say which of them remain to be solved."""
    problem = formulate(read_input(request), request)
    with naming_questions_if_infeasible(problem):
        emitted = _write(ModelFiles(problem, request.options, folder), request, solve=solve)
    return emitted.with_doubts_of(problem)


def _write(files: ModelFiles, request: Request, *, solve: bool) -> Emitted:
    options = request.options
    _suggest_compact(files, request)
    if options.level is not None:
        files.write_level(options.level)
        return Emitted([files.path("level")])
    if not solve:
        require_one_goal(files.problem, "--no-solve")
    files.write_anchors()
    if solve:
        files.check_alpha_replaceable()
    anchor_paths = [files.path("z_minus"), files.path("z_plus")]
    all_paths = anchor_paths + [files.path(name) for name in alpha_problems(files.problem)]

    if solve and _alpha_needs_whole_method(files):
        answer = procedure.solve(prepare_solving(files, options, request.control)).audit()
        return Emitted(all_paths, status=answer.status)
    goal = _given_goal(files.problem, options)
    if goal and not files.alpha_needs_search:
        files.write_alpha(goal)
        return Emitted(all_paths, to_solve=[] if solve else [files.path("alpha")], solver=options.solver)
    if not solve:
        unknown = [files.path(name) for name in ("z_minus", "z_plus") if getattr(options, name) is None]
        gap = DEFAULT_GAP if options.gap is None else options.gap
        return Emitted(anchor_paths, to_solve=unknown, gap=gap, solver=options.solver)
    goal, status = _solve_anchors(files, request)
    refusals.require_any_plan([goal], request.control)
    if status != "optimal":
        request.warn(["Z⁻ and Z⁺ in the alpha file are the best found, and not proved."])
    return Emitted(all_paths, status=status)


def _suggest_compact(files: ModelFiles, request: Request) -> None:
    width = files.problem.model.matrix.width
    if files.is_compact or width < _WORTH_A_SUGGESTION:
        return
    compact_width = files.problem.compact_width()
    if compact_width <= _MUCH_SMALLER * width:
        request.control.listener.note(
            f"With {flag('formulation')} compact, the model for high demand would have about {compact_width:,} "
            f"columns in place of {width:,}, and the same optimum. Most solvers are much faster on it."
        )


def _alpha_needs_whole_method(files: ModelFiles) -> bool:
    """Tell whether the α-model can be written only after α is found, and not as soon as the anchors are known."""
    return bool(files.problem.goals) or files.alpha_needs_search


def _given_goal(problem: Problem, options: Options) -> FuzzyGoal | None:
    """Return the goal between the user's own anchors, or None unless both are given."""
    if options.z_minus is None or options.z_plus is None:
        return None
    return goal_between(problem, options.z_minus, options.z_plus)


def _solve_anchors(files: ModelFiles, request: Request) -> tuple[FuzzyGoal | None, RunStatus]:
    """Solve for Z⁻ and Z⁺, and write the α-model. The goal is None if the time ran out first."""
    context = prepare_solving(files, request.options, request.control)
    anchors = procedure.write_alpha_model(context, find_anchors(context))
    status = status_of((result.termination for result in anchors.results.values()), context.control)
    note_if_stalled(status, context.control)
    return anchors.goal, status


def check_files(request: Request, *, solve: bool) -> Checked:
    """Find the files that `emit` would change. It works in a temporary folder, and writes nothing in the user's."""
    folder = OutputFolder(request.out or Path(), request.input_paths, request.control.listener.note)
    problem = formulate(read_input(request), request)
    files = ModelFiles(problem, request.options, folder)
    level = request.options.level
    stale = files.stale_paths(anchor_documents(problem) if level is None else [level_document(problem, level)])
    names = folder / "names.csv"
    if not names.is_file() or names.read_bytes() != files.names_text().encode():
        stale.append(names)
    if level is None:
        stale += _stale_alpha_files(files, request, stale, solve=solve)
    return Checked(stale, problem.warnings, problem.questions)


def _stale_alpha_files(files: ModelFiles, request: Request, stale: list[Path], *, solve: bool) -> list[Path]:
    """Return the α-models that are out of date. Nothing is solved for this if other files are `stale` already."""
    should_solve = solve and not stale
    if _alpha_needs_whole_method(files):
        if not should_solve:
            return []
        with _scratch_files(files.problem, request.options) as scratch:
            fresh = _write(scratch, request, solve=True).files
            return [files.folder / path.name for path in fresh if not same_content(path, files.folder / path.name)]
    goal = _given_goal(files.problem, request.options)
    if goal is None and should_solve:
        with _scratch_files(files.problem, request.options) as scratch:
            scratch.write_anchors()
            goal, status = _solve_anchors(scratch, request)
        if goal is None or status not in ("optimal", "feasible"):
            raise SolverError("Z⁻ and Z⁺ were not proved, so alpha cannot be checked. Raise --time-limit.")
    if goal:
        return files.stale_paths(alpha_documents(files.problem, files.stored_goal(goal)))
    if solve and files.path("z_minus") in stale:
        return [files.path("alpha")]
    return []


@contextmanager
def _scratch_files(problem: Problem, options: Options) -> Iterator[ModelFiles]:
    with scratch_folder() as scratch, OutputFolder(scratch) as folder:
        yield ModelFiles(problem, options, folder)
