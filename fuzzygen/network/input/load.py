"""An instance to a checked network. Whatever the instance is, it is read through a mapping."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.assemble import assemble
from fuzzygen.network.input.assembly.complete import check_whole, with_settings
from fuzzygen.network.input.checks import plausibility, suspect_data
from fuzzygen.network.input.harmonise.harmonise import harmonised
from fuzzygen.network.input.labels import declared
from fuzzygen.network.input.mapping.apply import Extracted, extract_all
from fuzzygen.network.input.mapping.cells import Cells
from fuzzygen.network.input.mapping.document import Document
from fuzzygen.network.input.mapping.drafting.draft import draft_entries
from fuzzygen.network.input.mapping.files import Files
from fuzzygen.network.input.mapping.instances import document_for
from fuzzygen.network.input.mapping.parsing import is_mapping
from fuzzygen.network.input.reading.reader import Reader
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.host import shell_line
from fuzzygen.support.limits import Limits
from fuzzygen.support.memory import collector_paused
from fuzzygen.support.questions import Answer, RefusedError
from fuzzygen.tables.account import Account
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values

_SITES = ("suppliers", "plants", "warehouses")

Settings = Mapping[str, float | str]


@dataclass(frozen=True)
class Loaded:
    """A network, with how it was read and what is doubtful in it."""

    instance: Network
    account: Account
    warnings: tuple[str, ...]


def load(
    instance: Path | Mapping[str, object],
    overrides: Settings,
    limits: Limits,
    added: Sequence[Table] = (),
    answers: Mapping[str, Answer] | None = None,
) -> Loaded:
    """Read an instance. `added` are further rows for any of its tables, and `answers` add to those that are saved."""
    settings = checked_settings(overrides)
    document = document_for(instance, limits)
    reading = Reading(replace(document, answers={**document.answers, **(answers or {})}), limits)
    try:
        return reading.network(settings, added)
    except InputError as error:
        raise _refusal(error, reading.findings, instance) from error


def _refusal(error: InputError, findings: Findings, instance: Path | Mapping[str, object]) -> RefusedError:
    """An assumption may be what led to a fault, so the open questions go with it."""
    lines = [str(error)]
    assumptions = [f"- {question}" for question in findings.questions.values() if question.assumed]
    if assumptions:
        lines += ["The cause may be one of these assumptions:", *assumptions]
    if isinstance(instance, Path) and not is_mapping(instance):
        command = shell_line(["fuzzygen", "import", str(instance)])
        lines.append(f"If the files are right as they are, draft a mapping and correct it: {command}")
    return RefusedError("\n".join(lines), tuple(findings.questions.values()))


class Reading:
    """One pass over the files of a mapping."""

    def __init__(self, document: Document, limits: Limits) -> None:
        self.document = document
        self.findings = Findings(answers=document.answers)
        self.tables: list[Table] = []
        self.values = Values([], self.findings)
        self.is_drafted = False  # whether the mapping has got as far as having its entries
        self._limits = limits

    @collector_paused()
    def network(self, settings: Mapping[str, float], added: Sequence[Table] = ()) -> Loaded:
        """Return the network under some settings that override its own, or raise `InputError`."""
        findings = self.findings
        extracted = self._extracted()
        self.tables = [table for one in extracted for table in one.tables]
        self.values = Values([*self.tables, *added], findings)
        self._require_declarations(extracted)
        periods = harmonised(extracted, added, self.values, findings, self.document.format)
        tables = [table for table in (*self.tables, *added) if table.columns]
        reader = Reader(tables, periods, self.values, self._limits, findings)
        network = assemble(reader, settings)
        findings.raise_errors()
        network = with_settings(network, settings, self._limits)
        check_whole(network)
        lanes = sum(map(len, network.lanes.values()))
        self._limits.check_columns(self.document.name, (lanes + network.initial_stock.size) * len(network.periods))
        suspect_data.warn_of_network(network, findings)
        suspect_data.warn_of_idle_data(network, {name for table in self.tables for name in table.columns}, findings)
        plausibility.ask_about_oddities(network, findings)
        findings.raise_errors()
        return Loaded(network, Account.of(self.tables, findings, reader.places_found), findings.all_warnings())

    def _extracted(self) -> list[Extracted]:
        """Draft the entries if there are none, and read them."""
        files = Files(self.document, self._limits, self.findings)
        if not self.document.entries:
            self.document = files.document = replace(self.document, entries=tuple(draft_entries(files)))
        self.is_drafted = True
        cells = Cells(files, self.findings)
        extracted = extract_all(self.document, cells, self.findings)
        files.close()
        return extracted

    def missing_tables(self) -> list[str]:
        """Return the tables that a network needs, and for which the mapping has no entry."""
        present = {entry.spec.name for entry in self.document.entries}
        return [name for name in declared.needed_tables(present, present) if name not in present]

    def _require_declarations(self, extracted: Sequence[Extracted]) -> None:
        """Raise `InputError` unless the tables that declare the labels could be read."""
        faulty = {one.entry.spec.name for one in extracted if one.is_faulty}
        filled = {table.spec.name for table in self.tables if len(table)} | faulty
        present = {table.spec.name for table in self.tables}
        if self.document.format == 1:
            # That format asks only for some kind of site.
            filled |= {"sites"} if filled & set(_SITES) else set()
        for name in declared.needed_tables(filled, present):
            if name not in filled:
                faulty.add(name)
                self.findings.errors.add("", "missing table", self._missing(name))
        if faulty & declared.DECLARES.keys():
            self._check_numbers()
            self.findings.raise_errors()

    def _missing(self, name: str) -> str:
        document = self.document
        for table in self.tables:
            if table.spec.name == name:
                return f"{table.source.name} has no rows. Add at least one."
        if document.frames or document.name == "The dict":
            cure = f'Add "{name}" to it.'
        elif document.name.lower().endswith(".toml"):
            cure = f"Add a source for it, under [[{name}]]."
        else:
            place = f"{name}.csv" if document.files == (".",) else "a sheet of that name"
            cure = f"Add {place}. `fuzzygen init` writes an example."
        return f"{document.name} has no {name} table. {cure}"

    def _check_numbers(self) -> None:
        """With the labels unknown, only the numbers can be checked."""
        for table in self.tables:
            has_ranges = any(".." in text for column in table.columns.values() for text in column.texts)
            if table.spec.name == "demand" or has_ranges:
                continue
            for field in table.spec.fields:
                if field.kind == "number" and field.unless not in table.columns:
                    self.values.read(table, field.name)
