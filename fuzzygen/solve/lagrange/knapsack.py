"""Solves the continuous and the 0-1 knapsack problem, inside the kernels of the Lagrangian bound.

An item has a weight and a *ratio*, which is its profit for each unit of weight. The continuous problem takes the items
in order of falling ratio. The first that does not fit whole is the *critical* item.

The 0-1 problem is solved by Pisinger's minimal algorithm (1997). It starts from the greedy choice, which has all the
items before the critical one, and works outwards. Each stage lets one more item come in or go out. A *state* is a
choice of the items so far, and may be overfull. A state is dropped for one of two reasons, and neither loses the
optimum. Either another state has as much room and as much profit. Or it could not beat the best choice known, even if
it filled its room at the best ratio still to come in, or shed its excess at the worst ratio still to go out.
"""

from typing import NamedTuple

import numpy as np

from fuzzygen.solve.kernels.compiled import subroutine
from fuzzygen.support.arrays import Floats, Ints

NO_ITEM = -2
"""Stands for no item. It is not -1, which a search outwards from the critical item can reach."""
_MOST_STATES = 20_000  # over all the stages of one knapsack
_TIE = 1e-13  # a gain of this share of the profit is only rounding
_VAST = 1e300  # stands for infinity, where that might be multiplied by 0
_SHORT_LIST = 12  # so few items are sorted by plain insertion

# The columns of `Knapsack.states`. A state is its parent with one item changed. The greedy choice has -1 for both.
_ROOM, _PROFIT, _PARENT, _CHANGED_ITEM = range(4)


class Knapsack(NamedTuple):
    """The arrays for one knapsack problem at a time. Each function is told how many items are in use.

    Attributes:
        ratio: By item, the profit for each unit of weight.
        weight: By item.
        label: By item, the site or arc that it stands for. It moves with the item when the items are reordered.
        taken: By item, 1 if it is in the last solution of the 0-1 problem, and otherwise 0.
        states: A row for each state of the 0-1 problem.
        state_count: One number, which counts the states of all the problems so far, as a measure of work.
    """

    ratio: Floats
    weight: Floats
    label: Ints
    taken: Ints
    states: Floats
    state_count: Ints


def empty_knapsack(most_items: int) -> Knapsack:
    """Return the arrays for problems of up to so many items."""
    return Knapsack(
        ratio=np.zeros(most_items),
        weight=np.zeros(most_items),
        label=np.zeros(most_items, np.int64),
        taken=np.zeros(most_items, np.int64),
        states=np.zeros((_MOST_STATES, 4)),
        state_count=np.zeros(1, np.int64),
    )


@subroutine
def find_critical_item(ratio: Floats, weight: Floats, label: Ints, count: int, room: float) -> int:
    """Move the best items that fit whole to the front, by quickselect, and return how many they are.

    The critical item comes next, unless all the items fit.
    """
    low = 0
    high = count
    while low < high:
        middle = (low + high) // 2
        last = high - 1
        pivot_ratio = ratio[middle]
        pivot_weight = weight[middle]
        pivot_label = label[middle]
        ratio[middle] = ratio[last]
        weight[middle] = weight[last]
        label[middle] = label[last]

        split = low
        better_weight = 0.0
        for item in range(low, last):
            # Every other tie counts as better, so that many equal ratios do not make the method quadratic.
            if ratio[item] > pivot_ratio or (ratio[item] == pivot_ratio and item & 1):
                better_weight += weight[item]
                ratio[item], ratio[split] = ratio[split], ratio[item]
                weight[item], weight[split] = weight[split], weight[item]
                label[item], label[split] = label[split], label[item]
                split += 1
        ratio[last] = ratio[split]
        weight[last] = weight[split]
        label[last] = label[split]
        ratio[split] = pivot_ratio
        weight[split] = pivot_weight
        label[split] = pivot_label

        if better_weight > room:
            high = split
        elif better_weight + pivot_weight > room:
            return split
        else:
            low = split + 1
            room = room - better_weight - pivot_weight
    return low


@subroutine
def sort_items(ratio: Floats, weight: Floats, label: Ints, count: int) -> None:
    """Sort the items by falling ratio, by Shell's method."""
    gap = count
    while gap > 1:
        gap = (gap + 2) // 4 if gap > _SHORT_LIST else 1
        for item in range(gap, count):
            item_ratio = ratio[item]
            item_weight = weight[item]
            item_label = label[item]
            place = item
            while place >= gap and ratio[place - gap] < item_ratio:
                ratio[place] = ratio[place - gap]
                weight[place] = weight[place - gap]
                label[place] = label[place - gap]
                place -= gap
            ratio[place] = item_ratio
            weight[place] = item_weight
            label[place] = item_label


