"""The lidar in closed loop, with a sweep that takes time, judged by the true poses."""

import itertools
import math
import re

import numpy as np
import pytest
from onboard import Lab
from records import START, TIMEOUT
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST
from line_march.geometry.wall_distance import wall_distance
from line_march.robot.localization.fixes import Fix
from line_march.robot.localization.pose_check import Fit, PoseCheck
from line_march.robot.marcher import Marcher
from line_march.robot.perception.scan import Scan
from line_march.scenario.maps import FloorMap

WALL = 1000.0
"""The radius of a disc that serves as a straight wall."""
FAR_POST = (0.0, 2.0, 0.1)


def fleet(*poses, **keys):
    robots = [{"name": f"tb{index + 1}", "pose": list(pose)} for index, pose in enumerate(poses)]
    return burgers(robots=robots, **keys)


@pytest.mark.parametrize("rate", [1.5, -1.5, 2.6])
@pytest.mark.parametrize("bearing", [0.0, 2.0])
def test_fleet_mate_is_no_obstacle_to_a_robot_that_turns(rate, bearing):
    lab = Lab(fleet(AT_REST, (1.2 * math.cos(bearing), 1.2 * math.sin(bearing), 0.0)), lidar=True)
    lab.watch(1).robots[0].override = (0.0, 0.0, rate)
    lidar = lab.robots[0].marcher.lidar
    for _ in lab.steps(5):
        assert len(lidar.hits(lab.robots[0].now)) > 0
        assert len(lidar.discs) == 0


def test_unknown_post_stays_in_place_for_a_robot_that_turns():
    lab = Lab(fleet(AT_REST), lidar=True, things=[(0.8, 0.0, 0.03)])
    lab.watch(1).robots[0].override = (0.0, 0.0, 1.5)
    bearings = []
    for _ in lab.steps(5):
        x, y = lab.robots[0].marcher.lidar.discs[:, :2].T
        bearings += np.arctan2(y, x).tolist()
    # Half a sweep of turning, and the disc's own spread. By arrival it is 0.3 rad and more.
    assert 0 < np.abs(bearings).max() < 0.15 + 0.09


@pytest.mark.parametrize("pose_error", [0.0, (-2.0, 1.0, 0.4)], ids=["placed", "misplaced"])
@pytest.mark.parametrize(
    ("heading", "margin", "words"),
    # The brake keeps 0.18 m from the lidar, which sits 0.032 m behind the axle.
    [(0.0, 0.04, r"0\.1\d m ahead"), (math.pi, 0.18 + 0.032 - 0.13, r"0\.2\d m behind it")],
    ids=["ahead", "behind"],
)
def test_near_hits_stop_a_robot_whose_law_would_drive_into_them(heading, margin, words, pose_error):
    # With so weak a repulsion, the paper's law ignores the discs.
    march = {"velocity": [0.2, 0.0], "spacing": 0.5}
    gains = {"kappa2": 1e-6, "look_ahead": 5.0}
    scenario = fleet((0.0, 0.0, heading), march=march, policy="paper", gains=gains)
    lab = Lab(scenario, "mocap", lidar=True, things=[(0.8 + WALL, 0.0, WALL)])
    lab.robots[0].error = pose_error
    assert lab.start().watch(8).margin_to_things() == pytest.approx(margin, abs=0.02)
    assert re.fullmatch(f"stopped by its lidar: something is {words}", lab.robots[0].says)


def test_near_hits_keep_a_robot_off_a_fleet_mate_that_its_law_would_run_into():
    march = {"velocity": [0.1, 0.0], "spacing": 0.5}
    scenario = fleet(AT_REST, (-0.6, 0.0, 0.0), march=march, policy="paper", gains={"kappa2": 1e-6})
    lab = Lab(scenario, lidar=True).watch(1)
    lab.set_failure("tb1", True)
    lab.start().watch(8)
    # The lidar sees only the turret. The body of 0.08 m stays outside the safety radius even so.
    assert 0.08 + 0.13 < lab.gaps[0] < 0.3


@pytest.mark.parametrize(("direction", "speed"), [(0.0, 0.1), (0.3, 0.18)])
def test_fleet_with_lidars_marches_along_a_corridor_with_17_cm_to_spare(direction, speed):
    along = np.array([math.cos(direction), math.sin(direction)])
    across = np.array([-along[1], along[0]])
    poses = [(*(-0.7 * index * along).tolist(), direction + 0.2 * index) for index in range(2)]
    march = {"velocity": (speed * along).tolist(), "spacing": 0.7}
    walls = [(*(side * (WALL + 0.3) * across), WALL) for side in (1, -1)]
    lab = Lab(fleet(*poses, march=march), lidar=True, things=walls, noisy=True)
    lab.start().watch(15)
    assert lab.poses[:, :2] @ along + [0.0, 0.7] == pytest.approx(14.7 * speed, rel=0.04)
    assert lab.margin_to_things() > 0.15


def bent_corridor():
    """It is 0.6 m wide, runs along the x axis, and turns left at x = 1.2."""
    cells = np.full((50, 60), 100)
    cells[4:16, 4:54] = cells[4:48, 42:54] = 0
    return FloorMap.from_occupancy(cells, 0.05, (-1.2, -0.5, 0.0)).to_dict()


def test_walls_of_the_map_are_seen_and_make_no_obstacles():
    march = {"velocity": [0.15, 0.0], "spacing": 0.6}
    lab = Lab(fleet(AT_REST, (-0.6, 0.0, 0.0), march=march, map=bent_corridor()), lidar=True)
    lidar = lab.watch(1).start().robots[0].marcher.lidar
    for _ in lab.steps(4):
        assert len(lidar.discs) == 0
        assert len(lidar.hits(lab.robots[0].now)) > 200
    assert lab.x == pytest.approx([0.58, -0.02], abs=0.04)


