"""The three model files of a problem: writing them, and knowing what they hold once written."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from fuzzygen.arrays import Floats
from fuzzygen.disk import csv_text, same_content, scratch_folder
from fuzzygen.errors import InputError
from fuzzygen.files.names import name_table, names_of
from fuzzygen.files.numbers import number
from fuzzygen.files.render import Document, Renderer
from fuzzygen.folder import ALL_RESULTS, MODEL_FILES, RESULTS, SOLUTIONS, Folder
from fuzzygen.method import templated
from fuzzygen.model.levels import Budget, alpha_model, at_level
from fuzzygen.model.linear import Model
from fuzzygen.model.matrix import Matrix
from fuzzygen.options import Options
from fuzzygen.problem import Problem


class ModelFiles:
    def __init__(self, problem: Problem, options: Options, folder: Folder) -> None:
        self.problem, self.folder, self.format = problem, folder, options.format
        self.templates = None if options.templates is None else Path(options.templates)
        self._renderer = Renderer(options.format, self.templates)
        self.anchors = ("z_plus", "z_minus") if problem.model.maximise else ("z_minus", "z_plus")
        """The names of the models at levels 0 and 1."""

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

    def write_alpha(self, budget: Budget) -> None:
        self._write([self.alpha_document(budget)], outdates=["alpha.sol", *RESULTS["run"]])

    def stored_budget(self, budget: Budget, slack: float = 0) -> Budget:
        """The budget in the α-model on disk, if that is this one but for last digits or `slack`; else this one."""
        try:
            with self.path("alpha").open(encoding="utf-8", errors="replace") as file:
                stored = [float(z) for z in re.findall(r"^[\\*] Z[-+] = (\S+)$", file.read(4000), re.MULTILINE)]
        except (OSError, ValueError):
            return budget
        costs = sorted(self.problem.model.sign * z for z in stored)
        close = len(costs) == 2 and np.allclose(costs, [budget.aspiration, budget.ceiling], rtol=2e-11, atol=slack)
        return Budget(*costs) if close else budget

    def names_text(self) -> str:
        return csv_text(name_table(self.problem.model))

    def anchor_documents(self) -> list[Document]:
        return [
            Document(
                name,
                at_level(self.problem.model, level),
                (f"{name}: the best plan for {self.problem.end_names[level]} (alpha = {level}). Written by fuzzygen.",),
            )
            for level, name in enumerate(self.anchors)
        ]

    def alpha_document(self, budget: Budget) -> Document:
        model = self.problem.model
        z_minus, z_plus = sorted([model.sign * budget.aspiration, model.sign * budget.ceiling])
        header = (
            "alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met. "
            "Written by fuzzygen.",
            f"Z- = {number(z_minus)}",
            f"Z+ = {number(z_plus)}",
        )
        return Document("alpha", alpha_model(model, budget), header)

    def scratch(self, name: str, model: Model) -> AbstractContextManager[Path]:
        """A file for a model that the method solves along the way."""
        return self._temporary(self._renderer, Document(name, model, (f"{name}: a step of the method.",)))

    def rescaled_copy(self, name: str, model: Model) -> AbstractContextManager[Path]:
        """The same for a model made from `written`, which already has whatever the user's template adds."""
        return self._temporary(Renderer(self.format), Document(name, model, (f"{name}, in other units.",)))

    @contextmanager
    def _temporary(self, renderer: Renderer, document: Document) -> Iterator[Path]:
        with scratch_folder() as folder:
            path = folder / f"{document.name}.{self.format}"
            renderer.write([document], [path])
            yield path

    def stale(self, documents: Sequence[Document]) -> list[Path]:
        """Those of the documents' files that are missing or would be written differently now."""
        with scratch_folder() as folder:
            drafts = [folder / document.name for document in documents]
            self._renderer.write(documents, drafts)
            paths = [self.path(document.name) for document in documents]
            return [path for path, draft in zip(paths, drafts, strict=True) if not same_content(path, draft)]

    def _write(self, documents: Sequence[Document], outdates: Sequence[str]) -> None:
        paths = [self.path(document.name) for document in documents]
        with ExitStack() as stack:
            drafts = [stack.enter_context(self.folder.draft(path.name)) for path in paths]
            self._renderer.write(documents, drafts)
            for document, draft in zip(documents, drafts, strict=True):
                if self.templates:
                    templated.read_checked(draft, self.format, document.model, self.templates)
            if changed := [
                path.name for draft, path in zip(drafts, paths, strict=True) if not same_content(draft, path)
            ]:
                # A new alpha will follow new anchors, and it is better refused now than after they are solved.
                self.folder.claim([*changed, self.path("alpha").name])
                self.folder.retire(outdates)
            for draft, path in zip(drafts, paths, strict=True):
                self.folder.publish(draft, path.name)

    @cached_property
    def written(self) -> Model:
        """The soft model that the two anchor files hold, a user's changes included, with the problem's columns."""
        ours = self.problem.model
        if not self.templates:
            return ours
        loose, strict = (
            templated.read_checked(self.path(name), self.format, ours, self.templates) for name in self.anchors
        )
        if not templated.same_but_for_rhs(loose, strict):
            raise InputError(
                f"The template in {self.templates} gives z_minus and z_plus different rows or costs, so there is no "
                "one model between them. Make its changes the same in every file."
            )
        return replace(loose, strict=strict.loose)

    @cached_property
    def _rounding(self) -> tuple[Matrix, Floats, Floats]:
        """What the files lose by rounding: of the terms, and of the right-hand sides at either end."""
        ours, exact = self.problem.model, self.problem.unrounded()
        lost = exact.matrix.values - ours.matrix.values
        real = np.abs(lost) > 1e-14 * np.abs(ours.matrix.values)
        shape = ours.matrix.height, ours.matrix.width
        terms = Matrix.from_terms(ours.matrix.rows[real], ours.matrix.columns[real], lost[real], shape)
        return terms, exact.loose - ours.loose, exact.strict - ours.strict

    @property
    def are_exact_enough(self) -> bool:
        """A cap of a million, rounded down in its twelfth digit, is short by more than a solver's tolerance."""
        terms, *sides = self._rounding
        return bool(np.abs(np.concatenate([terms.values, *sides])).max(initial=0) < 1e-7)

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
        ours, written = self.problem.model, self.written
        if written is ours:
            return False
        same_rhs = all(np.array_equal(getattr(ours, side), getattr(written, side)) for side in ("loose", "strict"))
        return not (same_rhs and templated.same_but_for_rhs(ours, written))
