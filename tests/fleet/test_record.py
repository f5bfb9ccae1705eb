import math

import numpy as np
import pytest
from records import START, TIMEOUT, report, started_fleet
from ros.scenarios import burgers

from line_march.fleet.messages import Condition, Mode, Orders
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import UNKNOWN
from line_march.scenario import POLICIES


@pytest.mark.parametrize("policy", POLICIES)
def test_each_robot_of_a_ring_picks_the_coordinators_chain_from_the_same_states(policy):
    scenario, random = burgers(6, policy=policy), np.random.default_rng(1)
    coordinator = started_fleet(scenario)
    ring = [started_fleet(scenario) for _ in range(6)]
    poses, chains = random.uniform(-0.5, 0.5, (6, 3)), set()
    for cycle in range(2, 40):
        for robot, own in enumerate(ring):
            now = cycle * 0.05 + robot * 0.005
            poses[robot] += random.normal(0, 0.2, 3)
            condition = Condition.FAILED if random.random() < 0.15 else Condition.READY
            for fleet in (coordinator, own):
                fleet.record(robot, report(poses[robot], cycle, condition), now)
                fleet.decide(now)
            np.testing.assert_equal(vars(own.formation), vars(coordinator.formation))
            ring[(robot + 1) % 6].merge(own.chain(now), now)
            chains.add(tuple(own.formation.leader))
    assert len(chains) > 10 or policy in ("virtual_structure", "fixed_chain")


def test_clock_starts_when_the_last_robot_has_reported():
    fleet = FleetRecord(burgers(2), TIMEOUT)
    fleet.obey(START)
    fleet.record(0, report((0, 0, 0)), 5.0)
    fleet.record(1, report(UNKNOWN, 1, Condition.NO_ODOMETRY), 5.0)
    fleet.decide(5.0)
    assert not fleet.begun
    fleet.record(1, report((1, 0, 0), 2), 5.1)
    fleet.decide(5.1)
    assert fleet.time(6.1) == 1.0


def test_restarted_fleet_does_not_begin_on_the_last_runs_orders():
    fleet = FleetRecord(burgers(1), TIMEOUT)
    fleet.obey(Orders(9, Mode.MARCH, begin=False))
    fleet.record(0, report((0, 0, 0)), 0.0)
    fleet.decide(0.0)
    assert not fleet.begun


def test_older_orders_do_not_lift_a_stop():
    fleet = started_fleet(burgers(2))
    fleet.obey(Orders(5, Mode.STOP))
    fleet.merge(started_fleet(burgers(2)).chain(0.0), 0.0)
    assert fleet.orders.mode is Mode.STOP


def test_clocks_that_are_minutes_apart_agree_on_time_and_ages():
    other = FleetRecord(burgers(2), TIMEOUT)
    other.merge(started_fleet(burgers(2)).chain(0.2), 600.0)
    assert other.time(600.1) == pytest.approx(0.3)
    assert other.conditions(600.1).tolist() == [Condition.READY] * 2
    assert other.conditions(600.2).tolist() == [Condition.SILENT] * 2


def test_repeating_an_old_report_does_not_keep_a_dead_robot_alive():
    first, second = started_fleet(burgers(2)), started_fleet(burgers(2))
    second.merge(first.chain(0.1), 0.3)
    assert second.conditions(0.4)[0] == Condition.SILENT


def test_robot_that_lost_its_pose_stays_where_it_was():
    fleet, other = started_fleet(burgers(2)), started_fleet(burgers(2))
    fleet.record(1, report((2, 3, 0), 2, velocity=(0.1, 0, 0)), 1.0)
    assert fleet.poses(1.2)[0][1] == pytest.approx((2.02, 3, 0))
    fleet.record(1, report((math.nan, 3, 0), 3, Condition.BAD_ODOMETRY), 1.3)
    other.merge(fleet.chain(1.3), 1.3)
    poses, velocities = other.poses(9.0)
    assert (*poses[1], *velocities[1]) == (2, 3, 0, 0, 0, 0)


@pytest.mark.parametrize("count", range(2, 7))
def test_no_split_leaves_both_sides_a_quorum_and_a_lone_robot_has_none(count):
    fleet = FleetRecord(burgers(count), TIMEOUT)

    def quorum(side):
        fleet.reported_at = np.where(side, 0.0, -np.inf)
        return fleet.has_quorum(0.0)

    for bits in range(2**count):
        side = np.array([bits >> robot & 1 for robot in range(count)], dtype=bool)
        assert quorum(side) + quorum(~side) == (0 if count == 2 and side.sum() == 1 else 1)
        assert not (quorum(side) and side.sum() == 1)


def test_stop_from_a_supervisor_that_has_heard_nothing_keeps_the_steering():
    fleet = started_fleet(burgers(2))
    fleet.obey(Orders(mode=Mode.MARCH, velocity=(0.0, 0.1), turn=-1.0).revised(10**18))
    fleet.obey(Orders(mode=Mode.STOP).revised(10**18 + 10**9))
    assert (fleet.orders.mode, fleet.orders.velocity) == (Mode.STOP, (0.0, 0.1))
    assert fleet.orders.turn == -1.0
