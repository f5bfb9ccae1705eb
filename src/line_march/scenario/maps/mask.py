"""Nav2's masks: map files whose cells mark keep-out zones, or limit the speed."""

from __future__ import annotations

import bz2
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from line_march.scenario.maps.floor_map import (
    FREE,
    OCCUPIED,
    OCCUPIED_FROM,
    ORIGIN,
    RESOLUTION,
    FloorMap,
    check_size,
    read_key,
)

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


class Mask(FloorMap):
    """Unlike a map's, its cells keep their values from 0 to 100. What is unknown counts as 0."""

    @classmethod
    def from_occupancy(cls, array: ArrayLike, resolution: float, origin: Sequence[float]) -> Mask:
        """Take the values of an `OccupancyGrid`, row 0 at the lowest y, or raise a `Problem`."""
        import numpy as np

        values = np.clip(np.asarray(array), FREE, OCCUPIED).astype(np.int8)
        (height, width), (x, y, yaw) = values.shape, read_key(ORIGIN, "origin", origin)
        check_size(width, height)
        resolution = read_key(RESOLUTION, "resolution", resolution)
        return cls(resolution, (x, y, yaw), width, height, bz2.compress(values.tobytes()))

    def on(self, floor_map: FloorMap) -> NDArray[np.int8]:
        """Give the greatest value within each cell of a map."""
        import numpy as np

        values = np.zeros((floor_map.height, floor_map.width), dtype=np.int8)
        own, other = _cells_under(floor_map, floor_map.free, self)
        values[own] = self.occupancy[other]
        # A finer mask may have zones that miss the middle of every cell.
        other, own = _cells_under(self, self.occupancy > 0, floor_map)
        np.maximum.at(values, own, self.occupancy[other])
        return values


def _cells_under(
    one: FloorMap, chosen: NDArray[np.bool_], other: FloorMap
) -> tuple[tuple[NDArray[np.intp], ...], tuple[NDArray[np.intp], ...]]:
    """Give the rows and columns of some cells, and of those in another grid under their middles."""
    import numpy as np

    rows, columns = np.nonzero(chosen)
    x, y = one.to_world(np.add(columns, 0.5, dtype=float), np.add(rows, 0.5, dtype=float))
    across, up = np.floor(other.to_cells(x, y)).astype(np.intp)
    is_on = (across >= 0) & (across < other.width) & (up >= 0) & (up < other.height)
    return (rows[is_on], columns[is_on]), (up[is_on], across[is_on])


def without_zones(floor_map: FloorMap, keepout: Mask | None, speed: Mask | None) -> FloorMap:
    """Give the floor that robots may drive on. A zone that allows no speed at all is shut too."""
    cells = floor_map.occupancy.copy()
    for mask, least in ((keepout, OCCUPIED_FROM), (speed, OCCUPIED)):
        if mask is not None:
            cells[floor_map.free & (mask.on(floor_map) >= least)] = OCCUPIED
    return replace(floor_map, cells=bz2.compress(cells.tobytes()))
