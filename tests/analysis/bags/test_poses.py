import math

import pytest
from analysis.bags.recordings import ODOMETRY, STORE, TRANSFORM, new, pose_message

from line_march.analysis.bags.reading.poses import (
    POSE_TYPES,
    PoseCollector,
    TransformCollector,
    headings,
)


def decoded(kind, message, **options):
    poses = PoseCollector(kind)
    poses.add(7.0, bytes(STORE.serialize_cdr(message, kind, **options)))
    rows = poses.take()
    return [*rows[0, :4], *headings(rows)]


@pytest.mark.parametrize("little_endian", [True, False])
@pytest.mark.parametrize("kind", POSE_TYPES)
def test_what_rosbags_encodes_is_decoded_for_every_padding(kind, little_endian):
    stamp = 0.0 if kind.endswith("/Pose") else 12.25
    for frame in range(9):
        for child in range(9):
            message = pose_message(kind, 12.25, 1.5, -2.5, 3.0, "f" * frame, "c" * child)
            row = decoded(kind, message, little_endian=little_endian)
            assert row == pytest.approx([7.0, stamp, 1.5, -2.5, 3.0])


@pytest.mark.parametrize(
    ("quaternion", "heading"),
    [((0, 0, 0, 0), 0), ((0, 0, 3, 3), math.pi / 2), ((-0.1, 0.1, 0.7, 0.7), math.pi / 2)],
)
def test_an_unset_unscaled_or_tilted_quaternion_gives_the_heading(quaternion, heading):
    message = pose_message(ODOMETRY, 1, 0, 0, 0)
    message.pose.pose.orientation = new("geometry_msgs/Quaternion", *quaternion)
    assert decoded(ODOMETRY, message)[4] == pytest.approx(heading)


@pytest.mark.parametrize("little_endian", [True, False])
def test_every_link_of_a_tf_message_is_decoded_for_every_padding(little_endian):
    pairs = [("f" * frame, "c" * child) for frame in range(9) for child in range(9)]
    links = [pose_message(TRANSFORM, 3.5, x, 2.0, 0.0, *pair) for x, pair in enumerate(pairs)]
    message, collector = new("tf2_msgs/TFMessage", links), TransformCollector()
    data = STORE.serialize_cdr(message, message.__msgtype__, little_endian=little_endian)
    collector.add(7.0, bytes(data))
    found = {pair: rows[:, :4].tolist() for pair, rows in collector.take_by_frames().items()}
    assert found == {pair: [[7.0, 3.5, x, 2.0]] for x, pair in enumerate(pairs)}
