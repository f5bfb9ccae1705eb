"""Our own bags, written and read again."""

import re
from pathlib import Path

import numpy as np
import pytest
from analysis.bags.recordings import (
    ODOMETRY,
    STORE,
    cut,
    new,
    notes,
    samples,
    scenario_of_three,
    storage_file,
    write_bag,
)
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import Reader

from line_march.analysis.bags import BagError, BagWriter, analyze_bag, messages
from line_march.analysis.measures.meter import measure
from line_march.scenario import with_key
from line_march.sim.simulator import simulate

HERE = Path(__file__).resolve().parent
SCENARIO = scenario_of_three(
    duration=24,
    period=0.1,
    obstacles=[{"name": "cart", "position": [7, 2], "velocity": [0, -0.02], "radius": 0.2}],
    failures=[{"robot": "tb3", "start": 10, "end": 12}],
)


@pytest.fixture(scope="module")
def run():
    return measure(simulate(SCENARIO).trajectory, SCENARIO, compiled=False)


@pytest.fixture(scope="module")
def bag(run, tmp_path_factory):
    path = tmp_path_factory.mktemp("run #1?") / "bag"
    with BagWriter(path, SCENARIO) as writer:
        for start in range(0, len(run.trajectory), 100):
            writer.add(run.trajectory.frames(slice(start, start + 100)))
    return path


@pytest.fixture(scope="module")
def recorded(bag, tmp_path_factory):
    plain = tmp_path_factory.mktemp("plain") / "bag"
    plain.symlink_to(bag)
    with Reader(plain) as reader:
        return [(at.topic, at.msgtype, time / 1e9, data) for at, time, data in reader.messages()]


def without(recorded, topic, start=0.0, end=np.inf):
    return [each for each in recorded if not (each[0] == topic and start <= each[2] - 1 < end)]


def assert_close(summary, expected):
    assert np.array(summary.in_line) == pytest.approx(np.array(expected.in_line))
    assert summary.final_order == expected.final_order
    assert summary.min_robot_margin == pytest.approx(expected.min_robot_margin)
    assert summary.min_obstacle_margin == pytest.approx(expected.min_obstacle_margin)
    assert summary.events == expected.events
    for name, robot in expected.robots.items():
        assert summary.robots[name].samples == robot.samples
        assert summary.robots[name].path_length == pytest.approx(robot.path_length)


def test_a_simulated_run_and_its_bag_give_the_same_measures_and_scenario(run, bag):
    analysed = analyze_bag(bag)
    assert len(run.summary.in_line) == 2
    assert analysed.summary == run.summary
    assert analysed.scenario == SCENARIO
    assert (analysed.trajectory.leader == run.trajectory.leader).all()
    assert analysed.notes == analysed.estimated == ()


def test_the_odometry_in_the_bag_gives_those_measures_too(run, bag, recorded, tmp_path):
    by_request = analyze_bag(bag, poses=["/*/odom"])
    assert_close(by_request.summary, run.summary)
    assert (by_request.trajectory.leader == run.trajectory.leader).all()
    assert by_request.notes == ()
    frameless = analyze_bag(write_bag(tmp_path / "bag", without(recorded, messages.FRAMES_TOPIC)))
    assert_close(frameless.summary, run.summary)
    assert "its odometry was used" in notes(frameless)


def test_another_reader_decodes_the_bag_from_its_own_definitions(run, tmp_path):
    with BagWriter(tmp_path / "bag", SCENARIO) as writer:
        writer.add(run.trajectory.frames(slice(50)))
        writer.add(run.trajectory.frames(slice(50, 51)))
    with AnyReader([tmp_path / "bag"]) as reader:
        last = {at.topic: reader.deserialize(data, at.msgtype) for at, _, data in reader.messages()}
    assert last["/clock"].clock.sec == 6
    assert last["/line_march/frames"].x.tolist() == run.trajectory.x[50].tolist()
    assert last["/tb2/odom"].pose.pose.position.x == run.trajectory.x[50, 1]
    assert last["/tb2/odom"].twist.twist.linear.x == pytest.approx(0.1, abs=0.015)


