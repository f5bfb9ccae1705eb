"""Read a Nav2 map: a YAML file, and the image that it names."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Any

from line_march.errors import InputError
from line_march.scenario.document import decode, line_of, read_document
from line_march.scenario.kinds import Choice, Number
from line_march.scenario.maps.floor_map import (
    FREE,
    FREE_UP_TO,
    OCCUPIED,
    ORIGIN,
    RESOLUTION,
    UNKNOWN,
    FloorMap,
    read_key,
)
from line_march.scenario.problem import Problem, nearest, show

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_YAML_BYTES = 2**20

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_NEEDS = f"a map's YAML file has the keys {', '.join(_REQUIRED)}"
_THRESHOLD = Number(0.0, 1.0)
_MODE = Choice(("trinary", "scale", "raw"))
_YES, _NO = ("1", "1.0", "true", "yes", "on"), ("0", "0.0", "false", "no", "off")
_IS_NAN = re.compile(r"[-+]?\.?nan(\(ind\))?", re.IGNORECASE).fullmatch
_UNKNOWN_GREY = 205
"""The shade, of 255, in which map savers draw unknown cells."""
_BACKGROUND_SHARE = 0.1
"""Fewer transparent pixels than this are not meant as the floor."""


@dataclass(frozen=True)
class _Description:
    image: str
    resolution: float
    origin: tuple[float, float, float]
    negate: bool
    occupied_above: float
    free_below: float
    mode: str


def read_map(path: str | os.PathLike[str], kind: type[FloorMap] = FloorMap) -> FloorMap:
    """Read the map or the mask that a YAML file describes, or raise an `InputError`."""
    source = os.fspath(path)
    file = Path(os.path.expanduser(source))
    document = None
    try:
        document = _read_yaml(file)
        description = _describe(document)
        notes: list[str] = []
        image = _find_image(description.image, file.parent, notes)
        values = _occupancy(image, description, notes, is_mask=kind is not FloorMap)
        floor_map = kind.from_occupancy(values, description.resolution, description.origin)
    except Problem as problem:
        problem.line = problem.line or line_of(document, problem.place)
        raise InputError(problem.message(source)) from None
    if yaw := floor_map.origin[2]:
        notes.append(
            f"the origin's yaw of {yaw:g} rad is applied here, but Nav2's costmap and AMCL "
            "ignore it; turn the image and set the yaw to 0 if you use them"
        )
    return replace(floor_map, notes=tuple(f"{file.name}: {note}" for note in notes))


def is_map_document(document: Any) -> bool:
    """Tell a map's YAML file from a scenario, even one with mistakes in it."""
    return isinstance(document, dict) and sum(key in document for key in _REQUIRED) >= 3


def _read_yaml(file: Path) -> Any:
    if os.path.isdir(file):
        raise Problem("this is a folder; name the map's YAML file in it")
    if not os.path.isfile(file):
        raise Problem("no such file; name a map's YAML file, as Nav2's map saver writes it")
    try:
        with file.open("rb") as stream:
            data = stream.read(MAX_YAML_BYTES + 1)
    except OSError as error:
        raise Problem(f"cannot be read: {error.strerror}") from None
    text = decode(data)
    if len(data) > MAX_YAML_BYTES or "\0" in text or re.match(r"P[1-6]\s", text):
        raise Problem("this is not a map's YAML file; if it is the image, name the file beside it")
    try:
        return read_document(text)
    except Problem as problem:
        # The reader words its advice for scenarios.
        advice = re.sub("a scenario needs.*", _NEEDS, problem.text)
        problem.text = re.sub(r"\b(one|the) scenario\b", r"\1 map", advice)
        raise


