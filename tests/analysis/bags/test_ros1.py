"""Bags of ROS 1."""

import pytest
from analysis.bags.recordings import (
    EPOCH,
    STORE,
    cut,
    drive,
    line_of_three,
    notes,
    samples,
    scenario_of_three,
    transforms,
)
from rosbags.rosbag1 import Writer

from line_march.analysis.bags import BagError, analyze_bag


def write_ros1(path, messages, compression=None, rename=None):
    writer = Writer(path)
    if compression:
        writer.set_compression(Writer.CompressionFormat[compression])
    with writer:
        topics = {}
        for topic, kind, received, data in sorted(messages, key=lambda message: message[2]):
            if topic not in topics:
                name = (rename or {}).get(kind, kind)
                topics[topic] = writer.add_connection(topic, name, msgdef="unread", md5sum="0" * 32)
            writer.write(topics[topic], round(received * 1e9), STORE.cdr_to_ros1(data, kind))
    return path


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_a_ros1_bag_gives_the_measures_of_its_ros2_twin(analyze, tmp_path, compression):
    path = write_ros1(tmp_path / "lab.bag", line_of_three(), compression)
    run = analyze_bag(path, scenario_of_three())
    assert run.summary == analyze(line_of_three(), scenario_of_three()).summary
    assert run.notes == ()


@pytest.mark.parametrize("kind", ["tf2_msgs/msg/TFMessage", "tf/msg/tfMessage"])
def test_frames_with_and_without_a_leading_slash_are_one(tmp_path, kind):
    messages = drive("/odom", 0, frame="/odom")
    messages += transforms("/tf", "/map", "odom", lambda _: (5, 0, 0))
    path = write_ros1(tmp_path / "lab.bag", messages, rename={"tf2_msgs/msg/TFMessage": kind})
    assert analyze_bag(path).trajectory.x[-1] == pytest.approx([6])


def test_a_split_recording_is_read_whole_and_a_cut_part_is_reported(tmp_path):
    for part in (0, 1):
        half = [each for each in line_of_three() if (each[2] > EPOCH + 5) == part]
        last = write_ros1(tmp_path / f"lab_{part}.bag", half)
    whole = analyze_bag(tmp_path, scenario_of_three())
    assert (samples(whole), whole.notes) == ([101] * 3, ())
    cut(last, 0.5)
    partial = analyze_bag(tmp_path)
    assert samples(partial) == [50] * 3
    assert "lab_1.bag is a ROS 1 bag that is damaged" in notes(partial)
    with pytest.raises(BagError, match="rosbag reindex"):
        analyze_bag(last)
