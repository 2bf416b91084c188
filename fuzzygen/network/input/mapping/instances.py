"""Finds the mapping that an instance is read through, and keeps the answers that are saved beside an instance."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fuzzygen.network.input.mapping.document import MappingDocument
from fuzzygen.network.input.mapping.parsing import is_mapping, read_document
from fuzzygen.network.input.mapping.writing import answers_as_toml, start_of_answers
from fuzzygen.support.disk import read_bytes, write_text
from fuzzygen.support.encodings import decode_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.questions import UserAnswer
from fuzzygen.tables.formats import workbook

_ANSWERS = "fuzzygen.toml"


def answers_path(instance: Path) -> Path:
    """Return where the answers about a folder, a workbook or a mapping are kept."""
    if instance.name.endswith(_ANSWERS) and not instance.is_dir():
        return instance
    return instance / _ANSWERS if instance.is_dir() else instance.with_name(f"{instance.name}.{_ANSWERS}")


def _saved_answers(instance: object) -> Path | None:
    """Return the file of answers that will be used beside an instance, if there is one."""
    if not isinstance(instance, Path):
        return None
    path = answers_path(instance)
    return path if path != instance and path.is_file() else None


def note_on_answers(instance: object) -> str:
    """Return the sentence that says which saved answers are used, or nothing if there are none."""
    saved = _saved_answers(instance)
    return f"Using the answers in {saved}." if saved else ""


def document_for(instance: Path | Mapping[str, object], limits: Limits) -> MappingDocument:
    """Return the instance's own mapping, or the one saved beside it, or else one that only lists its files."""
    if isinstance(instance, Mapping):
        frames = {str(name): table for name, table in instance.items() if table is not None}
        return MappingDocument(Path(), "The dict", frames=frames)
    saved = _saved_answers(instance)
    if is_mapping(instance):
        document = read_document(instance, limits)
        answers = read_document(saved, limits).answers if saved else {}
        return replace(document, answers={**answers, **document.answers})
    if not instance.is_dir() and instance.suffix.lower() not in workbook.SUFFIXES:
        raise InputError(
            f"{instance} is one file. Give the folder that holds all the tables, or a workbook. "
            "If this file holds them all, draft a mapping for it with `fuzzygen import`."
        )
    folder = instance if instance.is_dir() else instance.parent
    files = tuple(_files_of(instance))
    if not saved:
        return MappingDocument(folder, str(instance), files=files)
    document = read_document(saved, limits)
    if document.entries:
        return document
    # A workbook may have been renamed together with its answers.
    return replace(document, name=str(instance), files=files)


def _files_of(instance: Path) -> list[str]:
    """Return what a mapping beside the instance lists under `files`."""
    if is_mapping(instance):
        return []
    return ["."] if instance.is_dir() else [instance.name]


def save_answers(instance: Path, answers: Mapping[str, UserAnswer], limits: Limits) -> Path:
    """Add answers to those kept beside an instance, and return the file. What it already holds stays as it is."""
    path = answers_path(instance)
    if not path.exists():
        text = start_of_answers(_files_of(instance))
    elif read_document(path, limits).format == 1:
        raise InputError(f"{path} is a mapping of format 1, which cannot hold answers. Give it another name.")
    else:
        text = decode_text(path.name, read_bytes(path, limits))[0] + "\n"
    write_text(path, text.rstrip("\n") + "\n" + answers_as_toml(answers))
    return path
