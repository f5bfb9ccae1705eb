"""The scenario's key `map`: a Nav2 map's file, or the whole map written out."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from line_march.errors import InputError
from line_march.scenario.kinds import Schema
from line_march.scenario.maps.floor_map import FloorMap
from line_march.scenario.maps.map_file import read_map
from line_march.scenario.maps.mask import Mask
from line_march.scenario.problem import Problem, show

MAP_KEYS = "map", "keepout", "speed_mask"


@dataclass(frozen=True)
class MapKind:
    """Gives a `FloorMap`, or a path for `open_map`."""

    kind: type[FloorMap] = FloorMap

    def read(self, value: Any) -> FloorMap | str:
        if isinstance(value, self.kind):
            return value
        if isinstance(value, (str, os.PathLike)):
            return str(value).strip()
        if isinstance(value, dict):
            return self.kind.from_dict(value)
        raise Problem(f"{show(value)} is no map; give {self.describe()}")

    def describe(self) -> str:
        return "the path of a map's YAML file"

    def schema(self) -> Schema:
        return {"type": ["string", "object"]}


def open_map(path: str, folder: Path | None, key: str = "map") -> FloorMap:
    """Read the map or the mask that a scenario in that folder names under a key."""
    if folder is None:
        raise Problem("a scenario from a bag or a message must hold its map, not name a file", key)
    try:
        return read_map(folder / os.path.expanduser(path), FloorMap if key == "map" else Mask)
    except InputError as error:
        raise Problem(str(error), key) from None
