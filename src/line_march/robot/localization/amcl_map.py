"""The scenario's map in the form in which AMCL reads it rightly."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from line_march.scenario.maps.floor_map import OCCUPIED, UNKNOWN, FloorMap


def map_for_amcl(floor_map: FloorMap) -> FloorMap:
    """Give the same walls on an upright grid, as only their faces, and half a cell further on.

    AMCL ignores a map's yaw. It rates a ray that ends deep in a wall as a hit. And it takes the
    origin for the first cell's centre, where all else in ROS takes it for the corner.
    """
    cell = floor_map.resolution
    corner_x, corner_y = floor_map.to_world(
        np.array([0.0, 1.0, 0.0, 1.0]) * floor_map.width,
        np.array([0.0, 0.0, 1.0, 1.0]) * floor_map.height,
    )
    left, bottom = corner_x.min() + cell / 2, corner_y.min() + cell / 2
    x, y = np.meshgrid(
        np.arange(left, corner_x.max(), cell), np.arange(bottom, corner_y.max(), cell)
    )
    column, row = np.floor(floor_map.to_cells(x, y)).astype(int)
    inside = (column >= 0) & (column < floor_map.width) & (row >= 0) & (row < floor_map.height)
    cells = np.full(x.shape, UNKNOWN, dtype=np.int8)
    cells[inside] = floor_map.occupancy[row[inside], column[inside]]
    is_hidden = ndimage.binary_erosion(
        (cells == OCCUPIED) | ~inside, np.ones((3, 3)), border_value=1
    )
    cells[is_hidden] = UNKNOWN
    return FloorMap.from_occupancy(cells, cell, (float(left), float(bottom), 0.0))
