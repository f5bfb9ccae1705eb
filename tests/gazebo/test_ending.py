"""Every way of ending a launch stops the robots first, and keeps the results."""

import os
import signal
import subprocess

import pytest
from gazebo.launching import Bag, listening, saved, three_burgers, wait_for_motion, wait_until

ONE_ROBOT = [{"name": "tb1", "pose": [0.0, 0.0, 0.0]}]
# Less than the five seconds after which a launch terminates its processes anyway.
SECONDS_TO_STOP = 3


@pytest.fixture
def lab(ros2, launch, tmp_path):
    """Give the launches of a robot that needs no coordinator, and marches, and of its station."""
    scenario = three_burgers(duration=600, coordination="decentralized", robots=ONE_ROBOT)
    file = saved(scenario, tmp_path).rename(tmp_path / "fleet.yaml")
    settings = (f"scenario:={file}", "hardware:=true", "clock:=false")
    words = [word for each in settings for word in ("--param", each)]
    ros2("run", "line_march_ros", "sim_node", "--ros-args", *words)
    robot = launch("robot", scenario=file, robot="tb1", station_timeout=2, terminal=True)
    station = launch("base_station", scenario=file, record=True, terminal=True)
    wait_until(
        lambda: "all ready" in station.output and "ready to measure" in station.output,
        "the pre-flight check passes",
    )
    ros2("service", "call", "/line_march/start", "std_srvs/srv/Trigger").finish()
    wait_for_motion("tb1", 0.2, topic="ground_truth")
    return robot, station


def assert_stops_soon_after(ending):
    from nav_msgs.msg import Odometry

    with listening(Odometry, "/tb1/ground_truth") as so_far:
        wait_until(lambda: so_far() and so_far()[-1].twist.twist.linear.x > 0, "tb1 marches")
        ending()
        wait_until(lambda: so_far()[-1].twist.twist.linear.x == 0, "tb1 stands", SECONDS_TO_STOP)


def end(run, how):
    """End a launch. In a container, what outlived it would be killed."""
    run.process.send_signal(how)
    run.process.wait(90)
    assert not run.processes()
    assert "Traceback" not in run.output


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_signal_to_a_robots_launch_alone_stops_it_and_one_to_the_station_saves(lab, how):
    robot, station = lab
    assert_stops_soon_after(lambda: robot.process.send_signal(how))
    end(robot, how)
    end(station, how)
    assert station.summary["robots"]["tb1"]["path_length"] > 0.1
    assert Bag(station.out / "bag").messages("/line_march/frames")


def test_closing_the_stations_terminal_stops_the_fleet_and_saves(lab):
    _, station = lab
    assert_stops_soon_after(lambda: os.killpg(station.process.pid, signal.SIGHUP))
    station.finish()
    assert station.summary["robots"]["tb1"]["path_length"] > 0.1
    assert Bag(station.out / "bag").messages("/line_march/frames")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=lambda how: how.name)
def test_launch_outlasts_a_report_that_takes_over_a_minute(launch, tmp_path, how):
    run = launch("sim", scenario=saved(three_burgers(duration=600, robots=ONE_ROBOT), tmp_path))
    wait_until(lambda: "ready to measure" in run.output, "the monitor hears the fleet")
    wait_for_motion("tb1", 0.2)
    (monitor,) = run.processes("monitor_node")
    monitor.suspend()
    run.process.send_signal(how)
    with pytest.raises(subprocess.TimeoutExpired):
        run.process.wait(70)
    monitor.resume()
    run.process.wait(90)
    assert not run.processes()
    assert (run.out / "report.html").exists()
    assert ("saving the run" in run.output) == (how == signal.SIGINT)
