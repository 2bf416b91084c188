"""A folder or workbook to a checked instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from fuzzygen.network.data import Network
from fuzzygen.network.input import sense, suspects
from fuzzygen.network.input.assemble import assemble
from fuzzygen.network.input.complete import check_whole, with_settings
from fuzzygen.network.input.finding import DECLARES, find_tables
from fuzzygen.network.input.mapping.apply import is_mapping, mapped_tables
from fuzzygen.network.input.reader import Reader
from fuzzygen.network.input.settings import checked_settings
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits
from fuzzygen.tables.account import Account
from fuzzygen.tables.table import Table
from fuzzygen.tables.values import Values


@dataclass(frozen=True)
class Loaded:
    instance: Network
    account: Account
    warnings: tuple[str, ...]


def load(
    path: Path | Mapping[str, object], overrides: Mapping[str, float | str], limits: Limits, added: Sequence[Table] = ()
) -> Loaded:
    """`added` are further rows for any of the tables."""
    findings, settings = Findings(), checked_settings(overrides)
    if isinstance(path, Path) and is_mapping(path):
        tables, unreadable = mapped_tables(path, limits, findings), set[str]()
    else:
        tables, unreadable = find_tables(path, limits, findings)
    values = Values([*tables, *added], findings)
    if unreadable & DECLARES.keys():
        # With the labels unknown, only the numbers can be checked.
        for table in tables:
            for field in table.spec.fields:
                if (
                    field.kind == "number"
                    and field.unless not in table.columns
                    and table.spec.name != "demand"
                    and not any(".." in text for column in table.columns.values() for text in column.texts)
                ):
                    values.read(table, field.name)
        findings.raise_errors()
    reader = Reader([table for table in (*tables, *added) if table.columns], values, limits, findings)
    instance = assemble(reader)
    findings.raise_errors()
    instance = with_settings(instance, settings, limits)
    check_whole(instance)
    limits.check_columns(
        path.name if isinstance(path, Path) else "The tables",
        (sum(map(len, instance.lanes.values())) + instance.initial_stock.size) * len(instance.periods),
    )
    suspects.warn_of_network(instance, findings)
    suspects.warn_of_idle_data(instance, {name for table in tables for name in table.columns}, findings)
    sense.warn_of_oddities(instance, findings)
    return Loaded(instance, Account.of(tables, findings), findings.all_warnings())
