import numpy as np
import pytest
from ros.air import TIMEOUT, Air, report, started_fleet
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST
from line_march.robot.marcher import Marcher


def marching(count):
    air = Air(burgers(count, coordination="decentralized"))
    air.run(12)
    assert air.in_line
    return air


def test_cycle_costs_one_message_a_robot():
    assert marching(6).messages == 6


def test_fifth_of_all_messages_lost_stops_nobody():
    air, random = marching(6), np.random.default_rng(0)
    for _ in range(200):
        air.run(0.05, lambda *_: random.random() > 0.2)
        assert len(air.moving) == 6


@pytest.mark.parametrize("minority", [{0, 1}, {1, 3}, {4}])
def test_minority_stops_and_the_majority_passes_it_and_they_merge(minority):
    air = marching(5)

    def carries(sender, receiver):
        return (sender in minority) == (receiver in minority)

    air.run(0.5, carries)
    assert not minority & set(air.moving)
    places = air.plant.x.copy()
    air.run(20, carries)
    assert np.flatnonzero(air.plant.x - places < 1).tolist() == sorted(minority)
    air.run(30)
    assert air.in_line
    assert air.least_distance > 0.26


@pytest.mark.parametrize("broken_end", [0, 1], ids=["mute", "deaf"])
def test_robot_whose_link_breaks_one_way_stops_and_the_rest_go_on(broken_end):
    air = marching(4)
    air.run(0.5, lambda *ends: ends[broken_end] != 2)
    assert 2 not in air.moving
    air.run(1, lambda *ends: ends[broken_end] != 2)
    assert air.moving == [0, 1, 3]


def test_slot_that_waited_out_a_freeze_does_not_make_a_robot_move():
    scenario = burgers(1)
    coordinator, marcher = (
        started_fleet(scenario),
        Marcher(FleetRecord(scenario, TIMEOUT), 0, "world"),
    )

    def turn(now):
        marcher.add_odometry(now, 0.0, AT_REST, AT_REST)
        coordinator.record(0, marcher.report(now, Condition.READY), now)
        coordinator.decide(now)
        return marcher.command(now)

    for now in (0.0, 0.05, 0.1):
        command = turn(now)
        marcher.hear(coordinator.chain(now), now)
    assert command[0] > 0
    marcher.hear(coordinator.chain(0.15), 5.0)
    assert turn(5.0) == AT_REST
    assert marcher.condition is Condition.CUT_OFF


@pytest.mark.parametrize(
    ("odometry", "condition"), [((3.0, 0.0, 0.0), Condition.READY), (AT_REST, Condition.NO_POSE)]
)
def test_restarted_marcher_resumes_only_if_the_odometry_still_fits(odometry, condition):
    scenario = burgers(1)
    coordinator, marcher = (
        started_fleet(scenario),
        Marcher(FleetRecord(scenario, TIMEOUT), 0, "anchored"),
    )
    coordinator.record(0, report((4.0, 2.0, 0.0), 900)._replace(origin=(1.0, 2.0, 0.0)), 0.0)
    marcher.add_odometry(60.0, 0.0, odometry, AT_REST)
    marcher.report(60.0, Condition.READY)
    marcher.hear(coordinator.chain(60.0), 60.0)
    coordinator.record(0, marcher.report(60.0, Condition.READY), 60.0)
    assert coordinator.conditions(60.0).tolist() == [condition]
    assert coordinator.pose[0].tolist() == [4.0, 2.0, 0.0]
