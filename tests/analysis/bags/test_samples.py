"""Bags from real recorders."""

import shutil

import pytest
from analysis.bags.recordings import cut, notes, sample_bag, samples, snapshot

from line_march.analysis.bags import BagError, analyze_bag
from line_march.analysis.bags.reading.poses import PoseCollector
from line_march.analysis.bags.reading.storage import read_bag
from line_march.analysis.bags.salvaging.mcap import McapSalvage


def test_the_walker_gives_its_samples_span_and_path_and_stays_untouched():
    bag = sample_bag("turtlebot3_walker")
    before = snapshot(bag)
    run = analyze_bag(bag)
    assert samples(run) == [590]
    assert run.summary.duration == pytest.approx(20.026, abs=5e-4)
    assert run.summary.robots["robot"].path_length == pytest.approx(1.698, abs=5e-4)
    assert run.trajectory.x[[0, -1], 0] == pytest.approx([-2.000, -1.731], abs=5e-4)
    assert run.trajectory.y[[0, -1], 0] == pytest.approx([-0.500, 0.891], abs=5e-4)
    assert snapshot(bag) == before


def test_the_walker_cut_short_gives_its_first_part(tmp_path):
    copy = shutil.copyfile(sample_bag("turtlebot3_walker") / "bag_list_0.db3", tmp_path / "w.db3")
    cut(copy, 0.6)
    run = analyze_bag(copy)
    assert 0.5 * 590 < samples(run)[0] < 0.6 * 590
    assert run.trajectory.x[0, 0] == pytest.approx(-2.0, abs=5e-4)
    assert "w.db3 is cut short" in notes(run)


@pytest.mark.parametrize(
    ("name", "topics"),
    [("split_mcap", [letter * 3 for letter in "ABCDEFGH"]), ("no_metadata", ["/chatter"])],
)
def test_a_bag_without_odometry_is_refused_with_its_topics(name, topics):
    with pytest.raises(BagError, match="no odometry") as error:
        analyze_bag(sample_bag(name))
    for topic in topics:
        assert f"{topic} (std_msgs/msg/String)" in str(error.value)


def test_every_message_of_five_split_files_is_reached_by_either_reader():
    bag = sample_bag("split_mcap")
    # No string is a pose, so each one that is reached is counted as undecodable.
    contents = read_bag(bag, lambda topic, kind: PoseCollector("nav_msgs/msg/Odometry"))
    assert sum(int(note.split()[0]) for note in contents.notes) == 6074
    assert sum(len(list(McapSalvage(path))) for path in bag.glob("*.mcap")) == 6074


def test_an_empty_bag_is_called_empty():
    with pytest.raises(BagError, match="the bag is empty"):
        analyze_bag(sample_bag("empty"))


@pytest.mark.parametrize(
    ("name", "robots", "margin", "warning"),
    [
        ("flat_names", 2, -0.060, "assume that they share the frame odom"),
        ("many_odometries", 2, 0.340, "/tb2/wheel/odometry was left out"),
        ("one_robot_two_topics", 1, None, "/ground_truth/state was left out"),
        ("mixed_frames", 2, None, "may share no frame"),
        ("y_up", 2, 0.740, "y axis"),
        ("lone_robot", 1, None, "none is judged"),
    ],
)
def test_layouts_of_public_recordings_give_their_robots_and_margin(name, robots, margin, warning):
    poses = ["/vrpn_mocap/*/pose"] if name == "y_up" else []
    run = analyze_bag(sample_bag(f"made/{name}"), poses=poses)
    assert len(run.summary.robots) == robots
    assert run.summary.min_robot_margin == pytest.approx(margin, abs=5e-4)
    assert warning in notes(run)
