"""Take the wanted topics out of a bag's files, whole or damaged, without touching them."""

from __future__ import annotations

import shutil
import sqlite3
import struct
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Optional, Protocol

from rosbags.rosbag2 import Reader
from rosbags.serde import SerdeError

from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.listing import some
from line_march.analysis.bags.reading.compression import BrokenStreamError, decompressed
from line_march.analysis.bags.reading.locating import (
    MCAP,
    ROS1,
    SQLITE,
    ZSTD,
    find_files,
    fits_uri,
    signature,
)
from line_march.analysis.bags.reading.ros1 import ros1_messages
from line_march.analysis.bags.salvaging.mcap import McapSalvage
from line_march.analysis.bags.salvaging.sqlite import SqliteSalvage

_SUFFIXES = {MCAP: ".mcap", SQLITE: ".db3"}
_Message = tuple[str, str, int, bytes]
"""Topic, type, receive time in nanoseconds, and data."""


class Collector(Protocol):
    """Keeps what matters of one topic's messages."""

    def add(self, received: float, data: bytes) -> None:
        """Decode a message that the recorder got at a time in seconds."""

    def __len__(self) -> int:
        """Tell how much is kept, for `truncate`."""

    def truncate(self, length: int) -> None:
        """Forget what came after that."""


Chooser = Callable[[str, str], Optional[Collector]]
"""From a topic and its type to a new collector, or None to leave its messages undecoded."""


@dataclass
class Contents:
    """What was found in a bag."""

    types: dict[str, str] = field(default_factory=dict)
    """The type of every topic that has messages."""
    collected: dict[str, Collector] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def listing(self) -> str:
        """Name the topics, for an error message."""
        return some((f"{topic} ({kind})" for topic, kind in sorted(self.types.items())), 30)


def read_bag(bag: Path, choose: Chooser) -> Contents:
    """Read a bag folder or a bare file once, and note whatever was lost."""
    files = find_files(bag)
    reading = _Reading(choose)
    damage = [note for path in files.paths if (note := reading.read(path))]
    count = reading.counts.total()
    if not count:
        cause = f"nothing of it can be read. {' '.join(damage)}" if damage else None
        raise BagError(f"{bag}: {cause or 'the bag is empty: it holds no messages.'}")
    notes = [*files.notes, *damage]
    if files.listed_messages is not None and count < files.listed_messages:
        lost = files.listed_messages - count
        notes.append(f"{lost:,} of the bag's {files.listed_messages:,} messages are lost.")
    notes.extend(
        f"{broken:,} messages on {topic} cannot be decoded and were left out."
        for topic, broken in reading.broken.items()
    )
    # Of the types that share a topic, the one that was collected comes last and wins.
    ranked = sorted(+reading.counts, key=lambda key: reading.collectors[key] is not None)
    types = dict(ranked)
    collected = {
        topic: collector
        for topic, kind in types.items()
        if (collector := reading.collectors[topic, kind]) is not None
    }
    return Contents(types, collected, notes)


class _Collectors(dict[tuple[str, str], Optional[Collector]]):
    def __init__(self, choose: Chooser) -> None:
        self._choose = choose

    def __missing__(self, key: tuple[str, str]) -> Collector | None:
        return self.setdefault(key, self._choose(*key))


