"""`import`: draft a mapping for files of any shape, or write the clean tables that one gives."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fuzzygen.commands.init import is_occupied
from fuzzygen.network.diff import network_changes
from fuzzygen.network.input.clean_tables import clean_tables
from fuzzygen.network.input.load import NetworkLoader, load
from fuzzygen.network.input.mapping.document import MappingDocument
from fuzzygen.network.input.mapping.instances import document_for
from fuzzygen.network.input.mapping.parsing import is_mapping
from fuzzygen.network.input.mapping.writing import as_toml
from fuzzygen.network.input.schema import TABLES
from fuzzygen.support.disk import scratch_folder, write_text
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.options import Options
from fuzzygen.support.questions import Question, UserAnswer
from fuzzygen.support.temporary_files import remove_abandoned_files
from fuzzygen.support.wording import format_list
from fuzzygen.tables.formats.workbook import SUFFIXES

_Name = str | os.PathLike[str]


@dataclass(frozen=True)
class Imported:
    """This describes what `import_files` wrote.

    Attributes:
        mapping: The mapping, which every command takes as its instance.
        questions: The doubts about the files. The mapping records each, with what it assumes.
        problem: Why the mapping cannot run yet. It is empty if the mapping can.
        warnings: The questions as text, and the other warnings about the data.
        tables: The folder of clean tables, if one was asked for.
    """

    mapping: Path
    questions: tuple[Question, ...] = ()
    problem: str = ""
    warnings: tuple[str, ...] = ()
    tables: Path | None = None


def import_files(
    files: _Name | Sequence[_Name],
    to: _Name = "network.toml",
    *,
    tables: _Name | None = None,
    options: Options | None = None,
) -> Imported:
    r"""Draft a mapping that reads some files just as `run` would, to be checked and corrected. Nothing is overwritten.

    Args:
        files: CSV files, workbooks or folders. Or one mapping, of which only the `tables` are written.
        to: The mapping to write.
        tables: A new folder for the clean tables that the mapping gives.
        options: Of these, `limits` matters.

    Raises:
        InputError: A file does not exist, `to` or `tables` exists already, or the tables cannot be made.

    Examples:
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     _ = Path(folder, "sales.csv").write_text("Customer,Demand,Price\nShop,5,12")
        ...     imported = import_files(folder, Path(folder, "network.toml"))
        >>> [question.about for question in imported.questions]
        ['demand: column Price']
    """
    names = [files] if isinstance(files, str | os.PathLike) else files
    if not isinstance(names, Sequence) or not names or not all(isinstance(name, str | os.PathLike) for name in names):
        raise InputError("files must be a path, or a list of paths.")
    folder = None if tables is None else Path(tables)
    return execute([Path(name) for name in names], Path(to), folder, (options or Options()).limits, {})


def execute(
    files: Sequence[Path], to: Path, tables: Path | None, limits: Limits, answers: Mapping[str, UserAnswer]
) -> Imported:
    """Do what `import_files` does, with some answers to the questions."""
    check_targets(files, to, tables)
    imported = Imported(files[0])
    if not is_mapping(files[0]):
        imported, text = draft_mapping(files, to, limits, answers)
        write_text(to, text)
    if tables is None:
        return imported
    return replace(imported, warnings=_write_tables(imported.mapping, tables, limits), tables=tables)


def check_targets(files: Sequence[Path], to: Path, tables: Path | None) -> None:
    """Raise `InputError` unless the files exist, and what is to be written does not."""
    for file in files:
        if not file.exists():
            raise InputError(f"{file} does not exist. Check the path.")
    if any(map(is_mapping, files)) and (len(files) > 1 or not tables):
        raise InputError("To write a mapping's tables, give it alone, with --tables DIR.")
    if not is_mapping(files[0]):
        if to.suffix.lower() != ".toml":
            raise InputError(f"--to {to} must end in .toml.")
        remove_abandoned_files(to.parent, lambda name: name == to.name)
        if to.exists():
            raise InputError(f"{to} already exists, and import never overwrites. Choose a new name.")
    if tables:
        remove_abandoned_files(tables, lambda name: name in {f"{spec.name}.csv" for spec in TABLES})
        if is_occupied(tables):
            raise InputError(f"{tables} already exists, and import never overwrites. Choose a new name for --tables.")


def is_an_instance(files: Sequence[Path]) -> bool:
    """Tell whether the files are one folder or one workbook, which `run` takes too."""
    return len(files) == 1 and (files[0].is_dir() or files[0].suffix.lower() in SUFFIXES)


def draft_mapping(
    files: Sequence[Path], to: Path, limits: Limits, answers: Mapping[str, UserAnswer]
) -> tuple[Imported, str]:
    """Draft a mapping, and return its text too, unwritten. The files are read through it, to find its questions."""
    if is_an_instance(files):
        document = document_for(files[0], limits)
    else:
        document = MappingDocument(Path(), to.name, files=tuple(file.as_posix() for file in files))
    reading = NetworkLoader(replace(document, name=to.name, answers={**document.answers, **answers}), limits)
    problem = ""
    try:
        reading.load_network({})
    except InputError as error:
        if not reading.is_drafted:
            raise
        problem = str(error)
    document = reading.document
    missing = reading.missing_tables()
    if missing:
        document = replace(document, question=f"Where is the data for {format_list(missing)}? Add an entry for each.")
    questions = tuple(reading.findings.questions.values())
    imported = Imported(to, questions, problem, reading.findings.all_warnings())
    return imported, as_toml(document, questions, to.parent)


def _write_tables(mapping: Path, folder: Path, limits: Limits) -> tuple[str, ...]:
    """Write the clean tables if they read back as the same network, and return the warnings about the data."""
    reading = NetworkLoader(document_for(mapping, limits), limits)
    loaded = reading.load_network({})
    texts = clean_tables(reading.tables, loaded, reading.values)
    with scratch_folder() as scratch:
        for name, text in texts.items():
            write_text(scratch / name, text)
        try:
            changes = network_changes(loaded.instance, load(scratch, {}, limits).instance)
            fault = format_list([group.family for group in changes], 3)
        except InputError as error:
            fault = str(error).splitlines()[0]
    if fault:
        raise InputError(f"Plain tables cannot say all that {mapping} does ({fault}). Use the mapping itself.")
    for name, text in texts.items():
        write_text(folder / name, text)
    return loaded.warnings
