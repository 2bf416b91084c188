"""`diff`: say what changed between two networks, or between two model files."""

from dataclasses import replace
from pathlib import Path

from fuzzygen.commands.request import Instance, Request
from fuzzygen.commands.results import Study
from fuzzygen.files.diff import model_changes
from fuzzygen.files.readers.reading import read_model_file
from fuzzygen.network.diff import network_changes
from fuzzygen.network.input.load import LoadedNetwork, load
from fuzzygen.report.changes import changes_report
from fuzzygen.report.finishing import doubts_dict
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options
from fuzzygen.support.questions import Question

# In model files that fuzzygen wrote, these families are described in a planner's words.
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
            f"Of {_label(old, 'a')} and {_label(new, 'b')}, one is a model file and one is not. "
            "Give two of the same kind."
        )
    questions: list[Question] = []
    if old.is_model_file:
        old_model = read_model_file(Path(str(old.source)), old.options.limits)
        new_model = read_model_file(Path(str(new.source)), new.options.limits)
        phrases = _PHRASES if old_model.is_from_fuzzygen and new_model.is_from_fuzzygen else {}
        groups = model_changes(old_model, new_model, phrases)
        warnings = old_model.doubts.lines() + new_model.doubts.lines()
    else:
        old_network = _load(old, _label(old, "a"))
        new_network = _load(new, _label(new, "b"))
        groups = network_changes(old_network.instance, new_network.instance)
        questions = _questions(old_network, _label(old, "a")) + _questions(new_network, _label(new, "b"))
        warnings = [str(question) for question in questions]
    report = changes_report(f"{old.name} and {new.name}", groups)
    report = replace(report, data=report.data | doubts_dict(warnings, questions), questions=questions)
    return Study(report, None, old.library or new.library, warnings, tuple(questions))


def _label(side: Request, argument: str) -> str:
    """Return what a message calls one of the two sides: its path, or else the name of the argument."""
    return str(side.source) if isinstance(side.source, Path) else argument


def _load(side: Request, label: str) -> LoadedNetwork:
    try:
        return load(side.source, side.options.settings, side.options.limits)
    except InputError as error:
        raise InputError(f"In {label}: {error}") from error


def _questions(loaded: LoadedNetwork, label: str) -> list[Question]:
    """Return the open questions about one of the two networks, each saying which network it is about."""
    return [replace(question, where=f"{label}, {question.where}") for question in loaded.account.questions]