class _Reading:
    def __init__(self, choose: Chooser) -> None:
        self.collectors = _Collectors(choose)
        self.counts: Counter[tuple[str, str]] = Counter()
        self.broken: Counter[str] = Counter()

    def read(self, path: Path) -> str | None:
        """Add a file's messages, and describe its damage if it has any."""
        if not path.stat().st_size:
            return f"{path.name} is empty: whatever was meant for it is lost."
        if signature(path) == ROS1:
            return self._read_ros1(path)
        with _readable(path) as (plain, whole):
            if plain is None:
                return f"{path.name} is neither SQLite nor MCAP, and was left out."
            if whole and self._read_indexed(plain):
                return None
            salvage = (McapSalvage if plain.suffix == ".mcap" else SqliteSalvage)(plain)
            count, first, last = 0, 0, 0
            for topic, kind, received, data in salvage:
                first, last, count = first if count else received, received, count + 1
                self.counts[topic, kind] += 1
                self._collect([(topic, kind, received, data)])
        damage = salvage.damage or (None if whole else "is cut short")
        if damage is None:
            return None
        if not count:
            return f"{path.name} {damage} and holds no whole message."
        lost = "whatever came later" if damage == "is cut short" else "the rest"
        return (
            f"{path.name} {damage}: {count:,} whole messages over {(last - first) / 1e9:.1f} s "
            f"were read, and {lost} is lost."
        )

    def _read_ros1(self, path: Path) -> str | None:
        try:
            self._collect(_guarded(ros1_messages(path, self._is_wanted, self.counts)))
        except _RefusedError:
            return (
                f"{path.name} is a ROS 1 bag that is damaged or was never closed, and not all of "
                "it was read; 'rosbag reindex' may fix it."
            )
        return None

    def _is_wanted(self, key: tuple[str, str]) -> bool:
        return self.collectors[key] is not None

    def _read_indexed(self, path: Path) -> bool:
        """Read through rosbags; if it gives up, leave everything as it was."""
        lengths = {key: len(kept) for key, kept in self.collectors.items() if kept is not None}
        broken = self.broken.copy()
        counts: Counter[tuple[str, str]] = Counter()
        try:
            self._collect(_guarded(self._indexed_messages(path, counts)))
        except _RefusedError:
            for key, collector in self.collectors.items():
                if collector is not None:
                    collector.truncate(lengths.get(key, 0))
            self.broken = broken
            return False
        self.counts += counts
        return True

    def _indexed_messages(self, path: Path, counts: Counter[tuple[str, str]]) -> Iterator[_Message]:
        with Reader(path) as reader:
            wanted = []
            for connection in reader.connections:
                key = connection.topic, connection.msgtype
                counts[key] += connection.msgcount
                if self._is_wanted(key):
                    wanted.append(connection)
            # To rosbags, no connections means all of them.
            for connection, received, data in reader.messages(wanted) if wanted else ():
                yield connection.topic, connection.msgtype, received, data

    def _collect(self, messages: Iterable[_Message]) -> None:
        for topic, kind, received, data in messages:
            if (collector := self.collectors[topic, kind]) is None:
                continue
            try:
                if data[:4] == ZSTD:
                    data = b"".join(decompressed(BytesIO(data)))
                collector.add(received / 1e9, data)
            except (struct.error, SerdeError, BrokenStreamError, ValueError, TypeError):
                self.broken[topic] += 1


class _RefusedError(Exception):
    """The library cannot read this file."""


def _guarded(messages: Iterator[_Message]) -> Iterator[_Message]:
    try:
        yield from messages
    # Damage surfaces as anything from KeyError to the errors of three C libraries.
    except Exception as error:
        raise _RefusedError from error


@contextmanager
def _readable(path: Path) -> Iterator[tuple[Path | None, bool]]:
    """Give an uncompressed file under a name that rosbags takes, and whether all of it is there."""
    with TemporaryDirectory(prefix="line-march-") as folder:
        source, whole = path.resolve(), True
        if signature(source) == ZSTD:
            source = Path(folder, "unpacked")
            with path.open("rb") as packed, source.open("wb") as unpacked:
                try:
                    unpacked.writelines(decompressed(packed))
                except BrokenStreamError:
                    whole = False
        suffix = _SUFFIXES.get(signature(source) or b"")
        if suffix is None:
            yield None, whole
            return
        plain = Path(folder, "bag" + suffix)
        log = source.with_name(source.name + "-wal")
        if log.is_file() and log.stat().st_size:
            _merge_log(source, log, plain)
        elif source.suffix == suffix and fits_uri(source):
            plain = source
        else:
            plain.symlink_to(source)
        yield plain, whole


def _merge_log(database: Path, log: Path, copy: Path) -> None:
    """Fold in the write-ahead log of a killed recorder, on a copy because SQLite writes to it."""
    shutil.copyfile(database, copy)
    shutil.copyfile(log, f"{copy}-wal")
    with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(copy)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
