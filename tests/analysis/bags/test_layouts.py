"""Bags with the layouts of public recordings and bug reports."""

import pytest
from analysis.bags.recordings import (
    captured_with_y_up,
    drive,
    notes,
    scenario_of_three,
    transforms,
    travel,
    with_noisy_copy,
)

SOURCES = ("odom", "ground_truth/odom", "wheel/odometry")
LAYOUTS = {
    "flat_names": lambda: drive("/robot1_odom", 1.2) + drive("/robot2_odom", 1),
    "many_odometries": lambda: [
        each for n in (1, 2) for topic in SOURCES for each in drive(f"/tb{n}/{topic}", 3 - 0.6 * n)
    ],
    "one_robot_two_topics": lambda: drive("/odom", 0) + drive("/ground_truth/state", 2),
    "mixed_frames": lambda: (
        drive("/tb1/odom", 0.9, 0.3, frame="tb1/odom") + drive("/tb2/odom", 0, frame="tb2/odom")
    ),
    "y_up": lambda: (
        captured_with_y_up("/vrpn_mocap/a/pose", 0, 0, 0.1)
        + captured_with_y_up("/vrpn_mocap/b/pose", 1, 1, -0.1)
    ),
    "lone_robot": lambda: drive("/odom", 0),
    "noisy_twin": lambda: with_noisy_copy("/odom", 0.05, 0.075),
}


@pytest.mark.parametrize(
    ("name", "paths", "margin", "warning"),
    [
        ("flat_names", [1, 1], -0.06, "assume that they share the frame odom"),
        ("many_odometries", [1, 1], 0.34, "/tb2/wheel/odometry was left out"),
        ("one_robot_two_topics", [1], None, "/ground_truth/state was left out"),
        ("mixed_frames", [1, 1], None, "may share no frame"),
        ("y_up", [1, 1], 0.74, "y axis"),
        ("lone_robot", [1], None, "none is judged"),
        ("noisy_twin", [3], None, "/odom_noisy was left out"),
    ],
)
def test_each_layout_gives_its_robots_paths_and_margin(analyze, name, paths, margin, warning):
    run = analyze(LAYOUTS[name](), poses=["/vrpn_mocap/*/pose"] if name == "y_up" else [])
    assert [robot.path_length for robot in run.summary.robots.values()] == pytest.approx(paths)
    assert run.summary.min_robot_margin == pytest.approx(margin)
    assert warning in notes(run)


def test_robots_that_send_plain_frames_on_one_tf_keep_their_own_paths(analyze):
    def ahead(time):
        return 0.1 * time, 0, 0

    messages = []
    for n in range(3):
        start = (5 - 0.6 * n, 0, 0)
        messages += travel(f"/tb{n + 1}/odom", ahead, rate=20, seconds=29.95)
        messages += transforms("/tf", "odom", "base_footprint", ahead, rate=20, seconds=29.95)
        messages += transforms(
            "/tf", "map", "odom", lambda _, at=start: at, rate=5, seconds=30, ahead=1 + 0.07 * n
        )
    run = analyze(messages, scenario_of_three(duration=30))
    assert [each.path_length for each in run.summary.robots.values()] == pytest.approx([2.995] * 3)
    assert run.summary.min_robot_margin == pytest.approx(0.34)
    assert "Several robots use the frame odom" in notes(run)
