"""What the operator does to a straight march, judged by the true motion."""

import math

import numpy as np
import pytest
from onboard import Lab
from ros.scenarios import LONG_PERIOD, burgers_in_line

from line_march.fleet.messages import Condition
from line_march.scenario import with_key


@pytest.fixture
def lab():
    """Give three robots in line, without a coordinator."""
    lab = Lab(burgers_in_line(3, period=LONG_PERIOD, coordination="decentralized")).start()
    lab.wait_for_line()
    yield lab
    assert lab.measures().min_robot_margin > 0


def steer(lab, forward, turn_rate=0.0):
    """Press a key, and give the marching velocity once the fleet has the new speed."""

    def obeyed():
        velocity = lab.chain.orders.velocity
        return velocity is not None and math.hypot(*velocity) == pytest.approx(abs(forward))

    lab.steer(forward, 0.0, turn_rate).wait_until(obeyed, "new velocity", within=1)
    return lab.chain.orders.velocity


def test_twist_halts_the_line_in_formation_and_reverses_it(lab):
    order = lab.wait_for_line()
    assert steer(lab, 0.0) == (0.0, 0.0)
    since = lab.watch(5).now
    lab.watch(3)
    assert max(lab.travel(robot, since) for robot in order) < 0.005
    places = np.array([lab.truth[robot][-1][1:3] for robot in order])
    assert np.diff(places, axis=0) == pytest.approx(np.array([[-0.5, 0.0]] * 2), abs=0.025)

    assert steer(lab, -0.08) == (-0.08, 0.0)
    backwards = with_key(lab.scenario, "march.velocity", [-0.08, 0.0])
    assert lab.wait_for_line(scenario=backwards) == order[::-1]
    assert np.cos(lab.poses[:, 2]).max() < -0.9
    assert steer(lab, 0.1) == (0.1, 0.0)
    assert lab.wait_for_line() == order


def test_restarted_supervisor_steers_on_from_the_heading_of_the_last(lab):
    steer(lab, 0.1, turn_rate=1.0)
    backwards = steer(lab.watch(6), -0.05)
    assert math.atan2(-backwards[1], -backwards[0]) == pytest.approx(6 * 0.1 / 1.5, abs=0.03)
    steer(lab, 0.0)
    lab.call("stop")
    lab.station.supervisor.kill()
    lab.station.restart("supervisor")
    lab.wait_until(lambda: lab.call("start")[0], "start")
    forwards = steer(lab, 0.1)
    assert forwards == pytest.approx(-2 * np.array(backwards), abs=1e-6)
    lab.wait_for_line(scenario=with_key(lab.scenario, "march.velocity", list(forwards)))


def test_robot_failed_by_hand_stands_until_it_is_restored(lab):
    lab.set_failure("tb2", True)
    lab.wait_for_condition(Condition.FAILED, "tb2")
    assert "tb2" not in lab.wait_for_line(without=["tb2"])
    assert lab.stands("tb2")
    lab.wait_for_diagnosis("tb2", "failed")
    lab.set_failure("tb2", False)
    assert len(lab.wait_for_line()) == 3


def test_halt_beside_a_pillar_halts_and_a_halted_or_stopped_line_is_in_line():
    pillar = {"name": "pillar", "position": [1.3, 0.02], "radius": 0.2}
    lab = Lab(burgers_in_line(3, period=LONG_PERIOD, obstacles=[pillar]), "exact").start()
    steer(lab, 0.09)
    lab.wait_until(lambda: lab.x[0] > 1.3, "tb1 beside the pillar", within=20)
    steer(lab, 0.0)
    halted = lab.watch(10).now
    lab.watch(5)
    assert [lab.travel(name, halted) for name in lab.scenario.names] == [0, 0, 0]

    steer(lab, 0.13)
    lab.wait_until(lambda: lab.x.min() > 2.7, "way past", within=40)
    marching = lab.now - lab.began
    steer(lab, 0.0)
    resting = lab.watch(6).now - lab.began
    steer(lab, 0.13)
    assert lab.watch(4).call("stop")[0]
    summary = lab.watch(5).summary()
    for time in (marching, resting):
        assert any(start <= time <= end for start, end in summary.in_line)
    assert summary.ends_in_line
