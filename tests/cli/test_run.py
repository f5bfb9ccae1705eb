import contextlib
import csv
import json
import math
import os
import pty
import signal
import subprocess
import sys
import time
from importlib.util import find_spec

import pytest
from cli.trio import TRIO, TRUCK, names_in, write_trio

from line_march.analysis.bags import analyze_bag
from line_march.cli import main, ros
from line_march.scenario import load_scenario, with_key

COMMAND = [sys.executable, "-m", "line_march"]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_trio(tmp_path)


def run(*words):
    return main(["run", "trio.yaml", "--no-report", "--out", "out", *words])


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def test_run_prints_its_measures_and_writes_three_files_to_a_new_folder(tmp_path, capsys):
    assert main(["run", "trio.yaml"]) == 0
    (folder,) = (tmp_path / "runs").iterdir()
    assert names_in(folder) == ["report.html", "scenario.yaml", "summary.json"]
    assert load_scenario(folder / "scenario.yaml") == load_scenario("trio.yaml")
    summary = summary_in(folder)
    assert summary["final_order"] == ["a", "b", "c"]
    printed = capsys.readouterr()
    assert f"{summary['min_robot_margin']:.3f} m" in printed.out
    assert printed.out.endswith(f"Report: {folder / 'report.html'}\n")
    assert printed.err == ""


def test_broken_safety_distance_exits_with_1_and_is_still_saved(tmp_path, capsys):
    write_trio(tmp_path, TRIO + TRUCK)
    assert run() == 1
    assert summary_in(tmp_path / "out")["min_obstacle_margin"] < -1
    assert "BROKEN" in capsys.readouterr().out


def test_policy_flag_is_saved_so_that_the_folder_replays_to_the_same_bytes(tmp_path):
    run("--policy", "Fixed-Chain", "--csv")
    saved = "out/scenario.yaml"
    assert load_scenario(saved) == with_key(load_scenario("trio.yaml"), "policy", "fixed_chain")
    main(["run", saved, "--out", "again", "--csv", "--no-report"])
    for name in ("summary.json", "trajectory.csv", "scenario.yaml"):
        assert (tmp_path / "again" / name).read_bytes() == (tmp_path / "out" / name).read_bytes()


