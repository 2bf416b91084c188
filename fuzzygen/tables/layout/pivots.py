"""Tables with labels across the top: a matrix, or a column for each period or product."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fuzzygen.support.questions import Question
from fuzzygen.support.wording import count, folded, listing, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.layout.field_columns import Claims
from fuzzygen.tables.layout.totals import is_total
from fuzzygen.tables.layout.unused_columns import holds_figures
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec, misspelt
from fuzzygen.tables.vocabulary import marks, mentions, plain

Known = Mapping[str, Collection[str]]
"""The folded labels of each kind that the tables read so far have declared."""


@dataclass(frozen=True)
class Pivot:
    keys: dict[str, int]  # the key fields that run down the side
    across: str  # the key field that runs across the top
    labels: list[str]
    values: dict[str, list[int]]  # for each value field, the column under each label
    totals: list[int]
    sparse: bool  # whether a blank means that there is no such record
    note: str
    caption: str = ""  # whatever may tell the unit of the values
    beside: Mapping[str, int] = field(default_factory=dict)  # values that hold for the whole row

    @property
    def used(self) -> list[int]:
        return [*self.keys.values(), *self.totals, *(column for columns in self.values.values() for column in columns)]

    def fill(self, sheet: Sheet, keys: Mapping[str, int]) -> None:
        """Give the table a record for each cell. `keys` may add to the pivot's own."""
        table, body = sheet.table, sheet.body
        height, width = len(body[0].codes), len(self.labels)
        down, along = np.repeat(np.arange(height), width), np.tile(np.arange(width), height)
        sides = {**self.keys, **keys, **self.beside}
        first = np.array(next(iter(self.values.values())))
        table.columns = {name: body[column].take(down) for name, column in sides.items()}
        table.aliases = {name: body[column].take(down) for name, column in sheet.aliases.items()}
        table.columns[self.across] = Column.of(self.labels, sheet.heading_row, first).take(along)
        for name, sources in self.values.items():
            offsets = np.cumsum([0, *(len(body[source].cells) for source in sources)])
            codes = np.column_stack([body[source].codes for source in sources]) + offsets[:-1]
            cells = [cell for source in sources for cell in body[source].cells]
            table.columns[name] = Column(cells, codes.ravel(), body[0].rows[down], np.array(sources)[along])
            table.tallies[0].sum_up(f"{name}, in {count(len(sources), 'column')}", sources)
        if self.sparse:
            (value,) = (table.columns[name] for name in self.values)
            table.keep(value.each([not is_no_entry(text) for text in value.texts]))
        table.headings = {name: sheet.headings[column] for name, column in sides.items()}
        table.headings |= dict.fromkeys(self.values, self.caption)
        table.notes.append(self.note)
        table.is_from_matrix = True
        for column in self.totals:
            sheet.leave_out_column(column, f"the column {quoted(sheet.headings[column])}")


def is_no_entry(text: str) -> bool:
    return text in ("", "-", "–", "—", "--") or (
        len(text) < 15 and text[0].isalpha() and plain(text) in marks("no_entry")
    )


def labels_across(spec: TableSpec, cells: Sequence[str], known: Known) -> int:
    """How many cells of a row could head the columns of a matrix or a wide table."""
    if spec.matrix:
        return sum(any(folded(cell) in known.get(kind, ()) for kind in spec.matrix[:2]) for cell in cells[1:])
    return sum(map(looks_like_period, cells[1:])) if spec.wide and cells and not cells[0] else 0


def unknown_matrix(spec: TableSpec, rows: Sequence[Sequence[str]], known: Known) -> int | None:
    """The row above the first that starts with a known label, if it is all words."""
    labels = {label for kind in (spec.matrix or ())[:2] for label in known.get(kind, ())}
    first = next((at for at, cells in enumerate(rows) if cells and folded(cells[0]) in labels), 0)
    above = [cell for cell in rows[first - 1][1:] if cell] if first else []
    return first - 1 if above and not any(map(is_figure, above)) else None


def label_columns(spec: TableSpec, headings: Sequence[str], known: Known) -> set[int]:
    """Across a matrix, a customer called Store is that customer, and not a word for the customer column."""
    if not spec.matrix or spec[spec.matrix[2]] in map(spec.field_for, headings[1:]):
        return set()
    labels = {label for kind in spec.matrix[:2] for label in known.get(kind, ())}
    return {column for column, heading in enumerate(headings) if column and folded(heading) in labels}


