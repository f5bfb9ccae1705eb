"""A process leaves Cyclone DDS before it exits, as its threads would then crash now and then."""

import subprocess
import sys
from pathlib import Path

import pytest
from gazebo.launching import wait_until
from rclpy import get_rmw_implementation_identifier

LISTS_ITS_LAST_THREADS = """
import atexit, importlib, sys
from pathlib import Path
tasks = Path("/proc/self/task")
atexit.register(lambda: print(*(each.read_text() for each in tasks.glob("*/comm"))))
importlib.import_module(f"line_march_ros.nodes.{sys.argv.pop(1)}").main()
"""
CYCLONES_THREAD = "dq.builtins"


def threads_of(process):
    return [each.read_text().strip() for each in Path(f"/proc/{process.pid}/task").glob("*/comm")]


@pytest.mark.usefixtures("ros2")
@pytest.mark.parametrize("node", ["monitor_node", "marcher_node"])
def test_no_thread_of_cyclone_runs_at_the_exit(node, tmp_path):
    if "cyclonedds" not in get_rmw_implementation_identifier():
        pytest.skip("needs Cyclone DDS")
    words = [node, "--ros-args", "-p", "scenario:=turtlebot3", "-r", "__ns:=/tb1"]
    command = [sys.executable, "-c", LISTS_ITS_LAST_THREADS, *words]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            wait_until(lambda: CYCLONES_THREAD in threads_of(process), "Cyclone DDS runs")
        finally:
            process.terminate()
        threads = process.communicate(timeout=60)[0].split()
    assert threads
    assert CYCLONES_THREAD not in threads
    assert process.returncode == 0
