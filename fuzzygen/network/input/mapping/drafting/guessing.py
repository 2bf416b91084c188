"""Guesses entries for blocks that no name or heading identifies. Each guess is a question.

Demand and the sites are guessed first, from the words round their blocks. Their labels then tell what the others are.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fuzzygen.network.input.labels.declared import Labels
from fuzzygen.network.input.mapping.document import Entry
from fuzzygen.network.input.mapping.drafting.lists import guess_list
from fuzzygen.network.input.mapping.drafting.matrices import guess_matrix
from fuzzygen.network.input.mapping.drafting.shapes import OF_A_SITE
from fuzzygen.network.input.mapping.drafting.unknown import Knowledge, UnknownBlock
from fuzzygen.network.input.mapping.files import MappedFiles, Page
from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import Grid
from fuzzygen.tables.layout.blocks import Block, blocks_of
from fuzzygen.tables.vocabulary import mentions

_TURNS = {"demand": 0, "capacity": 1, "fixed_cost": 1, "": 4, "unit_cost": 5}
_SITES_TURN = 1
_NAMELESS_LISTS_TURN = 2  # such a list may be the demand, which the lanes need
_LANES_TURN = 3


def guess_entries(
    spare: Sequence[tuple[Page, Grid]], found: Sequence[Entry], known: Labels, files: MappedFiles
) -> list[Entry]:
    """Return entries for the `spare` blocks, given the entries that were found and the labels that those declare."""
    unknowns = list(_unknowns(spare, files))
    knowledge = Knowledge(known, list(found))
    for unknown in unknowns:
        rates = [figure for figure in unknown.block.labelled_numbers if units.read(figure.label).per_length]
        knowledge.rates += [(unknown.page, figure) for figure in rates]
    tables = [unknown for unknown in unknowns if _may_be_a_table(unknown)]
    knowledge.seen = {unknown: unknown.block.words() for unknown in tables}
    for unknown in sorted(tables, key=_turn):
        guesses = guess_matrix(unknown, knowledge) if unknown.is_matrix else guess_list(unknown, knowledge)
        for entry in guesses:
            knowledge.entries.append(replace(entry, question=f"{_described(entry, unknown)} {entry.question}".strip()))
    return knowledge.entries[len(found) :]


def _unknowns(spare: Sequence[tuple[Page, Grid]], files: MappedFiles) -> Iterator[UnknownBlock]:
    blocks: dict[Page, list[Block]] = {}
    for page, grid in spare:
        if not grid.source.marks.hidden:
            blocks.setdefault(page, []).extend(blocks_of(grid))
    for page, own in blocks.items():
        # The names of a sheet and of its file speak of a block only if it is the one table there.
        is_untouched = any(other == page and grid.box == files.grid(page).box for other, grid in spare)
        is_alone = is_untouched and sum(len(block.grid.rows) > 2 and not block.labelled_numbers for block in own) <= 1
        is_only_block = is_untouched and len(own) == 1
        names = [page.name, files.name_of(page.file)] if is_alone else []
        for block in own:
            is_whole_page = not block.title and len(files.grid(page).rows) == len(block.grid.rows)
            yield UnknownBlock(page, block, [block.title, *names], is_only_block, is_only_block and is_whole_page)


def _may_be_a_table(unknown: UnknownBlock) -> bool:
    block = unknown.block
    if (
        len(block.grid.rows) < 2
        or block.labelled_numbers
        or block.lacks_headings
        or mentions(block.title, "past", "left_aside")
    ):
        return False
    is_result = unknown.meaning == "result" or (not unknown.meaning and block.numeric_columns and block.is_calculated)
    return not is_result


def _turn(unknown: UnknownBlock) -> int:
    if unknown.is_matrix:
        return _TURNS.get(unknown.meaning, _LANES_TURN)
    if unknown.meaning in OF_A_SITE:
        return _SITES_TURN
    return _TURNS.get(unknown.meaning, _LANES_TURN) if unknown.meaning else _NAMELESS_LISTS_TURN


def _cells_of(entry: Entry) -> str:
    rows = [str(value) for values in entry.keep.values() for value in values]
    return f"the row {quoted(rows[0])}" if rows else "the cells"


def _described(entry: Entry, unknown: UnknownBlock) -> str:
    """Return a sentence that says what was guessed."""
    facts = []
    for name, heading in {**entry.columns, **entry.headings}.items():
        is_side = heading == unknown.block.name_of(0) and (unknown.is_matrix or not unknown.block.headings[0])
        facts.append(f"{'the first column' if is_side else quoted(heading)} as the {name}")
    if entry.across:
        facts.append(f"each other heading as a {entry.across}")
    if entry.value:
        facts.append(f"{_cells_of(entry)} as the {entry.value}")
    subject = f"the block that starts with {quoted(unknown.block.name)}" if not unknown.is_alone else "this"
    verb = "added to" if entry.adds else "taken for"
    return f"{subject} is {verb} the {entry.spec.name} table{', with ' if facts else ''}{format_list(facts)}."
