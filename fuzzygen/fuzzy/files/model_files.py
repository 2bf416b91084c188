"""Writes the model files of a problem, and knows what they hold once they are written."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fuzzygen.files import read_back
from fuzzygen.files.output.folder import ALL_RESULT_FILES, MODEL_FILES, RESULT_FILES, SOLUTION_FILES, OutputFolder
from fuzzygen.files.writers.names import name_table
from fuzzygen.files.writers.render import ModelDocument, ModelRenderer
from fuzzygen.fuzzy.files.documents import (
    alpha_documents,
    alpha_problems,
    anchor_documents,
    anchor_names,
    crisp_model,
    goal_in_header,
    level_document,
    level_in_header,
)
from fuzzygen.fuzzy.files.rounding import RoundingLoss
from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, at_level
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.scaling import ScaledModel
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.solve.direct import ModelFile
from fuzzygen.solve.goal import CostGoal
from fuzzygen.support.arrays import round_to_12_digits
from fuzzygen.support.disk import NotWrittenError, csv_text, same_content, scratch_folder
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options


class ModelFiles:
    """These are the files `z_minus`, `z_plus` and `alpha` of one problem, in an output folder.

    Making this object writes nothing: only the methods that start with `write` change the folder. A user's template
    may change the mathematics, so whatever solves the problem must take its model from `written_model`, or its files
    from `at_level` and `for_highest_level`.

    Args:
        problem: The problem whose models the files hold.
        options: Of these, the format, the formulation and the templates matter.
        folder: The output folder.
        alpha_file_is_optional: Whether the command has an answer to give even if the α-model cannot be saved.
    """

    def __init__(
        self, problem: Problem, options: Options, folder: OutputFolder, *, alpha_file_is_optional: bool = False
    ) -> None:
        self.problem = problem
        self.folder = folder
        self.format = options.format
        self.templates = None if options.templates is None else Path(options.templates)
        self.anchors = anchor_names(problem)
        self.is_compact = options.formulation == "compact" and problem.has_shares
        self.is_temporary = False
        self._options = options
        self._renderer = ModelRenderer(options.format, self.templates)
        self._alpha_file_is_optional = alpha_file_is_optional
        self._alpha_was_skipped = False

    def temporary_for(self, problem: Problem) -> "ModelFiles":
        """Return temporary files for another problem that is solved on the way. Its logs still go to this folder."""
        files = ModelFiles(problem, self._options, self.folder)
        files.is_temporary = True
        return files

    def as_compact(self) -> "ModelFiles":
        """Return the files in the compact formulation. They are temporary unless that is the formulation on disk."""
        if self.is_compact or not self.problem.has_shares:
            return self
        files = self.temporary_for(self.problem)
        files.is_compact = True
        return files

    def path(self, name: str) -> Path:
        """Return the path of the model with this name, such as `z_minus`."""
        return self.folder / f"{name}.{self.format}"

    def model_at(self, level: float, *, hopeful: bool = False) -> Model:
        """Return the problem's crisp model at a level, before any template changes it."""
        return crisp_model(self.problem, level, hopeful=hopeful)

    def names_text(self) -> str:
        """Return the text of `names.csv`, which gives the user's label behind each name in the files."""
        return csv_text(name_table(self.problem.model))

    def restated(self, model: Model) -> Reformulation:
        """Return a crisp model in the formulation that the files use."""
        if not self.is_compact:
            return Reformulation.unchanged(model)
        restated = self.problem.compact(model)
        compact = restated.model
        # The sums of a customer's products and periods are derived figures, so they are rounded like the others.
        matrix = replace(compact.matrix, values=round_to_12_digits(compact.matrix.values))
        rhs = round_to_12_digits(compact.loose)
        rounded = replace(
            compact, objective=round_to_12_digits(compact.objective), matrix=matrix, loose=rhs, strict=rhs
        )
        return replace(restated, model=rounded)

    # Writing to the output folder.

    def write_anchors(self) -> None:
        """Write `z_minus` and `z_plus`. If either changes, all that came from the old ones is retired first."""
        other_models = [name for name in MODEL_FILES if not name.endswith(self.format) or name.startswith("alpha")]
        self._write(anchor_documents(self.problem), outdates=[*other_models, *SOLUTION_FILES, *ALL_RESULT_FILES])
        self.folder.write("names.csv", self.names_text())

    def write_level(self, level: float) -> None:
        """Write the one model that `--level` asks for."""
        if self.problem.goals:
            raise InputError(
                "--level does not go with a table of goals, since no one goal is the objective. Try sweep --between."
            )
        self._write([level_document(self.problem, level)], outdates=RESULT_FILES["run"])
        self.folder.write("names.csv", self.names_text())

    @property
    def alpha_needs_search(self) -> bool:
        """Tell whether α must be found before its file can be written, because it cannot be a variable there."""
        return not self.problem.is_linear

    def write_alpha(self, goal: FuzzyGoal) -> None:
        """Write the α-model for a goal. If α needs a search, write nothing: `write_compromise` follows the search."""
        if not self.alpha_needs_search:
            self.write_compromise(alpha_documents(self.problem, goal))

    def write_compromise(self, documents: Sequence[ModelDocument]) -> None:
        """Write the given α-models. If they are optional, a failure to save them is only a warning."""
        try:
            self._write(documents, outdates=["alpha.sol", *RESULT_FILES["run"]])
        except NotWrittenError as error:
            if not self._alpha_file_is_optional:
                raise
            self._alpha_was_skipped = True
            self.folder.warn(f"{error.cause} The α-model of this run was not saved.")
            with suppress(NotWrittenError):
                self.folder.retire(self.path(document.name).name for document in documents)

    def check_alpha_replaceable(self) -> None:
        """Refuse now, before any solve, if a file of the user's has the name that an α-model will need."""
        taken = [name for name in alpha_problems(self.problem) if self.folder.is_in_the_way(self.path(name).name)]
        goal = goal_in_header(self.path("alpha"), self.problem) if taken else None
        if goal:
            # Version control may have brought a file that the manifest does not know, but that needs no change.
            level = self.stored_level()
            levels = [level] if level is not None and 0 <= level <= 1 else []
            for document in alpha_documents(self.problem, goal, levels):
                if document.name in taken and not self.stale_paths([document]):
                    taken.remove(document.name)
        self.folder.check_replaceable(self.path(name).name for name in taken)

    def _write(self, documents: Sequence[ModelDocument], outdates: Sequence[str]) -> None:
        """Write files atomically. If any of them changes, the files named in `outdates` are retired first."""
        documents = self._in_formulation(documents)
        paths = [self.path(document.name) for document in documents]
        with ExitStack() as stack:
            drafts = [stack.enter_context(self.folder.draft(path.name)) for path in paths]
            digests = self._renderer.write(documents, drafts)
            if self.templates:
                for document, draft in zip(documents, drafts, strict=True):
                    read_back.read_written_model(draft, self.format, document.model, self.templates)
            changed = [path.name for path in _differing(paths, drafts)]
            if changed:
                # A new alpha will follow new anchors, and it is better refused now than after they are solved.
                self.folder.check_replaceable([*changed, self.path("alpha").name])
                self.folder.retire(outdates, why="the model files have changed")
            for draft, path, digest in zip(drafts, paths, digests, strict=True):
                self.folder.publish(draft, path.name, digest)

    def _in_formulation(self, documents: Sequence[ModelDocument]) -> Sequence[ModelDocument]:
        if not self.is_compact:
            return documents
        return [replace(document, model=self.restated(document.model).model) for document in documents]

    # What the files on disk hold.

    def stale_paths(self, documents: Sequence[ModelDocument]) -> list[Path]:
        """Return the paths of those documents whose files are missing, or would be written differently now."""
        with scratch_folder() as scratch:
            drafts = [scratch / document.name for document in documents]
            self._renderer.write(self._in_formulation(documents), drafts)
            return _differing([self.path(document.name) for document in documents], drafts)

    def stored_goal(self, goal: FuzzyGoal, slack: float = 0) -> FuzzyGoal:
        """Return the goal of the α-model on disk if it matches this one, and else this one.

        They match if they differ only in their last digits, or by `slack`. A solver's noise then changes no file.
        """
        stored = goal_in_header(self.path("alpha"), self.problem)
        if stored is None:
            return goal
        stored_ends = [stored.aspiration, stored.ceiling]
        is_close = np.allclose(stored_ends, [goal.aspiration, goal.ceiling], rtol=TWELVE_DIGITS, atol=slack)
        return stored if is_close else goal

    def stored_level(self) -> float | None:
        """Return the level of the α-model on disk, if that is a crisp model at a level that a search found."""
        return level_in_header(self.path("alpha"))

    @cached_property
    def written_model(self) -> Model:
        """This is the soft model that the two anchor files hold, in the problem's own columns.

        With a user's template, the first use reads both files back, so the anchors must have been written.
        """
        if not self.templates:
            return self.problem.model
        loose = self._read_back(0, self.templates)
        strict = self._read_back(1, self.templates)
        if not read_back.same_but_for_rhs(loose, strict):
            raise InputError(
                f"The template in {self.templates} gives z_minus and z_plus different rows or costs, so there is no "
                "one model between them. Make its changes the same in every file."
            )
        return replace(loose, strict=strict.loose)

    def _read_back(self, level: int, templates: Path) -> Model:
        with self.at_level(level, None) as file:
            model = read_back.read_written_model(file.path, self.format, file.reformulation.model, templates)
        if not self.is_compact:
            return model
        original = read_back.with_rows_added(at_level(self.problem.model, level), file.reformulation, model)
        if original is None:
            raise InputError(
                f"The template in {templates} changes more than the choice of sites, and the compact formulation "
                "has no flows to single-source customers for it to change. Use --formulation tight."
            )
        return original

    @cached_property
    def mathematics_changed(self) -> bool:
        """Tell whether a user's template changes the model itself, and not only its comments or layout."""
        if self.templates and not self.problem.is_plain:
            return self.temporary_for(self.problem.piece(0, 0)).mathematics_changed
        built = self.problem.model
        written = self.written_model
        if written is built:
            return False
        has_same_rhs = np.array_equal(built.loose, written.loose) and np.array_equal(built.strict, written.strict)
        return not (has_same_rhs and read_back.same_but_for_rhs(built, written))

    @cached_property
    def rounding_loss(self) -> RoundingLoss:
        """This is what the files lose by rounding."""
        return RoundingLoss.of(self.problem)

    @property
    def are_exact_enough(self) -> bool:
        """Tell whether the files lose so little by rounding that a solver's proof on them holds for the data."""
        return self.rounding_loss.is_negligible

    def unrounded_model(self) -> Model:
        """Return the model that the anchor files hold, with what they lose by rounding put back."""
        return self.rounding_loss.added_to(self.written_model)

    # Files for a direct solve.

    def at_level(self, level: float, scale: ScaledModel | None) -> AbstractContextManager[ModelFile]:
        """Provide a file with the crisp model at a level: the one on disk if it will do, and else a temporary one."""
        is_anchor = level in (0, 1)
        name = self.anchors[int(level)] if is_anchor else "z_star"
        model = at_level(scale.model if scale else self.problem.model, level)
        if is_anchor and not scale and not self.is_temporary:
            return nullcontext(ModelFile(self.path(name), self.restated(model)))
        return self._temporary(name, model, scale)

    def for_highest_level(self, goal: CostGoal | None, scale: ScaledModel | None) -> AbstractContextManager[ModelFile]:
        """Provide a file with the α-model. With no goal, that model seeks the highest level that can be met at all."""
        model = scale.model if scale else self.problem.model
        if goal is None:
            return self._temporary("highest_level", alpha_model(model, None), scale)
        money_unit = scale.objective_unit if scale else 1
        model = alpha_model(model, FuzzyGoal(aspiration=goal.at(1) / money_unit, ceiling=goal.at(0) / money_unit))
        if scale or self.is_temporary or self._alpha_was_skipped:
            return self._temporary("alpha", model, scale)
        return nullcontext(ModelFile(self.path("alpha"), self.restated(model)))

    def log_for(self, model: Path) -> Path:
        """Return the file in which a solver should log its work on this model file."""
        return self.folder.log_file(f"{model.stem}.log")

    @contextmanager
    def _temporary(self, name: str, model: Model, scale: ScaledModel | None) -> Iterator[ModelFile]:
        with scratch_folder() as scratch:
            file = ModelFile(scratch / f"{name}.{self.format}", self.restated(model))
            # A scaled model comes from `written`, so it already has whatever the user's template adds.
            renderer = ModelRenderer(self.format) if scale else self._renderer
            renderer.write(
                [ModelDocument(name, file.reformulation.model, (f"{name}: a step of the method.",))], [file.path]
            )
            yield file


def _differing(paths: Sequence[Path], drafts: Sequence[Path]) -> list[Path]:
    """Return those paths whose files are missing, or differ from their drafts."""
    return [path for path, draft in zip(paths, drafts, strict=True) if not same_content(path, draft)]