def test_a_given_scenario_replaces_the_recorded_one_if_it_has_the_same_fleet(run, bag):
    wider = analyze_bag(bag, with_key(SCENARIO, "safety_radius", 0.2))
    assert wider.summary.min_robot_margin == pytest.approx(run.summary.min_robot_margin - 0.14)
    with pytest.raises(BagError, match="has the robots tb1, tb2, tb3"):
        analyze_bag(bag, with_key(SCENARIO, "robots[1].name", "other"))
    with pytest.raises(BagError, match="3 robots and 1 obstacles, but the scenario has 3 and 0"):
        analyze_bag(bag, scenario_of_three())


def test_start_and_end_crop_on_the_scenarios_clock(bag):
    for poses in ([], ["/*/odom"]):
        cropped = analyze_bag(bag, poses=poses, start=5, end=9)
        assert cropped.trajectory.time[[0, -1]] == pytest.approx([5, 9])
        assert samples(cropped) == [41] * 3


def test_a_recording_cut_short_says_how_far_it_reaches(recorded, tmp_path):
    bag = write_bag(tmp_path / "bag", recorded, "mcap")
    cut(storage_file(bag), 0.6)
    analysed = analyze_bag(bag)
    assert 12 < analysed.summary.duration < 16
    assert f"ends {analysed.summary.duration:g} s into a run of 24 s" in notes(analysed)


def test_no_span_in_line_is_counted_across_missing_frames(recorded, tmp_path):
    holed = without(recorded, messages.FRAMES_TOPIC, 3.95, 4.95)
    analysed = analyze_bag(write_bag(tmp_path / "bag", holed))
    assert analysed.summary.in_line[0][1] == 3.9
    assert analysed.summary.in_line[1][0] >= 5
    assert "10 frames are missing, the first after 3.9 s" in notes(analysed)


def test_of_several_runs_in_one_bag_the_longest_is_measured(run, recorded, tmp_path):
    again = [(*each[:2], each[2] + 100, each[3]) for each in recorded]
    analysed = analyze_bag(write_bag(tmp_path / "bag", recorded[:200] + again))
    assert analysed.summary == run.summary
    assert analysed.notes == ("The bag holds 2 runs: number 2, the longest, was analysed.",)


def test_a_bag_of_a_later_release_says_so(run, recorded, tmp_path):
    renamed = [(topic, kind.replace("Frame", "FrameV2"), *rest) for topic, kind, *rest in recorded]
    analysed = analyze_bag(write_bag(tmp_path / "frames", renamed))
    assert "needs a later release" in notes(analysed)
    assert_close(analysed.summary, run.summary)
    text = STORE.serialize_cdr(new("std_msgs/String", "version: 99"), messages.SCENARIO_TYPE)
    later = [(messages.SCENARIO_TOPIC, messages.SCENARIO_TYPE, 1, text), *recorded[1:]]
    bag = write_bag(tmp_path / "scenario", later)
    with pytest.raises(BagError, match=r"version.*--scenario replaces"):
        analyze_bag(bag)
    assert analyze_bag(bag, SCENARIO).summary == run.summary


def test_unknown_poses_stay_unknown_and_get_no_odometry(run, tmp_path):
    frames = run.trajectory.frames(np.arange(20))
    frames.x[5:10, 0] = np.nan
    with BagWriter(tmp_path / "bag", SCENARIO) as writer:
        writer.add(frames)
    assert samples(analyze_bag(tmp_path / "bag")) == [15, 20, 20]
    with Reader(tmp_path / "bag") as reader:
        assert [at.msgcount for at in reader.connections if at.msgtype == ODOMETRY] == [15, 20, 20]


def test_a_failed_run_leaves_no_bag_and_an_existing_one_is_kept(run, tmp_path):
    def interrupted():
        with BagWriter(tmp_path / "bag", SCENARIO) as writer:
            writer.add(run.trajectory)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(BagError, match="exists already"), BagWriter(tmp_path, SCENARIO):
        pass


def test_the_copy_of_the_frame_definition_equals_the_message_file():
    text = (HERE.parents[2] / "src/line_march_msgs/msg/Frame.msg").read_text()
    assert re.sub("#.*", "", text).split() == messages.FRAME_DEFINITION.split()
