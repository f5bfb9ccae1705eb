"""Random floor plans: rooms, corridors, doors and furniture."""

from __future__ import annotations

import random

import numpy as np

from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.floor_map import FREE, OCCUPIED

_CELL = 0.05
# All sizes are in cells.
_WALL = 2
_SIDES = (160, 320)
_DOORS = (13, 22)
_CORRIDORS = (16, 32)
_LEAST_ROOM, _LARGEST_ROOM = 40, 110
_FURNITURE = (6, 20)
_PASSAGE = 14

Room = tuple[int, int, int, int]
"""Bottom, top, left and right."""


def made_floor(seed: int) -> FloorMap:
    """Draw the floor of a seed: 8 to 16 m each way, with doors of 0.65 to 1.1 m."""
    draw = random.Random(f"floor {seed}")
    cells = np.full((draw.randint(*_SIDES), draw.randint(*_SIDES)), OCCUPIED, dtype=np.int8)
    rooms = _divide(draw, (_WALL, cells.shape[0] - _WALL, _WALL, cells.shape[1] - _WALL))
    for bottom, top, left, right in rooms:
        cells[bottom:top, left:right] = FREE
        height, width = draw.randint(*_FURNITURE), draw.randint(*_FURNITURE)
        if min(top - bottom - height, right - left - width) > 2 * _PASSAGE and draw.random() < 0.5:
            row = draw.randint(bottom + _PASSAGE, top - _PASSAGE - height)
            column = draw.randint(left + _PASSAGE, right - _PASSAGE - width)
            cells[row : row + height, column : column + width] = OCCUPIED
    for one in rooms:
        for other in rooms:
            for grid, first, second in ((cells, one, other), (cells.T, _flip(one), _flip(other))):
                low, high = max(first[2], second[2]), min(first[3], second[3])
                width = draw.randint(*_DOORS)
                if first[1] + _WALL == second[0] and high - low >= width and draw.random() < 0.7:
                    start = draw.randint(low, high - width)
                    grid[first[1] : second[0], start : start + width] = FREE
    return FloorMap.from_occupancy(cells, _CELL, (0.0, 0.0, 0.0))


def _flip(room: Room) -> Room:
    return room[2], room[3], room[0], room[1]


def _divide(draw: random.Random, room: Room) -> list[Room]:
    """Split a room across its longer side until it is small, now and then with a corridor."""
    bottom, top, left, right = room
    if top - bottom < right - left:
        return [_flip(part) for part in _divide(draw, _flip(room))]
    if top - bottom <= _LARGEST_ROOM:
        return [room]
    corridor = draw.randint(*_CORRIDORS) + _WALL if top - bottom > 1.3 * _LARGEST_ROOM else 0
    cut = draw.randint(bottom + _LEAST_ROOM, top - _LEAST_ROOM - _WALL - corridor)
    rooms = _divide(draw, (bottom, cut, left, right))
    rooms += _divide(draw, (cut + _WALL + corridor, top, left, right))
    return [*rooms, (cut + _WALL, cut + corridor, left, right)] if corridor else rooms
