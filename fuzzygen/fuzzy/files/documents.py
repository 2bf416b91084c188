"""Says what each model file of a problem contains, and reads the figures back from the header of an α-model."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from fuzzygen.files.writers.numbers import number_text
from fuzzygen.files.writers.render import ModelDocument
from fuzzygen.fuzzy.files.piecewise_alpha import build_alpha_model
from fuzzygen.fuzzy.membership.goal import FuzzyGoal
from fuzzygen.fuzzy.problem import Problem
from fuzzygen.model.linear import Model, at_level

_HEADER_LENGTH = 4000  # characters
_ANCHOR_LINE = re.compile(r"^[\\*] Z[-+] = (\S+)$", re.MULTILINE)
_LEVEL_LINE = re.compile(r"^[\\*] alpha = (\S+)$", re.MULTILINE)


def anchor_names(problem: Problem) -> tuple[str, str]:
    """Return the names of the models at levels 0 and 1. Z⁻ is always the smaller of their two optima."""
    return ("z_plus", "z_minus") if problem.model.maximise else ("z_minus", "z_plus")


def alpha_problems(problem: Problem) -> dict[str, Problem]:
    """Return the problem behind each α-model, by the name of its file. Only type-2 data have a second one."""
    if problem.upper:
        return {"alpha": problem, "alpha_upper": problem.upper}
    return {"alpha": problem}


def crisp_model(problem: Problem, level: float, *, hopeful: bool = False) -> Model:
    """Return the crisp model at a level. With `hopeful`, type-2 data are taken on their most hopeful opinion."""
    if hopeful and problem.upper:
        problem = problem.upper
    if problem.is_plain:
        return at_level(problem.model, level)
    return problem.piece(level, level).model


def anchor_documents(problem: Problem) -> list[ModelDocument]:
    """Return the contents of the files for levels 0 and 1."""
    documents = []
    for level, name in enumerate(anchor_names(problem)):
        header = f"{name}: the best plan for {problem.end_names[level]} (alpha = {level}). Written by fuzzygen."
        documents.append(ModelDocument(name, crisp_model(problem, level, hopeful=level == 0), (header,)))
    return documents


def level_document(problem: Problem, level: float) -> ModelDocument:
    """Return the contents of the one file that `--level` asks for."""
    header = f"level: the best plan at level {number_text(level)}. Written by fuzzygen."
    return ModelDocument("level", crisp_model(problem, level), (header,))


def alpha_documents(problem: Problem, goal: FuzzyGoal, levels: Sequence[float] = ()) -> list[ModelDocument]:
    """Return the contents of the α-model's file, and for type-2 data of a second one.

    In a problem that is not linear, α cannot be a variable. Each file is then the crisp model at the level that a
    search found, which `levels` gives in the same order. A file that has no level there is left out.
    """
    z_minus, z_plus = sorted(problem.model.sign * cost for cost in (goal.aspiration, goal.ceiling))
    anchor_lines = (f"Z- = {number_text(z_minus)}", f"Z+ = {number_text(z_plus)}")
    documents = []
    for position, (name, opinion) in enumerate(alpha_problems(problem).items()):
        if opinion.is_linear:
            about = "Zimmermann's compromise, the highest level at which the soft rows and the goal are all met"
            title = f"{name}: {about}. Written by fuzzygen."
            documents.append(ModelDocument(name, build_alpha_model(opinion, goal), (title, *anchor_lines)))
        elif position < len(levels):
            level = levels[position]
            about = "Alpha cannot be a variable here, so this is the crisp model at the alpha that a search found"
            header = (f"{name}: Written by fuzzygen. {about}.", *anchor_lines, f"alpha = {number_text(level)}")
            documents.append(ModelDocument(name, opinion.piece(level, level).model, header))
    return documents


def goal_in_header(path: Path, problem: Problem) -> FuzzyGoal | None:
    """Return the goal that an α-model's file was written for, or None if the file does not state one."""
    anchors = _header_figures(path, _ANCHOR_LINE)
    if len(anchors) != 2 or not all(map(math.isfinite, anchors)):
        return None
    return goal_between(problem, *anchors)


def level_in_header(path: Path) -> float | None:
    """Return the level that a crisp α-model's file was written for, or None if the file does not state one."""
    levels = _header_figures(path, _LEVEL_LINE)
    return levels[0] if levels else None


def goal_between(problem: Problem, z_minus: float, z_plus: float) -> FuzzyGoal:
    """Return the goal between two anchors. They are in the user's terms, and the goal is a cost to minimise."""
    aspiration, ceiling = sorted(problem.model.sign * anchor for anchor in (z_minus, z_plus))
    return FuzzyGoal(aspiration, ceiling)


def _header_figures(path: Path, line: re.Pattern[str]) -> list[float]:
    """Return the figures in the matching lines of a file's header. A missing or damaged file has none."""
    try:
        with path.open(encoding="utf-8", errors="replace") as file:
            header = file.read(_HEADER_LENGTH)
        return [float(figure) for figure in line.findall(header)]
    except (OSError, ValueError):
        return []