def test_robot_that_is_misplaced_on_its_map_stops_before_the_real_wall(monkeypatch):
    # The brake is to hold even where the check of the pose is deceived.
    monkeypatch.setattr(PoseCheck, "fit", lambda *_: Fit(1.0, contradicts=False))
    march = {"velocity": [0.15, 0.0], "spacing": 0.6}
    lab = Lab(fleet((0.6, 0.0, 0.0), march=march, map=bent_corridor()), "mocap", lidar=True)
    lab.robots[0].error = (-1.0, 0.0, 0.0)
    x, y, _ = lab.start().watch(10).track().T
    assert x.max() > 1.0
    assert wall_distance(lab.scenario.map, x, y).min() > 0.13 + 0.02


@pytest.mark.parametrize(
    "order", list(itertools.permutations(["odometry", "pose", "scan"])), ids="-".join
)
def test_robot_stands_until_all_its_sensors_are_up_in_whatever_order(order):
    marcher = Marcher(
        FleetRecord(burgers(1, coordination="decentralized"), TIMEOUT),
        0,
        "external",
        has_lidar=True,
    )
    marcher.fleet.obey(START)
    senders = {
        "odometry": lambda now: marcher.add_odometry(now, now, AT_REST, AT_REST),
        "pose": lambda now: marcher.localizer.add_fix(now, Fix(now, AT_REST)),
        "scan": lambda now: marcher.add_scan(now, scan_of(3.0)),
    }
    moved = []
    for step in range(12):
        now = 1 + step * 0.05
        for sensor in order[: step // 3]:
            senders[sensor](now)
        marcher.report(now, Condition.READY)
        marcher.fleet.decide(now)
        moved.append(any(marcher.command(now)))
    assert not any(moved[:9])
    assert moved[-1]


def test_fleet_passes_a_bin_that_only_the_lidars_see():
    lab = Lab(burgers(2), lidar=True, things=[(1.3, 0.1, 0.15)]).start().watch(28)
    assert lab.x.min() > 2
    assert lab.margin_to_things() > 0.02
    assert lab.gaps == pytest.approx(0.5, abs=0.025)


def test_robot_whose_lidar_is_covered_stands_and_goes_on_when_it_is_uncovered():
    lab = Lab(fleet(AT_REST), lidar=True, things=[FAR_POST]).start().watch(3)
    robot, place = lab.robots[0], lab.x[0]
    lab.set_fault("tb1", "lidar_blind")
    assert lab.watch(5).x[0] - place < 0.13
    assert "every range is invalid" in robot.says
    lab.set_fault("tb1", "none")
    assert lab.watch(3).x[0] - place > 0.3


def test_robot_that_leaves_the_last_thing_behind_marches_on_in_the_open():
    lab = Lab(fleet(AT_REST), lidar=True, things=[(-3.0, 0.0, 0.1)]).start().watch(12)
    assert lab.x[0] > 1.1


def scan_of(value, rays=360, others=0.0):
    ranges = np.where(np.arange(360) < rays, value, others)
    return Scan(0.0, 0.2, ranges, np.radians(np.arange(360)), 0.12, 3.5)


@pytest.mark.parametrize(
    ("before", "after", "sees"),
    [
        (None, scan_of(math.inf), True),
        (None, scan_of(3.5), True),
        (None, scan_of(0.0), False),
        (None, scan_of(math.nan), False),
        (None, scan_of(-math.inf), False),
        (None, scan_of(0.05), False),
        (None, Scan(0.0, 0.0, np.empty(0), np.empty(0), 0.0, 0.0), False),
        (scan_of(3.0, rays=5), scan_of(math.nan), True),
        (scan_of(3.0), scan_of(0.0), False),
        (scan_of(1.0, rays=5), scan_of(0.0), False),
        (scan_of(1.0, rays=5), scan_of(math.inf), True),
        (scan_of(2.0), scan_of(math.inf), False),
        (scan_of(1.0)._replace(stamp=7.0), scan_of(1.0)._replace(stamp=7.0), False),
    ],
)
def test_scan_without_hits_is_an_open_room_only_if_all_could_have_left(before, after, sees):
    marcher = Marcher(FleetRecord(burgers(1), TIMEOUT), 0, "world", has_lidar=True)
    for now, scan in ((0.0, before), (2.0, after)):
        marcher.add_odometry(now, 0.0, AT_REST, AT_REST)
        if scan:
            marcher.add_scan(now, scan)
    assert marcher.lidar.sees(2.0) == sees


@pytest.mark.parametrize(
    ("stamp", "sweep", "middle"),
    [(0.6, 0.2, 0.7), (1.0, 0.2, 0.9), (0.8, 0.0, 0.9), (1.0, 0.0, 1.0), (-300.0, 0.2, 0.9)],
    ids=["late", "stamped when sent", "no sweep stated", "simulated", "another clock"],
)
def test_scan_is_placed_where_the_robot_was_in_the_middle_of_the_sweep(stamp, sweep, middle):
    marcher = Marcher(FleetRecord(burgers(1), TIMEOUT), 0, "world", has_lidar=True)
    for now in np.linspace(0.0, 1.0, 21):
        marcher.add_odometry(now, 900 + now, (0.0, 0.0, 1.5 * now), (0.0, 0.0, 1.5))
    marcher.add_scan(1.0, scan_of(1.0, rays=1)._replace(stamp=900 + stamp, sweep=sweep))
    ((x, y, *_),) = marcher.lidar.discs
    assert math.atan2(y, x) == pytest.approx(1.5 * middle)
