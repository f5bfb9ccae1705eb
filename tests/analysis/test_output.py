import csv
import errno
import json
import sys
from dataclasses import replace

import numpy as np
import pytest
from cli.trio import TRIO, names_in

from line_march.analysis.output.csv_writer import CsvWriter
from line_march.analysis.output.saving import OutputFolder, new_folder, write_run
from line_march.analysis.output.table import format_summary, summary_rows
from line_march.errors import InputError
from line_march.scenario import parse_scenario
from line_march.sim.simulator import simulate


@pytest.fixture(scope="module")
def run():
    return simulate(parse_scenario(TRIO))


def fill(path, text, error=None, **options):
    with OutputFolder(path, **options) as folder:
        folder.write("summary.json", text)
        if error:
            raise error


def test_run_is_saved_beside_its_recording_but_only_once(run, tmp_path):
    (tmp_path / "bag").mkdir()
    assert write_run(run, tmp_path, report=False) == []
    assert names_in(tmp_path) == ["bag", "scenario.yaml", "summary.json"]
    with pytest.raises(InputError, match="already holds a run"):
        write_run(run, tmp_path)


def test_without_plotting_libraries_the_rest_is_saved_and_a_note_says_so(
    run, tmp_path, monkeypatch
):
    monkeypatch.delitem(sys.modules, "line_march.analysis.report.page", raising=False)
    monkeypatch.delattr("line_march.analysis.report.page", raising=False)
    monkeypatch.setitem(sys.modules, "jinja2", None)
    (note,) = write_run(run, tmp_path)
    assert "no report.html was written, as jinja2 is not installed" in note
    assert names_in(tmp_path) == ["scenario.yaml", "summary.json"]


def test_guesses_are_marked_and_never_saved_as_a_scenario(run, tmp_path):
    guessed = replace(run, estimated=("safety_radius",), notes=("cut short",))
    write_run(guessed, tmp_path, report=False)
    assert names_in(tmp_path) == ["summary.json"]
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (summary["estimated"], summary["warnings"]) == (["safety_radius"], ["cut short"])
    assert "kept (radii assumed)" in format_summary(guessed)


def test_users_own_file_is_kept_even_with_overwrite(tmp_path):
    (tmp_path / "scenario.yaml").write_text("mine")
    with pytest.raises(
        InputError, match=r"already holds scenario\.yaml, which a run would replace"
    ):
        fill(tmp_path, "new", overwrite=True)
    assert (tmp_path / "scenario.yaml").read_text() == "mine"


def test_overwrite_removes_the_old_run_but_not_other_files_or_the_bag_being_read(tmp_path):
    for name in ("summary.json", "notes.txt", "bag/0.mcap", "figures/paths.png"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("old")
    fill(tmp_path, "new", overwrite=True, source=tmp_path / "bag/0.mcap")
    assert names_in(tmp_path) == ["bag", "notes.txt", "summary.json"]
    assert (tmp_path / "summary.json").read_text() == "new"


def test_interrupted_overwrite_keeps_the_old_run(tmp_path):
    fill(tmp_path, "old")
    with pytest.raises(KeyboardInterrupt):
        fill(tmp_path, "new", KeyboardInterrupt(), overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_full_disk_is_a_clear_error_and_leaves_nothing(tmp_path):
    with pytest.raises(InputError, match="out: cannot write here: No space"):
        fill(tmp_path / "out", "new", OSError(errno.ENOSPC, "No space"))
    assert names_in(tmp_path) == []


def test_two_runs_into_one_folder_at_once_both_keep_their_files(tmp_path):
    slow = OutputFolder(tmp_path).__enter__()
    slow.write("summary.json", "slow")
    fill(tmp_path, "quick")
    with pytest.raises(InputError, match="another run wrote here meanwhile"):
        slow.__exit__(None, None, None)
    assert (tmp_path / "summary.json").read_text() == "quick"
    assert [path.read_text() for path in tmp_path.glob("run-*/summary.json")] == ["slow"]


def test_new_folders_differ_and_stay_under_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for _ in range(3):
        new_folder("../my lab").mkdir(parents=True)
    assert len(names_in(tmp_path / "runs")) == 3


def test_csv_keeps_names_as_text_and_leaves_unknown_poses_empty(run, tmp_path):
    frame = run.trajectory.frames(slice(0, 1))
    frame = replace(frame, names=("=1+1", 'a,"b"', "c"), x=np.array([[0.1 + 0.2, np.nan, 1]]))
    with CsvWriter(tmp_path / "t.csv") as writer:
        writer.add(frame)
    rows = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    assert [(row["robot"], row["x"], row["leader"]) for row in rows] == [
        ("'=1+1", repr(0.1 + 0.2), ""),
        ('a,"b"', "", "'=1+1"),
        ("c", "1.0", 'a,"b"'),
    ]


def test_order_of_a_large_fleet_is_shortened_but_keeps_head_and_tail(run):
    summary = replace(run.summary, final_order=tuple(f"r{k}" for k in range(1, 10_001)))
    order = summary_rows(replace(run, summary=summary))["Final order"]
    assert order.startswith("r1 r2 ")
    assert order.endswith(" r18 (9,981 more) r10000")
