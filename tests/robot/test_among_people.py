"""A line among people, judged by the true poses."""

import math

import numpy as np
import pytest
from floors import DOOR, EAST, WEST, file_from, floor_of, trip
from onboard import Lab
from people import among, replayed, run, sample, speeds

from line_march import Policy, simulate, with_key
from line_march.control import Status
from line_march.geometry.tracks import PLACE
from line_march.scenario import with_keys

ROOMS = floor_of(WEST, EAST, DOOR)
FAST = {"name": "base", "radius": 0.25, "wheel_separation": 0.4, "linear": 1.5, "angular": 2.0}


@pytest.mark.parametrize("tracker", [True, False], ids=["tracker", "raw hits alone"])
@pytest.mark.parametrize("bearing", [0.1, 0.8, 1.57, 2.6])
def test_robot_is_at_rest_when_a_fast_walker_runs_into_it(bearing, tracker):
    way = 5.0 * np.array([math.cos(bearing), math.sin(bearing)])
    walker = replayed(np.add((0.7, 0), way).tolist(), np.add((0.7, 0), -way).tolist(), 1.6, 2)
    scenario = among([walker], count=1, duration=9, caution={"tracker": tracker})
    (contact,) = run(scenario).summary.people.contacts
    assert contact.person_speed > 0.2
    assert contact.robot_speed < 0.005


def test_robot_that_is_told_to_heed_nobody_is_found_to_drive_into_someone():
    walker = replayed([5.75, 0.1], [-4, 0.1], 1.6, start=2)
    caution = {"tracker": False, "walking_speed": None}
    summary = run(among([walker], count=1, duration=9, caution=caution)).summary
    assert summary.people.caused[0].robot_speed > 0.05
    assert not summary.is_safe


@pytest.mark.parametrize("march", [None, {"velocity": [0.18, 0], "spacing": 0.6, "distance": 4}])
def test_line_keeps_its_track_and_its_order_as_people_pass_and_step_through(march):
    people = [
        {"path": [[7, 0.4], [-4, 0.4]], "start": 1},
        {"path": [[0.9, 3], [0.9, -3]], "start": 10, "manner": "distracted"},
    ]
    result = run(among(people, duration=45, **({"march": march} if march else {})))
    summary, path = result.summary, result.trajectory
    assert np.abs(path.y).max() < 0.04
    assert np.diff(path.x, axis=0).min() > -0.003
    assert path.people[-1] == pytest.approx(np.array([[-4, 0.4], [0.9, -3]]), abs=0.2)
    assert (summary.is_safe, summary.ends_in_line) == (True, True)
    assert summary.final_order == ("r1", "r2", "r3")
    assert 3 < summary.people.time_lost < 14


def test_line_waits_for_someone_in_its_way_and_goes_round_after_some_seconds():
    person = {"path": [[1.5, 2.5], [1.5, 0]], "start": 1}
    result = run(among([person], count=2, duration=50))
    path, stood = result.trajectory, speeds(result)[:, 0] < 0.01
    turned_at = path.time[np.argmax(abs(path.y[:, 0]) > 0.05)]
    assert 4 < stood[(path.time[1:] > 2) & (path.time[1:] < turned_at)].sum() * 0.1 < 9
    assert result.summary.arrived
    assert result.summary.people.min_room > 0.1


def test_someone_who_has_always_stood_there_is_given_room_for_their_body():
    scenario = among([{"path": [[1.5, 0.05]]}], count=1, duration=25)
    straight = with_key(scenario, "march", {"velocity": [0.18, 0], "spacing": 0.6})
    result = run(straight)
    assert result.trajectory.x[-1, 0] > 2.5
    assert result.summary.people.min_room > 0.03


@pytest.mark.parametrize("start", [2.0, 2.6, 3.2, 3.8])
def test_fast_base_slows_at_a_blind_corner_and_does_not_hit_who_comes_round_it(start):
    crossing = floor_of((0, 5, 12, 6.6), (6, 0, 7.6, 11))
    scenario = with_keys(
        trip(crossing, [(1, 5.8, 0)], [[11, 5.8]], duration=12),
        {
            "models": [{**FAST, "wheel_acceleration": 1.0}],
            "model": "base",
            "march.speed": 1.2,
            "march.spacing": 2.0,
            "people": [replayed([6.35, 0.5], [6.35, 10.5], 1.6, start)],
        },
    )
    result = run(scenario)
    assert not result.summary.people.caused
    assert speeds(result).max() > 0.8
    assert (result.trajectory.status == Status.CAUTIOUS).any()


def test_burgers_with_lidars_pass_a_door_as_fast_as_if_they_minded_nobody():
    scenario = trip(ROOMS, file_from(3, 1, 2), [[6, 1]], world={"lidar": "stock"}, duration=20)
    scenario = with_keys(scenario, {"march.speed": 0.2, "period": 0.1})
    careless = with_key(scenario, "caution", {"walking_speed": None, "tracker": False})
    assert run(scenario).summary.time_to_goal == run(careless).summary.time_to_goal < 20


