"""Turn a way on the grid into a smooth one that keeps to the middle of doors and corridors.

The way is treated as an elastic rod: tension shortens it, stiffness rounds it, and walls push
it away.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.linalg import lapack

from line_march.geometry.distance_field import Clearances, DistanceField, Points, arc_lengths
from line_march.geometry.planar import Floats
from line_march.planning.keeping import keep_to_side

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ROUNDS = 30
_BEND_SPACINGS = 0.5
"""The length over which stiffness spreads a corner."""
_WALL_PUSH = 4.0
_SQUEEZE_PUSH = 30.0
_SQUEEZE_RADII = 0.8
_PIN_STIFFNESS = 1e12
_CORNER_POINTS, _CORNER_COSINE = 6, 0.5
_DAMPING = 0.02
_SETTLED_DETAILS = 0.04
_SLACK_DETAILS = 0.3


def resample(points: Points, step: float) -> Points:
    """Put evenly spaced points along a way, from its first to its last."""
    arc = arc_lengths(points)
    at = np.linspace(0.0, arc[-1], 1 + max(1, round(arc[-1] / step)))
    return np.column_stack([np.interp(at, arc, points[:, axis]) for axis in (0, 1)])


def smooth(
    field: DistanceField,
    pieces: Sequence[Points],
    before: Points | None = None,
    after: Points | None = None,
) -> list[Points]:
    """Smooth pieces that follow one another; where two meet, the way stays pinned.

    `before` and `after` are the ways that it continues, and that continue it, without a kink.
    """
    step = field.clearances.detail
    parts = [resample(piece, step) for piece in pieces]
    lead_in = (
        np.empty((0, 2)) if before is None or len(before) < 2 else _next_to(before[::-1], step)
    )
    lead_out = np.empty((0, 2)) if after is None or len(after) < 2 else _next_to(after, step)
    rod = np.vstack([lead_in, parts[0][:1], *(part[1:] for part in parts), lead_out])
    joints = len(lead_in) + np.cumsum([0, *(len(part) - 1 for part in parts)])
    pinned = np.zeros(len(rod), dtype=bool)
    pinned[[0, -1, *joints]] = True
    for joint in joints[1:-1][
        np.minimum(np.diff(joints)[:-1], np.diff(joints)[1:]) > _CORNER_POINTS
    ]:
        _open_corner(rod, pinned, int(joint))
    if not pinned.all():
        rod = _relax(field, rod, pinned)
        rod = keep_to_side(field, rod, pinned) if field.clearances.side else rod
    return [rod[first : last + 1] for first, last in zip(joints, joints[1:])]


def _open_corner(rod: Points, pinned: NDArray[np.bool_], joint: int) -> None:
    """Hold the rod square to a sharp corner. Left free, its points would bunch into a kink."""
    coming, going = (
        rod[joint] - rod[joint - _CORNER_POINTS],
        rod[joint + _CORNER_POINTS] - rod[joint],
    )
    through, step = coming + going, np.linalg.norm(rod[joint + 1] - rod[joint])
    if coming @ going < _CORNER_COSINE * np.linalg.norm(coming) * np.linalg.norm(going):
        through *= step / max(float(np.linalg.norm(through)), 1e-12)
        rod[joint - 1], rod[joint + 1] = rod[joint] - through, rod[joint] + through
        pinned[joint - 1 : joint + 2] = True


def _next_to(way: Points, step: float) -> Points:
    """Give the point one step into a way."""
    arc = arc_lengths(way)
    return np.array([[np.interp(step, arc, way[:, axis]) for axis in (0, 1)]])


def _relax(field: DistanceField, points: Points, pinned: NDArray[np.bool_]) -> Points:
    """Let the rod settle. Its points are x + iy here, which halves the time of a whole plan."""
    clearances, step, free = field.clearances, field.clearances.detail, ~pinned
    tension, stiffness = step**-2, (_BEND_SPACINGS * clearances.spacing) ** 2 * step**-4
    bands = _bands(len(points), tension, stiffness)
    bands[0] += _PIN_STIFFNESS * pinned * tension
    least = min(clearances.least, float(field.room(points[free]).min())) - _SLACK_DETAILS * step
    before, after = np.clip(np.add.outer((-1, 1), range(len(points))), 0, len(points) - 1)
    sides = np.array([[-step], [0.0], [step]])
    best = rod = points @ (1, 1j)
    for _ in range(_ROUNDS):
        across = 1j * (rod[after] - rod[before])
        across /= np.maximum(abs(across), 1e-12)
        room = field.room(_as_points(rod + sides * across))
        if room[1][free].min() >= least:
            best = rod
        # Walls push only across the rod, or they would drive its points out of every gap.
        right, middle, left = _discomfort(clearances, room)
        force = _elastic_force(rod, tension, stiffness) - (left - right) / (2.0 * step) * across
        force[pinned] = 0.0
        matrix = bands.copy()
        matrix[0] += np.maximum((left - 2.0 * middle + right) / step**2, 0.0)
        matrix[0] += (_DAMPING + 2.0 * _WALL_PUSH * (middle > 0.0)) / clearances.comfort**2
        # The matrix is banded and positive definite.
        move = lapack.zpbsv(matrix, force, lower=True)[1]
        size = abs(move)
        if size.max() < _SETTLED_DETAILS * step:
            break
        # No point may jump into a wall, or through one.
        reach = 0.5 * np.maximum(step, room[1] - clearances.least)
        rod = rod + move / max(1.0, (size / reach).max())
    return _as_points(best)


def _as_points(places: NDArray[Any]) -> Points:
    return places.view(float).reshape(*places.shape, 2)


def _discomfort(clearances: Clearances, room: Floats) -> Floats:
    tight = clearances.least + _SQUEEZE_RADII * clearances.radius
    near = np.maximum(0.0, 1.0 - room / clearances.comfort)
    squeezed = np.maximum(0.0, 1.0 - room / tight)
    return np.asarray(_WALL_PUSH * near**2 + _SQUEEZE_PUSH * squeezed**2)


def _elastic_force(rod: NDArray[Any], tension: float, stiffness: float) -> NDArray[Any]:
    bend = rod[2:] - 2.0 * rod[1:-1] + rod[:-2]
    return np.convolve(bend, (-stiffness, tension + 2.0 * stiffness, -stiffness))


def _bands(count: int, tension: float, stiffness: float) -> Floats:
    """Give the diagonals of the matrix by which `_elastic_force` resists a move."""
    bands = np.zeros((3, count))
    bands[0, :-1] += tension
    bands[0, 1:] += tension
    bands[1, :-1] -= tension
    bands[0, :-2] += stiffness
    bands[0, 1:-1] += 4.0 * stiffness
    bands[0, 2:] += stiffness
    bands[1, :-2] -= 2.0 * stiffness
    bands[1, 1:-1] -= 2.0 * stiffness
    bands[2, :-2] += stiffness
    return bands
