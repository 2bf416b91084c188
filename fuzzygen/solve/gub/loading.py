"""Makes the LP for one choice of sites out of the columns for all, and gives it a first basis."""

import math
from typing import NamedTuple

from fuzzygen.solve.gub.state import (
    AT_UPPER,
    BASIC,
    NONE,
    GubBasis,
    GubLp,
    Indices,
    SparseColumns,
    add_terms,
    fill_set,
    reduced_cost,
)
from fuzzygen.solve.kernels.compiled import compiled, subroutine
from fuzzygen.support.arrays import Floats

_TIE = 1e-9  # a smaller reduced cost counts as 0 at the start


class FullLp(NamedTuple):
    """All the columns that any choice of sites could use. Those in sets come first, in the order of their sets.

    A column's upper bound is multiplied by the openness of its gate. A set ends with its slack and elastic columns.
    """

    columns: SparseColumns
    gate: Indices
    set_starts: Indices
    least: Floats  # by set: what its other columns must add up to, which is its total less its slack
    total: Floats


@compiled
def select(
    full_lp: FullLp, openness: Floats, duals: Floats, spare: float, chosen: Indices, reduced_costs: Floats
) -> int:
    """List the columns to solve with, and return how many there are.

    A set gets its cheapest columns at these duals, until they could carry `1 + spare` times its least. `reduced_costs`
    is room for a number for each column of the largest set.
    """
    columns = full_lp.columns
    count = 0
    for set_number in range(len(full_lp.total)):
        count += _select_cheapest(full_lp, openness, duals, spare, set_number, chosen[count:], reduced_costs)
        elastic = full_lp.set_starts[set_number + 1] - 1
        slack = elastic - 1
        if columns.upper[slack] > 0:
            chosen[count] = slack
            count += 1
        chosen[count] = elastic
        count += 1
    for column in range(full_lp.set_starts[len(full_lp.total)], len(full_lp.gate)):
        if openness[full_lp.gate[column]] > 0 and columns.upper[column] > 0:
            chosen[count] = column
            count += 1
    return count


@subroutine
def _select_cheapest(
    full_lp: FullLp,
    openness: Floats,
    duals: Floats,
    spare: float,
    set_number: int,
    chosen: Indices,
    reduced_costs: Floats,
) -> int:
    """List a set's cheapest flows in order, with their `reduced_costs`, and return how many there are."""
    columns = full_lp.columns
    slack = full_lp.set_starts[set_number + 1] - 2
    wanted = (1 + spare) * full_lp.least[set_number] if spare < math.inf else math.inf
    count = 0
    room = 0.0
    cutoff = math.inf
    for column in range(full_lp.set_starts[set_number], slack):
        upper = columns.upper[column] * openness[full_lp.gate[column]]
        if upper == 0:
            continue
        candidate_cost = reduced_cost(columns, column, duals)
        if candidate_cost >= cutoff:
            continue
        _insert(chosen, reduced_costs, count, column, candidate_cost)
        count += 1
        room += upper
        # A column with a negative reduced cost gains by taking the place of the slack, so it always stays.
        while count > 0 and reduced_costs[count - 1] >= 0:
            dearest = chosen[count - 1]
            upper = columns.upper[dearest] * openness[full_lp.gate[dearest]]
            if room >= wanted:
                cutoff = reduced_costs[count - 1]
            if room - upper < wanted:
                break
            room -= upper
            count -= 1
    return count


@subroutine
def _insert(columns: Indices, reduced_costs: Floats, place: int, column: int, candidate_cost: float) -> None:
    """Add a column to a list of length `place`, which is sorted by reduced cost."""
    while place > 0 and reduced_costs[place - 1] > candidate_cost:
        columns[place] = columns[place - 1]
        reduced_costs[place] = reduced_costs[place - 1]
        place -= 1
    columns[place] = column
    reduced_costs[place] = candidate_cost


@compiled
def list_negative(
    columns: SparseColumns, cost_weight: float, row_duals: Floats, set_duals: Floats, negative: Indices, reduced: Floats
) -> int:
    """List the columns whose reduced cost is below 0, and return how many. The last set dual is for no set."""
    count = 0
    for column in range(len(columns.cost)):
        cost = cost_weight * columns.cost[column] - set_duals[columns.set_of[column]]
        for term in range(columns.starts[column], columns.starts[column + 1]):
            cost -= columns.values[term] * row_duals[columns.rows[term]]
        # This has no branch, since the sign cannot be predicted.
        negative[count] = column
        reduced[count] = cost
        count += cost < 0
    return count


