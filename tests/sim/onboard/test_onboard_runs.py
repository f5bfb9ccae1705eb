import json
import math
import subprocess
import sys

import numpy as np
import pytest
from fleets import file_of, fleet
from floors import file_from, floor_of, positions, trip

import line_march
from line_march.cli import main
from line_march.errors import InputError
from line_march.robot.guard import Watchdog
from line_march.robot.link import FleetLink
from line_march.scenario import dump_scenario, load_scenario, with_keys

ROOM = floor_of((0.1, 0.1, 3.6, 1.9), (0.1, 1.9, 1.5, 2.6))
GOAL = (2.6, 1.0)


def simulate(scenario, **options):
    return line_march.simulate(scenario, compiled=False, **options)


def pair(*events, **keys):
    return fleet(file_of(2), **{"duration": 8, "period": 0.1, "events": events, **keys})


def short_trip(*events, **keys):
    keys = {"duration": 20, "period": 0.1, "events": events, **keys}
    return trip(ROOM, file_from(1.3, 1, 2), [GOAL], **keys)


def said(run, who):
    return [remark.text for remark in run.remarks if remark.who == who]


def test_same_seed_gives_the_same_run_to_the_bit_in_another_process(tmp_path):
    world = {"poses": "amcl", "network_loss": 0.1, "network_jitter": 0.02}
    scenario = short_trip({"at": 2, "until": 3, "do": "kill", "who": "r1"}, world=world, duration=7)
    (tmp_path / "trip.yaml").write_text(dump_scenario(scenario))
    program = (
        "import sys, line_march as lm; sys.modules['rclpy'] = None; "
        "print(lm.simulate(lm.load_scenario('trip.yaml'), compiled=False).trajectory.x.tolist())"
    )
    other = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    x = simulate(scenario).trajectory.x
    assert json.loads(other) == x.tolist()
    assert (simulate(with_keys(scenario, {"seed": 1})).trajectory.x != x).any()


def test_pose_errors_on_amcl_are_those_of_the_real_one():
    robots = simulate(short_trip(world={"poses": "amcl"})).summary.robots.values()
    # Nav2's AMCL in Gazebo: means of 0.021 to 0.029 m, and at most 0.055 to 0.08 m.
    assert np.mean([robot.mean_pose_error for robot in robots]) == pytest.approx(0.022, abs=0.01)
    assert 0.03 < max(robot.max_pose_error for robot in robots) < 0.08


def test_goal_in_the_timetable_leads_a_fleet_and_an_event_ends_the_run():
    events = [{"at": 1, "do": "goal", "points": [GOAL]}, {"at": 20, "do": "end"}]
    march = {"speed": 0.1, "spacing": 0.6}
    run = simulate(short_trip(*events, march=march, duration=3600))
    assert (run.summary.duration, run.summary.arrived) == (20, True)
    np.testing.assert_allclose(positions(run), [GOAL, (2.0, 1.0)], atol=0.03)
    assert "goal accepted: the line goes to (2.60, 1.00)" in said(run, "supervisor")
    assert said(run, "r1")[-1] == "parked in line"


def test_planning_takes_the_time_that_the_world_gives_it():
    def moves_off_at(seconds):
        events = [{"at": 0, "do": "goal", "points": [GOAL]}]
        march, world = {"speed": 0.1, "spacing": 0.6}, {"planning_time": seconds}
        path = simulate(short_trip(*events, march=march, world=world, duration=4)).trajectory
        return path.time[np.argmax(path.x[:, 0] > 1.31)]

    assert moves_off_at(2.0) - moves_off_at(0.5) == pytest.approx(1.5, abs=0.2)


def test_new_run_follows_one_that_has_finished():
    events = [{"at": 5, "do": "new_run"}, {"at": 5, "do": "carry", "who": ["r1", "r2"]}]
    run = simulate(pair(*events, duration=4, world={"poses": "odometry"}))
    assert "the scenario has ended" in said(run, "r1")
    assert run.summary.duration > 5 + 4
    assert positions(run)[0, 0] == pytest.approx(positions(run, 4.9)[0, 0], abs=0.03)
    assert positions(run)[0, 0] - positions(run, 5.2)[0, 0] == pytest.approx(0.4, abs=0.05)


def test_moving_thing_that_only_lidars_know_of_is_seen_and_measured():
    cart = {"position": [2.1, 1.75], "velocity": [0, -0.1], "radius": 0.1, "lidar_only": True}
    run = simulate(short_trip(obstacles=[cart], duration=10))
    assert run.trajectory.obstacle_y[-1] == pytest.approx([0.75])
    assert positions(run, 8)[0, 0] < 1.3 + 0.1 * 8 - 0.1


@pytest.mark.parametrize(
    ("event", "protection", "broken"),
    [
        ("freeze", (Watchdog, "on_silence", lambda _: False), "its marcher had died or frozen"),
        ("split", (FleetLink, "connected", lambda *_: True), "cut off from the coordinator"),
    ],
)
def test_robot_that_does_not_stop_in_time_breaks_a_check(monkeypatch, event, protection, broken):
    scenario = pair({"at": 3, "until": 6, "do": event, "who": "r1"})
    assert simulate(scenario).summary.broken_checks == ()
    monkeypatch.setattr(*protection)
    (complaint,) = simulate(scenario).summary.broken_checks
    assert "r1 still moved" in complaint
    assert broken in complaint


def test_robot_that_stands_and_says_that_it_marches_breaks_a_check(monkeypatch):
    monkeypatch.setattr("line_march.robot.wording.explain", lambda *_: "marching")
    broken = simulate(pair({"at": 1, "do": "stop"})).summary.broken_checks
    assert ["no reason" in each for each in broken] == [True, True]


def test_class_of_ones_own_runs_onboard_and_a_plain_function_is_refused():
    class North(line_march.Policy):
        def velocities(self, state):
            return np.tile([0.0, 0.1], (len(state.position), 1))

    run = simulate(pair(), policy=North, onboard=True)
    assert positions(run)[:, 1] == pytest.approx([0.75, 0.75], abs=0.08)
    with pytest.raises(InputError, match="class derived from Policy"):
        simulate(pair(), policy=lambda state: state.position, onboard=True)


def test_run_onboard_saves_a_scenario_that_replays_it_and_a_report_of_what_was_said(tmp_path):
    (tmp_path / "pair.yaml").write_text(dump_scenario(pair(duration=3)))
    first, second = tmp_path / "first", tmp_path / "second"
    assert main(["run", str(tmp_path / "pair.yaml"), "--onboard", "--out", str(first)]) == 0
    assert main(["run", str(first / "scenario.yaml"), "--no-report", "--out", str(second)]) == 0
    summary = json.loads((first / "summary.json").read_text())
    assert summary == json.loads((second / "summary.json").read_text())
    assert 0 < summary["robots"]["r1"]["max_pose_error"] < 0.05
    assert "standing by: joining the run" in (first / "report.html").read_text()


def test_shipped_led_fleet_takes_the_goal_of_its_timetable():
    run = simulate(with_keys(load_scenario("office_led"), {"duration": 4, "period": 0.1}))
    assert math.dist(run.trajectory.legs[-1].goal, (5.4, 7.3)) == 0
    assert max(robot.path_length for robot in run.summary.robots.values()) > 0.1
