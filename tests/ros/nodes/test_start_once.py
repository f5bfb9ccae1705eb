"""Robots that are started without a scenario, and base stations that come and go."""

import contextlib
import signal
import subprocess
import sys

import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.runtime import topics
from ros.commands import node_command
from ros.fleet import running_fleet
from ros.scenarios import LONG_PERIOD, burgers_in_line
from sensor_msgs.msg import BatteryState

from line_march.fleet.runs import TWO_STATIONS
from line_march.scenario import dump_scenario, with_keys

pytestmark = [pytest.mark.ros, pytest.mark.fleet]

THREE = burgers_in_line(3, period=LONG_PERIOD)
CHARGE = BatteryState(percentage=87.0, voltage=12.1)
STATION = ("supervisor_node", "chain_coordinator")


def start_robots(fleet, **own):
    fleet.start("sim_node")
    fleet.respawned = set(fleet.scenario.names)
    for name in fleet.scenario.names:
        fleet.start(name, **{"scenario": "", "localization": "external", **own.get(name, {})})


def launch_station(fleet, scenario, run):
    file = fleet.folder / f"{run}.yaml"
    file.write_text(dump_scenario(scenario))
    for name in STATION:
        fleet.start(name, scenario=file, run=run)


def start(fleet):
    fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
    fleet.wait_for_link(lambda: fleet.call(topics.START).success, "start")


def line_march(fleet, *words):
    """Run the command while the fleet's time goes on."""
    command = [sys.executable, "-m", "line_march", "fleet", *words, "--timeout", "100"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=fleet.environment, text=True) as run:
        fleet.wait_for_link(lambda: run.poll() is not None, f"end of {words}")
        return run.returncode, run.stdout.read()


def test_each_station_begins_a_new_run_and_a_robot_that_is_left_out_stays_still(tmp_path):
    with running_fleet(THREE, tmp_path) as fleet:
        start_robots(fleet, tb1={"scenario": fleet.file})
        launch_station(fleet, THREE, "first")
        start(fleet)
        fleet.wait_until(lambda: fleet.travel("tb3") > 0.5, "march")
        for name in STATION:
            fleet.end(name, signal.SIGINT)
        fleet.wait_until(fleet.stands, "stop")

        # The same scenario, so that only the run tells old messages from new.
        launch_station(fleet, THREE, "second")
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
        assert not fleet.chain.begun
        assert "taking over" not in fleet.log("chain_coordinator")
        for name in STATION:
            fleet.end(name, signal.SIGINT)

        march = {"velocity": [-0.1, 0], "spacing": 0.6}
        back = with_keys(THREE, {"robots": [{"name": "tb2"}, {"name": "tb3"}], "march": march})
        fleet.end("tb1", signal.SIGINT)
        fleet.start("tb1", scenario="")
        launch_station(fleet, back, "third")
        since = fleet.now
        start(fleet)
        fleet.wait_until(lambda: fleet.travel("tb2", since) > 0.8, "march back")
        x = {name: fleet.motion(name)[-1, 1] for name in THREE.names}
        assert x["tb2"] - x["tb3"] == pytest.approx(0.6, abs=0.03)
        assert x["tb1"] - x["tb2"] > 1.0
        assert fleet.travel("tb1", since) == 0
        fleet.wait_for_diagnosis("tb1", "not in this run's scenario")


def test_a_second_station_stops_the_fleet_until_it_is_gone_and_start_is_called(tmp_path):
    with running_fleet(burgers_in_line(2, period=LONG_PERIOD), tmp_path) as fleet:
        start_robots(fleet)
        launch_station(fleet, fleet.scenario, "first")
        start(fleet)
        fleet.wait_until(lambda: fleet.travel("tb2") > 0.2, "march")
        command = node_command("supervisor_node", scenario=fleet.file, run="rival")
        with contextlib.ExitStack() as stack:
            rival = stack.enter_context(subprocess.Popen(command, env=fleet.environment))
            stack.callback(rival.terminate)
            for name in fleet.scenario.names:
                fleet.wait_for_diagnosis(name, TWO_STATIONS)
            since, refusal = fleet.now, fleet.call(topics.START)
            assert (refusal.success, refusal.message) == (False, f"not started:\n{TWO_STATIONS}")
        for name in fleet.scenario.names:
            fleet.wait_for_diagnosis(name, "stopped by the operator")
        assert fleet.travel("tb1", since) == fleet.travel("tb2", since) == 0
        start(fleet)
        fleet.wait_until(lambda: fleet.travel("tb2", since) > 0.2, "march")


def test_the_fleet_command_starts_shows_and_stops_the_robots(tmp_path):
    with running_fleet(burgers_in_line(2, period=LONG_PERIOD), tmp_path) as fleet:
        start_robots(fleet, tb2={"localization": "amcl"})
        battery = fleet.node.create_publisher(BatteryState, "/tb1/battery_state", 1)
        fleet.node.create_timer(0.5, lambda: battery.publish(CHARGE))
        launch_station(fleet, fleet.scenario, "first")
        refusal = "tb1: ready\ntb2: standing by: localization:=amcl needs a scenario with a map"
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).message == refusal, "refusal")
        assert line_march(fleet, "start")[0] == 3

        fleet.end("tb2", signal.SIGINT)
        fleet.start("tb2", scenario="")
        fleet.wait_for_link(lambda: fleet.call(topics.PREFLIGHT).success, "pre-flight")
        assert line_march(fleet, "start") == (0, "marching\n")
        status, table = line_march(fleet, "status")
        rows = [" ".join(row.split()) for row in table.splitlines()]
        assert (status, rows[0]) == (0, "robot condition pose age link battery it says")
        assert [row.split()[0] for row in rows[1:]] == ["tb1", "tb2"]
        assert line_march(fleet, "stop") == (0, "stopped until the next start\n")
        fleet.wait_until(fleet.stands, "stop", within=1)
        assert fleet.travel("tb1") > 0.02
        values = {each.key: each.value for each in fleet.diagnoses["tb1"].values}
        assert values["battery"] == "87%, 12.1 V"
        assert 0 <= float(values["pose_age"]) <= float(values["link_age"]) + LONG_PERIOD < 0.35
