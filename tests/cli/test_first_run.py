"""What the commands do while nothing has been compiled."""

import json
import os
import subprocess
import sys

from line_march import load_scenario, simulate
from line_march.scenario import dump_scenario, with_key


def command(folder, *words):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "cache")}
    line = [sys.executable, "-m", "line_march", *words, "--no-report", "--out", folder / "out"]
    return subprocess.Popen(line, env=environment, stderr=subprocess.PIPE, text=True)


def test_short_job_compiles_nothing_and_gives_what_compiled_code_gives(tmp_path):
    with command(tmp_path, "run", "turtlebot3") as process:
        assert (process.stderr.read(), process.wait()) == ("", 0)
    assert not list(tmp_path.rglob("*.nbi"))
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    compiled = simulate(load_scenario("turtlebot3")).summary
    assert summary["in_line"] == [list(span) for span in compiled.in_line]
    assert abs(summary["min_robot_margin"] - compiled.min_robot_margin) < 1e-9


def test_short_job_does_not_even_import_numba(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    scenario = tmp_path / "second.yaml"
    scenario.write_text(dump_scenario(with_key(load_scenario("turtlebot3"), "duration", 1)))
    with command(tmp_path, "run", scenario) as process:
        imported = {line.rpartition("|")[2].strip() for line in process.stderr}
    assert {"numpy", "numba"} & imported == {"numpy"}
    assert (tmp_path / "out" / "summary.json").exists()


def test_long_job_says_that_it_is_compiling(tmp_path):
    with command(tmp_path, "run", "paper_obstacle") as process:
        said = any(line.startswith("Compiling to machine code") for line in process.stderr)
        process.kill()
    assert said
