"""The tracker, on real scans and in closed loop."""

import csv
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, floor_of, trip
from onboard import Lab
from people import among, replayed, sample
from rosbags.highlevel import AnyReader

from line_march.analysis.bags.scans import read_scans
from line_march.geometry.tracks import ID, PLACE, RADIUS, VELOCITY, distances
from line_march.robot.perception.movers import Movers


def tracked(bag, every):
    scans, movers, tracks = read_scans(bag, every=every), Movers(), []
    for scan, pose, doubt in scans:
        movers.add(scan.stamp, scan, pose, doubt)
        tracks.append(movers.tracks(scan.stamp))
    return [each.scan for each in scans], tracks


@pytest.mark.parametrize("every", [1, 3], ids=["whole", "thinned"])
@pytest.mark.parametrize("name", ["walker_1", "walker_3"])
def test_track_lies_on_the_marked_legs_in_nine_of_ten_real_scans(name, every):
    bag = sample(f"scans/{name}.bag")
    with AnyReader([bag]) as reader:
        marks = [c for c in reader.connections if c.topic == "/leg_cluster_positions"]
        arrays = [reader.deserialize(data, c.msgtype) for c, _, data in reader.messages(marks)]
    found = []
    for marked, tracks in zip(arrays, tracked(bag, every)[1]):
        legs = np.array([(leg.position.x, leg.position.y) for leg in marked.poses])
        if np.hypot(*legs.mean(axis=0)) <= 3.5:
            found.append(distances(legs, tracks[:, PLACE]).min(initial=9) < 0.4)
    print(f"{np.mean(found):.0%} of {len(found)} scans")
    assert len(found) > 100
    assert np.mean(found) >= 0.9


@pytest.mark.parametrize("every", [1, 3], ids=["whole", "thinned"])
@pytest.mark.parametrize("name", ["walker_1", "walker_3", "hall"])
def test_no_track_of_real_scans_keeps_to_the_furniture(name, every):
    scans, tracks = tracked(sample(f"scans/{name}.bag"), every)
    cells = [np.unique(np.round(scan.hits(8.0) / 0.1), axis=0) for scan in scans]
    cells, counts = np.unique(np.vstack(cells), axis=0, return_counts=True)
    furniture, rows = 0.1 * cells[counts > 0.2 * len(scans)], np.vstack(tracks)
    assert len(furniture) > 20
    apart = distances(rows[:, PLACE], furniture).min(axis=1)
    assert min(apart[rows[:, ID] == each].max() for each in set(rows[:, ID])) > 0.5


def test_benchmark_writes_the_tracks_as_csv_and_overwrites_nothing(tmp_path, monkeypatch):
    bag, out = sample("scans/walker_1.bag"), tmp_path / "tracks.csv"
    main = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks/tracking.py"))["main"]
    monkeypatch.setattr(sys, "argv", ["tracking.py", str(bag), "--out", str(out)])
    main()
    header, *rows = csv.reader(out.read_text().splitlines())
    assert header == ["t", "id", "x", "y", "vx", "vy"]
    assert 0.5 < np.median(np.hypot(*np.array(rows, float)[:, 4:].T)) < 1.5
    with pytest.raises(SystemExit, match="exists"):
        main()


def test_robot_that_drives_in_a_circle_follows_a_walker_behind_a_pillar_under_one_id():
    walker = replayed([-3, 2.5], [4, 2.5], 1.0)
    lab = Lab(among([walker], count=1), "mocap", lidar=True, things=[(0.3, 1.7, 0.2)], noisy=True)
    robot, rows = lab.start().robots[0], []
    robot.override = (0.15, 0.0, -0.4)
    for _ in lab.watch(1.5).steps(5):
        (track,) = robot.marcher.lidar.tracks(robot.now)
        rows.append([*track, *lab.world.crowd.bodies[0, :2]])
    rows = np.array(rows)
    assert len(set(rows[:, ID])) == 1
    assert np.median(np.hypot(*(rows[:, PLACE] - rows[:, -2:]).T)) < 0.2
    assert rows[:, VELOCITY].mean(axis=0) == pytest.approx((1.0, 0.0), abs=0.15)
    assert 0.15 <= np.median(rows[:, RADIUS]) < 0.35


@pytest.mark.parametrize("model", ["burger", "turtlebot4"])
def test_walls_mates_furniture_and_jumps_of_the_pose_make_no_track(model):
    poses = [(3.0, 1.0, 2.5), (2.2, 1.4, 0.0), (1.5, 0.7, -2.0)]
    scenario = trip(floor_of(WEST, EAST, DOOR), poses, [[7, 3]], model=model, period=0.1)
    lab = Lab(scenario, "mocap", lidar=True, things=[(2.5, 2.4, 0.03), (5.5, 0.6, 0.3)], noisy=True)
    for step, _ in enumerate(lab.start().steps(25)):
        lab.robots[1].error = (0.0, 0.15 * (step // 40 % 2), 0.0)
        if step == 100:
            lab.set_fault("r1", "odometry_reset")
        assert not any(len(each.marcher.lidar.tracks(each.now)) for each in lab.robots)
    assert lab.x.max() > 4.5
