"""Writes a mapping, or some answers for one, as TOML."""

import json
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from fuzzygen.network.input.mapping.apply import about_entry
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
    answers = dict(document.answers)
    of_entries = {about_entry(entry) for entry in document.entries if entry.question}
    for entry in document.entries:
        is_settled = bool(entry.question) and answers.get(about_entry(entry)) == "yes"
        lines += ["", *_entry_lines(entry, document.folder, folder, is_settled=is_settled)]
    if document.settings:
        lines += ["", "[settings]", *(f"{_key(name)} = {_toml(value)}" for name, value in document.settings.items())]
    for question in questions:
        if question.about not in of_entries and question.about != document.name:
            lines += ["", *_question_lines(question)]
    given = {about: answer for about, answer in answers.items() if about not in of_entries or answer != "yes"}
    return "\n".join(lines) + "\n" + answers_as_toml(given)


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


def _entry_lines(entry: Entry, base: Path, folder: Path, *, is_settled: bool) -> list[str]:
    name = SETTINGS_TABLE if entry.spec.name == "settings" else entry.spec.name
    lines = [f"[[{name}]]"]
    if entry.source:
        lines.append(f"source = {_toml(_origin(entry.source, base, folder))}")
    for kind in dict.fromkeys(join.kind for join in entry.joins):
        joins = [join for join in entry.joins if join.kind == kind]
        given = [_origin(join.origin, base, folder) | ({"on": join.on} if join.on else {}) for join in joins]
        lines.append(f"{kind} = {_toml(given)}")
    written_apart = {"spec", "place", "source", "joins", *(["question"] if is_settled else [])}
    for key in fields(entry):
        value = getattr(entry, key.name)
        if key.name not in written_apart and (value or (key.name == "day_first" and value is False)):
            lines.append(f"{key.name} = {_toml(value)}")
    return lines


def _origin(origin: Origin, base: Path, folder: Path) -> dict[str, Any]:
    given = {key: value for key, value in asdict(origin).items() if value}
    return given | {"file": _relative(base / origin.file, folder)}


def _relative(path: Path, folder: Path) -> str:
    # The file's own name is kept, since that of a link's target may name another table.
    whole = path.resolve() if path.is_dir() else path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return whole.as_posix()


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _toml(name)


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_toml(own)}" for key, own in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    if re.search("[\ud800-\udfff]", text):
        raise InputError(f"{printable(text)} has letters that a mapping cannot hold. Rename that file.")
    # TOML forbids the first of these in a string, and the others would end a line for some editors.
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)
