"""`diff`: what changed."""

from dataclasses import replace
from pathlib import Path

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.files.diff import model_changes
from fuzzygen.files.reading import read_model_file
from fuzzygen.network.diff import network_changes
from fuzzygen.network.input.load import Loaded, load
from fuzzygen.report.changes import changes_report
from fuzzygen.report.finishing import doubts_as_data
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options
from fuzzygen.support.questions import Question

_PHRASES = {
    "objective in open_plant": "plant fixed cost",
    "objective in open_warehouse": "warehouse fixed cost",
    "objective in make": "inbound lane cost",
    "objective in ship": "outbound lane cost",
    "objective in direct": "direct lane cost",
    "objective in stock": "holding cost",
    "objective in share_plant": "cost of serving a customer from a plant",
    "objective in share_warehouse": "cost of serving a customer from a warehouse",
    "right-hand side in demand": "demand",
}


def diff(a: Instance, b: Instance, options: Options | None = None) -> Study:
    """Say what changed between two networks, or between two LP or MPS files. Nothing is saved.

    Args:
        a: The old one, as for `run`.
        b: The new one.
        options: Of these, `settings` apply to both networks, and `limits` to any input.

    Returns:
        A study whose one frame is `changes`.

    Examples:
        >>> old = {"plants": [{"plant": "Mill"}], "direct": [{"cost": 2}]}
        >>> old.update({"demand": [{"customer": "Shop", "demand": 5}]})
        >>> diff(old, old | {"direct": [{"cost": 3}]}).to_dict()["changes"]
        [{'family': 'direct lane cost', 'kind': 'changed', 'labels': ['Mill', 'Shop'], 'old': 2.0, 'new': 3.0}]
    """
    old = Request.of(a, options)
    new = Request.of(b, options)
    old.require_exists()
    new.require_exists()
    if old.is_model_file != new.is_model_file:
        raise InputError(
            f"Of {_called(old, 'a')} and {_called(new, 'b')}, one is a model file and one is not. "
            "Give two of the same kind."
        )
    questions: list[Question] = []
    if old.is_model_file:
        before, after = (read_model_file(Path(str(side.source)), side.options.limits) for side in (old, new))
        groups = model_changes(before, after, _PHRASES if before.is_ours and after.is_ours else {})
        warnings = before.doubts.lines() + after.doubts.lines()
    else:
        first = _loaded(old, "a")
        second = _loaded(new, "b")
        groups = network_changes(first.instance, second.instance)
        questions = _questions(first, _called(old, "a")) + _questions(second, _called(new, "b"))
        warnings = [str(question) for question in questions]
    report = changes_report(f"{old.name} and {new.name}", groups)
    report = replace(report, data=report.data | doubts_as_data(warnings, questions), questions=questions)
    return Study(report, None, old.library or new.library, warnings, tuple(questions))


def _questions(loaded: Loaded, side: str) -> list[Question]:
    """Return the open questions about one of the two networks, each saying which network it is about."""
    return [replace(question, where=f"{side}, {question.where}") for question in loaded.account.questions]


def _called(side: Request, argument: str) -> str:
    return str(side.source) if isinstance(side.source, Path) else argument


def _loaded(side: Request, argument: str) -> Loaded:
    try:
        return load(side.source, side.options.settings, side.options.limits)
    except InputError as error:
        raise InputError(f"In {_called(side, argument)}: {error}") from error
