import pytest
from scenario.lab import edited, refusal

from line_march.scenario import parse_scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.1, 0.0]", "[0, 0]", ":6: march.velocity: is zero, so the line has no direction"),
        ("[0.1, 0.0]", "[0.15, 0.15]", "cannot reach 0.212132 m/s, as limits.linear is 0.211"),
        ("version: 1", "limits: {wheel_speed: 0.09}", "as limits.wheel_speed is 0.09 m/s"),
        ("version: 1", "limits: {angular: 0.005}", "limits.command_step: 0.01 is above the"),
        ("0.6", "0.26", ":6: march.spacing: 0.26 m is not above 0.26 m, the sum of two safety"),
        ("tb2,", "tb2, safety_radius: 0.5,", "march.spacing: 0.6 m is not above 0.63 m"),
        (
            "-1.0, 0.8",
            "-0.2, 0.0",
            ":12: robots[2].pose: 'tb2' starts inside robot 'tb1', 0.2 m from its centre; "
            "move them at least 0.26 m apart",
        ),
        ("4.0, -3.0", "0.5, 0.0", ":11: robots[1].pose: 'tb1' starts inside obstacle 'cart', 0.5"),
        ("name: tb2", "name: tb1", ":12: robots[2].name: duplicate name 'tb1', which robots[1]"),
        ("cart", "tb2", ":14: obstacles[1].name: duplicate name 'tb2', which robots[2] has too"),
        ("robot: tb2", "robot: TB2", ":16: failures[1].robot: unknown robot 'TB2'; did you mean"),
        ("robot: tb2", "robot: rover", "unknown robot 'rover'; use a name from robots"),
        ("end: 80", "end: 50", ":16: failures[1].end: 50 s is not after the start at 60 s"),
        ("end: 80", "end: 60", "failures[1].end: 60 s is not after the start at 60 s"),
        ("120", "0.01", ":5: duration: 0.01 s is less than one period of 0.05 s"),
        ("120", "1e9", "is 20,000,000,000 steps, and the limit is 10,000,000"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(old, new, message):
    assert message in refusal(edited(old, new))


def test_robots_that_only_touch_are_accepted():
    assert parse_scenario(edited("-1.0, 0.8", "0.1, 0.24")).robots[1].pose[:2] == (0.1, 0.24)


def test_obstacles_may_overlap_one_another():
    text = edited("obstacles:\n", "obstacles:\n  - {position: [4, -3], radius: 1}\n")
    assert [each.name for each in parse_scenario(text).obstacles] == ["obstacle1", "cart"]
