"""Read a bag's laser scans, each with the lidar's pose by the odometry."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from line_march.analysis.bags import messages
from line_march.analysis.bags.aligning.frame_tree import FrameTree
from line_march.analysis.bags.bag_error import BagError
from line_march.analysis.bags.listing import some
from line_march.analysis.bags.reading import poses
from line_march.analysis.bags.reading.locating import locate
from line_march.analysis.bags.reading.storage import Collector, Contents, read_bag
from line_march.analysis.measures.align import Track
from line_march.geometry.planar import AT_REST, Triple, apart, compose
from line_march.robot.perception.scan import Scan, scan_of

_SCAN = "sensor_msgs/msg/LaserScan"


class PlacedScan(NamedTuple):
    """A scan, the lidar's pose, and the metres and radians by which that changed meanwhile."""

    scan: Scan
    pose: Triple
    doubt: tuple[float, float]


class ScanCollector(list[Scan]):
    """The scans of one topic."""

    frame = ""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message. One without a stamp gets the time of its recording."""
        message: Any = messages.typestore().deserialize_cdr(data, _SCAN)
        scan, self.frame = scan_of(message), message.header.frame_id.lstrip("/")
        self.append(scan._replace(stamp=scan.stamp or received))

    def truncate(self, length: int) -> None:
        """Keep only the first ones."""
        del self[length:]


def read_scans(
    bag: Path, scan_topic: str = "", odometry_topic: str = "", every: int = 1
) -> list[PlacedScan]:
    """Give the scans by rising stamp, with one ray in `every`. With no odometry, all is still."""
    contents = read_bag(locate(bag), _collector)
    scan_topic = _one_topic(contents, _SCAN, scan_topic, "")
    if not scan_topic:
        raise BagError(f"{bag}: it has no {_SCAN}, but only {contents.listing()}.")
    namespace = scan_topic.rpartition("/")[0]
    odometry_topic = _one_topic(contents, poses.ODOMETRY, odometry_topic, namespace)
    found, odometry = contents.collected[scan_topic], contents.collected.get(odometry_topic)
    assert isinstance(found, ScanCollector)
    scans = sorted(found, key=lambda scan: scan.stamp)
    scans = [s._replace(ranges=s.ranges[::every], angles=s.angles[::every]) for s in scans]
    placed = [PlacedScan(scan, AT_REST, (0.0, 0.0)) for scan in scans]
    if isinstance(odometry, poses.PoseCollector):
        rows, tree = odometry.take(), FrameTree(contents)
        track = Track(np.c_[rows[:, poses.STAMP], rows[:, 2:4], poses.headings(rows)])
        origin = np.array([[0.0] * 8 + [1.0]])
        mount = tree.in_root(origin, tree.name_of(found.frame, scan_topic), static=True)
        placed = [each for scan in scans if (each := _placed(scan, track, mount))]
    if not placed:
        raise BagError(f"{bag}: no scan can be read that is stamped while there is odometry.")
    return placed


def _placed(scan: Scan, track: Track, mount: Any) -> PlacedScan | None:
    """Drivers stamp a sweep at either end, so the doubt covers both."""
    before, now, after = track.at(scan.stamp + np.array([-1.0, 0.0, 1.0]) * scan.sweep).tolist()
    if not np.isfinite([before, now, after]).all():
        return None
    tilt_x, tilt_y = mount[0, poses.QUATERNION][:2]
    if tilt_x**2 + tilt_y**2 > 0.5:
        scan = scan._replace(angles=-scan.angles)
    pose = compose(now, (*mount[0, poses.POSITION][:2], poses.headings(mount)[0]))
    return PlacedScan(scan, pose, max(apart(before, now), apart(after, now)))


def _collector(topic: str, kind: str) -> Collector | None:
    if kind == poses.TRANSFORMS and topic.endswith("tf_static"):
        return poses.TransformCollector()
    if kind == poses.ODOMETRY:
        return poses.PoseCollector(kind)
    return ScanCollector() if kind == _SCAN else None


def _one_topic(contents: Contents, kind: str, named: str, namespace: str) -> str:
    topics = sorted(topic for topic, own in contents.types.items() if own == kind)
    near = [topic for topic in topics if topic.rpartition("/")[0] == namespace]
    chosen = [topic for topic in topics if topic == named] if named else near or topics
    if len(chosen) > 1 or (named and not chosen):
        raise BagError(f"name one of the bag's topics of {kind}: {some(topics) or 'it has none'}.")
    return chosen[0] if chosen else ""
