"""Finds what changed between two model files, by family of variable and of constraint."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.support.changes import ChangeGroup, Facts, Labels, Value, compare_facts

_INDEXED_NAME = re.compile(r"(?P<family>[^(\[]+)[(\[](?P<labels>.*)[)\]]")

_FactTable = defaultdict[str, dict[Labels, Value]]
"""A model's facts, by a title such as "lower bound in ship", and then by the labels of what each is about."""


def model_changes(old: ParsedModel, new: ParsedModel, phrases: Mapping[str, str]) -> list[ChangeGroup]:
    """Return the differences between two models, in groups.

    The details of a variable or a constraint are compared only if both files have it. `phrases` gives plainer titles
    for some groups, such as "plant fixed cost" for "objective in open_plant".
    """
    shared_columns = old.columns.keys() & new.columns.keys()
    shared_rows = set(old.rows) & set(new.rows)
    before = _facts(old, shared_columns, shared_rows, negate=_is_only_negated(old, new))
    after = _facts(new, shared_columns, shared_rows, negate=False)
    groups: list[ChangeGroup] = []
    for title in before | after:
        phrase = phrases.get(title, title)
        default = 0.0 if title.startswith("coefficient") else None
        groups += compare_facts(Facts(phrase, before[title], default), Facts(phrase, after[title], default))
    return groups


def _is_only_negated(old: ParsedModel, new: ParsedModel) -> bool:
    """Return whether one file states a maximum as the minimum of its negative, as MPS files do. That is no change."""
    if old.maximise == new.maximise or not any(old.objective):
        return False
    negated = {name: -value for name, value in _objective_terms(old).items()}
    return negated == _objective_terms(new)


def _objective_terms(model: ParsedModel) -> dict[str, float]:
    return {name: model.objective[column] for name, column in model.columns.items() if model.objective[column]}


def _facts(model: ParsedModel, shared_columns: set[str], shared_rows: set[str], *, negate: bool) -> _FactTable:
    """Return the facts of a model. With `negate`, the objective has the opposite sign and direction."""
    sign = -1 if negate else 1
    facts: _FactTable = defaultdict(dict)
    facts["direction"][()] = "maximise" if model.maximise != negate else "minimise"
    facts["objective constant"][()] = sign * model.constant
    _add_column_facts(facts, model, shared_columns, sign)
    _add_row_facts(facts, model, shared_columns, shared_rows)
    return facts


def _add_column_facts(facts: _FactTable, model: ParsedModel, shared_columns: set[str], sign: int) -> None:
    for name, column in model.columns.items():
        in_family, labels = _split_name(name)
        facts[f"variable{in_family}"][labels] = None
        if name in shared_columns:
            facts[f"objective{in_family}"][labels] = sign * model.objective[column]
            facts[f"lower bound{in_family}"][labels] = model.lower[column]
            facts[f"upper bound{in_family}"][labels] = model.upper[column]
            facts[f"type{in_family}"][labels] = "integer" if model.integer[column] else "continuous"


def _add_row_facts(facts: _FactTable, model: ParsedModel, shared_columns: set[str], shared_rows: set[str]) -> None:
    column_names = list(model.columns)
    matrix = model.matrix()
    starts = matrix.starts.tolist()
    term_columns = matrix.columns.tolist()
    term_values = matrix.values.tolist()
    for row, name in enumerate(model.rows):
        in_family, labels = _split_name(name)
        facts[f"constraint{in_family}"][labels] = None
        if name not in shared_rows:
            continue
        lower = model.row_lower[row]
        upper = model.row_upper[row]
        facts[f"sense{in_family}"][labels] = _sense(lower, upper)
        facts[f"right-hand side{in_family}"][labels] = upper if math.isfinite(upper) else lower
        coefficients = facts[f"coefficient{in_family}"]
        for term in range(starts[row], starts[row + 1]):
            column_name = column_names[term_columns[term]]
            if column_name in shared_columns:
                coefficients[*labels, f"on {column_name}"] = term_values[term]


def _sense(lower: float, upper: float) -> str:
    """Return the words that come before a row's right-hand side. For a ranged row they include its lower limit."""
    if math.isinf(lower):
        return "free" if math.isinf(upper) else "≤"
    if math.isinf(upper):
        return "≥"
    return "=" if lower == upper else f"from {lower!r} to"


def _split_name(name: str) -> tuple[str, Labels]:
    """Split `ship(a,b)` into " in ship", which ends a title, and its labels. Any other name is its own only label."""
    match = _INDEXED_NAME.fullmatch(name)
    if match is None:
        return "", (name,)
    return f" in {match['family']}", tuple(match["labels"].split(","))