def test_csv_has_every_step_of_a_run_whose_plots_are_thinned(tmp_path):
    write_trio(tmp_path, TRIO + "period: 0.002\n")
    assert run("--csv") == 0
    with (tmp_path / "out/trajectory.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:6] == ["t", "robot", "x", "y", "heading", "working"]
    assert len(rows) == 3 * 10_001
    failed = [(row["robot"], float(row["t"])) for row in rows if row["working"] == "0"]
    assert (failed[0], failed[-1], len(failed)) == (("c", 15), ("c", 15.998), 500)
    assert [row["leader"] for row in rows[-3:]] == ["", "a", "b"]
    points = [(float(row["x"]), float(row["y"])) for row in rows if row["robot"] == "b"]
    length = sum(map(math.dist, points, points[1:]))
    assert length == pytest.approx(summary_in(tmp_path / "out")["robots"]["b"]["path_length"])


def test_bag_and_figures_land_in_the_folder(tmp_path):
    assert run("--bag", "--figures", "PDF") == 0
    out = tmp_path / "out"
    assert (out / "figures/paths.pdf").read_bytes().startswith(b"%PDF")
    margin = analyze_bag(out / "bag").summary.min_robot_margin
    assert margin == pytest.approx(summary_in(out)["min_robot_margin"])


def test_gif_lands_among_the_figures(tmp_path):
    write_trio(tmp_path, TRIO.split("failures")[0].replace("20", "0.2"))
    assert run("--gif") == 0
    assert (tmp_path / "out/figures/march.gif").read_bytes().startswith(b"GIF89a")


def test_second_run_into_a_folder_is_refused_until_it_may_overwrite(tmp_path, capsys):
    run("--csv")
    before = (tmp_path / "out/summary.json").read_bytes()
    write_trio(tmp_path, TRIO + "seed: 1\n")
    assert run() == 2
    assert "out: this folder already holds a run" in capsys.readouterr().err
    assert (tmp_path / "out/summary.json").read_bytes() == before
    assert run("--overwrite") == 0
    assert (tmp_path / "out/summary.json").read_bytes() != before
    assert names_in(tmp_path / "out") == ["scenario.yaml", "summary.json"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--policy", "papr"], "did you mean 'paper'"),
        (["--out", "trio.yaml"], "trio.yaml: this is a file"),
        (["--out", "trio.yaml/below"], "trio.yaml/below: cannot write here: "),
        (["--out", ""], "--out is empty"),
    ],
)
def test_bad_option_is_one_line_and_creates_nothing(words, message, tmp_path, capsys):
    assert run(*words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert names_in(tmp_path) == ["trio.yaml"]


@pytest.mark.parametrize("command", ["run", "compare"])
def test_fleet_that_flies_apart_is_bad_input_and_leaves_nothing(command, tmp_path, capsys):
    write_trio(tmp_path, TRIO + "model: point\npolicy: paper\ngains: {alpha: 1000, beta: 1000}")
    assert main([command, "trio.yaml"]) == 2
    last = capsys.readouterr().err.splitlines()[-1]
    assert last.startswith("error: trio.yaml: period: 0.05 s makes the paper policy unstable")
    assert names_in(tmp_path) == ["trio.yaml"]


def test_ros_flag_without_the_workspace_names_what_is_missing(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(ros, "_PACKAGES", ("json", "an_unbuilt_package"))
    assert run("--ros") == 2
    assert "Python finds no an_unbuilt_package; source" in capsys.readouterr().err
    assert names_in(tmp_path) == ["trio.yaml"]


def test_jobs_without_the_nodes_are_refused(capsys):
    assert run("--jobs", "2") == 2
    assert "needs --ros" in capsys.readouterr().err


@pytest.mark.ros
@pytest.mark.skipif(not find_spec("rclpy"), reason="needs ROS 2 and line_march_msgs")
def test_ros_flag_gives_the_same_files_from_the_nodes(tmp_path):
    write_trio(tmp_path, TRIO.split("failures")[0].replace("20", "5"))
    assert run("--ros", "--csv") == 0
    robots = summary_in(tmp_path / "out")["robots"]
    assert all(0.1 < robot["path_length"] < 5 * 0.211 for robot in robots.values())
    assert len((tmp_path / "out/trajectory.csv").read_text().splitlines()) == 1 + 3 * 101


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interrupted_run_leaves_nothing_behind(number, tmp_path):
    write_trio(tmp_path, TRIO.replace("20", "400000"))
    process = subprocess.Popen(
        [*COMMAND, "run", "trio.yaml", "--csv", "--bag", "--out", "deep/out"],
        stderr=subprocess.PIPE,
        # A shell starts background jobs with SIGINT ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        deadline = time.monotonic() + 240
        while not any(path.stat().st_size > 1000 for path in tmp_path.glob("deep/out/.*/*.csv")):
            assert process.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.01)
        assert not list(tmp_path.glob("deep/out/[!.]*"))
        process.send_signal(number)
        assert process.communicate(timeout=60)[1] == b"interrupted\n"
    finally:
        process.kill()
    assert process.returncode == 128 + number
    assert names_in(tmp_path) == ["trio.yaml"]


def test_terminal_shows_a_bar_that_reaches_the_end(monkeypatch):
    screen, terminal = pty.openpty()
    monkeypatch.setenv("TERM", "xterm")
    process = subprocess.Popen([*COMMAND, "run", "trio.yaml", "--no-report"], stderr=terminal)
    os.close(terminal)
    shown = b""
    with open(screen, "rb", buffering=0) as reader, contextlib.suppress(OSError):
        while part := reader.read(4096):
            shown += part
    assert process.wait() == 0
    assert b"Marching" in shown
    assert b"100%" in shown
