"""What the releases read and wrote. Never write these files anew: users hold ones like them."""

import json
from pathlib import Path

import pytest
import yaml
from rosbags.highlevel import AnyReader

from line_march import load_scenario
from line_march.analysis.bags import analyze_bag
from line_march.cli import main

HERE = Path(__file__).parent
KEPT, RUN, SECOND = HERE / "version1", HERE / "run", HERE / "623882e"
TRIP, DETOUR = SECOND / "trip", SECOND / "detour"
TIMED = {"in_line", "time_to_line", "time_to_goal", "path_length", "route_length", "unsafe_steps"}
TIMED |= {"min_robot_margin", "min_obstacle_margin", "min_wall_margin", "max_track_error"}
"""What a better controller may change."""


def assert_holds(now, then, free=()):
    """Hold every key and value, but of the `free` keys only the type."""
    if isinstance(then, dict):
        for key in then:
            if key in free:
                assert type(now[key]) is type(then[key]) or then[key] is None, key
            else:
                assert_holds(now[key], then[key], free)
    elif isinstance(then, list):
        assert len(now) == len(then)
        for pair in zip(now, then):
            assert_holds(*pair, free)
    else:
        assert now == (pytest.approx(then, abs=1e-9) if isinstance(then, float) else then)


def assert_same_files(folder, saved, free=()):
    for name, read in (("summary.json", json.loads), ("scenario.yaml", yaml.safe_load)):
        now, then = (read((each / name).read_text()) for each in (folder, saved))
        assert now["version"] >= then.pop("version")
        assert_holds(now, then, free)


@pytest.mark.parametrize(("written", "saved"), [(KEPT, KEPT), (SECOND, TRIP)], ids=["open", "map"])
def test_written_and_saved_scenario_still_mean_the_same(written, saved):
    assert load_scenario(written / "written.yaml") == load_scenario(saved / "scenario.yaml")


@pytest.mark.parametrize("saved", [KEPT, TRIP], ids=["open", "map"])
def test_saved_scenario_still_gives_every_key_and_the_outcome_of_its_summary(tmp_path, saved):
    assert main(["run", str(saved / "scenario.yaml"), "--no-report", "--out", str(tmp_path)]) == 0
    assert_same_files(tmp_path, saved, TIMED)


@pytest.mark.parametrize(
    ("saved", "options", "words"),
    [(RUN, [], "tb3 fails"), (RUN, ["--pose", "/*/odom"], "tb3 fails"), (TRIP, [], "tb2 fails")],
    ids=["frames", "odometry", "legs"],
)
def test_saved_bag_gives_its_whole_summary_and_scenario_and_a_report(
    tmp_path, saved, options, words
):
    assert main(["analyze", str(saved), *options, "--out", str(tmp_path)]) == 0
    assert_same_files(tmp_path, saved, {"route_length"} if saved == TRIP else ())
    if saved == TRIP:
        # The head drove 1.56 m. The saved 1.89 m counts a bend that was laid behind it.
        length = json.loads((tmp_path / "summary.json").read_text())["route_length"]
        assert length == pytest.approx(1.489581519, abs=1e-9)
    assert words in (tmp_path / "report.html").read_text()


def test_saved_leg_of_infinite_length_is_a_straight_march_to_its_distance():
    run = analyze_bag(DETOUR / "bag")
    detour, march = run.trajectory.legs[-2:]
    assert (detour.time, detour.route.is_straight) == (10.5, False)
    assert (march.time, march.route.is_straight, march.route.end) == (51.5, True, 30)
    saved = json.loads((DETOUR / "summary.json").read_text())
    assert_holds([list(span) for span in run.summary.in_line], saved["in_line"])


def test_new_bag_has_the_released_topics_and_packs_a_straight_leg_as_released(tmp_path):
    def read(folder):
        with AnyReader([folder / "bag"]) as bag:
            legs = [each for each in bag.connections if each.topic == "/line_march/legs"]
            *_, (topic, _, data) = bag.messages(legs)
            leg = bag.deserialize(data, topic.msgtype)
            topics = {(each.topic, each.msgtype, each.digest) for each in bag.connections}
            return topics, (leg.header.frame_id, leg.speed, leg.end, *leg.goal, *leg.segments)

    # Ample time for the detour to end, however it is driven.
    longer = (DETOUR / "scenario.yaml").read_text().replace("duration: 55", "duration: 150")
    (tmp_path / "longer.yaml").write_text(longer)
    main(["run", str(tmp_path / "longer.yaml"), "--bag", "--no-report", "--out", str(tmp_path)])
    (topics, leg), (released_topics, released_leg) = read(tmp_path), read(DETOUR)
    assert topics >= released_topics
    assert leg == released_leg


@pytest.mark.parametrize(
    ("command", "name"), [("run --csv --no-report", "trajectory.csv"), ("sweep", "results.csv")]
)
def test_table_begins_with_the_released_columns(tmp_path, command, name):
    assert main([*command.split(), str(SECOND / "written.yaml"), "--out", str(tmp_path)]) == 0
    released = yaml.safe_load((SECOND / "interfaces.yaml").read_text())["columns"][name]
    assert (tmp_path / name).read_text().splitlines()[0].split(",")[: len(released)] == released


def test_a_bag_of_format_1_still_opens():
    analysed = analyze_bag(HERE / "format_1")
    assert analysed.notes == ()
    assert analysed.scenario.march.spacing == 0.6
    assert analysed.summary.final_order == ("front", "back")
    assert analysed.summary.in_line == ((1.5, 4.0),)
    assert analysed.summary.min_robot_margin == pytest.approx(0.34)
    assert analysed.summary.min_obstacle_margin == pytest.approx(0.67)
    assert analysed.trajectory.leader[-1].tolist() == [-1, 0]
