"""A session at the base station, against robots that behave as the real ones do."""

import contextlib
import math
import signal

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from line_march_ros.runtime import topics
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers, burgers_in_line
from ros.true_motion import BRAKING

from line_march.fleet.messages import Condition, Mode
from line_march_msgs.srv import SetFault

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

SIMULATOR = {"best_effort": True, "zero_stamps": True, "drift": 0.0}


def test_nothing_moves_until_preflight_passes_and_start_is_called(tmp_path):
    with running_fleet(burgers(3, period=LONG_PERIOD), tmp_path) as fleet:
        fleet.start("sim_node", **SIMULATOR)
        fleet.start("supervisor_node")
        fleet.start("tb1")
        fleet.start("tb2", command_type="stamped")
        fleet.start("tb3", policy="paper")
        assert fleet.call(topics.PREFLIGHT).message == "chain_coordinator is not heard"

        fleet.start("chain_coordinator")
        listing = [
            "tb1: ready",
            "tb2: no base subscribes to cmd_vel with a matching type",
            "tb3: its marcher_node is not heard",
        ]
        fleet.wait_until(
            lambda: fleet.call(topics.PREFLIGHT).message.splitlines() == listing, "listing"
        )
        fleet.wait_until(lambda: "another scenario" in fleet.log("chain_coordinator"), "complaint")
        refusal = fleet.call(topics.START)
        assert not refusal.success
        assert listing[1] in refusal.message

        for robot in ("tb2", "tb3"):
            fleet.end(robot, signal.SIGINT)
            fleet.start(robot)
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
        fleet.watch(2)
        assert fleet.wait_for_diagnosis("tb2", "waiting").message == "waiting for the start"
        assert [fleet.travel(robot) for robot in fleet.scenario.names] == [0, 0, 0]
        fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
        assert fleet.wait_for_line() == ["tb1", "tb2", "tb3"]


@contextlib.contextmanager
def marching(folder, **parameters):
    """Give three robots in line, without a coordinator. Each keyword names a process."""
    scenario = burgers_in_line(3, period=LONG_PERIOD, coordination="decentralized")
    marchers = {name: {"guard": False, **parameters.pop(name, {})} for name in scenario.names}
    with running_fleet(scenario, folder) as fleet:
        fleet.start_all(
            sim_node=SIMULATOR, supervisor_node={"autostart": True}, **marchers, **parameters
        )
        fleet.wait_for_line()
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
        yield fleet
        assert fleet.measures().min_robot_margin > 0


@pytest.fixture
def fleet(tmp_path):
    with marching(tmp_path) as fleet:
        yield fleet


def steer(fleet, teleop, forward):
    """Hold a key until the marching velocity changes, and give the new one."""
    message, before = teleop.msg_type(), fleet.chain.orders.velocity
    twist = getattr(message, "twist", message)
    twist.linear.x = forward

    def obeyed():
        teleop.publish(message)
        velocity = fleet.chain.orders.velocity
        return velocity != before and math.hypot(*velocity) == pytest.approx(abs(forward))

    fleet.wait_for_link(obeyed, "new velocity")
    return fleet.chain.orders.velocity


def test_stop_outlives_the_supervisor_and_holds_for_nodes_that_join_later(fleet):
    assert fleet.call(topics.STOP).success
    fleet.wait_until(fleet.stands, "stop", within=2)
    since = fleet.now
    fleet.end("supervisor_node")
    fleet.end("tb2")
    fleet.wait_for_condition(Condition.SILENT, "tb2")
    del fleet.diagnoses["tb2"]
    fleet.restart("tb2")
    fleet.wait_for_condition(Condition.READY)
    fleet.watch(2)
    assert fleet.wait_for_diagnosis("tb2", "stopped").message == "stopped by the operator"

    fleet.restart("supervisor_node")  # With autostart, which must not lift the stop either.
    fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
    fleet.watch(2)
    assert fleet.chain.orders.mode is Mode.STOP
    assert [fleet.travel(robot, since) for robot in fleet.scenario.names] == [0, 0, 0]
    assert fleet.call(topics.START).success
    assert len(fleet.wait_for_line()) == 3


