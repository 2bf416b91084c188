"""Knapsacks. An item is a rate of profit for each unit of weight, a weight and a name, in three arrays."""

from fuzzygen.solve.kernels.compiled import compiled
from fuzzygen.support.arrays import Floats, Ints

MOST_STATES = 20_000  # over all the stages of one knapsack
_TIE = 1e-13  # of the profit: within rounding


@compiled
def fill(rate: Floats, weight: Floats, name: Ints, count: int, room: float) -> int:
    """Move the best items to the front, by quickselect, and return how many fit whole. The next is the best left."""
    low, high = 0, count
    while low < high:
        middle, last = (low + high) // 2, high - 1
        pivot, rate[middle] = rate[middle], rate[last]
        own_weight, weight[middle] = weight[middle], weight[last]
        own_name, name[middle] = name[middle], name[last]
        split, better = low, 0.0
        for item in range(low, last):
            if rate[item] > pivot or (rate[item] == pivot and item & 1):  # ties are shared out
                better += weight[item]
                rate[item], rate[split] = rate[split], rate[item]
                weight[item], weight[split] = weight[split], weight[item]
                name[item], name[split] = name[split], name[item]
                split += 1
        rate[last], weight[last], name[last] = rate[split], weight[split], name[split]
        rate[split], weight[split], name[split] = pivot, own_weight, own_name
        if better > room:
            high = split
        elif better + own_weight > room:
            return split
        else:
            low, room = split + 1, room - better - own_weight
    return low


@compiled
def rank(rate: Floats, weight: Floats, name: Ints, count: int) -> None:
    """Sort by falling rate. This is Shell's method."""
    gap = count
    while gap > 1:
        gap = (gap + 2) // 4 if gap > 12 else 1
        for item in range(gap, count):
            own_rate, own_weight, own_name, at = rate[item], weight[item], name[item], item
            while at >= gap and rate[at - gap] < own_rate:
                rate[at], weight[at], name[at] = rate[at - gap], weight[at - gap], name[at - gap]
                at -= gap
            rate[at], weight[at], name[at] = own_rate, own_weight, own_name


@compiled
def pack(
    rate: Floats, weight: Floats, count: int, room: float, without: int, floor: float, taken: Ints, states: Floats
) -> float:
    """A profit that no choice of whole items exceeds, and `floor` at least. They are ranked; one may be left out.

    This is Pisinger's minimal algorithm (1997). From the greedy choice it works outwards, letting one more item in or
    out. It keeps the undominated choices that could still win, by falling room. The result is the optimum, with
    its items in `taken`; or, if there are too many choices, the most that any of them could reach.
    A row of `states` has a choice's room, its profit, the row that it came from and the item that was changed.
    One more row follows those, and its first entry counts the states of all the calls.
    """
    if room < 0:
        return floor
    profit, edge = 0.0, 0
    while edge < count and (edge == without or weight[edge] <= room):
        if edge != without:
            profit, room = profit + rate[edge] * weight[edge], room - weight[edge]
        edge += 1
    states[0, 0], states[0, 1], states[0, 2], states[0, 3] = room, profit, -1, -1
    best, winner, first, last, inner, outer = max(profit, floor), 0, 0, int(edge < count), edge - 1, edge
    reach = profit + room * rate[edge] if last else best
    while first < last and 3 * last - 2 * first < MOST_STATES and (inner >= 0 or outer < count):
        adds = inner < 0 or (outer < count and outer - edge < edge - inner)
        item, inner, outer = (outer, inner, outer + 1) if adds else (inner, inner - 1, outer)
        if item == without:
            continue
        change = weight[item] if adds else -weight[item]
        to_add, to_drop = rate[outer] if outer < count else 0.0, rate[inner] if inner >= 0 else 1e300
        kept, changed, end, richest, reach = first, first, last, -1e300, best
        while kept < last or changed < last:
            is_changed = kept == last or (changed < last and states[changed, 0] - change > states[kept, 0])
            at, step = (changed, change) if is_changed else (kept, 0.0)
            kept, changed = kept + (not is_changed), changed + is_changed
            room, profit = states[at, 0] - step, states[at, 1] + rate[item] * step
            if profit <= richest:
                continue
            richest, hope, wins = (
                profit,
                profit + room * (to_add if room >= 0 else to_drop),
                room >= 0 and profit > best,
            )
            if wins or hope > best + _TIE * abs(best):
                states[end, 0], states[end, 1] = room, profit
                states[end, 2], states[end, 3] = (
                    (at * 1.0, item * 1.0) if is_changed else (states[at, 2], states[at, 3])
                )
                best, winner = (profit, end) if wins else (best, winner)
                end, reach = end + 1, max(reach, hope)
        first, last = last, end
    states[MOST_STATES, 0] += last
    for item in range(count):
        taken[item] = item < edge
    while states[winner, 3] >= 0:
        taken[int(states[winner, 3])] ^= 1
        winner = int(states[winner, 2])
    return max(best, reach) if first < last and (inner >= 0 or outer < count) else best
