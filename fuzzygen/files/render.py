"""Models through the Jinja2 templates, in a sandbox."""

import os
import textwrap
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from pathlib import Path

import jinja2
import numpy as np
from jinja2 import meta
from jinja2.sandbox import ImmutableSandboxedEnvironment

from fuzzygen.files.hashed_writer import HashedWriter
from fuzzygen.files.lines import FILTERS, LastSlice, Part
from fuzzygen.files.names import names_of
from fuzzygen.model.builder import by_name
from fuzzygen.model.linear import Model, spans
from fuzzygen.support.disk import bundled, read_bytes
from fuzzygen.support.errors import InputError
from fuzzygen.support.limits import Limits
from fuzzygen.support.wording import did_you_mean, folded, listing, quoted

FORMATS = ("lp", "mps")


@dataclass(frozen=True)
class Document:
    """A crisp model, with its name and the sentences that head its file."""

    name: str
    model: Model
    header: tuple[str, ...]


class Renderer:
    def __init__(self, file_format: str, templates: Path | None = None) -> None:
        self._template = f"model.{file_format}.j2"
        self._folders = [folder for folder in (templates, bundled("templates")) if folder]
        if templates and not (templates / self._template).is_file():
            raise InputError(_missing_template(templates, file_format))
        self._environment = _environment(self._folders) if templates else _built_in_environment()

    def write(self, documents: Sequence[Document], paths: Sequence[Path]) -> list[str]:
        """Write the files in step, so that a slice they have in common is made once. Returns each one's SHA-256."""
        last = LastSlice()
        with ExitStack() as stack:
            files = [stack.enter_context(HashedWriter(path)) for path in paths]
            for texts in zip_longest(*(self._text(document, last) for document in documents), fillvalue=""):
                for file, text in zip(files, texts, strict=True):
                    file.write(text)
        return [file.digest for file in files]

    def _text(self, document: Document, last: LastSlice) -> Iterator[str]:
        model = document.model
        finder = _ColumnFinder(model)
        binary = model.integer & (model.lower == 0) & (model.upper == 1)
        try:
            yield from self._environment.get_template(self._template).generate(
                name=document.name,
                header=[line for text in (*document.header, *model.about) for line in textwrap.wrap(text, 100)],
                maximise=model.maximise,
                column_families=[
                    Part(f.name, f.meaning, model, span, last) for f, span in spans(model.column_families)
                ],
                row_families=[Part(f.name, f.meaning, model, span, last) for f, span in spans(model.row_families)],
                has_binaries=bool(binary.any()),
                has_generals=bool((model.integer & ~binary).any()),
                has_bounds=bool((((model.lower != 0) | (model.upper != np.inf) | model.integer) & ~binary).any()),
                columns=finder.columns,
                column=finder.column,
            )
        except Exception as error:
            # A template is the user's program: whatever it raises is bad input.
            if len(self._folders) == 1:
                raise
            raise InputError(self._explained(error)) from error

    def _explained(self, error: Exception) -> str:
        frames = traceback.extract_tb(error.__traceback__)
        places = [
            (f.filename, f.lineno)
            for f in frames
            if set(Path(f.filename).parents) & set(self._folders) and not f.filename.endswith(".py")
        ]
        own = [place for place in places if Path(place[0]).parent != self._folders[-1]] or places
        where = "{}, line {}".format(*own[-1]) if own else str(self._folders[0] / self._template)
        if isinstance(error, RecursionError):
            return f'{where}: the template calls itself. To extend the built-in one, name "fuzzygen/{self._template}".'
        cause = f"there is no template {error}" if isinstance(error, jinja2.TemplateNotFound) else str(error)
        return f"{where}: {cause.rstrip('.')}{'' if cause.endswith('?') else '.'} Correct the template."


def _environment(folders: Sequence[Path]) -> jinja2.Environment:
    built_in = jinja2.FileSystemLoader(bundled("templates"))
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
    """Kept, so that its templates are compiled once."""
    return _environment([bundled("templates")])


class _ColumnFinder:
    """Gives a template the names of columns, from labels as the user types them."""

    def __init__(self, model: Model) -> None:
        self._model = model

    def columns(self, family: str, /, **labels: object) -> list[str]:
        families = {found.name: (found, span) for found, span in spans(self._model.column_families)}
        if family not in families:
            raise LookupError(f"there are no columns called {quoted(family)}.{did_you_mean(family, families)}")
        found, span = families[family]
        axes = by_name(list(zip(found.axes, found.keys, strict=True)))
        chosen = np.ones(found.size, bool)
        for kind, label in labels.items():
            if kind not in axes:
                raise LookupError(f"{family} has no {kind}; it has {listing(list(axes)) or 'no labels'}")
            axis, keys = axes[kind]
            matches = [key for key, known in enumerate(axis.labels) if known == str(label)]
            matches = matches or [key for key, known in enumerate(axis.labels) if folded(known) == folded(str(label))]
            if not matches:
                raise LookupError(f"there is no {kind} {quoted(str(label))}.{did_you_mean(str(label), axis.labels)}")
            chosen &= np.isin(keys, matches)
        names = names_of(self._model.column_families)
        return list(names.heads[span][chosen] + names.tails[span][chosen])

    def column(self, family: str, /, **labels: object) -> str:
        names = self.columns(family, **labels)
        if len(names) != 1:
            raise LookupError(f"{len(names)} columns of {family} match, not one; give more labels, or use columns()")
        return names[0]


def template_files(folder: Path, limits: Limits) -> dict[str, bytes]:
    """The user's templates and all that they may include, by the names that they use, to take to another machine."""
    found: dict[str, bytes] = {}
    waiting = [file.name for file in folder.glob("*.j2")]
    while waiting:
        name = "/".join(part for part in waiting.pop().split("/") if part not in ("", "."))
        if name in found or ".." in name.split("/") or not (folder / name).is_file():
            continue
        found[name] = read_bytes(folder / name, limits)
        limits.check_file(f"All that the templates in {folder} may include", sum(map(len, found.values())))
        with suppress(jinja2.TemplateError, UnicodeDecodeError):
            names = list(meta.find_referenced_templates(jinja2.Environment().parse(found[name].decode("utf-8-sig"))))
            waiting += filter(None, names)
            if None in names:  # a name that is worked out while rendering could be any file's
                files = (
                    Path(at, file).relative_to(folder)
                    for at, _, here in os.walk(folder, followlinks=True)
                    for file in here
                )
                waiting += [file.as_posix() for file in files if not any(part[0] == "." for part in file.parts)]
    return dict(sorted(found.items()))


def _missing_template(templates: Path, file_format: str) -> str:
    for other in FORMATS:
        if (templates / f"model.{other}.j2").is_file():
            return (
                f"{templates} has model.{other}.j2 but no model.{file_format}.j2, so its changes would be missing from "
                f"{file_format.upper()} files. Use --format {other}, or add that template."
            )
    return f"{templates} has no model.{file_format}.j2. Give --templates the folder that holds your template."
