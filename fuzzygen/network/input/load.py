"""Reads an instance as a checked network, in five steps that stand in order in one method below.

Whatever the instance is (a folder, a workbook, a mapping file or tables in memory), it is read through a mapping. If
the user gave none, one is drafted in memory.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fuzzygen.network.data.network import Network
from fuzzygen.network.input.assembly.applied_settings import apply_settings
from fuzzygen.network.input.assembly.assemble import assemble
from fuzzygen.network.input.assembly.consistency import check_consistency
from fuzzygen.network.input.checks import plausibility, suspect_data
from fuzzygen.network.input.harmonise.harmonise import harmonise
from fuzzygen.network.input.labels import declared
from fuzzygen.network.input.mapping.apply import EntryTables, extract_all
from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import MappingDocument
from fuzzygen.network.input.mapping.drafting.draft import draft_entries
from fuzzygen.network.input.mapping.files import MappedFiles
from fuzzygen.network.input.mapping.instances import document_for
from fuzzygen.network.input.mapping.parsing import is_mapping
from fuzzygen.network.input.needed_tables import require_declaring_tables
from fuzzygen.network.input.reading.reader import ColumnReader
from fuzzygen.network.input.settings import parse_settings
from fuzzygen.support.errors import InputError
from fuzzygen.support.findings import Findings
from fuzzygen.support.garbage_collection import collector_paused
from fuzzygen.support.host import shell_line
from fuzzygen.support.limits import Limits
from fuzzygen.support.questions import RefusedError, UserAnswer
from fuzzygen.tables.account import Account
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import ValueReader


@dataclass(frozen=True)
class LoadedNetwork:
    """A network, with the account of how it was read, and the open questions and warnings about it."""

    instance: Network
    account: Account
    warnings: tuple[str, ...]


def load(
    instance: Path | Mapping[str, object],
    overrides: Mapping[str, float | str],
    limits: Limits,
    added: Sequence[Table] = (),
    answers: Mapping[str, UserAnswer] | None = None,
) -> LoadedNetwork:
    """Read an instance, or raise `InputError`.

    Args:
        instance: A folder, a workbook or a mapping file, or tables in memory by name.
        overrides: Settings that replace those of the instance, as the user typed them.
        limits: The sizes beyond which the instance is refused.
        added: Further rows for any of its tables, as a scenario gives them.
        answers: Answers to questions, in addition to those that are saved.
    """
    settings = parse_settings(overrides)
    document = document_for(instance, limits)
    document = replace(document, answers={**document.answers, **(answers or {})})
    loader = NetworkLoader(document, limits)
    try:
        return loader.load_network(settings, added)
    except InputError as error:
        raise _with_assumptions(error, loader.findings, instance) from error


class NetworkLoader:
    """One pass over the files of a mapping. What it has found so far can be inspected even after it fails.

    Attributes:
        document: The mapping, with the entries that were drafted for it.
        findings: The errors, warnings and questions.
        tables: The tables that the entries give.
        values: Reads the numbers in those tables.
        is_drafted: Whether the mapping has got as far as having its entries.
    """

    def __init__(self, document: MappingDocument, limits: Limits) -> None:
        self.document = document
        self.findings = Findings(answers=document.answers)
        self.tables: list[Table] = []
        self.values = ValueReader([], self.findings)
        self.is_drafted = False
        self._limits = limits

    @collector_paused()
    def load_network(self, settings: Mapping[str, float], added: Sequence[Table] = ()) -> LoadedNetwork:
        """Return the network under some settings that override its own, or raise `InputError`."""
        findings = self.findings

        # 1. Find the tables in the files, and take out their cells as they were typed.
        extracted = self._extract()
        self.tables = [table for source in extracted for table in source.tables]
        self.values = ValueReader([*self.tables, *added], findings)
        require_declaring_tables(self.document, extracted, self.values, findings)

        # 2. Give the tables one row for each thing, one spelling and one unit.
        periods = harmonise(extracted, added, self.values, findings, self.document.format)

        # 3. Assemble them into a network.
        tables = [table for table in (*self.tables, *added) if table.columns]
        reader = ColumnReader(tables, periods, self.values, self._limits, findings)
        network = assemble(reader, settings)
        findings.raise_errors()

        # 4. Apply the settings, which may make lanes and ranges of demand.
        network = apply_settings(network, settings, self._limits)

        # 5. Check the network as a whole.
        check_consistency(network)
        self._check_size(network)
        suspect_data.warn_of_unusable_parts(network, findings)
        suspect_data.warn_of_unused_data(network, self.tables, findings)
        plausibility.ask_about_oddities(network, findings)
        findings.raise_errors()

        account = Account.of(self.tables, findings, reader.places_found)
        return LoadedNetwork(network, account, findings.all_warnings())

    def missing_tables(self) -> list[str]:
        """Return the tables that a network needs, and for which the mapping has no entry."""
        present = {entry.spec.name for entry in self.document.entries}
        return [name for name in declared.needed_tables(present, present) if name not in present]

    def _extract(self) -> list[EntryTables]:
        """Return the tables of each entry of the mapping. If it has no entries, they are drafted first."""
        files = MappedFiles(self.document, self._limits, self.findings)
        if not self.document.entries:
            self.document = replace(self.document, entries=tuple(draft_entries(files)))
            files.document = self.document
        self.is_drafted = True
        extracted = extract_all(self.document, CellLocator(files, self.findings), self.findings)
        files.close()
        return extracted

    def _check_size(self, network: Network) -> None:
        """Raise `InputError` if the flows and the stocks would give the model too many columns."""
        n_lanes = sum(len(lanes) for lanes in network.lanes.values())
        n_stocks = network.initial_stock.size
        self._limits.check_columns(self.document.name, (n_lanes + n_stocks) * len(network.periods))


def _with_assumptions(error: InputError, findings: Findings, instance: Path | Mapping[str, object]) -> RefusedError:
    """Return the error with the open questions, since one of their assumptions may be its cause."""
    lines = [str(error)]
    assumptions = [f"- {question}" for question in findings.questions.values() if question.assumed]
    if assumptions:
        lines += ["The cause may be one of these assumptions:", *assumptions]
    if isinstance(instance, Path) and not is_mapping(instance):
        command = shell_line(["fuzzygen", "import", str(instance)])
        lines.append(f"If the files are right as they are, draft a mapping and correct it: {command}")
    return RefusedError("\n".join(lines), tuple(findings.questions.values()))
