import numpy as np
import pytest
from onboard import Lab
from records import TIMEOUT, report, started_fleet
from ros.scenarios import burgers

from line_march.fleet.messages import Condition
from line_march.fleet.record import FleetRecord
from line_march.geometry.planar import AT_REST
from line_march.robot.marcher import Marcher


def assert_in_line(lab):
    assert lab.gaps == pytest.approx(0.5, abs=0.025)
    assert lab.spread < 0.025


def marching(count, **world):
    lab = Lab(burgers(count, coordination="decentralized"), "exact", **world).start().watch(12)
    assert_in_line(lab)
    return lab


def test_cycle_costs_one_message_a_robot():
    lab = marching(6, network_jitter=0)
    lab.network.sent.clear()
    sent = lab.watch(1).network.sent
    assert sum(count for topic, count in sent.items() if "/slot/" in topic) == 6 * 20


def test_fifth_of_all_messages_lost_stops_nobody():
    lab, random = marching(6), np.random.default_rng(0)
    lab.network.joins = lambda *_: random.random() > 0.2
    for _ in lab.steps(10):
        assert len(lab.moving) == 6


@pytest.mark.parametrize("minority", [{0, 1}, {1, 3}, {4}])
def test_minority_stops_and_the_majority_passes_it_and_they_merge(minority):
    lab = marching(5)
    lab.network.islands.append({lab.scenario.names[robot] for robot in minority})
    assert not minority & set(lab.watch(0.5).moving)
    places = lab.x
    assert np.flatnonzero(lab.watch(20).x - places < 1).tolist() == sorted(minority)
    lab.network.islands.clear()
    assert_in_line(lab.watch(30))
    assert lab.margin_between_robots() > 0


@pytest.mark.parametrize("way", [1, -1], ids=["mute", "deaf"])
def test_robot_whose_link_breaks_one_way_stops_and_the_rest_go_on(way):
    lab = marching(4)
    lab.network.one_way_cuts |= {("tb3", other)[::way] for other in ("tb1", "tb2", "tb4")}
    assert 2 not in lab.watch(0.5).moving
    assert lab.watch(1).moving == [0, 1, 3]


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