@subroutine
def solve_knapsack(knapsack: Knapsack, count: int, room: float, left_out: int, least_profit: float) -> float:
    """Return a profit that no choice of whole items exceeds, and that is at least `least_profit`.

    The items must be sorted. The item `left_out` may not be taken, unless that is `NO_ITEM`.

    The result is the optimum, if that is above `least_profit`, and `taken` then holds its items. The entry of an item
    that was left out means nothing. If the states do not fit in their array, the result is instead the most that any
    of them could reach, and `taken` holds the best choice that was found.
    """
    if room < 0:
        return least_profit
    ratio = knapsack.ratio
    states = knapsack.states
    critical = _start_from_greedy_choice(knapsack, count, room, left_out)
    best = max(states[0, _PROFIT], least_profit)
    best_state = 0
    upper_bound = best
    first = 0  # the states of the current stage are the rows from `first` up to `end`
    end = 0
    if critical < count:
        upper_bound = states[0, _PROFIT] + states[0, _ROOM] * ratio[critical]
        end = 1
    next_out = critical - 1
    next_in = critical
    while first < end and (next_out >= 0 or next_in < count):
        if end + 2 * (end - first) >= _MOST_STATES:  # a stage can double the states
            best = max(best, upper_bound)
            break
        if next_out < 0 or (next_in < count and next_in - critical < critical - next_out):
            item = next_in
            added_weight = knapsack.weight[item]
            next_in += 1
        else:
            item = next_out
            added_weight = -knapsack.weight[item]
            next_out -= 1
        if item == left_out:
            continue
        ratio_in = ratio[next_in] if next_in < count else 0.0
        ratio_out = ratio[next_out] if next_out >= 0 else _VAST
        new_end, best, best_state, upper_bound = _add_stage(
            states, first, end, item, added_weight, ratio[item], ratio_in, ratio_out, best, best_state
        )
        first = end
        end = new_end
    knapsack.state_count[0] += end
    _mark_taken(knapsack.taken, states, count, critical, best_state)
    return float(best)


@subroutine
def _start_from_greedy_choice(knapsack: Knapsack, count: int, room: float, left_out: int) -> int:
    """Make the first state of the items before the critical one. Return that item, or `count` if they all fit."""
    profit = 0.0
    critical = count
    for item in range(count):
        if item == left_out:
            continue
        if knapsack.weight[item] > room:
            critical = item
            break
        profit += knapsack.ratio[item] * knapsack.weight[item]
        room -= knapsack.weight[item]
    knapsack.states[0, _ROOM] = room
    knapsack.states[0, _PROFIT] = profit
    knapsack.states[0, _PARENT] = -1
    knapsack.states[0, _CHANGED_ITEM] = -1
    return critical


@subroutine
def _add_stage(
    states: Floats,
    first: int,
    end: int,
    item: int,
    added_weight: float,
    item_ratio: float,
    ratio_in: float,
    ratio_out: float,
    best: float,
    best_state: int,
) -> tuple[int, float, int, float]:
    """Merge the states from `first` up to `end` with their copies in which an item is changed, and append the result.

    Both lists are in order of falling room, and so is the result. `added_weight` is negative if the item goes out.
    `ratio_in` and `ratio_out` are those of the next items that could come in and go out.

    Returns:
        The end of the new states, the best profit, its state, and the most that any new state could reach.
    """
    next_unchanged = first
    next_changed = first
    new_end = end
    most_profit = -_VAST  # of the states so far, which all have at least as much room as the next
    upper_bound = best
    while next_unchanged < end or next_changed < end:
        is_changed = next_unchanged == end or (
            next_changed < end and states[next_changed, _ROOM] - added_weight > states[next_unchanged, _ROOM]
        )
        if is_changed:
            source = next_changed
            change = added_weight
            next_changed += 1
        else:
            source = next_unchanged
            change = 0.0
            next_unchanged += 1
        room = states[source, _ROOM] - change
        profit = states[source, _PROFIT] + item_ratio * change
        if profit <= most_profit:
            continue
        most_profit = profit
        state_bound = profit + room * (ratio_in if room >= 0 else ratio_out)
        if room >= 0 and profit > best:
            best = profit
            best_state = new_end
        elif not state_bound > best + _TIE * abs(best):
            continue
        states[new_end, _ROOM] = room
        states[new_end, _PROFIT] = profit
        if is_changed:
            states[new_end, _PARENT] = source
            states[new_end, _CHANGED_ITEM] = item
        else:
            states[new_end, _PARENT] = states[source, _PARENT]
            states[new_end, _CHANGED_ITEM] = states[source, _CHANGED_ITEM]
        new_end += 1
        upper_bound = max(upper_bound, state_bound)
    return new_end, best, best_state, upper_bound


@subroutine
def _mark_taken(taken: Ints, states: Floats, count: int, critical: int, state: int) -> None:
    """Mark the items of a state, which are the greedy choice with the changes of all its ancestors."""
    for item in range(count):
        taken[item] = item < critical
    while states[state, _CHANGED_ITEM] >= 0:
        taken[int(states[state, _CHANGED_ITEM])] ^= 1
        state = int(states[state, _PARENT])
