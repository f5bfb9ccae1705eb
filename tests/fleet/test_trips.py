"""Goals of the action, onboard and judged by the true poses."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, file_from, floor_of, led
from onboard import led_lab

from line_march import measure, simulate
from line_march.analysis.measures.meter import Meter
from line_march.analysis.report import render_report
from line_march.fleet.trip_messages import TripEnd, TripGoal, Waypoint

ROOMS = floor_of(WEST, EAST, DOOR)
PLACES = [{"name": "desk", "position": [2.0, 3.6]}]


class Client:
    def __init__(self, lab, *points, **keys):
        self.lab, self.news, self.results, node = lab, [], [], lab.station.trips
        self.on_feedback, self.on_result = self.news.append, self.results.append
        waypoints = tuple(Waypoint(place=p) if isinstance(p, str) else Waypoint(*p) for p in points)
        node.program.start(node.now, TripGoal(waypoints, **keys), self)

    def cancel(self):
        self.lab.station.trips.program.cancel(self.lab.station.trips.now, self)
        return self

    def result(self, within=90):
        self.lab.wait_until(lambda: self.results, "result", within)
        (result,) = self.results
        return result


def office(**keys):
    march = {"speed": 0.15, "spacing": 0.6}
    keys = {"march": march, "period": 0.1, "places": PLACES, "duration": "none", **keys}
    return led_lab(led(ROOMS, file_from(3, 1, 3), **keys))


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_line_waits_at_a_waypoint_counts_down_and_arrives_though_the_supervisor_dies(coordination):
    lab = office(coordination=coordination)
    client = Client(lab, (5.5, 1.0, 4.0), (7.5, 1.0))
    lab.watch(5).station.supervisor.kill()
    result = client.result()
    assert (result.outcome, result.arrived, result.left_behind) == (
        TripEnd.ARRIVED,
        ("r1", "r2", "r3"),
        (),
    )
    assert lab.poses[:, :2] == pytest.approx(np.array([(7.5, 1), (6.9, 1), (6.3, 1)]), abs=0.05)
    assert 4 < 0.1 * np.count_nonzero(abs(lab.track()[:, 0, 0] - 5.5) < 0.03) < 8
    first, last = client.news[5], client.news[-1]
    assert (first.distance_left, first.time_left) == pytest.approx((4.4, 33.5), rel=0.04)
    assert (first.waypoint, last.waypoint, last.in_line) == (0, 1, True)
    assert (*last.pose[:2], last.distance_left) == pytest.approx((7.5, 1, 0), abs=0.04)
    trips = lab.summary().trips
    assert [(trip.goal, trip.arrival is not None) for trip in trips] == [
        ((5.5, 1), True),
        ((7.5, 1), True),
    ]


@pytest.mark.parametrize("heading", [0.0, 1.57, 3.14, -1.57])
def test_parked_line_lies_along_the_heading(heading):
    lab = office()
    assert Client(lab, (6.3, 2.5), heading=heading).result(120)
    ahead = np.array([math.cos(heading), math.sin(heading)])
    assert lab.poses[:, :2] == pytest.approx((6.3, 2.5) - np.outer([0, 0.6, 1.2], ahead), abs=0.03)
    assert np.cos(lab.poses[:, 2] - heading).min() > 0.9


def test_heading_without_room_is_refused_unless_it_is_optional():
    lab = office()
    assert "no room for a line" in Client(lab, (3.0, 0.5), heading=1.57).result().message
    assert Client(lab, (3.0, 0.5), heading=1.57, heading_is_optional=True).result()


def test_cancel_halts_the_line_in_formation_and_for_good():
    lab = office()
    client = Client(lab, (8, 1))
    before = lab.watch(10).x[0]
    assert client.cancel().result(2).outcome is TripEnd.CANCELED
    lab.watch(5).set_failure("r3", True)
    lab.watch(3).set_failure("r3", False)
    assert 0 < lab.watch(5).x[0] - before < 0.35
    assert lab.gaps == pytest.approx(0.6, abs=0.03)
    assert (lab.plan.waypoints, len(client.results)) == ((), 1)


def test_newer_goal_replaces_an_older_and_one_that_makes_no_sense_does_not():
    lab = office()
    older = Client(lab, (8, 1))
    lab.watch(3)
    for bad, words in (
        ("dsk", "did you mean 'desk'"),
        ((4.05, 3), "in a wall"),
        ((math.nan, 0), "finite"),
    ):
        result = Client(lab, bad).result(0)
        assert (result.outcome, words in result.message) == (TripEnd.REFUSED, True)
    assert not older.results
    newer = Client(lab, "desk")
    assert older.result(0).outcome is TripEnd.REPLACED
    assert newer.result()
    assert np.linalg.norm(lab.poses[:, :2] - (2.0, 3.6), axis=1).min() < 0.03


def test_goal_on_the_topic_takes_over_from_the_action():
    lab = office()
    client = Client(lab, (8, 1))
    lab.watch(3).send([(3, 3)])
    assert client.result(1).outcome is TripEnd.REPLACED


def test_robot_that_fails_in_the_door_is_left_behind_with_those_that_it_shuts_in():
    lab = office()
    client = Client(lab, (6, 1), patience=6)
    lab.wait_until(lambda: lab.x[1] > 4.0, "r2 in the door")
    lab.set_failure("r2", True)
    result = client.result()
    assert (result.outcome, result.arrived) == (TripEnd.ARRIVED, ("r1",))
    assert [(name, why[:6]) for name, why in result.left_behind] == [
        ("r2", "failed"),
        ("r3", "no way"),
    ]


def test_goal_that_stays_shut_fails_with_its_cause_after_its_patience_and_the_line_stays():
    lab = office()
    lab.robot("r1").body.carry((4.05, 1.0, 0.0))
    lab.set_failure("r1", True)
    asked_at = lab.watch(3).now
    result = Client(lab, (7, 1), patience=5).result()
    assert lab.now - asked_at == pytest.approx(5.2, abs=0.4)
    assert result.outcome is TripEnd.BLOCKED
    assert "shut by r1 (not working)" in result.message


def test_stop_that_lasts_ends_the_goal_and_a_later_start_does_not_resume_it():
    lab = office()
    client = Client(lab, (8, 1), patience=4)
    lab.watch(4).call("stop")
    assert "stopped by the operator" in client.result().message
    before = lab.x[0]
    lab.call("start")
    assert lab.watch(10).x[0] - before < 0.25


def test_events_march_and_cancel_and_the_report_lists_each_trip():
    events = [
        {"at": 1, "do": "march", "points": [[2.5, 1], [3.2, 1]], "waits": [2, 0]},
        {"at": 30, "do": "march", "points": [[8, 1]]},
        {"at": 35, "do": "cancel"},
        {"at": 50, "do": "end"},
    ]
    keys = {"march": {"speed": 0.15, "spacing": 0.6}, "period": 0.1, "duration": "none"}
    run = simulate(led(ROOMS, file_from(2, 1, 3), events=events, **keys), onboard=True)
    assert [(trip.goal[0], trip.arrival is not None) for trip in run.summary.trips] == [
        (2.5, True),
        (3.2, True),
        (8, False),
    ]
    assert run.trajectory.x[-1] == pytest.approx([4.1, 3.5, 2.9], abs=0.15)
    assert "(3.20, 1.00)" in render_report(run)


def test_meter_of_a_run_without_an_end_keeps_few_frames_and_the_worst_margin():
    lab = office()
    Client(lab, (6, 1)).result()
    frames, meter = lab.observer.take_frames(), Meter(lab.scenario, compiled=False, max_frames=20)
    for first in range(0, len(frames), 7):
        meter.add(frames.frames(slice(first, first + 7)))
    thin, whole = meter.result(), measure(frames, lab.scenario, compiled=False)
    assert len(frames) > 200
    assert 10 <= len(thin.trajectory) <= 25
    assert thin.summary.min_margin == whole.summary.min_margin
    assert np.nanmax(thin.series.gap_error) == np.nanmax(whole.series.gap_error)


@pytest.mark.parametrize("seed", [0, 1])
def test_every_goal_of_the_campaign_ends_in_one_true_result(seed):
    outcomes, faults = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/trips.py"))[
        "run"
    ](seed)
    assert (sum(outcomes.values()), faults) == (3, [])