def test_robot_waits_before_a_door_and_not_in_it_for_someone_who_stands_beyond():
    person = {"path": [[5.0, 4.0], [4.85, 1.0], [7, 4]], "start": 0.5, "pause": 4}
    scenario = trip(ROOMS, [(2.6, 1, 0)], [[7, 1]], people=[person], duration=8, period=0.1)
    lab = Lab(with_keys(scenario, {"march.speed": 0.2, "caution.walking_speed": None}), lidar=True)
    lab.start().watch(8)
    assert lab.robots[0].says == "giving way to a person"
    assert 3.2 < lab.x[0] < 3.7


def test_line_parks_inside_the_room_and_not_in_its_door_once_it_has_seen_someone():
    person = {"path": [[0.6, 4], [3, 4]]}
    scenario = trip(ROOMS, file_from(2.6, 1, 4), [[5.7, 1.6]], duration=35, period=0.1)
    scenario = with_key(scenario, "march.speed", 0.18)
    alone, busy = (run(with_key(scenario, "people", people)) for people in ([], [person]))
    assert alone.trajectory.x[-1].min() < 4.2
    assert busy.trajectory.x[-1].min() > 4.35
    assert busy.summary.arrived


@pytest.mark.parametrize(("keep", "y"), [("middle", 1.0), ("right", 0.4), ("left", 1.6)])
def test_line_keeps_to_its_side_of_a_corridor_and_passes_side_doors_straight(keep, y):
    floor = floor_of((0, 2, 14, 4), (6, 1.9, 6.9, 2), (4, 0, 9, 1.9))
    scenario = trip(floor, file_from(1.5, 3, 2), [[13, 3]], duration=130)
    result = run(with_key(scenario, "march.keep", keep))
    path = result.trajectory
    assert path.y[(path.x > 5) & (path.x < 9)] - 2 == pytest.approx(y, abs=0.08)
    assert result.summary.arrived


@pytest.mark.parametrize("coordination", ["centralized", "decentralized"])
def test_tail_knows_what_only_the_head_sees_for_a_quarter_more_messages(coordination):
    person = {"path": [[7, 0.5], [7, 4.5]], "loop": True}
    poses = [(5.0, 2.0, 0.0), (3.4, 3.2, 0.0), (2.8, 3.2, 0.0)]
    scenario = trip(ROOMS, poses, [[6, 3]], people=[person], coordination=coordination)
    lab = Lab(scenario, "mocap", lidar=True).start().watch(2)
    tail = lab.robots[2]
    assert not len(tail.marcher.lidar.tracks(tail.now))
    (track,) = tail.marcher.fleet.tracks.at(tail.now)
    assert track[PLACE] == pytest.approx(lab.world.crowd.bodies[0, :2], abs=0.4)
    before = dict(lab.network.sent)
    sent = {k: n - before.get(k, 0) for k, n in lab.watch(8).network.sent.items()}
    shared = sum(count for topic, count in sent.items() if "tracks" in topic)
    assert 0 < shared < 0.25 * (sum(sent.values()) - shared)


def test_own_policy_is_given_the_tracks():
    seen = []

    class Watching(Policy):
        def velocities(self, state):
            seen.extend((state.time, *row) for row in state.tracks)
            return np.zeros((len(state.position), 2))

    scenario = among([replayed([2, -3], [2, 3], 1.0)], count=2, duration=5)
    simulate(scenario, policy=Watching, compiled=False)
    time, _, x, y, _, vy, _ = np.array(seen)[-20:].T
    assert np.median(np.hypot(x - 2, y + 3 - time)) < 0.25
    assert np.median(vy) == pytest.approx(1.0, abs=0.2)


@pytest.mark.parametrize(
    ("first", "goal"),
    [((0.9, -3.0), (0.9, 3.0)), ((-0.6, 0.0), (4.5, 0.0))],
    ids=["past", "through"],
)
def test_recorded_corridor_walks_meet_no_robot_that_moves_towards_them(first, goal):
    way = np.subtract(goal, first) / math.dist(goal, first)
    heading = math.atan2(way[1], way[0])
    robots = [{"pose": [*(first - 0.6 * rank * way), heading]} for rank in range(2)]
    people = [{"recording": str(sample("walks/uo-050-180-180.txt")), "start": 3}]
    march = {"speed": 0.18, "spacing": 0.6, "route": [goal]}
    summary = run(among(people, robots=robots, march=march, duration=95)).summary
    assert len(summary.people.contacts) > 10
    assert not summary.people.caused
    assert summary.arrived


def test_robot_stands_for_as_long_as_a_leg_is_too_near_for_its_lidar_and_then_goes_on():
    path = [[1.6, -1.22], [0.7, -0.22], [0.1, -0.22], [0.1, -0.22], [0.1, -3.0]]
    person = {"path": path, "times": [0, 1.2, 2, 12, 14]}
    result = run(among([person], count=1, goal=1.2, duration=25))
    assert speeds(result)[30:120].max() < 0.005
    assert result.summary.arrived
