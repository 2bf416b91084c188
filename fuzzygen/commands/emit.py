"""`emit`: write the model files, or check that those on disk are current."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, overload

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.run import write_level
from fuzzygen.files.folder import Folder
from fuzzygen.fuzzy import procedure
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.method import refusals
from fuzzygen.fuzzy.method.anchors import find_anchors
from fuzzygen.fuzzy.method.answer import RunStatus, says_if_settled, status_of
from fuzzygen.fuzzy.method.context import Context
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.fuzzy.procedure import with_alpha_written
from fuzzygen.support.disk import same_content, scratch_folder
from fuzzygen.support.errors import SolverError
from fuzzygen.support.options import DEFAULT_GAP, Options, flag
from fuzzygen.support.questions import Question

_WORTH_A_SUGGESTION = 1000  # columns
_MUCH_SMALLER = 0.6


@dataclass(frozen=True)
class Emitted:
    """Model files, and those of them that the user's own solver must solve next, at what gap."""

    files: list[Path]
    to_solve: list[Path] = field(default_factory=list)
    gap: float = DEFAULT_GAP
    solver: str = "highs"
    status: str = "optimal"
    warnings: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()

    def with_doubts_of(self, problem: Problem) -> "Emitted":
        """Return the same files with the warnings and the open questions about the problem's input."""
        return replace(self, warnings=problem.warnings, questions=problem.questions)


@dataclass(frozen=True)
class Checked:
    """The model files that are out of date, and the doubts about the input that they were checked against."""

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
    with request.opened() as files:
        paths = write(files, request, solve=solve).files
        if request.out:
            return paths
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for path in paths:
                archive.write(path, path.name)
    return [zipfile.Path(content, path.name) for path in paths]


def write(files: ModelFiles, request: Request, *, solve: bool) -> Emitted:
    """Write the model files that the request asks for, and say which of them remain to be solved."""
    return _write(files, request, solve=solve).with_doubts_of(files.problem)


def _write(files: ModelFiles, request: Request, *, solve: bool) -> Emitted:
    options = request.options
    _suggest_compact(files, request)
    if options.level is not None:
        return Emitted([write_level(files, options.level)])
    if not solve:
        request.require_one_goal(files, "--no-solve")
    files.write_anchors()
    if solve:
        files.claim_alpha()
    anchors, alpha = [files.path("z_minus"), files.path("z_plus")], files.path("alpha")
    upper = [files.path("alpha_upper")] if files.problem.upper else []
    if solve and _needs_whole_method(files):
        return Emitted(
            [*anchors, alpha, *upper], status=procedure.solve(Context.of(files, options, request.control)).status
        )
    if (goal := _given_goal(files, options)) and not files.alpha_is_searched_for:
        files.write_alpha(goal)
        return Emitted([*anchors, alpha, *upper], [] if solve else [alpha], solver=options.solver)
    if not solve:
        unknown = [files.path(name) for name in ("z_minus", "z_plus") if getattr(options, name) is None]
        return Emitted(anchors, unknown, DEFAULT_GAP if options.gap is None else options.gap, options.solver)
    goal, status = _solved_goal(files, request)
    refusals.require_some([goal], request.control)
    if status != "optimal":
        request.control.listener.note("Warning: Z⁻ and Z⁺ in the alpha file are the best found, and not proved.")
    return Emitted([*anchors, alpha, *upper], status=status)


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


def _needs_whole_method(files: ModelFiles) -> bool:
    """Before alpha can be written."""
    return bool(files.problem.goals) or files.alpha_is_searched_for


def check_files(request: Request, *, solve: bool) -> Checked:
    """Find the files that `emit` would change. It works in a temporary folder, and writes nothing in the user's."""
    files = request.files_in(request.folder(request.out or Path()))
    return Checked(_stale(files, request, solve=solve), files.problem.warnings, files.problem.questions)


def _stale(files: ModelFiles, request: Request, *, solve: bool) -> list[Path]:
    level = request.options.level
    documents = files.anchor_documents() if level is None else [files.level_document(level)]
    stale, names = files.stale(documents), files.folder / "names.csv"
    if not names.is_file() or names.read_bytes() != files.names_text().encode():
        stale.append(names)
    if level is not None or (_needs_whole_method(files) and (stale or not solve)):
        return stale
    if _needs_whole_method(files):
        with scratch_folder() as scratch, Folder(scratch) as folder:
            fresh = write(ModelFiles(files.problem, request.options, folder), request, solve=True).files
            return [files.folder / path.name for path in fresh if not same_content(path, files.folder / path.name)]
    goal = _given_goal(files, request.options)
    if goal is None and solve and not stale:
        with scratch_folder() as scratch, Folder(scratch) as folder:
            spare = ModelFiles(files.problem, request.options, folder)
            spare.write_anchors()
            goal, status = _solved_goal(spare, request)
        if goal is None or status not in ("optimal", "feasible"):
            raise SolverError("Z⁻ and Z⁺ were not proved, so alpha cannot be checked. Raise --time-limit.")
    if goal:
        return stale + files.stale(files.alpha_documents(files.stored_goal(goal)))
    return [*stale, files.path("alpha")] if solve and files.path("z_minus") in stale else stale


def _given_goal(files: ModelFiles, options: Options) -> FuzzyGoal | None:
    if options.z_minus is None or options.z_plus is None:
        return None
    return FuzzyGoal(*sorted(files.problem.model.sign * z for z in (options.z_minus, options.z_plus)))


def _solved_goal(files: ModelFiles, request: Request) -> tuple[FuzzyGoal | None, RunStatus]:
    context = Context.of(files, request.options, request.control)
    anchors = with_alpha_written(context, find_anchors(context))
    status = status_of((one.termination for one in anchors.results.values()), context.control)
    says_if_settled(status, context.control)
    return anchors.goal, status