def _describe(document: Any) -> _Description:
    if not isinstance(document, dict):
        raise Problem(f"found {show(document)}, but {_NEEDS}")
    for key in (*_REQUIRED, "mode"):
        if key in document:
            continue
        # Other keys are ignored, as by Nav2, but not one that stands for a missing key.
        others = [other for other in document if other not in (*_REQUIRED, "mode")]
        misspelt = nearest(key, others)
        if misspelt and (key in _REQUIRED or misspelt.lower() == key):
            raise Problem(f"unknown key; did you mean '{key}'?", misspelt)
        if key in _REQUIRED:
            raise Problem(f"{key} is missing; {_NEEDS}")
    image, origin = document["image"], document["origin"]
    if not isinstance(image, str) or not image.strip():
        raise Problem(f"{show(image)} is not a file's name; name the map's image", "image")
    if isinstance(origin, list) and len(origin) == 3 and _IS_NAN(str(origin[2])):
        origin = origin[:2]
    negate = str(document["negate"]).strip().lower()
    if negate not in (*_YES, *_NO):
        raise Problem(f"{show(document['negate'])} is not allowed; give 0 or 1", "negate")
    occupied, free = (
        read_key(_THRESHOLD, key, document[key]) for key in ("occupied_thresh", "free_thresh")
    )
    if free > occupied:
        raise Problem(f"{free:g} is above occupied_thresh; 0.196 is usual", "free_thresh")
    return _Description(
        image=image.strip(),
        resolution=read_key(RESOLUTION, "resolution", document["resolution"]),
        origin=read_key(ORIGIN, "origin", origin),
        negate=negate in _YES,
        occupied_above=occupied,
        free_below=free,
        mode=read_key(_MODE, "mode", document.get("mode") or "trinary"),
    )


def _find_image(name: str, folder: Path, notes: list[str]) -> Path:
    named = folder / os.path.expanduser(name)
    if os.path.isfile(named):
        return named
    # A Windows path splits at both kinds of slash.
    beside = folder / PureWindowsPath(name).name
    if not os.path.isfile(beside):
        raise Problem(
            f"there is no file {show(name)}; put the image beside this file, or correct its name",
            "image",
        )
    notes.append(f"there is no image {show(name)}, so {show(beside.name)} beside this file is used")
    return beside


def _occupancy(
    image: Path, description: _Description, notes: list[str], *, is_mask: bool
) -> NDArray[np.int8]:
    """Give `OccupancyGrid` values, through a table with an entry for each shade."""
    import numpy as np

    from line_march.scenario.maps.image import read_shades

    levels, white, opaque = read_shades(image)
    shades = np.arange(white + 1)
    table = np.full(white + 1, UNKNOWN, np.int8)
    if description.mode == "raw":
        raw = np.rint(shades * 255 / white)
        table[raw <= OCCUPIED] = raw[raw <= OCCUPIED]
    else:
        darkness = (shades if description.negate else white - shades) / white
        if is_mask and description.mode == "scale":
            span = max(description.occupied_above - description.free_below, 1e-9)
            table[:] = np.rint(OCCUPIED * np.clip((darkness - description.free_below) / span, 0, 1))
        table[darkness < description.free_below] = FREE
        table[darkness > description.occupied_above] = OCCUPIED
    grey, remainder = divmod(_UNKNOWN_GREY * white, 255)
    if description.mode == "trinary" and not (remainder or is_mask) and table[grey] == FREE:
        table[grey] = UNKNOWN
        if (levels == grey).any():
            notes.append(
                f"with free_thresh {description.free_below:g}, Nav2 reads the grey of unknown "
                "cells as free; here they stay unknown. Set free_thresh to 0.196 to make both agree"
            )
    values: NDArray[np.int8] = table[levels]
    if opaque is not None:
        values[~opaque] = UNKNOWN
        share = 1.0 - opaque.mean()
        has_floor = is_mask or ((values >= FREE) & (values <= FREE_UP_TO)).any()
        if share > _BACKGROUND_SHARE and not has_floor:
            raise Problem(
                f"the map has no free cell, as the background of {image.name} is transparent "
                f"({share:.0%} of it), which counts as unknown; save it on an opaque "
                f"{'black' if description.negate else 'white'} background",
                "image",
            )
    return values[::-1]
