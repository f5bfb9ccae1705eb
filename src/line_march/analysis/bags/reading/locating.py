"""Find the storage files of a bag, with or without its metadata."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path, PurePath

import yaml

from line_march.analysis.bags.bag_error import BagError

MCAP = b"\x89MCAP0\r\n"
SQLITE = b"SQLite format 3\0"
ZSTD = b"\x28\xb5\x2f\xfd"
ROS1 = b"#ROSBAG"
_METADATA = "metadata.yaml"
_STORAGE_NAME = re.compile(r"(?P<stem>.*?)(?:_(?P<part>\d+))?\.(?:db3|mcap|bag)(?:\.zstd)?", re.I)


@dataclass(frozen=True)
class BagFiles:
    """The files of one recording, in order."""

    paths: tuple[Path, ...]
    listed_messages: int | None = None
    """How many messages the metadata promises."""
    notes: tuple[str, ...] = ()


def signature(path: Path) -> bytes | None:
    """Tell the format from the first bytes, since names mislead."""
    with path.open("rb") as file:
        start = file.read(len(SQLITE))
    return next((known for known in (MCAP, SQLITE, ZSTD, ROS1) if start.startswith(known)), None)


def fits_uri(path: Path) -> bool:
    """Tell whether rosbags can take a path: it puts it into SQLite's URI as it stands."""
    return not set(str(path)) & set("?#%")


def locate(path: Path) -> Path:
    """Give the bag that a path means: itself, its metadata's folder, or the one bag inside it."""
    try:
        return _locate(path)
    except OSError as error:
        raise BagError(f"{path}: cannot be read: {error.strerror}.") from None


def _locate(path: Path) -> Path:
    if not path.exists():
        raise BagError(f"{path}: no such file or folder.")
    if path.name == _METADATA:
        return path.parent
    if not path.is_dir() or _storage_files(path) or (path / _METADATA).exists():
        return path
    inside = sorted(child for child in path.iterdir() if child.is_dir() and _is_bag_folder(child))
    if len(inside) > 1:
        names = ", ".join(child.name for child in inside)
        raise BagError(f"{path}: holds several bags ({names}). Name one of them.")
    if not inside:
        raise BagError(f"{path}: not a bag: the folder holds no .db3, .mcap or .bag file.")
    return inside[0]


def find_files(bag: Path) -> BagFiles:
    """List what to read of a bag folder or a bare storage file."""
    if bag.is_dir():
        return _in_folder(bag)
    found = signature(bag) if bag.is_file() else None
    if bag.is_file() and bag.stat().st_size == 0:
        raise BagError(f"{bag}: not a bag: the file is empty.")
    if found is None:
        raise BagError(f"{bag}: not a bag. Give a rosbag2 folder, or a .db3, .mcap or .bag file.")
    return BagFiles((bag,))


def _in_folder(folder: Path) -> BagFiles:
    present = _storage_files(folder)
    if not present:
        raise BagError(f"{folder}: has a {_METADATA}, but its .db3 or .mcap files are missing.")
    notes = []
    try:
        listed, count = _read_metadata(folder / _METADATA)
    except FileNotFoundError:
        listed, count = [], None
        if not all(name.lower().endswith(".bag") for name in present):
            notes.append(f"The bag has no {_METADATA}: the recorder may have been killed.")
    except (OSError, ValueError, KeyError, TypeError, RecursionError, yaml.YAMLError):
        listed, count = [], None
        notes.append(f"The bag's {_METADATA} cannot be read; the files were read without it.")
    if any(name in present for name in listed):
        if missing := [name for name in listed if name not in present]:
            notes.append(f"Files of the bag are missing: {', '.join(missing)}.")
        if others := [name for name in present if name not in listed]:
            notes.append(f"Not listed in {_METADATA}, and not read: {', '.join(others)}.")
        paths = [present[name] for name in dict.fromkeys(listed) if name in present]
        return BagFiles(tuple(paths), count, tuple(notes))
    if len({_stem_and_part(name)[0] for name in present}) > 1:
        names = ", ".join(path.name for path in present.values())
        raise BagError(f"{folder}: holds files of several recordings ({names}). Name one of them.")
    parts = [_stem_and_part(name)[1] for name in present]
    notes.extend(
        f"Files of the bag are missing between parts {before} and {after}."
        for before, after in zip(parts, parts[1:])
        if after > before + 1
    )
    return BagFiles(tuple(present.values()), count, tuple(notes))


def _is_bag_folder(folder: Path) -> bool:
    try:
        return (folder / _METADATA).exists() or bool(_storage_files(folder))
    except PermissionError:
        return False


def _storage_files(folder: Path) -> dict[str, Path]:
    """Key the files by their uncompressed names, in the order of recording."""
    paths = [
        path
        for path in folder.iterdir()
        # macOS leaves a hidden twin of each file on a USB stick.
        if _STORAGE_NAME.fullmatch(path.name) and not path.name.startswith("._") and path.is_file()
    ]
    paths.sort(key=lambda path: (_stem_and_part(path.name), path.name))
    found: dict[str, Path] = {}
    for path in paths:
        # A crash during compression leaves both; the plain file sorts first and is the whole one.
        found.setdefault(path.name.removesuffix(".zstd"), path)
    return found


def _stem_and_part(name: str) -> tuple[str, int]:
    match = _STORAGE_NAME.fullmatch(name)
    assert match is not None
    return match["stem"], int(match["part"] or 0)


def _read_metadata(path: Path) -> tuple[list[str], int]:
    """Read the two entries that every distribution writes alike."""
    metadata = yaml.safe_load(path.read_bytes())["rosbag2_bagfile_information"]
    names = [PurePath(name).name.removesuffix(".zstd") for name in metadata["relative_file_paths"]]
    return names, int(metadata["message_count"])
