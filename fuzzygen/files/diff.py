"""What changed between two model files, by family of variable and constraint."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping

from fuzzygen.files.parsed import Parsed
from fuzzygen.support.changes import Facts, Group, Labels, Value, compare

_FAMILY = re.compile(r"([^(\[]+)[(\[](.*)[)\]]")
_SENSES = {(True, False): "≥", (False, True): "≤", (False, False): "free"}


def model_changes(old: Parsed, new: Parsed, phrases: Mapping[str, str]) -> list[Group]:
    """`phrases` gives plainer words for some families, such as "fixed cost" for the objective's "open_plant"."""
    # An MPS file states a maximum as the minimum of the negative, which is no change.
    negated = old.maximise != new.maximise and any(old.objective) and _costs(old, -1) == _costs(new, 1)
    shared = old.columns.keys() & new.columns.keys(), set(old.rows) & set(new.rows)
    before, after = _facts(old, *shared, negate=negated), _facts(new, *shared, negate=False)
    groups: list[Group] = []
    for family in before | after:
        default = 0.0 if family.startswith("coefficient") else None
        facts = (Facts(phrases.get(family, family), side[family], default) for side in (before, after))
        groups += compare(*facts)
    return groups


def _costs(model: Parsed, sign: int) -> dict[str, float]:
    return {name: sign * model.objective[column] for name, column in model.columns.items() if model.objective[column]}


def _split(name: str) -> tuple[str, Labels]:
    parts = _FAMILY.fullmatch(name)
    return (f" in {parts[1]}", tuple(parts[2].split(","))) if parts else ("", (name,))


def _facts(model: Parsed, columns: set[str], rows: set[str], *, negate: bool) -> dict[str, dict[Labels, Value]]:
    """The details of a variable or constraint are listed only if both files have it."""
    facts, sign = defaultdict[str, dict[Labels, Value]](dict), -1 if negate else 1
    facts["direction"][()] = "maximise" if model.maximise != negate else "minimise"
    facts["objective constant"][()] = sign * model.constant
    for name, column in model.columns.items():
        family, labels = _split(name)
        facts[f"variable{family}"][labels] = None
        if name in columns:
            facts[f"objective{family}"][labels] = sign * model.objective[column]
            facts[f"lower bound{family}"][labels], facts[f"upper bound{family}"][labels] = (
                model.lower[column],
                model.upper[column],
            )
            facts[f"type{family}"][labels] = "integer" if model.integer[column] else "continuous"
    names, matrix = list(model.columns), model.matrix()
    starts, term_columns, values = matrix.starts.tolist(), matrix.columns.tolist(), matrix.values.tolist()
    for row, (name, lower, upper) in enumerate(zip(model.rows, model.row_lower, model.row_upper, strict=True)):
        family, labels = _split(name)
        facts[f"constraint{family}"][labels] = None
        if name in rows:
            sense = _SENSES.get(
                (math.isfinite(lower), math.isfinite(upper)), "=" if lower == upper else f"from {lower!r} to"
            )
            facts[f"sense{family}"][labels] = sense
            facts[f"right-hand side{family}"][labels] = upper if math.isfinite(upper) else lower
            terms = ((names[term_columns[term]], values[term]) for term in range(starts[row], starts[row + 1]))
            facts[f"coefficient{family}"].update(
                {(*labels, f"on {column}"): value for column, value in terms if column in columns}
            )
    return facts
