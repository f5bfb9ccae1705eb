"""Move a way from the middle of each corridor to one side, so that people can pass."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import ndimage

from line_march.geometry.distance_field import DistanceField, Points, arc_lengths

if TYPE_CHECKING:
    from numpy.typing import NDArray

_WALL_RADII = 1.2
"""The way stays this much further from its wall than it must."""
_WIDEST_CORRIDOR, _WIDEST_DOOR = 3.5, 1.5
_SLOPE = 0.3
_ROUNDING_SPACINGS = 0.4


def keep_to_side(field: DistanceField, way: Points, pinned: NDArray[np.bool_]) -> Points:
    """Shift a way of evenly spaced points. It eases back before doors and pinned points."""
    clearances, step = field.clearances, field.clearances.detail
    tangent = np.gradient(way, axis=0)
    across = clearances.side * tangent[:, ::-1] * (-1.0, 1.0)
    across /= np.maximum(np.linalg.norm(across, axis=1, keepdims=True), 1e-12)
    offsets = np.arange(0.0, _WIDEST_CORRIDOR + step, step)
    room, other = (field.room(way + s * offsets[:, None, None] * across) for s in (1.0, -1.0))
    door = 1 + 2 * int(0.5 * _WIDEST_DOOR / step)

    def run(is_free: NDArray[np.bool_]) -> Points:
        """Give how far aside it is free, as if the side doors were shut."""
        metres = step * np.logical_and.accumulate(is_free).sum(axis=0)
        return np.asarray(ndimage.grey_opening(metres, door, mode="nearest"))

    shift = np.maximum(0.0, run(room >= clearances.least + _WALL_RADII * clearances.radius) - step)
    shift[pinned | (run(room > 2.0 * step) + run(other > 2.0 * step) > _WIDEST_CORRIDOR)] = 0.0
    rounding = _ROUNDING_SPACINGS * clearances.spacing / step
    shift = ndimage.minimum_filter1d(shift, 1 + 2 * int(rounding))
    rise = _SLOPE * arc_lengths(way)
    shift = np.minimum.accumulate(shift - rise) + rise
    shift = np.minimum.accumulate((shift + rise)[::-1])[::-1] - rise
    shift = ndimage.gaussian_filter1d(shift, 0.5 * rounding, mode="nearest", truncate=2.0)
    shifted = way + np.where(pinned, 0.0, shift)[:, None] * across
    is_open = field.room(shifted) >= np.minimum(room[0], clearances.least)
    return np.asarray(shifted if is_open.all() else way)
