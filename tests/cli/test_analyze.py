import json
import re

import pytest
from analysis.bags.recordings import (
    cut,
    drive,
    line_of_three,
    scenario_of_three,
    snapshot,
    storage_file,
    write_bag,
)

from line_march.cli import main
from line_march.scenario import dump_scenario


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "three.yaml").write_text(dump_scenario(scenario_of_three()))


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_a_run_and_its_bag_give_the_same_summary_and_scenario(tmp_path):
    assert main(["run", "three.yaml", "--bag", "--no-report", "--out", "run"]) == 0
    assert main(["analyze", "run", "--out", "again"]) == 0
    assert summary(tmp_path / "again")["ends_in_line"]
    assert summary(tmp_path / "again")["in_line"] == summary(tmp_path / "run")["in_line"]
    assert (tmp_path / "again/scenario.yaml").read_text() == (tmp_path / "three.yaml").read_text()
    assert "tb3" in (tmp_path / "again/report.html").read_text()


def test_a_cut_file_gives_its_first_part_with_the_warning_printed_and_saved(tmp_path, capsys):
    path = storage_file(write_bag(tmp_path / "lab", line_of_three(), "mcap"))
    cut(path, 0.6)
    assert main(["analyze", str(path), "--no-report", "--out", "out"]) == 0
    assert "warning: lab.mcap is cut short" in capsys.readouterr().err
    result = summary(tmp_path / "out")
    assert result["robots"]["tb1"]["samples"] == pytest.approx(60, abs=3)
    assert "cut short" in result["warnings"][0]
    assert "march.spacing" in result["estimated"]


def test_a_file_that_is_no_bag_gets_one_line_and_no_folder(tmp_path, capsys):
    assert main(["analyze", "three.yaml"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("error: three.yaml: not a bag")
    assert [path.name for path in tmp_path.iterdir()] == ["three.yaml"]


def test_only_a_known_safety_distance_counts_as_broken(tmp_path):
    write_bag(tmp_path / "close", drive("/tb1/odom", 5) + drive("/tb2/odom", 4.8))
    assert main(["analyze", "close", "--no-report"]) == 0
    assert main(["analyze", "close", "--no-report", "--scenario", "three.yaml"]) == 1


def test_the_options_reach_the_analysis(tmp_path):
    write_bag(tmp_path / "lab", line_of_three())
    options = "--pose last=/tb3/odom --start 1 --end 4 --clock receive --up z --no-report --out out"
    assert main(["analyze", "lab", *options.split()]) == 0
    assert summary(tmp_path / "out")["robots"] == {
        "last": {"samples": 31, "path_length": pytest.approx(0.3)}
    }


def test_no_output_goes_into_the_bag(tmp_path, monkeypatch, capsys):
    bag = write_bag(tmp_path / "lab", line_of_three())
    before = snapshot(bag)
    assert main(["analyze", "lab", "--out", "lab"]) == 2
    monkeypatch.chdir(bag)
    assert main(["analyze", "."]) == 2
    assert capsys.readouterr().err.count("inside the bag") == 2
    assert snapshot(bag) == before


def test_each_robot_is_printed_and_saved_with_its_topic_in_a_fleet_of_any_size(tmp_path, capsys):
    fleet = [each for n in range(1, 33) for each in drive(f"/odom{n}", n, seconds=1)]
    write_bag(tmp_path / "lab", fleet)
    assert main(["analyze", "lab", "--no-report", "--out", "out"]) == 0
    assert re.search(r"robot32 +│ /odom32 ", capsys.readouterr().out)
    assert summary(tmp_path / "out")["sources"]["robot7"] == "/odom7"


def test_long_names_are_folded_to_the_width_of_the_terminal(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    topics = [f"/building_north/{'delivery_cart_' * 6}{n}/odom" for n in range(4)]
    write_bag(tmp_path / "lab", [each for n in range(4) for each in drive(topics[n], n)])
    assert main(["analyze", "lab", "--no-report"]) == 0
    table = [line for line in capsys.readouterr().out.splitlines() if line.startswith("│")]
    assert max(map(len, table)) <= 80
    assert topics[3] in "".join(line.split("│")[2].strip() for line in table)


@pytest.mark.parametrize(
    ("messages", "safety", "headline"),
    [
        (drive("/odom", 0), "not judged", "One robot drove 1.00 m; there is no line to judge."),
        (
            drive("/a/odom", 0) + drive("/b/odom", 3, 1, heading=2),
            "kept",
            "The robots drove 1.00 m each, and keep to no line.",
        ),
    ],
    ids=["alone", "apart"],
)
def test_terminal_and_report_judge_no_line_where_none_was_attempted(
    tmp_path, capsys, messages, safety, headline
):
    write_bag(tmp_path / "lab", messages)
    assert main(["analyze", "lab", "--out", "out"]) == 0
    printed = capsys.readouterr().out
    assert re.search(f"Safety distances +│ {safety}", printed)
    assert re.search("Line +│ not judged", printed)
    assert "in line" not in printed
    page = (tmp_path / "out/report.html").read_text().split("main>")[1]
    assert headline in page
    assert re.findall("Missed|in line|spacing|Gap error", page) == []
    assert not summary(tmp_path / "out")["line_judged"]
    assert summary(tmp_path / "out")["in_line"] == []


def test_terminal_and_report_give_no_verdict_on_robots_in_unrelated_frames(tmp_path, capsys):
    robots = [drive(f"/tb{n}/odom", 8 - 0.2 * n, frame=f"tb{n}/odom") for n in (1, 2, 3)]
    write_bag(tmp_path / "lab", [each for robot in robots for each in robot])
    assert main(["analyze", "lab", "--scenario", "three.yaml", "--figures", "--out", "out"]) == 0
    printed = capsys.readouterr()
    assert re.search("Safety distances +│ not judged", printed.out)
    assert "may share no frame" in printed.err
    page = (tmp_path / "out/report.html").read_text().split("main>")[1]
    assert "The robots drove 1.00 m each, and their distances are unknown." in page
    assert re.findall("Missed|broken|in line|Gap error", page) == []
    assert summary(tmp_path / "out")["min_robot_margin"] is None
    assert not summary(tmp_path / "out")["line_judged"]
