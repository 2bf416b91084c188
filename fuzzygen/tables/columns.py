"""Which column is which field, and what to say of the others."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from fuzzygen.support.wording import amount, listing, quoted
from fuzzygen.tables import units
from fuzzygen.tables.grid import column_letters
from fuzzygen.tables.numbers import is_figure
from fuzzygen.tables.periods import is_year, with_year
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, misspelt, readings
from fuzzygen.tables.vocabulary import marks, mentions, plain


class Claims:
    """Each field's column. Of two headings for one field, one that is the field's very name wins."""

    def __init__(self, sheet: Sheet, labels: Collection[int]) -> None:
        self._sheet, spec = sheet, sheet.table.spec
        self.fields: dict[str, int] = {}
        self.aliases: dict[str, int] = {}
        self.absorbed = self._row_numbers()
        claims: dict[str, list[int]] = {}
        for column, heading in enumerate(sheet.headings):
            field = (
                spec.keys[0] if plain(heading) in marks("row_labels") and not spec.matrix else spec.field_for(heading)
            )
            if field and column not in labels:
                claims.setdefault(field.name, []).append(column)
        codes = [column for column, heading in enumerate(sheet.headings) if plain(heading) in marks("id")]
        if codes and spec.keys[0].required and self._pairs_off(codes[0], claims.get(spec.keys[0].name, codes)[0]):
            claims.setdefault(spec.keys[0].name, []).append(codes[0])
        for name, columns in claims.items():
            self._settle(spec[name], columns)

    def _row_numbers(self) -> set[int]:
        """As pandas and R write them."""
        sheet = self._sheet
        if len(sheet.headings) < 3 or not re.fullmatch(r"(?i)|#|index|unnamed: ?0", sheet.headings[0]):
            return set()
        first, second = sheet.body[:2]
        numbers = np.array(first.readings).reshape(-1, 2)[first.codes, 0]
        names_follow = sheet.table.spec.field_for(sheet.headings[1]) in sheet.table.spec.keys or not any(
            map(is_figure, second.cells[:9])
        )
        if len(numbers) and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all() and names_follow:
            sheet.leave_out_column(0, "row numbers")
            return {0}
        return set()

    def _pairs_off(self, one: int, other: int) -> bool:
        """Whether each label in one column always has the same label beside it in the other."""
        first, second = self._sheet.body[one], self._sheet.body[other]
        return len(np.unique(first.codes * len(second.cells) + second.codes)) == len(first.cells)

    def _settle(self, field: Field, columns: list[int]) -> None:
        sheet, name = self._sheet, field.name
        literal = [column for column in columns if name.replace("_", "") in readings(sheet.headings[column])[:2]]
        rivals = literal or columns
        if field.kind == "label" and len(columns) == 2:
            rivals = self._with_year(columns, literal) if name == "period" else self._with_code(name, columns, literal)
        elif field.name == "order":
            self.absorbed.update(columns)
            rivals = rivals[:1]
        self.fields[name] = rivals[0]
        if len(rivals) > 1:
            both = listing([quoted(sheet.headings[column]) for column in rivals])
            sheet.error(
                "repeated column", f"{sheet.where(rivals[1])}: {both} each mean {name}. Keep one, or join them."
            )

    def _with_year(self, columns: list[int], literal: list[int]) -> list[int]:
        sheet = self._sheet
        years = [
            column
            for column in columns
            if all(is_year(text) or not text or mentions(text, "total") for text in sheet.body[column].texts)
        ]
        if len(years) != 1 or (literal and len(sheet.body[years[0]].cells) == 1):
            return literal or columns
        (part,) = set(columns) - set(years)
        if any(re.search(r"\d{4}", text) for text in sheet.body[part].texts):
            return [part]
        size = units.read(sheet.headings[part]).below.get("time", 0)
        year = sheet.body[years[0]]
        # A pivot table names each year once.
        year = year.take(np.maximum.accumulate(np.where(year.blank, 0, np.arange(len(year.codes)))))
        sheet.body[part] = sheet.body[part].joined(year, lambda own, year: with_year(own, year, size))
        sheet.headings[part] += f" and {sheet.headings[years[0]]}"
        self.absorbed.add(years[0])
        return [part]

    def _with_code(self, name: str, columns: list[int], literal: list[int]) -> list[int]:
        """Of a name and a code, one is shown, and other tables may use either."""
        sheet = self._sheet
        coded = [column for column in columns if mentions(sheet.headings[column], "id")]
        if len(coded) == 1 or len(literal) == 1:
            shown = literal[0] if len(literal) == 1 else next(column for column in columns if column not in coded)
            (other,) = set(columns) - {shown}
            if self._pairs_off(other, shown) and (coded or self._pairs_off(shown, other)):
                if coded and not literal and not self._pairs_off(shown, other):
                    sheet.body[shown] = sheet.body[shown].joined(
                        sheet.body[other], lambda text, code: f"{text} ({code})"
                    )
                self.aliases[name] = other
                if mentions(sheet.headings[other], "name"):
                    sheet.table.named.add(name)
                self.absorbed.add(other)
                return [shown]
        return literal or columns


def judge_others(sheet: Sheet, fields: Collection[str], used: Collection[int]) -> None:
    spec = sheet.table.spec
    absent = [field for field in spec.fields if field.name not in fields]
    for column, heading in enumerate(sheet.headings):
        if column in used or (not heading and sheet.body[column].blank.all()):
            continue
        if not spec.field_for(heading) and (meant := misspelt(heading, absent)):
            message = f'{sheet.where(column)}: there is no column {quoted(heading)}. Did you mean "{meant}"? Rename it.'
            sheet.error("misspelt column", message)
            continue
        letters = column_letters(sheet.table.source.place(0, column)[1])
        named = quoted(heading) if heading else f"{letters}, which has no heading,"
        has_figures = any(map(is_figure, sheet.body[column].cells[:50]))
        consequence = _consequence(spec.keys[0].name, absent) if has_figures else ""
        sheet.warn(
            "foreign column", f"{sheet.where(column)}: column {named} is not one of ours and is not used{consequence}."
        )
        sheet.leave_out_column(column, f"the column {quoted(heading)}")


def _consequence(noun: str, absent: Sequence[Field]) -> str:
    """Of the figures that matter most, which such a column may have been meant for."""
    facts = [
        f"no {field.name.replace('_', ' ')}" if not field.default else f"{amount(field.default)} {field.name}"
        for field in absent
        if field.name in ("capacity", "fixed_cost", "unit_cost") and not field.advanced
    ]
    return f", so every {noun} has {listing(facts)}" if facts else ""
