"""An occupancy map as a value that can be compared, hashed, and written into a scenario."""

from __future__ import annotations

import base64
import bz2
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from line_march.scenario.kinds import Kind, Number, Vector, Whole
from line_march.scenario.problem import Problem, show

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

FREE, OCCUPIED, UNKNOWN = 0, 100, -1
FREE_UP_TO, OCCUPIED_FROM = 25, 65
"""How Nav2's map saver sorts the values between 0 and 100."""
MAX_CELLS = 4_000 * 4_000
"""In the box round the known cells."""

RESOLUTION = Number(1e-3, 10.0)
ORIGIN = Vector(("x", "y", "yaw"), Number(-1e7, 1e7))
_SIDE = Whole(1, MAX_CELLS)
_KEYS = ("resolution", "origin", "width", "height", "cells")
_ORIGIN_DECIMALS = 9
"""Sines differ between machines in their last digit, and a map's text must not."""

_Coordinate = TypeVar("_Coordinate", float, "NDArray[np.float64]")


@dataclass(frozen=True)
class FloorMap:
    """Square cells that are free, occupied or unknown, cropped to the box round the known ones."""

    resolution: float
    """The side of a cell, in metres."""
    origin: tuple[float, float, float]
    """x, y and yaw of the lower left corner."""
    width: int
    height: int
    cells: bytes = field(repr=False)
    """`occupancy` in bzip2, which unlike zlib gives the same bytes in every version."""
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The warnings from reading the map's file."""

    @classmethod
    def from_occupancy(
        cls, array: ArrayLike, resolution: float, origin: Sequence[float]
    ) -> FloorMap:
        """Take the values of an `OccupancyGrid`, row 0 at the lowest y, or raise a `Problem`.

        0 to 25 is free, 65 to 100 is occupied, and all else is unknown.
        """
        import numpy as np

        resolution = read_key(RESOLUTION, "resolution", resolution)
        x, y, yaw = read_key(ORIGIN, "origin", origin)
        values = np.asarray(array)
        if values.ndim != 2:
            raise Problem(f"the cells have {values.ndim} dimensions; give rows and columns")
        free = (values >= FREE) & (values <= FREE_UP_TO)
        occupied = (values >= OCCUPIED_FROM) & (values <= OCCUPIED)
        if not free.any():
            raise Problem("the map has no free cell; check negate and free_thresh, and the image")
        known = free | occupied
        bottom, top = _span(known.any(axis=1))
        left, right = _span(known.any(axis=0))
        check_size(right - left, top - bottom)
        box = np.s_[bottom:top, left:right]
        cells = np.full(free[box].shape, UNKNOWN, np.int8)
        cells[free[box]] = FREE
        cells[occupied[box]] = OCCUPIED
        corner = _to_world((x, y, yaw), left * resolution, bottom * resolution)
        x, y, yaw = (round(value, _ORIGIN_DECIMALS) + 0.0 for value in (*corner, yaw))
        packed = bz2.compress(cells.tobytes())
        return cls(resolution, (x, y, yaw), right - left, top - bottom, packed)

    @cached_property
    def occupancy(self) -> NDArray[np.int8]:
        """0 (free), 100 (occupied) or -1 (unknown) by row and column. Row 0 is the lowest."""
        return _unpack(self.cells, self.width, self.height)

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        """Whether a robot may be in each cell, by row and column."""
        free: NDArray[np.bool_] = self.occupancy == FREE
        free.setflags(write=False)
        return free

    def to_cells(self, x: _Coordinate, y: _Coordinate) -> tuple[_Coordinate, _Coordinate]:
        """Give column and row, with fractions: the first cell's centre is at 0.5, 0.5."""
        left, bottom, yaw = self.origin
        cos, sin = math.cos(yaw) / self.resolution, math.sin(yaw) / self.resolution
        return cos * (x - left) + sin * (y - bottom), cos * (y - bottom) - sin * (x - left)

    def to_world(self, column: _Coordinate, row: _Coordinate) -> tuple[_Coordinate, _Coordinate]:
        """Undo `to_cells`."""
        return _to_world(self.origin, column * self.resolution, row * self.resolution)

    def describe_extent(self) -> str:
        """Say which coordinates the map covers."""
        x, y = zip(*(self.to_world(i, j) for i in (0.0, self.width) for j in (0.0, self.height)))
        return (
            f"reaches from {min(x):.2f} to {max(x):.2f} in x, and from {min(y):.2f} to "
            f"{max(y):.2f} in y"
        )

    def to_dict(self) -> dict[str, Any]:
        """Give the whole map as plain values, so that it opens without its files."""
        return {
            "resolution": self.resolution,
            "origin": list(self.origin),
            "width": self.width,
            "height": self.height,
            "cells": base64.b64encode(self.cells).decode("ascii"),
        }

    @classmethod
    def from_dict(cls, data: Any) -> FloorMap:
        """Read what `to_dict` gave, with numbers as numbers or as text, or raise a `Problem`."""
        wanted = ", ".join(_KEYS)
        if not isinstance(data, dict):
            raise Problem(f"expected the keys {wanted}, not {show(data)}")
        for key in data:
            if key not in _KEYS:
                raise Problem(f"unknown key; a map that is written out has {wanted}", str(key))
        for key in _KEYS:
            if key not in data:
                raise Problem(f"{key} is missing; a map that is written out has {wanted}")
        width, height = (read_key(_SIDE, key, data[key]) for key in ("width", "height"))
        check_size(width, height)
        try:
            packed = base64.b64decode("".join(str(data["cells"]).split()), validate=True)
            values = _unpack(packed, width, height)
        except (ValueError, OSError):
            raise Problem(
                f"these are not the {width} x {height} cells of a map; they are damaged or cut "
                "short, so copy them again or name the map's YAML file",
                "cells",
            ) from None
        return cls.from_occupancy(values, data["resolution"], data["origin"])

    def __reduce__(self) -> tuple[Any, ...]:
        """Leave the cached arrays out of a pickle."""
        return type(self), tuple(getattr(self, each.name) for each in fields(self))


def read_key(kind: Kind, key: str, value: Any) -> Any:
    """Read a value, and name its key in a `Problem`."""
    try:
        return kind.read(value)
    except Problem as problem:
        raise problem.under(key) from None


def _to_world(
    origin: tuple[float, float, float], along: _Coordinate, across: _Coordinate
) -> tuple[_Coordinate, _Coordinate]:
    x, y, yaw = origin
    cos, sin = math.cos(yaw), math.sin(yaw)
    return x + cos * along - sin * across, y + sin * along + cos * across


def _span(flags: Any) -> tuple[int, int]:
    """The first index that is set, and the one after the last."""
    return int(flags.argmax()), len(flags) - int(flags[::-1].argmax())


def check_size(width: int, height: int) -> None:
    """Raise a `Problem` for a grid that is too large."""
    if width * height > MAX_CELLS:
        raise Problem(
            f"the known part of the map has {width:,} x {height:,} cells, more than the limit of "
            f"{MAX_CELLS:,} in all; crop it, or save it at a coarser resolution"
        )


def _unpack(packed: bytes, width: int, height: int) -> NDArray[np.int8]:
    """Unpack no more than the map can hold, whatever the bytes claim."""
    import numpy as np

    unpacker = bz2.BZ2Decompressor()
    data = unpacker.decompress(packed, max_length=width * height + 1)
    if not unpacker.eof or unpacker.unused_data:
        raise ValueError("the cells do not end where the map does")
    return np.frombuffer(data, np.int8).reshape(height, width)
