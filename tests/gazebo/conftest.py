"""Each test gets its own ROS domain and Gazebo, on loopback, and leaves nothing running."""

import contextlib
import os
import shutil
import subprocess

import pytest


def pytest_addoption(parser):
    parser.addoption(
        "--render-engine",
        choices=("ogre2", "ogre"),
        default="ogre2",
        help="what Harmonic's lidars see with; ogre needs a DISPLAY, for example xvfb-run's",
    )


def is_installed(package):
    from ament_index_python.packages import get_packages_with_prefixes

    return package in get_packages_with_prefixes()


@pytest.fixture
def backend():
    """The Gazebo that the launch will pick."""
    from ament_index_python.packages import get_packages_with_prefixes
    from line_march_bringup.backends import choose_backend

    from line_march.errors import InputError

    try:
        return choose_backend("auto", get_packages_with_prefixes())
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture
def ros2(request, tmp_path, monkeypatch):
    """Start a `ros2` command in the test's folder."""
    from gazebo.launching import Ros2, free_port

    if not (shutil.which("ros2") and is_installed("line_march_bringup")):
        pytest.skip("needs the ros2 command and the workspace, built and sourced")
    if request.node.get_closest_marker("gazebo"):
        request.getfixturevalue("backend")
    if request.node.get_closest_marker("amcl") and not is_installed("nav2_amcl"):
        pytest.skip("needs nav2_amcl")
    from line_march_ros.runtime.isolation import private_domain

    monkeypatch.setenv("GAZEBO_MASTER_URI", f"http://127.0.0.1:{free_port()}")
    monkeypatch.setenv("GAZEBO_IP", "127.0.0.1")
    if request.config.getoption("--render-engine", "ogre2") == "ogre2":
        monkeypatch.delenv("DISPLAY", raising=False)
    started = []

    def start(*words, terminal=False):
        started.append(Ros2(words, tmp_path, f"{words[0]}-{len(started)}", terminal))
        cleanup.callback(started[-1].close)
        return started[-1]

    with private_domain(), contextlib.ExitStack() as cleanup:
        yield start


@pytest.fixture
def launch(ros2, request):
    """Start one of our launch files."""

    def start(name, terminal=False, **arguments):
        if name == "gazebo" and "DISPLAY" in os.environ:
            engine = request.config.getoption("--render-engine")
            arguments = {"gui": False, "render_engine": engine, **arguments}
        words = [f"{key}:={value}" for key, value in arguments.items()]
        return ros2("launch", "line_march_bringup", f"{name}.launch.py", *words, terminal=terminal)

    return start


@pytest.fixture
def fleet_command(ros2):
    """Run `line-march fleet` to its end, in the test's domain."""

    def run(action, *words):
        patience = [] if action == "keys" or words else ["--timeout", "60"]
        command = ["line-march", "fleet", action, *words, *patience]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)

    return run
