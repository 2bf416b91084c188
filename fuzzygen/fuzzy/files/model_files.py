"""The three model files of a problem: writing them, and knowing what they hold once written."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fuzzygen.files import read_back
from fuzzygen.files.folder import ALL_RESULTS, MODEL_FILES, RESULTS, SOLUTIONS, Folder
from fuzzygen.files.names import name_table, names_of
from fuzzygen.files.numbers import number
from fuzzygen.files.render import Document, Renderer
from fuzzygen.fuzzy.files.piecewise_alpha import whole_alpha_model
from fuzzygen.fuzzy.membership.goal import FuzzyGoal, alpha_model
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, at_level
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import Reformulation
from fuzzygen.model.scaling import Scaled
from fuzzygen.model.tolerances import LAST_BITS, MIP_FEASIBILITY, TWELVE_DIGITS
from fuzzygen.solve.direct import ModelFile
from fuzzygen.solve.goal import Goal
from fuzzygen.support.arrays import Floats, tidy
from fuzzygen.support.disk import NotWrittenError, csv_text, same_content, scratch_folder
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options


class ModelFiles:
    def __init__(self, problem: Problem, options: Options, folder: Folder) -> None:
        self.problem, self.folder, self.format = problem, folder, options.format
        self.templates = None if options.templates is None else Path(options.templates)
        self._renderer = Renderer(options.format, self.templates)
        self.anchors = ("z_plus", "z_minus") if problem.model.maximise else ("z_minus", "z_plus")
        """The names of the models at levels 0 and 1."""
        self._options = options
        self.is_step = False
        self.can_do_without_alpha = False
        """Whether the command has an answer to give even if the file of the α-model cannot be written."""
        self._alpha_was_skipped = False
        self.is_compact = options.formulation == "compact" and problem.has_shares

    def for_step(self, problem: Problem) -> "ModelFiles":
        """For another problem that is solved on the way. Its files are temporary, and its logs go here."""
        files = ModelFiles(problem, self._options, self.folder)
        files.is_step = True
        return files

    def as_compact(self) -> "ModelFiles":
        """For the same problem in the compact formulation. If that is not what is on disk, its files are temporary."""
        if self.is_compact or not self.problem.has_shares:
            return self
        files = self.for_step(self.problem)
        files.is_compact = True
        return files

    def restated(self, model: Model) -> Reformulation:
        """A crisp model as its file states it."""
        if not self.is_compact:
            return Reformulation.unchanged(model)
        restated = self.problem.compact(model)
        compact = restated.model
        # The sums of a customer's products and periods are derived figures, so they are rounded like the others.
        matrix = replace(compact.matrix, values=tidy(compact.matrix.values))
        rhs = tidy(compact.loose)
        rounded = replace(compact, objective=tidy(compact.objective), matrix=matrix, loose=rhs, strict=rhs)
        return replace(restated, model=rounded)

    def _as_filed(self, documents: Sequence[Document]) -> Sequence[Document]:
        if not self.is_compact:
            return documents
        return [replace(document, model=self.restated(document.model).model) for document in documents]

    def model_at(self, level: float, *, hopeful: bool = False) -> Model:
        problem = (hopeful and self.problem.upper) or self.problem
        return at_level(problem.model, level) if problem.is_plain else problem.part(level, level).model

    def path(self, name: str) -> Path:
        return self.folder / f"{name}.{self.format}"

    @property
    def column_names(self) -> list[str]:
        return names_of(self.problem.model.column_families).whole

    def write_anchors(self) -> None:
        """Write z_minus and z_plus. If either is new, all that came from the old ones is retired first."""
        others = [name for name in MODEL_FILES if not name.endswith(self.format) or name.startswith("alpha")]
        self._write(self.anchor_documents(), outdates=[*others, *SOLUTIONS, *ALL_RESULTS])
        self.folder.write("names.csv", self.names_text())

    @property
    def alpha_is_searched_for(self) -> bool:
        return not self.problem.is_linear

    def write_alpha(self, goal: FuzzyGoal) -> None:
        """Unless it must wait for the search."""
        if not self.alpha_is_searched_for:
            self.write_compromise(self.alpha_documents(goal))

    def write_compromise(self, documents: Sequence[Document]) -> None:
        try:
            self._write(documents, outdates=["alpha.sol", *RESULTS["run"]])
        except NotWrittenError as error:
            if not self.can_do_without_alpha:
                raise
            self._alpha_was_skipped = True
            self.folder.warn(f"{error.cause} The α-model of this run was not saved.")
            with suppress(NotWrittenError):
                self.folder.retire(self.path(document.name).name for document in documents)

    def claim_alpha(self) -> None:
        """Refuses now, before any solve, if a file of the user's has the name that an α-model will need."""
        names = ["alpha", "alpha_upper"] if self.problem.upper else ["alpha"]
        taken = [name for name in names if self.folder.is_in_the_way(self.path(name).name)]
        goal = self._goal_on_disk() if taken else None
        if goal:
            # Version control may have brought a file that the manifest does not know, but that needs no change.
            level = self.stored_level()
            levels = [level] if level is not None and 0 <= level <= 1 else []
            for document in self.alpha_documents(goal, levels):
                if document.name in taken and not self.stale([document]):
                    taken.remove(document.name)
        self.folder.claim(self.path(name).name for name in taken)

    def write_level(self, level: float) -> Path:
        self._write([self.level_document(level)], outdates=RESULTS["run"])
        self.folder.write("names.csv", self.names_text())
        return self.path("level")

    def level_document(self, level: float) -> Document:
        return Document(
            "level", self.model_at(level), (f"level: the best plan at level {number(level)}. Written by fuzzygen.",)
        )

    def stored_goal(self, goal: FuzzyGoal, slack: float = 0) -> FuzzyGoal:
        """The goal in the α-model on disk, if that is this one but for last digits or `slack`; else this one."""
        stored = self._goal_on_disk()
        if stored is None:
            return goal
        ends = [stored.aspiration, stored.ceiling]
        is_close = np.allclose(ends, [goal.aspiration, goal.ceiling], rtol=TWELVE_DIGITS, atol=slack)
        return stored if is_close else goal

    def _goal_on_disk(self) -> FuzzyGoal | None:
        try:
            with self.path("alpha").open(encoding="utf-8", errors="replace") as file:
                stored = [float(z) for z in re.findall(r"^[\\*] Z[-+] = (\S+)$", file.read(4000), re.MULTILINE)]
        except (OSError, ValueError):
            return None
        if len(stored) != 2 or not np.isfinite(stored).all():
            return None
        return FuzzyGoal(*sorted(self.problem.model.sign * z for z in stored))

    def names_text(self) -> str:
        return csv_text(name_table(self.problem.model))

    def anchor_documents(self) -> list[Document]:
        return [
            Document(
                name,
                self.model_at(level, hopeful=level == 0),
                (f"{name}: the best plan for {self.problem.end_names[level]} (alpha = {level}). Written by fuzzygen.",),
            )
            for level, name in enumerate(self.anchors)
        ]

    def alpha_documents(self, goal: FuzzyGoal, levels: Sequence[float] = ()) -> list[Document]:
        """`levels` are those found by a search, if one is needed: of alpha, and for type-2 data of alpha_upper."""
        z_minus, z_plus = sorted(self.problem.model.sign * z for z in (goal.aspiration, goal.ceiling))
        anchors, documents = (f"Z- = {number(z_minus)}", f"Z+ = {number(z_plus)}"), []
        for position, problem in enumerate(filter(None, [self.problem, self.problem.upper])):
            name = ("alpha", "alpha_upper")[position]
            if problem.is_linear:
                about = "Zimmermann's compromise, the highest level at which the soft rows and the goal are all met"
                documents.append(
                    Document(
                        name, whole_alpha_model(problem, goal), (f"{name}: {about}. Written by fuzzygen.", *anchors)
                    )
                )
            elif position < len(levels):
                about = "Alpha cannot be a variable here, so this is the crisp model at the alpha that a search found"
                header = f"{name}: Written by fuzzygen. {about}.", *anchors, f"alpha = {number(levels[position])}"
                documents.append(Document(name, problem.part(levels[position], levels[position]).model, header))
        return documents

    def stored_level(self) -> float | None:
        """Of a crisp alpha on disk."""
        with (
            suppress(OSError, ValueError, TypeError),
            self.path("alpha").open(encoding="utf-8", errors="replace") as file,
        ):
            found = re.search(r"^[\\*] alpha = (\S+)$", file.read(4000), re.MULTILINE)
            return float(found[1]) if found else None
        return None

    def at_level(self, level: float, scale: Scaled | None) -> AbstractContextManager[ModelFile]:
        name = self.anchors[int(level)] if level in (0, 1) else "z_star"
        model = at_level(scale.model if scale else self.problem.model, level)
        if level in (0, 1) and not scale and not self.is_step:
            return nullcontext(ModelFile(self.path(name), self.restated(model)))
        return self._temporary(name, model, scale)

    def for_highest_level(self, goal: Goal | None, scale: Scaled | None) -> AbstractContextManager[ModelFile]:
        model = scale.model if scale else self.problem.model
        if goal is None:
            return self._temporary("highest_level", alpha_model(model, None), scale)
        money = scale.money if scale else 1
        model = alpha_model(model, FuzzyGoal(goal.at(1) / money, goal.at(0) / money))
        if scale or self.is_step or self._alpha_was_skipped:
            return self._temporary("alpha", model, scale)
        return nullcontext(ModelFile(self.path("alpha"), self.restated(model)))

    def log_for(self, model: Path) -> Path:
        return self.folder.log(f"{model.stem}.log")

    @contextmanager
    def _temporary(self, name: str, model: Model, scale: Scaled | None) -> Iterator[ModelFile]:
        """A scaled model comes from `written`, so it already has whatever the user's template adds."""
        with scratch_folder() as folder:
            file = ModelFile(folder / f"{name}.{self.format}", self.restated(model))
            renderer = Renderer(self.format) if scale else self._renderer
            renderer.write([Document(name, file.restated.model, (f"{name}: a step of the method.",))], [file.path])
            yield file

    def stale(self, documents: Sequence[Document]) -> list[Path]:
        """Those of the documents' files that are missing or would be written differently now."""
        with scratch_folder() as folder:
            drafts = [folder / document.name for document in documents]
            self._renderer.write(self._as_filed(documents), drafts)
            paths = [self.path(document.name) for document in documents]
            return [path for path, draft in zip(paths, drafts, strict=True) if not same_content(path, draft)]

    def _write(self, documents: Sequence[Document], outdates: Sequence[str]) -> None:
        documents = self._as_filed(documents)
        paths = [self.path(document.name) for document in documents]
        with ExitStack() as stack:
            drafts = [stack.enter_context(self.folder.draft(path.name)) for path in paths]
            digests = self._renderer.write(documents, drafts)
            for document, draft in zip(documents, drafts, strict=True):
                if self.templates:
                    read_back.read_checked(draft, self.format, document.model, self.templates)
            if changed := [
                path.name for draft, path in zip(drafts, paths, strict=True) if not same_content(draft, path)
            ]:
                # A new alpha will follow new anchors, and it is better refused now than after they are solved.
                self.folder.claim([*changed, self.path("alpha").name])
                self.folder.retire(outdates, why="the model files have changed")
            for draft, path, digest in zip(drafts, paths, digests, strict=True):
                self.folder.publish(draft, path.name, digest)

    @cached_property
    def written(self) -> Model:
        """The soft model that the two anchor files hold, a user's changes included, with the problem's columns."""
        ours = self.problem.model
        if not self.templates:
            return ours
        loose, strict = (self._read_back(level) for level in (0, 1))
        if not read_back.same_but_for_rhs(loose, strict):
            raise InputError(
                f"The template in {self.templates} gives z_minus and z_plus different rows or costs, so there is no "
                "one model between them. Make its changes the same in every file."
            )
        return replace(loose, strict=strict.loose)

    def _read_back(self, level: int) -> Model:
        assert self.templates is not None
        ours = at_level(self.problem.model, level)
        with self.at_level(level, None) as file:
            model = read_back.read_checked(file.path, self.format, file.restated.model, self.templates)
        if not self.is_compact:
            return model
        original = read_back.with_rows_added(ours, file.restated, model)
        if original is None:
            raise InputError(
                f"The template in {self.templates} changes more than the choice of sites, and the compact formulation "
                "has no flows to single-source customers for it to change. Use --formulation tight."
            )
        return original

    @cached_property
    def _rounding(self) -> tuple[Matrix, Floats, Floats]:
        """What the files lose by rounding: of the terms, and of the right-hand sides at either end."""
        ours, exact = self.problem.model, self.problem.unrounded()
        if exact is ours:
            return Matrix.stacked([], ours.matrix.width), np.zeros(0), np.zeros(0)
        lost = exact.matrix.values - ours.matrix.values
        real = np.abs(lost) > LAST_BITS * np.abs(ours.matrix.values)
        shape = ours.matrix.height, ours.matrix.width
        terms = Matrix.from_terms(ours.matrix.rows[real], ours.matrix.columns[real], lost[real], shape)
        return terms, exact.loose - ours.loose, exact.strict - ours.strict

    @property
    def are_exact_enough(self) -> bool:
        """A cap of a million, rounded down in its twelfth digit, is short by more than a solver's tolerance."""
        terms, *sides = self._rounding
        return bool(np.abs(np.concatenate([terms.values, *sides])).max(initial=0) < MIP_FEASIBILITY)

    def with_all_digits(self, written: Model) -> Model:
        """A model read from the files, with what they lose by rounding put back."""
        (terms, *sides), matrix, ours = self._rounding, written.matrix, self.problem.model
        if written.row_families[: len(ours.row_families)] != ours.row_families:
            return written
        if len(terms.values):
            rows, columns = np.append(matrix.rows, terms.rows), np.append(matrix.columns, terms.columns)
            matrix = Matrix.from_sums(
                rows, columns, np.append(matrix.values, terms.values), (matrix.height, matrix.width)
            )
        loose, strict = (np.pad(side, (0, matrix.height - len(side))) for side in sides)
        return replace(written, matrix=matrix, loose=written.loose + loose, strict=written.strict + strict)

    @cached_property
    def mathematics_changed(self) -> bool:
        if self.templates and not self.problem.is_plain:
            return self.for_step(self.problem.part(0, 0)).mathematics_changed
        ours, written = self.problem.model, self.written
        if written is ours:
            return False
        same_rhs = all(np.array_equal(getattr(ours, side), getattr(written, side)) for side in ("loose", "strict"))
        return not (same_rhs and read_back.same_but_for_rhs(ours, written))
