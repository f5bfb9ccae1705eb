"""Say what shuts a way or crowds a place, and where."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import ndimage

from line_march.geometry.distance_field import DistanceField, Points
from line_march.geometry.obstacles import Disc, still_discs
from line_march.geometry.walls import walls_of
from line_march.planning.fleet_plan import FleetSnapshot, blocking_discs
from line_march.planning.search import Search
from line_march.scenario import Scenario
from line_march.vectors import Pair

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_SIDE_COSINE = 0.5
"""Seen from within a gap, each of its sides lies within 60 degrees of the line across it."""


class Blockage(NamedTuple):
    """Why there is no way, in words that name the spot, and what would open one."""

    cause: str
    fix: str
    spot: Pair


def spell_spot(point: ArrayLike) -> str:
    """Write a place on the floor."""
    x, y = np.asarray(point).round(2) + 0.0
    return f"({x:.2f}, {y:.2f})"


def named_discs(scenario: Scenario, snapshot: FleetSnapshot | None = None) -> dict[Disc, str]:
    """Give all that ways are planned round besides walls, each with its name in a message."""
    names = {each.position: f"obstacle '{each.name}'" for each in scenario.obstacles[::-1]}
    discs = [*still_discs(scenario), *(blocking_discs(scenario, snapshot) if snapshot else ())]
    for name, (x, y) in zip(scenario.names, snapshot.positions.tolist() if snapshot else ()):
        names[x, y] = f"failed robot '{name}'"
    return {disc: names.get(disc[:2], "something that the lidars see") for disc in discs}


def lack_of_room(field: DistanceField, discs: dict[Disc, str], point: ArrayLike) -> str:
    """Say how near a point is to what is nearest."""
    room = float(field.room(point))
    for disc in _discs_within(discs, point, room + 0.25 * field.walls.pitch)[:1]:
        return f"{room:.2f} m from {discs[disc]}" if room > 0.0 else f"inside {discs[disc]}"
    wall = "a wall or a keep-out zone" if field.has_zones else "a wall"
    return f"{room:.2f} m from {wall}" if room > 0.0 else f"off the map, or inside {wall}"


def why_shut(
    scenario: Scenario, field: DistanceField, discs: dict[Disc, str], start: Points, goal: Points
) -> Blockage:
    """Find why there is no way between two points. Where the walls leave one, blame a disc."""
    clearances, room = field.clearances, field.walls.distance
    from_walls = walls_of(scenario.floor).distance if scenario.map else np.full(room.shape, np.inf)
    ends = [_corner_near(field, point) for point in (start, goal)]
    tightest = _bottleneck(field, room, from_walls >= clearances.least, ends)
    if tightest is None:
        tightest = _bottleneck(field, from_walls, from_walls > 0.0, ends)
    elif blamed := _discs_within(discs, tightest, clearances.least + clearances.detail)[:2]:
        names = " and ".join(f"{discs[disc]} at {spell_spot(disc[:2])}" for disc in blamed)
        verb, fix = ("shuts", "that obstacle") if len(blamed) == 1 else ("shut", "one of them")
        return Blockage(f"{names} {verb} the way", f"move {fix}", blamed[0][:2])
    if tightest is None:
        walls = "walls and keep-out zones" if field.has_zones else "walls"
        cause = f"{walls} shut it off altogether from {spell_spot(start)}"
        return Blockage(cause, "move it, or open a way", (goal[0], goal[1]))
    width, (x, y) = _gap(field, from_walls, tightest)
    needed = 2.0 * clearances.least + 1.5 * clearances.detail
    return Blockage(
        f"the best way has a gap of about {width:.2f} m at {spell_spot((x, y))}, and these robots "
        f"need {needed:.2f} m",
        "widen that gap, or stay on this side of it",
        (x, y),
    )


def _discs_within(discs: dict[Disc, str], point: ArrayLike, reach: float) -> list[Disc]:
    """Give the discs whose edge is that near, the nearest first."""
    rows = np.reshape(list(discs), (-1, 3))
    room = np.linalg.norm(rows[:, :2] - point, axis=1) - rows[:, 2]
    return [disc for each, disc in sorted(zip(room, discs)) if each <= reach]


def _corner_near(field: DistanceField, point: Points) -> tuple[int, int]:
    """How near to a wall a robot starts says nothing of the gaps on its way, so step clear."""
    search = Search(field, point, field.clearances.comfort)
    node = search.enter(point)
    column, row = np.round(field.to_grid(point if node is None else search.points_of(node)))
    rows, columns = field.walls.distance.shape
    return int(np.clip(row, 0, rows - 1)), int(np.clip(column, 0, columns - 1))


def _bottleneck(
    field: DistanceField,
    room: NDArray[np.float64],
    allowed: NDArray[np.bool_],
    ends: Sequence[tuple[int, int]],
) -> Points | None:
    """Open the allowed corners, the roomiest first, and give the one that joins the two ends."""
    is_wide = allowed & (room > field.clearances.least + field.clearances.detail)
    for end in ends:
        is_wide[end] = True
    narrow = np.flatnonzero(allowed & ~is_wide)
    narrow = narrow[np.argsort(-room.ravel()[narrow], kind="stable")]

    def joins(count: int) -> bool:
        is_open = is_wide.copy()
        is_open.flat[narrow[:count]] = True
        regions, _ = ndimage.label(is_open, np.ones((3, 3)))
        return bool(regions[ends[0]] == regions[ends[1]])

    too_few, enough = 0, len(narrow)
    if not (enough and joins(enough)):
        return None
    while enough - too_few > 1:
        count = (too_few + enough) // 2
        too_few, enough = (too_few, count) if joins(count) else (count, enough)
    return field.to_world(np.unravel_index(narrow[too_few], room.shape)[::-1])


def _gap(
    field: DistanceField, from_walls: NDArray[np.float64], within: Points
) -> tuple[float, Points]:
    """Give the width and the middle of a gap. The field misses a middle between its corners."""
    middle = np.round(field.to_grid(within)).astype(int)[::-1]
    room = float(from_walls[tuple(middle)])
    reach = int(room / field.walls.pitch) + 3
    low, high = np.maximum(middle - reach, 0), middle + reach + 1
    corners = np.argwhere(from_walls[low[0] : high[0], low[1] : high[1]] == 0.0) + low
    walls = field.to_world(corners[:, ::-1])
    distance = np.linalg.norm(walls - within, axis=1)
    directions = (walls - within) / distance[:, None]
    cosines = directions @ directions[distance.argmin()]
    one, other = walls[cosines > _SIDE_COSINE], walls[cosines < -_SIDE_COSINE]
    if not len(other):
        return 2.0 * room, within
    widths = np.linalg.norm(one[:, None] - other, axis=2)
    first, second = np.nonzero(np.isclose(widths, widths.min()))
    return float(widths.min()), 0.5 * (one[first] + other[second]).mean(axis=0)
