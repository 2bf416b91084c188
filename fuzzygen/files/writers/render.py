"""Writes model files through Jinja templates, which are the built-in ones or the user's. They run in a sandbox."""

import os
import textwrap
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from pathlib import Path

import jinja2
from jinja2 import meta
from jinja2.sandbox import ImmutableSandboxedEnvironment

from fuzzygen.files.writers.column_finder import ColumnFinder
from fuzzygen.files.writers.hashed_writer import HashedWriter
from fuzzygen.files.writers.lines import FILTERS, SliceCache, TemplateFamily, is_binary, needs_bounds
from fuzzygen.model.linear import Family, Model, family_slices
from fuzzygen.support.disk import bundled_folder, read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits

_FORMATS = ("lp", "mps")
_HEADER_WIDTH = 100


@dataclass(frozen=True)
class ModelDocument:
    """What one model file is to hold.

    Attributes:
        name: The model's name, such as "z_minus".
        model: A crisp model.
        header: The sentences of the comment that opens the file.
    """

    name: str
    model: Model
    header: tuple[str, ...]


class ModelRenderer:
    """Writes model files in one format, "lp" or "mps"."""

    def __init__(self, file_format: str, templates: Path | None = None) -> None:
        """`templates` is the folder of the user's templates, or None for the built-in ones."""
        self._template_name = f"model.{file_format}.j2"
        self._user_folder = templates
        if templates is None:
            self._environment = _built_in_environment()
        elif (templates / self._template_name).is_file():
            self._environment = _environment([templates, bundled_folder("templates")])
        else:
            raise _missing_template(templates, file_format)

    def write(self, documents: Sequence[ModelDocument], paths: Sequence[Path]) -> list[str]:
        """Write each document to its path, and return the SHA-256 of each file.

        The files are written in step, so that a slice that they have in common is turned into text only once.
        """
        slice_cache = SliceCache()
        with ExitStack() as stack:
            files = [stack.enter_context(HashedWriter(path)) for path in paths]
            streams = [self._stream(document, slice_cache) for document in documents]
            for texts in zip_longest(*streams, fillvalue=""):
                for file, text in zip(files, texts, strict=True):
                    file.write(text)
        return [file.digest for file in files]

    def _stream(self, document: ModelDocument, slice_cache: SliceCache) -> Iterator[str]:
        """Yield the text of a file piece by piece."""
        variables = _template_variables(document, slice_cache)
        try:
            yield from self._environment.get_template(self._template_name).generate(variables)
        except Exception as error:
            if self._user_folder is None:
                raise
            # A template is the user's program, so whatever it raises is bad input.
            raise self._mistake_in_template(error, self._user_folder) from error

    def _mistake_in_template(self, error: Exception, user_folder: Path) -> InputError:
        place = _place_of(error, user_folder) or user_folder / self._template_name
        if isinstance(error, RecursionError):
            cure = f'To extend the built-in one, name "fuzzygen/{self._template_name}".'
            return InputError(f"{place}: the template calls itself. {cure}")
        cause = f"there is no template {error}" if isinstance(error, jinja2.TemplateNotFound) else str(error)
        if not cause.endswith("?"):
            cause = cause.rstrip(".") + "."
        return InputError(f"{place}: {cause} Correct the template.")


def _template_variables(document: ModelDocument, slice_cache: SliceCache) -> dict[str, object]:
    """Return all that a template can use. Users' templates depend on these names."""
    model = document.model

    def for_template(families: Sequence[Family]) -> list[TemplateFamily]:
        return [
            TemplateFamily(family.name, family.meaning, model, span, slice_cache)
            for family, span in family_slices(families)
        ]

    header = []
    for sentence in (*document.header, *model.about):
        header += textwrap.wrap(sentence, _HEADER_WIDTH)
    all_columns = slice(None)
    binary = is_binary(model, all_columns)
    finder = ColumnFinder(model)
    return {
        "name": document.name,
        "header": header,
        "maximise": model.maximise,
        "column_families": for_template(model.column_families),
        "row_families": for_template(model.row_families),
        "has_binaries": bool(binary.any()),
        "has_generals": bool((model.integer & ~binary).any()),
        "has_bounds": bool((needs_bounds(model, all_columns) & ~binary).any()),
        "columns": finder.columns,
        "column": finder.column,
    }


