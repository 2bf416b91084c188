"""The objects that the public functions return."""

import copy
import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from fuzzygen.commands.request import Request
from fuzzygen.commands.saving import save_report
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.network.insight.explained import ExplainedAnswer
from fuzzygen.report.as_json import result_dict
from fuzzygen.report.content import FORMAT_VERSION, Report, json_text
from fuzzygen.report.finishing import finish_report
from fuzzygen.report.run import run_report
from fuzzygen.report.writers import frames, notebook
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question


class _Reportable(ABC):
    """This gives any kind of result its data frames, and its display in a notebook."""

    format_version: ClassVar[int] = FORMAT_VERSION
    library: str | None

    @abstractmethod
    def _report(self, *, brief: bool) -> Report:
        """Return the result's report. A brief one has only what a terminal has room for."""

    def frames(self, library: str | None = None) -> dict[str, Any]:
        """Return the tables that the command saves as CSV files, as data frames by name.

        Args:
            library: `pandas`, `polars` or `pyarrow`. By default it is that of the frames that came in, or else pandas.
        """
        return frames.to_frames(self._report(brief=False).details, library or self.library or "pandas")

    def __repr__(self) -> str:
        return notebook.text_summary(type(self).__name__, self._report(brief=True))

    def _repr_html_(self) -> str:
        return notebook.html_fragment(self._report(brief=True))


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(_Reportable, ExplainedAnswer):
    """A result is what `run` finds. A figure or a plan that was not reached is None.

    Attributes:
        status: `optimal`; `feasible`, if there is no proof; `time_limit`; or `interrupted`.
        z_minus: The smaller of the two anchors: for a network, the least cost of low demand.
        z_plus: The larger.
        alpha: The level of the compromise, from 0 to 1.
        z_star: Its cost.
        alpha_range: The interval that the true α lies in, given all the gaps.
        plans: `z_minus`, `z_plus` and `compromise`, each a `NetworkPlan` or a `GeneralPlan`.
        compromise_reach: The highest level that the compromise's sites can serve, at any cost.
        given: The anchors that the options gave.
        warnings: Doubts about the data.
        questions: Those of the doubts that could change the answer, each with what was assumed.
        out: The folder with the files, if there is one.
        format_version: That of `to_dict()`.
    """

    library: str | None = None

    @classmethod
    def of(cls, answer: ExplainedAnswer, request: Request) -> "Result":
        """Return an answer as the result of a request."""
        return cls(**vars(replace(answer, out=request.out)), library=request.library)

    def to_dict(self) -> dict[str, Any]:
        """Return the content of `result.json`."""
        return copy.deepcopy(result_dict(self))

    def _report(self, *, brief: bool) -> Report:
        return run_report(self, brief=brief)


@dataclass(frozen=True, repr=False)
class Study(_Reportable):
    """A study is what `sweep`, `stress`, `compare` and `diff` find.

    Attributes:
        out: The folder with the files, if there is one.
        warnings: Doubts about the data.
        questions: Those of the doubts that could change the answer, each with what was assumed.
    """

    report: Report = field(repr=False)
    out: Path | None = None
    library: str | None = None
    warnings: Sequence[str] = ()
    questions: Sequence[Question] = ()

    @classmethod
    def saved(
        cls, build: partial[Report], request: Request, files: ModelFiles, further: Findings | None = None
    ) -> "Study":
        """Build a study's report and save it. `further` has the doubts about any input besides the problem's own."""
        further = further or Findings()
        warnings = (*files.problem.warnings, *further.all_warnings())
        questions = (*files.problem.questions, *further.questions.values())
        report = finish_report(build, warnings, questions, has_names=files.problem.has_names)
        if request.out:
            save_report(report, files.folder, request, files.problem, warnings)
        return cls(report, request.out, request.library, warnings, questions)

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with `--json`."""
        return dict(json.loads(json_text(self.report.data)))

    def _report(self, *, brief: bool) -> Report:
        return self.report
