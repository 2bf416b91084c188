"""Which table a file, a sheet, a title or a row of headings stands for."""

import re
from collections.abc import Sequence

from fuzzygen.tables.spec import TableSpec, readings
from fuzzygen.tables.vocabulary import marks, plain


def spec_for(name: str, specs: Sequence[TableSpec], *, loosely: bool = False) -> TableSpec | None:
    """Loosely, "Demand 2027" and "Plant list v2" are names too."""
    # Spreadsheet programs export a sheet as "Book - Sheet.csv".
    names = [*readings(name), *readings(name.rpartition(" - ")[2])]
    if loosely:
        words = re.findall(r"[^\W\d]+", plain(name))
        names.append("".join(word for word in words if word not in marks("filler")))
        if words and words[-1] in marks("money"):
            without_money = spec_for(" ".join(words[:-1]), specs, loosely=True)
            if without_money and without_money.matrix:
                names.append(without_money.name)
    return next((spec for reading in names for spec in specs if reading in spec.spellings), None)


def by_headings(headings: Sequence[str], specs: Sequence[TableSpec]) -> TableSpec | None:
    """The one table that has the most of these columns, and lacks none that it needs."""
    merits = []
    for spec in specs:
        found = [(field, heading) for heading in headings if (field := spec.field_for(heading))]
        found = [(field, heading) for field, heading in found if field.kind != "place"]
        names = {field.name for field, _ in found}
        needed = [{field.name, field.unless} for field in spec.fields if field.required]
        needed += [{end} for end in spec.matrix[:2]] if spec.matrix else []
        if len(names) > 1 and all(names & either for either in needed):
            # "Name" could head any table, and "plant" only some.
            generic = spec.keys[0].name in names and _is_generic(
                next(h for f, h in found if f is spec.keys[0]), spec, specs
            )
            literal = sum(field.name.replace("_", "") in readings(heading) for field, heading in found)
            merits.append(((len(names), literal, not generic), spec))
    best = [spec for merit, spec in merits if merit == max(merit for merit, _ in merits)]
    # Headings such as "Ship from" and "Ship to" fit every table of lanes, and only one of those takes any lane.
    best = [spec for spec in best if spec.name == "lanes"] or best
    return best[0] if len(best) == 1 or (best and max(merit for merit, _ in merits)[2]) else None


def _is_generic(heading: str, spec: TableSpec, specs: Sequence[TableSpec]) -> bool:
    meanings = {field.name for other in specs if (field := other.field_for(heading))}
    return len(meanings & {"plant", "warehouse", "customer"}) > 1 and spec.keys[0].name not in readings(heading)
