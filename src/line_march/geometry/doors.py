"""Where a robot that stands would leave a person no room to pass."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from line_march.geometry.planar import Floats
from line_march.geometry.walls import Walls, has_walls, wall_distances

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_ROOM_TO_PASS = 0.5
_ASIDE = np.linspace(-_ROOM_TO_PASS, _ROOM_TO_PASS, 5)[:, None, None]


def are_in_door(
    walls: Walls, points: Floats, directions: ArrayLike, radius: float
) -> NDArray[np.bool_]:
    """Tell for each point of a way whether it is narrow on both sides of such a robot."""
    if not has_walls(walls):
        return np.zeros(len(points), dtype=bool)
    across = np.asarray(directions)[..., ::-1] * (-1.0, 1.0)
    room = wall_distances(walls, (points + _ASIDE * across).reshape(-1, 2))
    return np.asarray(room.reshape(len(_ASIDE), -1).max(axis=0) < radius + _ROOM_TO_PASS)
