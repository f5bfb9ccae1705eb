"""A robot with its own network and /dev/shm joins its run, whatever its computer went through.

The test watches from the robot's computer, as it could not hear the base from elsewhere.
"""

import contextlib
import os
import shutil
import time

import pytest
from network.hosts import Hosts, run
from ros.scenarios import LONG_PERIOD, burgers_in_line

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from ros.fleet import Fleet

pytestmark = [
    pytest.mark.network,
    pytest.mark.skipif(
        not (shutil.which("ip") and os.geteuid() == 0), reason="needs root and iproute2"
    ),
]

SECONDS_TO_JOIN = 20
TRANSPORTS = "FASTDDS_BUILTIN_TRANSPORTS"


class Lab:
    """One robot, whose driver has Fast DDS as it comes, and a base station that starts it."""

    def __init__(self, hosts, fleet):
        self.fleet, self._hosts, self.on_robot = fleet, hosts, hosts.own_shared_memory("tb1")

    def start_driver(self):
        self.fleet.start("sim_node", prefix=[*self.on_robot, "env", f"{TRANSPORTS}=DEFAULT"])
        self.fleet.wait_until(lambda: self.fleet.now > 0, "odometry")

    def start_marcher(self, **parameters):
        self.fleet.start("tb1", prefix=[*self.on_robot, "env", "-u", TRANSPORTS], **parameters)

    def start_station(self):
        station = self._hosts.prefix("station")
        self.fleet.start("supervisor_node", prefix=station, run="first", autostart=True)
        self.fleet.start("chain_coordinator", prefix=station, run="first")

    def expect_march(self):
        began, since = time.monotonic(), self.fleet.now
        self.fleet.wait_until(
            lambda: self.fleet.travel("tb1", since) > 0.005, "march", within=SECONDS_TO_JOIN
        )
        print(f"\nthe robot moved off after {time.monotonic() - began:.1f} s")


@pytest.fixture
def hosts(plain_dds):
    with Hosts(["station", "tb1"]) as hosts, hosts.on("tb1"):
        yield hosts


@contextlib.contextmanager
def running_lab(hosts, folder):
    scenario = burgers_in_line(1, period=LONG_PERIOD)
    with contextlib.closing(Fleet(scenario, folder, simulated=False)) as fleet:
        yield Lab(hosts, fleet)


@pytest.mark.parametrize("stands_by", [True, False], ids=["standing by", "with a scenario"])
def test_robot_that_boots_before_its_wifi_joins_and_stops_when_the_wifi_goes_again(
    hosts, tmp_path, stands_by
):
    hosts.set_wifi("tb1", up=False)
    with running_lab(hosts, tmp_path) as lab:
        fleet = lab.fleet
        lab.start_marcher(**({"scenario": ""} if stands_by else {}))
        lab.start_driver()
        lab.start_station()
        fleet.wait_for_diagnosis("tb1", "waiting for a base station" if stands_by else "cut off")
        hosts.set_wifi("tb1", up=True)
        lab.expect_march()
        assert fleet.log("tb1").count("starting afresh") == 1

        # Base and marcher started on different networks, and must not need either.
        fleet.wait_until(lambda: fleet.travel("tb1") > 0.1, "full speed")
        hosts.set_wifi("tb1", up=False)
        fleet.wait_until(fleet.stands, "stop", within=1)
        hosts.set_wifi("tb1", up=True)
        lab.expect_march()


def test_marcher_that_starts_after_a_logout_gets_the_odometry_of_the_running_driver(
    hosts, tmp_path
):
    with running_lab(hosts, tmp_path) as lab:
        lab.start_driver()
        lab.start_station()
        assert "fast" in run(
            *lab.on_robot, "find", "/dev/shm", "-mindepth", "1", "-print", "-delete"
        )
        lab.start_marcher(scenario="")
        lab.expect_march()
