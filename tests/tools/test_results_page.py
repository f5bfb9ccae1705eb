import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import figures
import pytest
import suite

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "results_page.py"))
JUNIT = """<testsuite>
<testcase name="test_box_is_passed[ring]"><system-out>--- Captured Out ---

margin 0.1 m | 2 s</system-out></testcase>
<testcase name="test_quiet"/><testcase name="test_keys"><skipped/></testcase>
<testcase name="test_broken"><failure/></testcase></testsuite>"""
INTERRUPTED = "def test_first(): pass\ndef test_second(): raise KeyboardInterrupt\n"


def save_suite(folder, monkeypatch):
    monkeypatch.setattr(figures, "RESULTS", folder)
    monkeypatch.setattr(figures, "commit", lambda: "abc1234")
    monkeypatch.setattr(sys, "argv", ["", "make it", str(folder / "tests.xml"), "--save", "s"])
    suite.main()


def test_page_shows_the_saved_figures_and_all_of_them():
    page = TOOL["PAGE"].read_text(encoding="utf-8")
    assert TOOL["renewed"](page) == page, "run tools/results_page.py"
    for path in TOOL["RESULTS"].glob("*.json"):
        assert json.loads(path.read_text(encoding="utf-8"))["command"] in page, path.name


def test_suite_reaches_the_page_with_its_failures_command_and_commit(tmp_path, monkeypatch):
    (tmp_path / "tests.xml").write_text(JUNIT)
    save_suite(tmp_path, monkeypatch)
    page = TOOL["renewed"]("<!-- results: s* -->\nold\n<!-- end -->", tmp_path)
    assert page.splitlines()[4:8] == [
        "| All tests | 2 passed, 1 failed, 1 skipped |",
        r"| Box is passed \[ring] | margin 0.1 m \| 2 s |",
        "| Keys | skipped |",
        "| Broken | failed |",
    ]
    assert "Measured at abc1234 on " in page
    assert "```sh\nmake it\n```" in page


def test_interrupted_suite_says_so_and_counts_only_the_tests_that_ended(tmp_path, monkeypatch):
    (tmp_path / "test_two.py").write_text(INTERRUPTED)
    command = [sys.executable, "-m", "pytest", "--junitxml", "tests.xml"]
    alone = {**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = subprocess.run(command, cwd=tmp_path, env=alone)
    assert run.returncode == pytest.ExitCode.INTERRUPTED
    save_suite(tmp_path, monkeypatch)
    assert json.loads((tmp_path / "s.json").read_text())["rows"] == [
        ["The tests before the run was interrupted", "1 passed, 0 failed, 0 skipped"]
    ]


@pytest.mark.parametrize("runs", [[957, 861, 900], [861, 900, 957]])
def test_ratio_is_the_median_of_its_runs_with_their_range(runs):
    assert figures.median_and_range(runs, ".0f", "×") == "900 × (861–957)"
