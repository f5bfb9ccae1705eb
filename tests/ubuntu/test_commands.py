"""Every command, on the Python and the libraries of Ubuntu 22.04. See `make test-ubuntu`."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from cli.trio import TRIO
from PIL import Image

ROOT = Path(__file__).parents[2]
PYTHON = ROOT / ".venv-ubuntu/bin/python"
TRIP = ROOT / "tests/release/623882e/written.yaml"
COMMANDS = {"run", "compare", "analyze", "sweep", "check", "fleet", "doctor"}

pytestmark = pytest.mark.skipif(not PYTHON.exists(), reason="needs `make test-ubuntu`")


@pytest.fixture
def python(tmp_path):
    """Run that Python in the test's folder, apart from any ROS that is sourced."""
    (tmp_path / "trio.yaml").write_text(TRIO.replace("20", "3").replace("15, end: 16", "1, end: 2"))
    variables = {"HOME": os.environ.get("HOME", ""), "LANG": "C.UTF-8", "OPENBLAS_NUM_THREADS": "1"}

    def run(*words, status=0):
        command = [PYTHON, *words]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        assert not re.search(r"Traceback|\wWarning", done.stderr), done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture
def line_march(python):
    return lambda *words, status=0: python("-m", "line_march", *words, status=status)


def pictures_in(page):
    return page.read_text().count('<img class="still"')


def test_these_tests_know_every_command(line_march):
    assert set(re.findall(r"^    (\w+)  ", line_march("--help"), re.MULTILINE)) == COMMANDS
    assert line_march("--version").startswith("line-march 0.")


def test_the_libraries_are_ubuntus_and_no_others(python):
    pins = re.findall(r".+==.+", (ROOT / "requirements/ubuntu-22.04.txt").read_text())
    installed = python("-m", "pip", "--disable-pip-version-check", "list", "--format", "freeze")
    assert {
        line for line in installed.lower().split() if not re.match("pip|line.march", line)
    } == set(pins)
    assert python("--version").startswith("Python 3.10.")


def test_run_on_a_map_writes_every_file(line_march, tmp_path):
    assert "Final order" in line_march("run", TRIP, "--out", "out", "--csv", "--figures", "--gif")
    out = tmp_path / "out"
    assert json.loads((out / "summary.json").read_text())["min_wall_margin"] > 0
    assert len((out / "trajectory.csv").read_text().splitlines()) == 1 + 2 * (24 * 4 + 1)
    assert pictures_in(out / "report.html") > 3
    assert Image.open(out / "figures/march.gif").n_frames > 10
    assert Image.open(out / "figures/paths.png").width > 1000


def test_straight_run_writes_figures_as_pdf(line_march, tmp_path):
    line_march("run", "trio.yaml", "--onboard", "--out", "out", "--figures", "pdf", "--no-report")
    assert (tmp_path / "out/figures/paths.pdf").read_bytes().startswith(b"%PDF")


def test_compare_shows_each_policy_in_still_pictures(line_march, tmp_path):
    line_march("compare", "trio.yaml", "--out", "out")
    page = tmp_path / "out/report.html"
    policies = list(json.loads((tmp_path / "out/summary.json").read_text())["policies"])
    assert re.findall(r"<h3>(\w+)</h3>\s*<img", page.read_text()) == policies
    assert pictures_in(page) > len(policies) == 4


def test_check_draws_the_plan_and_prints_a_scenario_that_it_reads_again(line_march, tmp_path):
    line_march("check", "office", "--picture", "plan.png")
    assert Image.open(tmp_path / "plan.png").width > 1000
    (tmp_path / "whole.yaml").write_text(line_march("check", "turtlebot3", "--print"))
    assert "is valid: 10 burger robots" in line_march("check", "whole.yaml")


def test_sweep_in_two_processes_draws_its_plot(line_march, tmp_path):
    grid = ("--set", "march.spacing=0.6,0.7", "--jobs", "2")
    assert "march.spacing=0.7" in line_march("sweep", "trio.yaml", *grid, "--out", "out")
    assert Image.open(tmp_path / "out/sweep.png").width > 1000


@pytest.mark.parametrize(
    ("words", "missing"),
    [
        (("analyze", ROOT / "tests/release/run/bag"), "pip install rosbags"),
        (("run", "trio.yaml", "--bag"), "pip install rosbags"),
        (("sweep", "trio.yaml", "--scheduler", "127.0.0.1:1"), "needs Dask"),
        (("run", "trio.yaml", "--ros"), "needs ROS 2"),
        (("fleet", "status"), "needs ROS 2"),
    ],
)
def test_command_that_needs_more_says_what_to_install(line_march, words, missing):
    assert missing in line_march(*words, status=2)


@pytest.mark.parametrize(("command", "library"), [("sweep", "matplotlib"), ("compare", "jinja2")])
def test_on_a_robot_a_command_that_draws_names_the_missing_library(python, command, library):
    code = f"import sys, line_march.cli as c; sys.modules['{library}'] = None; exit(c.main())"
    assert f"install python3-{library}" in python("-c", code, command, "trio.yaml", status=2)


def test_doctor_checks_the_computer_and_says_how_to_get_ros(line_march):
    printed = line_march("doctor", "office", status=3)
    assert re.match(r"problem  distribution: Python finds no rclpy.*\n +fix: source ", printed)
    assert "ok       domain: 0" in printed


def test_fleets_table_and_a_progress_bar_are_drawn(python):
    code = f"""
import sys; sys.path.append({str(ROOT / "src/line_march_ros")!r}); sys.stderr.isatty = lambda: True
from rich.live import Live
from line_march.cli.common import progress
from line_march_ros.links.status_table import status_table
with progress("sweep", 2) as set_done:
    set_done(1)
with Live(auto_refresh=False) as live:
    live.update(status_table({{"tb1": (0.0, "marching", {{"pose_age": "0.1"}})}}, 1), refresh=True)
"""
    assert re.search(r"tb1 .* 100 ms .* marching", python("-c", code))
