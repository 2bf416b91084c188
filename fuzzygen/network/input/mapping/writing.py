"""Writes a mapping, or some answers for one, as TOML."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from fuzzygen.network.input.mapping.apply import question_id_of
from fuzzygen.network.input.mapping.document import FORMAT, SETTINGS_TABLE, Entry, MappingDocument, Origin
from fuzzygen.network.input.mapping.parsing import assumed_mark
from fuzzygen.support.errors import InputError
from fuzzygen.support.questions import Question, UserAnswer
from fuzzygen.support.wording import printable

_PREAMBLE = """\
# How these files make up a network. It runs as it stands, on the assumption in each question.
# To settle a question, correct its answer or its entry if need be, and delete the line that starts with "question".\
"""


def as_toml(document: MappingDocument, questions: Sequence[Question], folder: Path) -> str:
    """Return the text of a mapping that is to be saved in `folder`, with its open questions and its answers."""
    files = [_relative(document.folder / name, folder) for name in document.files]
    lines = [_PREAMBLE, f"format = {FORMAT}", f"files = {_toml(files)}"]
    if document.question:
        lines.append(f"question = {_toml(document.question)}")

    # The question about a guessed entry stands in that entry. A "yes" is recorded by leaving the question out.
    entry_questions = {question_id_of(entry) for entry in document.entries if entry.question}
    confirmed = {about for about in entry_questions if document.answers.get(about) == "yes"}
    for entry in document.entries:
        is_confirmed = bool(entry.question) and question_id_of(entry) in confirmed
        lines += ["", *_entry_lines(entry, document.folder, folder, is_confirmed=is_confirmed)]

    if document.settings:
        lines += ["", "[settings]"]
        lines += [f"{_key(name)} = {_toml(value)}" for name, value in document.settings.items()]
    for question in questions:
        if question.about not in entry_questions and question.about != document.name:
            lines += ["", *_question_lines(question)]
    answers = {about: answer for about, answer in document.answers.items() if about not in confirmed}
    return "\n".join(lines) + "\n" + answers_as_toml(answers)


def answers_as_toml(answers: Mapping[str, UserAnswer]) -> str:
    """Return the sections that record some answers. They may be added at the end of any mapping of this format."""
    sections = (
        f"\n[[answers]]\nabout = {_toml(about)}\nanswer = {_toml(answer)}\n" for about, answer in answers.items()
    )
    return "".join(sections)


def start_of_answers(files: Sequence[str]) -> str:
    """Return the first lines of a mapping that holds only answers, and whose entries are drafted at each run."""
    listed = f"files = {_toml(list(files))}\n" if files else ""
    return f"# Answers to fuzzygen's questions. Delete one to be asked again.\nformat = {FORMAT}\n{listed}"


def _question_lines(question: Question) -> list[str]:
    """Return the section for an open question, with the assumed answer, and the other choices as comments."""
    text = f"{question.where}: {question.doubt} {question.assumption} {assumed_mark(question.assumed)}"
    others = [
        f"{_toml(choice)}: {meaning}" for choice, meaning in question.choices.items() if choice != question.assumed
    ]
    if question.number:
        others.append(f"a number: {question.number}")
    return [
        "[[answers]]",
        f"about = {_toml(question.about)}",
        f"question = {_toml(text)}",
        f"answer = {_toml(question.assumed)}",
        *(f"#     or {printable(other)}" for other in others),
    ]


def _entry_lines(entry: Entry, old_folder: Path, folder: Path, *, is_confirmed: bool) -> list[str]:
    """Return the section for an entry. Its files are named from `old_folder`, and will be named from `folder`."""
    name = SETTINGS_TABLE if entry.spec.name == "settings" else entry.spec.name
    lines = [f"[[{name}]]"]
    if entry.source:
        lines.append(f"source = {_toml(_origin_keys(entry.source, old_folder, folder))}")

    joins_by_kind: dict[str, list[dict[str, Any]]] = {}
    for join in entry.joins:
        keys = _origin_keys(join.origin, old_folder, folder)
        if join.on:
            keys["on"] = join.on
        joins_by_kind.setdefault(join.kind, []).append(keys)
    lines += [f"{kind} = {_toml(joins)}" for kind, joins in joins_by_kind.items()]

    skipped = {"spec", "place", "source", "joins"}
    if is_confirmed:
        skipped.add("question")
    for key in fields(entry):
        value = getattr(entry, key.name)
        is_given = value is not None if key.name == "day_first" else bool(value)
        if is_given and key.name not in skipped:
            lines.append(f"{key.name} = {_toml(value)}")
    return lines


def _origin_keys(origin: Origin, old_folder: Path, folder: Path) -> dict[str, Any]:
    keys = {key: value for key, value in asdict(origin).items() if value}
    return keys | {"file": _relative(old_folder / origin.file, folder)}


def _relative(path: Path, folder: Path) -> str:
    """Return a path as a mapping in `folder` names it."""
    # The file's own name is kept, since that of a link's target may name another table.
    absolute = path.resolve() if path.is_dir() else path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(absolute, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return absolute.as_posix()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)


def _toml(value: Any) -> str:
    """Return a value as TOML on one line. Strings, numbers and booleans are spelled as in JSON."""
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{printable(text)} has letters that a mapping cannot hold. Rename that file.")
    # TOML forbids the first of these in a string, and the others would end a line for some editors.
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", text)
