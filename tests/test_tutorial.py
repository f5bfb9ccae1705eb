"""The tutorial's steps that need no ROS. tests/gazebo has the other three."""

import json
import re
import runpy

import pytest
from tutorial import STEPS, commands_of, lines_of, save_files

from line_march.cli import main


@pytest.mark.parametrize(
    ("step", "run", "files"),
    [
        (1, "first", ["first/report.html"]),
        (3, "mine", ["mine/figures/paths.png"]),
        (4, "trip", ["plan.png"]),
        (5, "busy", ["busy/report.html"]),
        (6, "ranked", ["race/sweep.png"]),
    ],
)
def test_step_ends_in_line_and_prints_what_the_page_shows(
    step, run, files, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    save_files(tmp_path)
    if step > 4:
        runpy.run_path("draw_lab.py")
    for program, *words in commands_of(step):
        if program == "python":
            runpy.run_path(*words)
        else:
            assert (program, main(words)) == ("line-march", 0)
    assert json.loads((tmp_path / run / "summary.json").read_text())["ends_in_line"]
    assert all((tmp_path / name).exists() for name in files)
    printed = re.sub(r"[\s│]+", " ", capsys.readouterr().out)
    for row in lines_of(step, "text"):
        assert re.sub(r"[\s│]+", " ", row) in printed


def test_every_step_with_commands_is_run_by_a_test():
    assert [step for step in STEPS if commands_of(step)] == [1, 3, 4, 5, 6, 7, 8, 9]