def find(sheet: Sheet, claims: Claims, known: Known) -> Pivot | None:
    """Return the labels across the top of a sheet and the cells below them, if it is laid out so."""
    spec = sheet.table.spec
    fields = claims.fields
    absorbed = claims.absorbed
    beside = {name: column for name, column in fields.items() if spec[name].advanced and spec[name].kind != "label"}
    fields = {name: column for name, column in fields.items() if name not in beside}
    free = [
        c
        for c, heading in enumerate(sheet.headings)
        if c not in absorbed and (heading or not sheet.body[c].blank.all())
    ]
    if any(spec[name].kind != "label" and column > free[0] for name, column in fields.items()):
        return None
    if spec.matrix and not {spec.matrix[0], spec.matrix[1]} <= fields.keys():
        return _matrix(sheet, spec.matrix, fields, free, known)
    if spec.wide and "likely" not in beside:
        wide = _wide(claims, spec.wide, fields, [column for column in free if column not in beside.values()], known)
        return wide and replace(wide, beside=beside)
    return None


ACROSS = "demand: the columns across"
"""What the question is about that asks whether the headings of demand are products."""


def _is_summary(heading: str, known: Known) -> bool:
    is_named_so = is_total(heading) or mentions(heading, "grand") or plain(heading) in marks("average", "whole_year")
    return is_named_so and not any(folded(heading) in labels for labels in known.values())


def _matrix(
    sheet: Sheet, roles: tuple[str, str, str], fields: Mapping[str, int], free: list[int], known: Known
) -> Pivot | None:
    (origin, destination, value), spec, headings, body = roles, sheet.table.spec, sheet.headings, sheet.body
    keys = {name: column for name, column in fields.items() if name not in roles}
    others = [column for column in free if column not in keys.values()]
    if len(others) < 2:
        return None
    side, totals = others[0], [column for column in others[1:] if _is_summary(headings[column], known)]
    top = [column for column in others[1:] if column not in totals]

    def fit(down: str, across: str) -> tuple[int, int]:
        on_top = sum(folded(headings[column]) in known.get(across, ()) for column in top)
        return on_top + sum(folded(label) in known.get(down, ()) for label in body[side].texts), on_top

    corner, ways = (
        _named_by(headings[side], spec, (origin, destination)),
        [(origin, destination), (destination, origin)],
    )
    down, across = max(ways[::-1] if corner == destination else ways, key=lambda way: fit(*way)[0])
    are_ours = (spec.field_for(headings[column]) or misspelt(headings[column], spec.fields) for column in top)
    if not fit(down, across)[1] and not (fit(down, across)[0] and top and not any(are_ours)):
        return None
    if (
        not corner
        and fit(*ways[0]) == fit(*ways[1])
        and spec.name != "distances"
        and not _is_symmetric(sheet, side, top)
    ):
        down = _ask_way_round(sheet, side, top, down, across)
        across = destination if down == origin else origin
    said = spec.field_for(headings[side])
    value = said.name if said and said.name == spec[value].unless else value
    if said and said.name == "km" != value:
        sheet.findings.confirm(
            sheet.about("distances as costs"),
            sheet.where(side),
            "these figures look like distances.",
            "each is the cost of moving one unit",
            "If they are distances, put them in the distances table, and give the lanes a cost_per_km.",
        )
    note = f"a matrix with a row a {down} and a column a {across}"
    return Pivot(
        {down: side, **keys}, across, [headings[c] for c in top], {value: top}, totals, True, note, headings[side]
    )


def _ask_way_round(sheet: Sheet, side: int, top: list[int], down: str, across: str) -> str:
    """Return the end of a lane that runs down the side of a matrix."""
    question = Question(
        about=sheet.about("which way round"),
        where=sheet.where(side),
        doubt="the same names fit either way round. Is each row an origin or a destination?",
        choices={end: f'each row is the "{end}" of its lanes' for end in (down, across)},
        assumed=down,
        cure=f'Write "{down}" or "{across}" in this cell.',
        preview=sheet.preview([side, *top]),
    )
    return str(sheet.findings.ask(question))


def _named_by(corner: str, spec: TableSpec, ends: tuple[str, str]) -> str:
    """The end that runs down the side. A corner such as "customer \\ warehouse" names the rows first."""
    first = re.split(r"[\\/|]", corner)[0]
    words = [
        first,
        *("to" if word == "demand" else "from" if word == "supply" else word for word in plain(first).split()),
    ]
    return next((found.name for word in words if (found := spec.field_for(word)) and found.name in ends), "")


def _is_symmetric(sheet: Sheet, side: int, top: list[int]) -> bool:
    names = sheet.body[side]
    cells = {
        (folded(names.text(record)), folded(sheet.headings[column])): sheet.body[column].text(record)
        for column in top[:50]
        for record in range(min(len(names.codes), 50))
    }
    return all(cells.get((b, a), text) == text for (a, b), text in cells.items())


