import pytest
from scenario.lab import LAB, edited, refusal

from line_march.scenario import parse_scenario


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("duration", "durration", ":5: durration: unknown key; did you mean 'duration'?"),
        ("model", "Model", ":2: Model: unknown key; did you mean 'model'?"),
        ("spacing", "spaceing", ":6: march.spaceing: unknown key; did you mean 'spacing'?"),
        ("tb2, pose", "tb2, pos", ":12: robots[2].pos: unknown key; did you mean 'pose'?"),
        ("  kappa1", "kappa1", ":9: kappa1: unknown key here; indent it under 'gains'"),
        ("kappa1", "zzz", ":9: gains.zzz: unknown key; remove it, or use one of alpha, beta"),
        ("spacing: 0.6", "spacing:0.6", "unknown key; put a space after the colon"),
        ("kappa1: 2.5", "kappa1:2.5", "not 'kappa1:2.5'; put a space after the colon"),
        ("duration: 120\n", "", ": duration: missing; add it"),
        ("duration: 120", "duration:", ":5: duration: missing; add it"),
        (", spacing: 0.6", "", ":6: march.spacing: missing; add it"),
        (", radius: 0.4", "", ":14: obstacles[1].radius: missing; add it"),
        ("120", ".nan", ":5: duration: '.nan' is not a finite number"),
        ("120", ".inf", "duration: '.inf' is not a finite number"),
        ("120", "1e999", "duration: '1e999' is not a finite number"),
        ("1.57", "-Infinity", ":12: robots[2].pose: '-Infinity' is not a finite number"),
        ("120", "2 min", "duration: '2 min' is not a number; write one such as 0.5"),
        ("120", "2:00", "duration: '2:00' is not a number"),
        ("120", "true", "duration: 'true' is not a number"),
        ("120", "[120]", "duration: a list of 1 is not a number"),
        ("120", "0", "duration: 0 is out of range; give a number above 0"),
        ("0.05", "-0.05", "period: -0.05 is out of range"),
        ("2.5", "1", ":9: gains.kappa1: 1 is out of range; give a number above 1"),
        ("version: 1", "seed: 1.5", "seed: '1.5' is not allowed; give a whole number"),
        ("version: 1", "seed: -1", "seed: '-1' is not allowed; give a whole number from 0"),
        ("version: 1", "version: 0", "version: '0' is not allowed; give 1"),
        ("version: 1", "new_key: 3\nversion: 2", ":2: version: '2' is later than 1"),
        ("burger", "burgr", "model: 'burgr' is unknown; did you mean 'burger'?"),
        ("safe\n", "[safe]\n", "policy: a list of 1 is unknown; choose from safe, paper"),
        ("[0.1, 0.0]", "0.1", "march.velocity: expected [x, y] in square brackets, not '0.1'"),
        ("[0.1, 0.0]", "[0.1]", "march.velocity: a list of 1 does not fit; give [x, y]"),
        ("  - {robot", "  {robot", "failures: expected a list, not a set of keys; begin each"),
        ("{name: tb1, pose: [0.0, 0.0, 0.0]}", "tb1", "robots[1]: expected a section with"),
    ],
)
def test_bad_value_is_refused_with_line_key_and_mend(old, new, message):
    found = refusal(edited(old, new))
    assert found.startswith("lab.yaml")
    assert message in found


@pytest.mark.parametrize(
    "name", ["1st", "tb-1", "tb 1", "lab/tb1", "_tb", "tb__1", "tß", "''", "<b>", "=A1", "t" * 65]
)
@pytest.mark.parametrize(("old", "key"), [("tb1", "robots[1]"), ("cart", "obstacles[1]")])
def test_name_that_is_no_ros_name_is_refused(name, old, key):
    found = refusal(edited(old, name))
    assert f"{key}.name: " in found
    assert "is not a valid ROS name; use a letter, then" in found


def test_fleet_without_robots_is_refused():
    found = refusal(LAB.split("robots:")[0] + "robots: []")
    assert found == "lab.yaml:10: robots: has 0 items; give a list of 1 to 50,000 items"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.05", "0,05"),
        ("0.05", "'0,05'"),
        ("0.6", "0,6"),
        ("[0.1, 0.0]", "[0,1, 0,0]"),
        ("[0.1, 0.0]", "[0,1,0,0]"),
        ("[0.1, 0.0]", "[0,1, 0]"),
        ("[-1.0, 0.8, 1.57]", "[-1,5, 2]"),
        ("[-1.0, 0.8, 1.57]", "[-1,0, 0,8, 1,57]"),
        ("start: 60, end: 80", "start: 60,5, end: 80,5"),
    ],
)
def test_decimal_comma_is_named(old, new):
    assert "not a decimal comma" in refusal(edited(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.05", "5e-2"),
        ("0.05", "5E-2"),
        ("0.05", ".05"),
        ("0.05", '"0.05"'),
        ("0.05", "' +0.05 '"),
        ("120", "0120"),
        ("120", "120."),
        ("120", "1_20"),
        ("-1.0", "\u22121.0"),
        ("version: 1", "version: '1'"),
        ("version: 1", "version: 1.0"),
        ("version: 1", "seed:"),
        ("burger", "Burger"),
        ("safe\n", "SAFE\n"),
        ("version: 1", "coordination: Centralised"),
        ("version: 1", "limits:"),
        ("version: 1", "limits: {}"),
        ("version: 1", "sensing: []"),
        ("[0.0, 0.0, 0.0]", "[0, 0]"),
        ("[0.0, 0.0, 0.0]", "[0,0,0]"),
        ("[0.0, 0.0, 0.0]", "[0,0, 0.0]"),
    ],
)
def test_other_spelling_gives_the_same_scenario(old, new):
    assert parse_scenario(edited(old, new)) == parse_scenario(LAB)


@pytest.mark.parametrize("empty", ["", "[]", "{}", "null", "~", "None"])
def test_empty_list_in_any_form_has_no_items(empty):
    scenario = parse_scenario(f"{LAB.split('obstacles:')[0]}obstacles: {empty}\nfailures: {empty}")
    assert (scenario.obstacles, scenario.failures) == ((), ())


@pytest.mark.parametrize("spelling", ["Waffle Pi", "waffle-pi"])
def test_space_or_hyphen_in_a_choice_is_an_underscore(spelling):
    assert parse_scenario(edited("burger", spelling)).model == "waffle_pi"


@pytest.mark.parametrize("name", ["no", "on", "True", "e5", "nan"])
def test_name_that_yaml_takes_for_another_type_stays_text(name):
    assert parse_scenario(edited("tb1", name)).names[0] == name


def test_large_seed_keeps_every_digit():
    assert parse_scenario(edited("version: 1", f"seed: {2**62 + 1}")).seed == 2**62 + 1
