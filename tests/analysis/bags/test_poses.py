import math

import pytest
from analysis.bags.recordings import ODOMETRY, STORE, new, pose_message

from line_march.analysis.bags.reading.poses import POSE_TYPES, Poses


def decoded(kind, message, **options):
    poses = Poses(kind)
    poses.add(7.0, bytes(STORE.serialize_cdr(message, kind, **options)))
    return poses.take()[0].tolist()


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