@compiled
def count_rows(columns: SparseColumns, chosen: Indices, counts: Indices) -> None:
    """Count the chosen columns' terms in each row."""
    for column in chosen:
        for term in range(columns.starts[column], columns.starts[column + 1]):
            counts[columns.rows[term]] += 1


@compiled
def load(full_lp: FullLp, openness: Floats, chosen: Indices, new_row: Indices, duals: Floats, lp: GubLp) -> None:
    """Copy the chosen columns into `lp`, whose rows are numbered by `new_row`.

    The artificial columns cost `duals`, so the method starts from those. `lp.row_starts` must hold the rows' ends.
    """
    source = full_lp.columns
    columns = lp.columns
    term = 0
    for column in range(len(chosen)):
        origin = chosen[column]
        columns.starts[column] = term
        columns.cost[column] = source.cost[origin]
        columns.upper[column] = source.upper[origin] * openness[full_lp.gate[origin]]
        columns.set_of[column] = source.set_of[origin]
        if source.set_of[origin] != NONE:
            lp.set_starts[source.set_of[origin] + 1] = column + 1
        for source_term in range(source.starts[origin], source.starts[origin + 1]):
            _add_term(lp, term, new_row[source.rows[source_term]], column, source.values[source_term])
            term += 1
    for row in range(len(duals)):
        column = len(chosen) + row
        columns.starts[column] = term
        columns.cost[column] = duals[row]
        columns.upper[column] = 0.0
        columns.set_of[column] = NONE
        _add_term(lp, term, row, column, 1.0)
        term += 1
    columns.starts[len(columns.cost)] = term


@subroutine
def _add_term(lp: GubLp, term: int, row: int, column: int, value: float) -> None:
    """Each row is filled from its end, which leaves its entry of `row_starts` at its start."""
    lp.columns.rows[term] = row
    lp.columns.values[term] = value
    lp.row_starts[row] -= 1
    lp.row_columns[lp.row_starts[row]] = column
    lp.row_values[lp.row_starts[row]] = value


@compiled
def start(lp: GubLp, basis: GubBasis, is_taken: Indices) -> None:
    """Set up a basis whose duals are the costs of the artificial columns. `is_taken` must hold a 0 for each row."""
    columns = lp.columns
    first_artificial = len(columns.cost) - len(lp.rhs)
    basis.size[0] = len(lp.rhs)
    for row in range(len(lp.rhs)):
        basis.basic[row] = first_artificial + row
        basis.residual[row] = lp.rhs[row]
    for column in range(first_artificial):
        basis.reduced_cost[column] = reduced_cost(columns, column, columns.cost[first_artificial:])
    for set_number in range(len(lp.total)):
        fill_set(lp, basis, set_number)
    first_in_no_set = lp.set_starts[len(lp.total)]
    for column in range(first_in_no_set, first_artificial):
        if basis.reduced_cost[column] < -_TIE and columns.upper[column] < math.inf:
            basis.state[column] = AT_UPPER
            add_terms(columns, column, -columns.upper[column], basis.residual)
        elif basis.reduced_cost[column] < _TIE:
            basis.reduced_cost[column] = 0.0
    _crash_basis(columns, basis, first_in_no_set, first_artificial, is_taken)
    for column in basis.basic[: len(lp.rhs)]:
        basis.state[column] = BASIC


@subroutine
def _crash_basis(columns: SparseColumns, basis: GubBasis, first: int, end: int, is_taken: Indices) -> None:
    """Bring the columns from `first` up to `end` into the basis where their reduced cost is 0, the slacks first."""
    for wants_slacks in (True, False):
        for column in range(first, end):
            is_slack = columns.starts[column + 1] - columns.starts[column] == 1
            if basis.reduced_cost[column] == 0 and is_slack == wants_slacks:
                _crash_column(columns, basis, column, is_taken)


@subroutine
def _crash_column(columns: SparseColumns, basis: GubBasis, column: int, is_taken: Indices) -> None:
    """Put a column in the place of the artificial one of a row that it supplies, if the basis stays triangular."""
    terms = range(columns.starts[column], columns.starts[column + 1])
    for term in terms:
        row = columns.rows[term]
        if not is_taken[row] and (columns.values[term] < 0 or len(terms) == 1):
            basis.basic[row] = column
            for other in terms:
                is_taken[columns.rows[other]] = 1
            return
