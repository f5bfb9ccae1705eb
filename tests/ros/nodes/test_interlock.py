"""Simulations and rehearsals in the domain of a real robot, whose base the test stands in for."""

import signal

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from geometry_msgs.msg import Twist
from line_march_ros.runtime import topics
from nav_msgs.msg import Odometry
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers_in_line
from rosgraph_msgs.msg import Clock

from line_march.scenario import dump_scenario, with_keys

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

ONE = burgers_in_line(1, period=LONG_PERIOD)
REFUSAL = "a simulation and a real robot have met"


class RealBase:
    """It tells that it stands at the origin, by the calendar's time, and notes its commands."""

    def __init__(self, node):
        self._node, self.commands = node, []
        node.create_subscription(Twist, "/tb1/cmd_vel", self.commands.append, 100)

    def switch_on(self):
        self._odometry = self._node.create_publisher(Odometry, "/tb1/odom", 10)
        self._timer = self._node.create_timer(0.05, self._tell)
        return self

    def switch_off(self):
        self._node.destroy_timer(self._timer)
        self._node.destroy_publisher(self._odometry)

    def _tell(self):
        message = Odometry(child_frame_id="tb1/base_footprint")
        message.header.frame_id = "tb1/odom"
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._odometry.publish(message)

    @property
    def was_driven(self):
        return any(command != Twist() for command in self.commands)


def wait_for_refusal(fleet, base):
    """Go on for ten more cycles, in which an order to march would have shown."""
    fleet.wait_for_link(lambda: base.was_driven or REFUSAL in fleet.log("tb1"), "refusal")
    fleet.wait_for_link(lambda: fleet.chain, "chain")
    cycle = fleet.chain.cycle
    fleet.wait_for_link(lambda: base.was_driven or fleet.chain.cycle > cycle + 10, "ten cycles")
    assert not base.was_driven


def test_simulation_waits_while_a_real_base_is_on_but_not_for_a_mere_listener(tmp_path):
    with running_fleet(ONE, tmp_path, hardware=False) as fleet:
        base = RealBase(fleet.node).switch_on()
        fleet.start_all(supervisor_node={"autostart": True})
        wait_for_refusal(fleet, base)

        base.switch_off()
        fleet.wait_for_link(lambda: fleet.travel("tb1") > 0.05, "march")
        assert base.was_driven

        base.switch_on()
        fleet.wait_for_diagnosis("tb1", REFUSAL)
        fleet.watch(0.5)
        count = len(base.commands)
        fleet.watch(0.5)
        assert base.commands[count - 1 :] == [Twist()]


def test_simulation_whose_robots_are_yet_to_be_spawned_does_not_take_a_real_one(tmp_path):
    with running_fleet(ONE, tmp_path, hardware=False, stepped=False) as fleet:
        base, tick = RealBase(fleet.node).switch_on(), Clock()
        clock = fleet.node.create_publisher(Clock, topics.CLOCK, 1)

        def advance():
            ticks = round(tick.clock.sec * 20 + tick.clock.nanosec / 5e7) + 1
            tick.clock.sec, tick.clock.nanosec = ticks // 20, ticks % 20 * 50_000_000
            clock.publish(tick)

        fleet.node.create_timer(0.05, advance)
        fleet.start("supervisor_node", autostart=True)
        fleet.start("chain_coordinator")
        fleet.start("tb1")
        wait_for_refusal(fleet, base)


def test_robot_does_not_follow_a_rehearsal_even_if_it_joins_when_the_model_has_gone(tmp_path):
    with running_fleet(ONE, tmp_path, simulated=False) as fleet:
        base = RealBase(fleet.node).switch_on()
        fleet.start_all(
            supervisor_node={"run": "rehearsal", "autostart": True},
            tb1={"scenario": "", "guard": False},
        )
        wait_for_refusal(fleet, base)

        fleet.end("sim_node", signal.SIGINT)
        fleet.end("tb1", signal.SIGINT)
        (tmp_path / "tb1.log").unlink()
        fleet.restart("tb1")
        wait_for_refusal(fleet, base)


def test_rehearsal_whose_model_was_forgotten_does_not_start_the_robot_that_stands_by(tmp_path):
    with running_fleet(ONE, tmp_path, simulated=False) as fleet:
        base = RealBase(fleet.node).switch_on()
        fleet.start("supervisor_node", run="rehearsal")
        fleet.start("chain_coordinator", run="rehearsal")
        fleet.start("tb1", scenario="", guard=False)
        fleet.wait_for_diagnosis("tb1", "waiting for the start")
        fleet.processes["the robot's own"] = fleet.processes["tb1"]
        fleet.restart("tb1")
        fleet.wait_until(lambda: fleet.log("tb1").count("two marchers") >= 2, "two refusals")
        fleet.wait_until(lambda: "two marchers" in fleet.call(topics.PREFLIGHT).message, "reason")
        assert not fleet.call(topics.START).success
        assert not base.was_driven


def test_simulation_of_other_robots_does_not_start_a_real_fleet_that_waits(tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text(dump_scenario(with_keys(ONE, {"robots": [{"name": "r1", "pose": [0, 0]}]})))
    with running_fleet(ONE, tmp_path, simulated=False) as fleet:
        base = RealBase(fleet.node).switch_on()
        fleet.start("chain_coordinator")
        fleet.start("tb1", guard=False)
        fleet.wait_for_diagnosis("tb1", "waiting for the start")
        fleet.start("supervisor_node", scenario=other, use_sim_time=True, autostart=True)
        wait_for_refusal(fleet, base)
        assert not fleet.chain.begun
