"""Guesses what the unknown columns of figures are, in files that cannot be read without guessing.

Where the usual names make a whole network, an unknown column is assumed not to matter. Where they do not, the files
use other words throughout, and such a column is far more likely to be a field under another name.
"""

from collections.abc import Sequence
from dataclasses import replace

from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.network.input.mapping.cells import CellLocator
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.preview import preview_assignment
from fuzzygen.network.input.mapping.drafting.shapes import is_money, site_field_for
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.layout import pivots
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.unused_columns import holds_figures, is_flag
from fuzzygen.tables.vocabulary import hints_at

_SITE_TABLES = ("sites", *(f"{kind}s" for kind in SITE_KINDS))


def lacks_needed_columns(entries: Sequence[Entry], cells: CellLocator) -> bool:
    """Return whether the headings of some table of sites or of demand leave out a column that it must have."""
    for entry in entries:
        assignment = preview_assignment(entry, cells) if entry.spec.name in (*_SITE_TABLES, "demand") else None
        if assignment is None or (entry.spec.wide and pivots.find(assignment.sheet, assignment, {})):
            continue
        has_key = entry.spec.keys[0].name in assignment.given or not assignment.sheet.headings[0]
        if not has_key or (entry.spec.wide and not assignment.given & {"low", "demand", "likely"}):
            return True
    return False


def with_guessed_columns(entry: Entry, cells: CellLocator) -> Entry:
    """Return the entry with its unknown columns of figures given to the fields that they seem to be."""
    assignment = None if entry.names_its_columns else preview_assignment(entry, cells)
    if assignment is None:
        return entry
    sheet = assignment.sheet
    spare = [
        column
        for column in assignment.unassigned_columns()
        if holds_figures(sheet, column) and not is_flag(sheet, column)
    ]
    headings = [sheet.headings[column] for column in spare if sheet.headings.count(sheet.headings[column]) == 1]
    candidates = _candidate_headings(entry, assignment, [heading for heading in headings if heading])

    single: dict[str, str] = {}
    sums: dict[str, list[str]] = {}
    for name, fitting in candidates.items():
        if not fitting or name in assignment.given:
            continue
        if len(fitting) > 1 and "cost" in name and _can_be_added(fitting):
            sums[name] = fitting
        else:
            single[name] = fitting[0]

    facts = [f"{quoted(heading)} is taken for the {name}" for name, heading in single.items()]
    facts += [f"{format_list([*map(quoted, terms)])} are added up as the {name}" for name, terms in sums.items()]
    if not facts:
        return entry
    units_of_sums = {name: terms[0] for name, terms in sums.items() if units.read(terms[0])}
    return replace(
        entry,
        headings={**entry.headings, **single},
        calculate={name: _sum_of(terms) for name, terms in sums.items()},
        units={**entry.units, **units_of_sums},
        question=f"{entry.question} {format_list(facts)}.".strip(),
    )


def _candidate_headings(entry: Entry, assignment: ColumnAssignment, headings: Sequence[str]) -> dict[str, list[str]]:
    """Return the headings that may be each field."""
    spec = entry.spec
    if spec.name in _SITE_TABLES:
        guessed: dict[str, list[str]] = {}
        for heading in filter(site_field_for, headings):
            guessed.setdefault(site_field_for(heading), []).append(heading)
        return guessed
    if spec.name == "demand":
        ends = {end: _hinting_at(end, headings) for end in ("low", "likely", "high")}
        has_one_of_each = len(ends["low"]) == 1 and len(ends["high"]) == 1 and ends["low"] != ends["high"]
        return ends if has_one_of_each else {}
    is_list_of_lanes = spec.matrix and spec.has("cost") and set(spec.matrix[:2]) <= assignment.given
    if is_list_of_lanes and "cost_per_km" not in assignment.given:
        costs = [heading for heading in headings if is_money(heading) and not hints_at(heading, "minimum")]
        return {"cost": costs or list(headings[:1])}
    return {}


def _hinting_at(meaning: str, headings: Sequence[str]) -> list[str]:
    return [heading for heading in headings if hints_at(heading, meaning)]


def _sum_of(headings: Sequence[str]) -> str:
    return " + ".join(f"[{heading}]" for heading in headings)


def _can_be_added(headings: Sequence[str]) -> bool:
    """Return whether some costs are in one unit, can be named in a formula, and include no total of the others."""
    stated = [units.read(heading) for heading in headings]
    have_one_unit = all((unit.above, unit.below) == (stated[0].above, stated[0].below) for unit in stated)
    return have_one_unit and not any("]" in heading or hints_at(heading, "total") for heading in headings)