def _wide(claims: Claims, value: str, fields: Mapping[str, int], free: list[int], known: Known) -> Pivot | None:
    sheet = claims.sheet
    spec, headings = sheet.table.spec, sheet.headings
    keys = {name: column for name, column in fields.items() if spec[name].kind == "label"}
    is_corner = free and (not headings[free[0]] or free[0] in fields.values()) and free[0] not in keys.values()
    if spec.keys[0].name not in keys and is_corner:
        keys = {spec.keys[0].name: free[0], **keys}
    totals = [column for column in free if _is_summary(headings[column], known)]
    top = [column for column in free if column not in (*keys.values(), *totals)]
    across = "period"
    spread = {} if "period" in claims.given else _spread(sheet, top, value, "period", known)
    if (
        not spread
        and spec.has("product")
        and "product" not in claims.given
        and len(top) > 1
        and spec.keys[0].name in keys
    ):
        counts = [column for column in top if holds_figures(sheet, column)]
        is_slip = any(misspelt(headings[column], spec.fields) for column in counts)
        across, spread = (
            "product",
            {} if is_slip or len(counts) < 2 else _spread(sheet, counts, value, "product", known),
        )
    labels = list(next(iter(spread.values()), ()))
    if not labels or any(set(columns) != set(labels) for columns in spread.values()):
        return None
    values = {name: [columns[label] for label in labels] for name, columns in spread.items()}
    could_be_products = "period" not in known and "product" not in keys and spec.has("product")
    if across == "product" or (could_be_products and all(re.fullmatch(r"(?i)p\W?\d+", label) for label in labels)):
        across = _ask_across(sheet, labels, values, across, keys)
    if across == "range":
        ends = ("low", "likely", "high") if len(labels) == 3 else ("low", "high")
        rising = sorted(next(iter(values.values())), key=lambda column: np.nansum(sheet.body[column].numbers()))
        claims.fields |= keys | dict(zip(ends, rising, strict=True))
        return None
    said = [
        text for column in top[:1] + list(keys.values())[:1] for text in re.findall(r"[(\[].*?[)\]]", headings[column])
    ]
    caption = headings[free[0]] if is_corner else " ".join(text for text in said if units.read(text))
    return Pivot(keys, across, labels, values, totals, spec[value].required, f"a column a {across}", caption)


def _ask_across(
    sheet: Sheet, labels: list[str], values: Mapping[str, list[int]], assumed: str, keys: Collection[str]
) -> str:
    """Return what the headings across a table of demand are."""
    columns = next(iter(values.values()))
    answers = {"product": "they are to be taken as products"}
    if "period" not in keys:
        answers["period"] = "they are to be taken as periods"
    if len(values) == 1 and len(labels) in (2, 3):
        answers["range"] = "the smallest is the low forecast, and the largest is the high one"
    question = Question(
        about=ACROSS,
        where=sheet.where(columns[0]),
        doubt=f"{listing([quoted(label) for label in labels], 4)} could be periods or products, or something else.",
        choices=answers,
        assumed=assumed,
        cure="Use a column product, list them in a periods table, or rename them to low and high.",
        preview=sheet.preview(columns),
    )
    return str(sheet.findings.ask(question))


def _spread(sheet: Sheet, top: list[int], value: str, across: str, known: Known) -> dict[str, dict[str, int]]:
    """For each value field, the column of each label."""
    spread: dict[str, dict[str, int]] = {}
    for column in top:
        if found := _label_and_field(sheet.headings[column], sheet.table.spec, value, across, known):
            label, name = found
            if spread.setdefault(name, {}).setdefault(label, column) != column:
                spread[name][label + " " * column] = column  # kept apart here, and reported as a repeated key
    return spread


def _label_and_field(heading: str, spec: TableSpec, value: str, across: str, known: Known) -> tuple[str, str] | None:
    """`W1` holds the table's usual value, and `W1 low` or `low W1` the field that it names."""

    def is_period(text: str) -> bool:
        if folded(text) in known.get("period", ()):
            return True
        return looks_like_period(text) and not misspelt(text, spec.keys)

    heading = re.sub(r"\s*[(\[].*?[)\]]$", lambda found: "" if units.read(found[0]) else found[0], heading[:200])
    if across == "period" and is_period(heading):
        return heading, value
    for split in (r"(?P<label>.+?)[\s_(-]+(?P<field>[^\W\d_]+)\)?", r"(?P<field>[^\W\d_]+)[\s_-]+(?P<label>.+)"):
        parts = re.fullmatch(split, heading)
        found = parts and spec.field_for(parts["field"])
        if parts and found and found.kind == "number" and (across == "product" or is_period(parts["label"])):
            return parts["label"], found.name
    return (heading, value) if across == "product" and heading else None