def test_ending_the_supervisor_stops_even_a_fleet_without_coordinator(fleet):
    assert not fleet.stands()
    assert fleet.end("supervisor_node", signal.SIGINT) == 0
    fleet.wait_until(fleet.stands, "stop", within=2)
    fleet.restart("supervisor_node")
    fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")
    assert len(fleet.wait_for_line()) == 3


def test_robots_that_need_the_station_stand_while_it_is_out_of_reach(tmp_path):
    careful = {"station_timeout": 1}
    with marching(tmp_path, tb2=careful, tb3=careful) as fleet:
        fleet.processes["supervisor_node"].send_signal(signal.SIGSTOP)
        fleet.wait_until(lambda: fleet.stands("tb2", "tb3"), "stop", within=1 + 0.1 + BRAKING)
        since = fleet.now
        fleet.watch(3)
        travels = [fleet.travel(robot, since) for robot in fleet.scenario.names]
        assert travels == [pytest.approx(0.3, abs=0.02), 0, 0]
        fleet.wait_for_diagnosis("tb2", "cut off from the base station")
        fleet.processes["supervisor_node"].send_signal(signal.SIGCONT)
        assert len(fleet.wait_for_line()) == 3


def test_robot_is_failed_and_restored_by_the_service(tmp_path):
    with marching(tmp_path, failure_injector={}) as fleet:
        assert fleet.set_failure("tb2", True).success
        fleet.wait_for_link(lambda: fleet.condition("tb2") is Condition.FAILED, "failure")
        fleet.wait_until(lambda: fleet.stands("tb2"), "stop", within=2)
        assert fleet.wait_for_diagnosis("tb2", "failed").level == DiagnosticStatus.WARN
        assert fleet.set_failure("tb2", False).success
        fleet.wait_for_condition(Condition.READY, "tb2")


def test_services_name_what_is_wrong_with_a_request(tmp_path):
    with running_fleet(burgers(3), tmp_path) as fleet:
        fleet.start("sim_node")
        fleet.start("failure_injector")
        response = fleet.set_failure("tb9", True)
        assert not response.success
        assert response.message == "no robot is named 'tb9'; there are tb1, tb2, tb3"
        response = fleet.call(topics.SET_FAULT, SetFault, robot="tb1", fault="rust")
    assert not response.success
    assert response.message.startswith("no fault is named 'rust'; there are none, ")


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_teleop_is_heard_with_or_without_stamps(kind, fleet):
    teleop = fleet.node.create_publisher(kind, topics.STEERING, 1)
    assert steer(fleet, teleop, 0.05) == (0.05, 0.0)
    fleet.watch(2)
    since = fleet.now
    fleet.watch(2)
    assert fleet.travel("tb1", since) == pytest.approx(0.1, abs=0.01)


def test_preflight_warns_of_a_robot_on_another_distribution_until_that_is_put_right(tmp_path):
    with running_fleet(burgers(1, period=LONG_PERIOD), tmp_path) as fleet:
        fleet.variables["ROS_DISTRO"] = "humble"
        fleet.start("tb1", guard=False)
        fleet.variables["ROS_DISTRO"] = "jazzy"
        for name in ("sim_node", "supervisor_node", "chain_coordinator"):
            fleet.start(name)
        warning = "tb1: ready\nwarning: ROS distributions are mixed (jazzy on the base station; "
        fleet.wait_for_link(lambda: warning in fleet.call(topics.PREFLIGHT).message, "warning")
        assert fleet.call(topics.PREFLIGHT).success
        fleet.end("tb1", signal.SIGINT)
        fleet.restart("tb1")
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).message == "tb1: ready", "calm")