def _environment(folders: Sequence[Path]) -> jinja2.Environment:
    """Return a sandbox that seeks templates in these folders. The prefix `fuzzygen/` always gives a built-in one."""
    built_in = jinja2.FileSystemLoader(bundled_folder("templates"))
    loaders = [jinja2.PrefixLoader({"fuzzygen": built_in}), jinja2.FileSystemLoader(folders, "utf-8-sig")]
    environment = ImmutableSandboxedEnvironment(
        loader=jinja2.ChoiceLoader(loaders),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(FILTERS)
    return environment


@cache
def _built_in_environment() -> jinja2.Environment:
    """Return the sandbox of the built-in templates. It is cached, so that they are compiled only once."""
    return _environment([bundled_folder("templates")])


def _missing_template(folder: Path, file_format: str) -> InputError:
    for other in _FORMATS:
        if (folder / f"model.{other}.j2").is_file():
            return InputError(
                f"{folder} has model.{other}.j2 but no model.{file_format}.j2, so its changes would be missing from "
                f"{file_format.upper()} files. Use --format {other}, or add that template."
            )
    return InputError(f"{folder} has no model.{file_format}.j2. Give --templates the folder that holds your template.")


def _place_of(error: Exception, user_folder: Path) -> str | None:
    """Return the file and line of the innermost template in a traceback, preferring the user's to the built-in ones."""
    built_in_folder = bundled_folder("templates")
    template_frames = []
    for frame in traceback.extract_tb(error.__traceback__):
        parents = Path(frame.filename).parents
        if (user_folder in parents or built_in_folder in parents) and not frame.filename.endswith(".py"):
            template_frames.append(frame)
    if not template_frames:
        return None
    user_frames = [frame for frame in template_frames if Path(frame.filename).parent != built_in_folder]
    innermost = (user_frames or template_frames)[-1]
    return f"{innermost.filename}, line {innermost.lineno}"


def template_files(folder: Path, limits: Limits) -> dict[str, bytes]:
    """Return the user's templates and every file in their folder that they may include, to take to another machine.

    Each is under the name by which a template refers to it, and the names are sorted.
    """
    contents: dict[str, bytes] = {}
    waiting = [file.name for file in folder.glob("*.j2")]
    while waiting:
        parts = [part for part in waiting.pop().split("/") if part not in ("", ".")]
        name = "/".join(parts)
        if name in contents or ".." in parts or not (folder / name).is_file():
            continue
        contents[name] = read_bytes(folder / name, limits)
        total_bytes = sum(map(len, contents.values()))
        limits.check_file(f"All that the templates in {folder} may include", total_bytes)
        waiting += _included_names(contents[name], folder)
    return dict(sorted(contents.items()))


def _included_names(content: bytes, folder: Path) -> list[str]:
    """Return the names of the files that a template may include. A file that is not a valid template includes none."""
    try:
        syntax_tree = jinja2.Environment().parse(content.decode("utf-8-sig"))
        references = list(meta.find_referenced_templates(syntax_tree))
    except (jinja2.TemplateError, UnicodeDecodeError):
        return []
    names = [name for name in references if name]
    if None in references:  # a name that is worked out while rendering could be any file's
        names += _visible_files(folder)
    return names


def _visible_files(folder: Path) -> Iterator[str]:
    """Yield the relative path of every file under a folder, unless some part of that path starts with a dot."""
    for parent, _, file_names in os.walk(folder, followlinks=True):
        for file_name in file_names:
            path = Path(parent, file_name).relative_to(folder)
            if not any(part.startswith(".") for part in path.parts):
                yield path.as_posix()
