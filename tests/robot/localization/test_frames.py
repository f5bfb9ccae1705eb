import pytest

from line_march.robot.localization.frames import FLOOR_FRAMES, MOVING_FRAMES, FrameCheck

MATES = {"tb2", "tb10"}


@pytest.mark.parametrize(
    ("unfit", "frames"),
    [
        ((), ("odom", "base_footprint")),
        ((), ("tb1/odom", "tb1/base_footprint")),
        ((), ("", "")),
        (MOVING_FRAMES, ("map",)),
        (MOVING_FRAMES, ("/vicon/world",)),
        (FLOOR_FRAMES, ("base_scan",)),
        (FLOOR_FRAMES, ("tb1/base_scan",)),
    ],
)
def test_frames_of_stock_drivers_are_accepted(unfit, frames):
    assert FrameCheck(MATES, unfit).fault(0.0, *frames) is None


@pytest.mark.parametrize(
    ("unfit", "frames", "words"),
    [
        ((), ("tb2/odom", "base_footprint"), "'tb2/odom' belongs to tb2"),
        ((), ("odom", "/lab/tb10/base_link"), "belongs to tb10"),
        (MOVING_FRAMES, ("tb1/odom",), "in the frame 'tb1/odom'"),
        (MOVING_FRAMES, ("base_link",), "in the frame 'base_link'"),
        (FLOOR_FRAMES, ("map",), "in the frame 'map'"),
    ],
)
def test_frame_of_another_robot_or_of_the_wrong_kind_is_named(unfit, frames, words):
    assert words in FrameCheck(MATES, unfit).fault(0.0, *frames)


def test_required_frame_is_the_only_one_accepted_whatever_its_name():
    assert FrameCheck(MATES, MOVING_FRAMES, "odom").fault(0.0, "/odom") is None
    assert "'camera', not 'map'" in FrameCheck(MATES, MOVING_FRAMES, "map").fault(0.0, "camera")


def test_two_publishers_with_different_frames_are_refused_until_one_has_gone():
    check = FrameCheck(MATES)
    faults = [check.fault(step * 0.1, ("map", "vicon")[step % 2]) for step in range(30)]
    assert all("two nodes may publish" in fault for fault in faults[1:])
    assert [bool(check.fault(now, "vicon")) for now in (3.8, 4.0)] == [True, False]
