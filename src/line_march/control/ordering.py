"""Sorting and selection in place, because compiled kernels cannot allocate."""

from __future__ import annotations

from line_march.compiled import compilable


@compilable
def sort_descending(order: list[int], key: list[float], spare: list[int]) -> None:
    """Sort indices by falling key, keeping ties as they are.

    A merge sort that skips what is already in order: O(N) for a marching line, and never more
    than O(N log N).
    """
    count = len(order)
    first = 1
    while first < count and key[order[first - 1]] >= key[order[first]]:
        first += 1
    width = 1
    while first < count and width < count:
        start = 0
        while start + width < count:
            middle = start + width
            end = min(middle + width, count)
            if key[order[middle - 1]] < key[order[middle]]:
                _merge(order, key, spare, start, middle, end)
            start = end
        width *= 2


@compilable
def _merge(
    order: list[int], key: list[float], spare: list[int], start: int, middle: int, end: int
) -> None:
    for place in range(start, middle):
        spare[place] = order[place]
    left, right, place = start, middle, start
    while left < middle:
        if right < end and key[order[right]] > key[spare[left]]:
            order[place] = order[right]
            right += 1
        else:
            order[place] = spare[left]
            left += 1
        place += 1


@compilable
def select(values: list[float], count: int, rank: int) -> float:
    """Give the value of that rank, from 0, among the first `count`. It shuffles them."""
    low, high = 0, count
    while high - low > 1:
        # Scattered samples: with the ends and the middle, sorted input would take O(N²).
        size = high - low
        a, b = values[low + size * 13 // 64], values[low + size // 2]
        c = values[low + size * 53 // 64]
        pivot = max(min(a, b), min(max(a, b), c))
        below = _partition(values, low, high, pivot, False)
        if rank < below:
            high = below
        elif below > low:
            low = below
        else:
            # The pivot is the least value: step over it and its equals.
            low = _partition(values, low, high, pivot, True)
            if rank < low:
                return pivot
    return values[rank]


@compilable
def _partition(values: list[float], low: int, high: int, pivot: float, equals: bool) -> int:
    # Always swapping avoids a branch that noisy values would make unpredictable.
    split = low
    for place in range(low, high):
        value = values[place]
        values[place] = values[split]
        values[split] = value
        split += (not value > pivot) if equals else value < pivot
    return split
