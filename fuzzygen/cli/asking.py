"""Asks the reader's questions in a terminal, each with a short menu and a preview of its cells."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fuzzygen.cli.console import say
from fuzzygen.commands import importing
from fuzzygen.files.readers.reading import format_of
from fuzzygen.network.input.load import LoadedNetwork, load
from fuzzygen.network.input.mapping.instances import answers_path, save_answers
from fuzzygen.network.input.mapping.parsing import is_mapping
from fuzzygen.support.errors import InputError
from fuzzygen.support.options import Options
from fuzzygen.support.questions import Question, RefusedError, UserAnswer
from fuzzygen.support.wording import format_count, printable, shortened_label

OpenQuestions = Callable[[Mapping[str, UserAnswer]], Sequence[Question]]
"""Such a function reads the files with some answers, and returns the questions that are then open."""

_SKIP = "s"
_QUIT = "q"
_CELL_WIDTH = 24  # characters


def ask_and_save(instance: Path, options: Options) -> LoadedNetwork | None:
    """Ask the questions about an instance, and keep the answers beside it.

    Return the network that was read for this, unless an answer has put it out of date.
    """
    if format_of(instance):
        return None  # A model file has no questions.
    loaded = None

    def open_questions(answers: Mapping[str, UserAnswer]) -> Sequence[Question]:
        nonlocal loaded
        try:
            loaded = load(instance, options.settings, options.limits, answers=answers)
        except RefusedError as error:
            return error.questions
        except InputError:
            return ()  # The command itself will report the error.
        return loaded.account.questions

    answers: dict[str, UserAnswer] = {}
    try:
        ask_all(open_questions, answers)
    finally:
        if answers:
            _save(instance, answers, options)
    return None if answers else loaded


def ask_about_draft(files: Sequence[Path], to: Path, tables: Path | None, options: Options) -> dict[str, UserAnswer]:
    """Ask the questions that a draft would have. If `run` takes the same files, it gets the answers too."""
    importing.check_targets(files, to, tables)
    answers: dict[str, UserAnswer] = {}
    if is_mapping(files[0]):
        ask_and_save(files[0], options)
        return answers

    def open_questions(given: Mapping[str, UserAnswer]) -> Sequence[Question]:
        imported, _ = importing.draft_mapping(files, to, options.limits, given)
        return imported.questions

    ask_all(open_questions, answers)
    if answers and importing.is_an_instance(files) and answers_path(files[0]).resolve() != to.resolve():
        _save(files[0], answers, options)
    return answers


def _save(instance: Path, answers: Mapping[str, UserAnswer], options: Options) -> None:
    say(f"Saved {format_count(len(answers), 'answer')} in {save_answers(instance, answers, options.limits)}.")


def ask_all(open_questions: OpenQuestions, answers: dict[str, UserAnswer]) -> None:
    """Add the user's answers to `answers`. One that is not the assumption may raise or settle other questions."""
    asked: set[str] = set()
    waiting = list(open_questions(answers))
    while waiting:
        question = waiting.pop(0)
        asked.add(question.about)
        _show(question, len(asked), len(asked) + len(waiting))
        answer = _answer_to(question)
        if answer == _QUIT and answer not in question.choices:
            return
        if answer is not None:
            answers[question.about] = answer
        if answer not in (None, question.assumed):
            waiting = [other for other in open_questions(answers) if other.about not in asked]


def _show(question: Question, number: int, total: int) -> None:
    """Print a question and its menu. Everything printed is a `Text`, so no cell is ever read as markup."""
    console = Console(highlight=False)
    console.print(Text(f"\nQuestion {number} of {total}. {printable(question.where)}", "dim"))
    console.print(Text(_as_sentence(question.doubt), "bold"))
    if question.preview:
        headings, *rows = question.preview
        table = Table(box=box.SIMPLE_HEAD)
        for heading in headings:
            table.add_column(Text(shortened_label(heading, _CELL_WIDTH)))
        for row in rows:
            table.add_row(*(Text(shortened_label(cell, _CELL_WIDTH)) for cell in row))
        console.print(table)
    for position, (choice, meaning) in enumerate(question.choices.items(), 1):
        mark = " (assumed)" if choice == question.assumed else ""
        console.print(Text(f"  {position}  {_as_sentence(meaning)}{mark}"))
    if question.number:
        console.print(Text(f"  x  Type {question.number}, as in x 0.5"))
    console.print(Text(f"  {_SKIP}  Skip this question"))
    console.print(Text(f"  {_QUIT}  Skip this and all the rest"))
    console.print(Text(f"You can also skip it and change the files. {printable(question.cure)}", "dim"))


def _as_sentence(text: str) -> str:
    return printable(text[:1].upper() + text[1:])


def _answer_to(question: Question) -> UserAnswer | None:
    """Return the answer, or None to skip. Enter alone skips too, so that no assumption is confirmed by accident."""
    menu = {str(position): choice for position, choice in enumerate(question.choices, 1)}
    while True:
        try:
            typed = input(f"Your choice [{_SKIP}]: ").strip().lower()
        except EOFError:
            return _QUIT
        if typed in menu:
            return menu[typed]
        if typed in ("", _SKIP):
            return None
        if typed == _QUIT:
            return _QUIT
        factor = _factor_in(typed) if question.number else None
        if factor is not None:
            return factor
        hint = " A factor is written like x 0.5 or x 1/24, with a decimal point." if question.number else ""
        say(f"Type a number from the menu, {_SKIP} or {_QUIT}.{hint}")


def _factor_in(typed: str) -> float | None:
    """Return the number in a text such as "x 0.5" or "x 1/24"."""
    numerator, _, denominator = typed.removeprefix("x").partition("/")
    try:
        factor = float(numerator) / float(denominator or 1)
    except (ValueError, ZeroDivisionError):
        return None
    return factor if typed.startswith("x") and 0 <= factor < math.inf else None
