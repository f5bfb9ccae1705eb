"""What a lab's first day does to a robot: it is carried, its localiser stalls, its lidar lies."""

import math

import numpy as np
import pytest
from fleets import file_of, fleet
from floors import file_from, floor_of, positions, trip

import line_march
from line_march.analysis.output.table import summary_rows
from line_march.cli import main
from line_march.scenario import dump_scenario

ROOM = floor_of((0.1, 0.1, 4.1, 2.4), (0.1, 2.4, 1.5, 3.1))
GOAL = (3.0, 1.0)
LOOSE = {"position": 0.1, "velocity": 0.04}


def room_trip(*events, robots=1, poses="amcl", **keys):
    keys = {"duration": 24, "period": 0.1, "events": events, "tolerances": LOOSE, **keys}
    return trip(ROOM, file_from(1.3, 1, robots), [GOAL], world={"poses": poses}, **keys)


def simulate(scenario):
    return line_march.simulate(scenario, compiled=False)


def said(run, words):
    return [remark.time for remark in run.remarks if words in remark.text and remark.time > 0]


def travel(run, start, end=None):
    return np.linalg.norm(positions(run, end) - positions(run, start), axis=1).max()


@pytest.mark.parametrize("is_carried", [True, False])
def test_second_run_on_amcl_begins_where_the_robot_truly_is(is_carried):
    carry = [{"at": 25.3, "do": "carry", "who": "r1"}] * is_carried
    run = simulate(room_trip({"at": 25, "do": "new_run"}, *carry))
    assert math.dist(positions(run)[0], GOAL) < 0.08
    assert run.summary.robots["r1"].max_pose_error < 0.15
    assert travel(run, 25.5) == pytest.approx(1.7 * is_carried, abs=0.12)


def test_robot_that_is_moved_during_a_run_stands_and_says_so_until_it_is_given_its_pose():
    carry = {"at": 3, "do": "carry", "who": "r1", "points": [[1.6, 2.0]]}
    run = simulate(room_trip(carry, {"at": 9, "do": "initial_pose", "who": "r1"}, duration=35))
    assert 3 < said(run, "its scan does not fit the map")[0] < 6
    assert travel(run, 6, 9) == 0
    assert math.dist(positions(run)[0], GOAL) < 0.08


def test_crowd_and_boxes_raise_no_alarm():
    places = [(x, y) for x in (0.8, 1.3, 1.8, 2.3, 2.8) for y in (0.4, 1.6)]
    crowd = [{"position": place, "radius": 0.15, "lidar_only": True} for place in places]
    run = simulate(room_trip(obstacles=crowd))
    assert said(run, "does not fit") == []
    assert run.summary.arrived


@pytest.mark.parametrize("fault", ["odometry_reset", "pose_shifted"])
def test_amcl_that_goes_astray_is_not_believed(fault):
    event = {"at": 8, "until": 11, "do": "fault", "who": "r1", "fault": fault}
    run = simulate(room_trip(event, duration=30))
    assert run.summary.robots["r1"].max_pose_error < 0.15
    assert run.summary.arrived


@pytest.mark.parametrize("poses", ["tf", "mocap"])
def test_robot_stands_within_a_metre_when_its_localiser_repeats_a_frozen_stamp(poses):
    run = simulate(
        room_trip({"at": 1, "do": "fault", "who": "r1", "fault": "pose_frozen"}, poses=poses)
    )
    assert travel(run, 1) == pytest.approx(1.0, abs=0.05)
    assert said(run, "no pose has come for 1 m")


@pytest.mark.parametrize("lidar", ["lds01", "lds02", "lds03"])
def test_brake_alone_keeps_a_burger_from_backing_into_a_post(monkeypatch, lidar):
    monkeypatch.setattr("line_march.robot.marcher.Marcher._steer", lambda *_: (-0.1, 0.0, 0.0))
    post = {"position": [0.8, 1], "radius": 0.02, "lidar_only": True}
    keys = {"duration": 10, "period": 0.1, "obstacles": [post], "world": {"lidar": lidar}}
    run = simulate(trip(ROOM, file_from(1.3, 1, 1), [GOAL], **keys))
    assert 0 < run.summary.min_obstacle_margin < 0.15


def test_fleet_that_never_moves_fails_and_says_who_stood_and_why(tmp_path, capsys):
    fault = {"at": 0, "do": "fault", "who": ["r1", "r2"], "fault": "lidar_nonsense"}
    scenario = fleet(
        file_of(2), duration=12, period=0.1, world={"lidar": "rplidar_a1"}, events=[fault]
    )
    run = simulate(scenario)
    assert [stall.robot for stall in sorted(run.summary.stalls, key=str)] == ["r1", "r2"]
    assert all(stall.duration > 12 - 3 for stall in run.summary.stalls)
    assert run.summary.stalls[0].reason in summary_rows(run)[f"{run.summary.stalls[0].robot} stood"]
    assert said(run, "r1 stood for")[0] < 10, "the base station warns while it lasts"

    (tmp_path / "stuck.yaml").write_text(dump_scenario(scenario))
    assert main(["run", str(tmp_path / "stuck.yaml"), "--out", str(tmp_path / "out")]) == 3
    assert "the fleet never moved" in capsys.readouterr().out
    for name in ("summary.json", "report.html"):
        assert run.summary.stalls[0].reason in (tmp_path / "out" / name).read_text()
