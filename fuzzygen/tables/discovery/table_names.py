"""Tells which table a name or a row of headings stands for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from fuzzygen.tables import domain
from fuzzygen.tables.spec import TableSpec, possible_spellings
from fuzzygen.tables.vocabulary import keywords, plain


class _HeadingFit(NamedTuple):
    """How well a row of headings fits a table. Of two fits, the greater is the better."""

    fields: int  # how many fields the headings name
    literal_headings: int  # how many headings are a field's own name, and no synonym
    has_specific_key: bool  # "Plant" could head only some tables, and "Name" any


def spec_for(name: str, specs: Sequence[TableSpec], *, loosely: bool = False) -> TableSpec | None:
    """Return the table that a file, a sheet or a title is named for, if any.

    Loosely, "Demand 2027", "Plant list v2" and "Lane rates" are names too.
    """
    # Spreadsheet programs export a sheet as "Book - Sheet.csv".
    _, _, sheet_name = name.rpartition(" - ")
    spellings = [*possible_spellings(name), *possible_spellings(sheet_name)]
    if loosely:
        spellings += _loose_spellings(name, specs)
    return next((spec for spelling in spellings for spec in specs if spelling in spec.spellings), None)


def _loose_spellings(name: str, specs: Sequence[TableSpec]) -> list[str]:
    """Return a name without its numbers and filler words, and the table of lanes whose costs it names, if any."""
    words = re.findall(r"[^\W\d]+", plain(name))
    spellings = ["".join(word for word in words if word not in keywords("filler"))]
    if words and words[-1] in keywords("money"):
        spec = spec_for(" ".join(words[:-1]), specs, loosely=True)
        if spec and spec.matrix:
            spellings.append(spec.name)
    return spellings


def spec_for_headings(headings: Sequence[str], specs: Sequence[TableSpec]) -> TableSpec | None:
    """Return the table that has the most of these columns and lacks none that it needs, if any.

    Of several that fit equally well, the first is returned, unless a general heading such as "Name" caused the tie.
    """
    fits = {}
    for spec in specs:
        if fit := _fit(headings, spec, specs):
            fits[spec] = fit
    if not fits:
        return None
    best_fit = max(fits.values())
    best_specs = [spec for spec, fit in fits.items() if fit == best_fit]
    for spec in best_specs:
        if spec.name == domain.LANES_TABLE:
            return spec
    if len(best_specs) == 1 or best_fit.has_specific_key:
        return best_specs[0]
    return None


def _fit(headings: Sequence[str], spec: TableSpec, specs: Sequence[TableSpec]) -> _HeadingFit | None:
    """Return how well some headings fit a table, or None if they name too few of its fields."""
    first_heading_of: dict[str, str] = {}
    literal_headings = 0
    for heading in headings:
        field = spec.field_for(heading)
        if field and field.kind != "place":
            first_heading_of.setdefault(field.name, heading)
            if field.name.replace("_", "") in possible_spellings(heading):
                literal_headings += 1
    names = first_heading_of.keys()
    has_required = all(field.name in names or field.unless in names for field in spec.fields if field.required)
    has_both_ends = all(end in names for end in spec.matrix_ends)
    if len(names) < 2 or not has_required or not has_both_ends:
        return None
    key = spec.keys[0].name
    has_general_key = key in names and _is_general(first_heading_of[key], key, specs)
    return _HeadingFit(len(names), literal_headings, has_specific_key=not has_general_key)


def _is_general(heading: str, key: str, specs: Sequence[TableSpec]) -> bool:
    """Return whether the heading of a key could as well head another kind of node, as "Name" could."""
    fields = [spec.field_for(heading) for spec in specs]
    meanings = {field.name for field in fields if field}
    return len(meanings & domain.KEYS_OF_NODES) > 1 and key not in possible_spellings(heading)
