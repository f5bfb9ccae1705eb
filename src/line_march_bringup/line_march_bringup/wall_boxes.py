"""Cover a map's walls with few boxes, for a simulator to build."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from line_march.scenario.maps import FloorMap

_THICKNESS = 0.1
"""Metres. No robot or lidar gets deeper into a wall, or into what is unknown."""


class WallBox(NamedTuple):
    """A rectangle, with its sides along the map's rows and columns."""

    x: float
    y: float
    length: float
    width: float


def wall_boxes(floor_map: FloorMap) -> list[WallBox]:
    """Cover all cells that border free floor, and no free cell. Beyond the image is wall too."""
    cell = floor_map.resolution
    depth = max(1, round(_THICKNESS / cell))
    free = np.pad(floor_map.free, depth)
    bare = ~free & ndimage.binary_dilation(free, np.ones((3, 3)), iterations=depth)
    boxes = []
    for bottom, left in np.argwhere(bare).tolist():
        if not bare[bottom, left]:
            continue
        right = left + int(np.argmin(np.append(bare[bottom, left:], False)))
        top = bottom + 1
        while top < len(bare) and bare[top, left:right].all():
            top += 1
        bare[bottom:top, left:right] = False
        x, y = floor_map.to_world((left + right) / 2 - depth, (bottom + top) / 2 - depth)
        boxes.append(WallBox(x, y, (right - left) * cell, (top - bottom) * cell))
    return boxes
