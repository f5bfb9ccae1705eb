from pathlib import Path

import pytest

from line_march.errors import InputError

arguments = pytest.importorskip("line_march_bringup.arguments", reason="needs `make setup`")


def read(**texts):
    return arguments.Arguments({"scenario": "turtlebot3", "policy": "", **texts})


def test_texts_become_typed_values_and_the_policy_reaches_the_scenario():
    values = read(policy="paper", record="True", gui="0", speed="2", scan_topic="1")
    assert [values[name] for name in ("record", "gui", "speed")] == [True, False, 2.0]
    assert values["scan_topic"] == "1"
    assert values.scenario.policy == "paper"


def test_the_default_output_is_a_new_folder_under_runs_that_is_not_made_yet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = Path(read(out="")["out"])
    assert out.parent == tmp_path / "runs"
    assert out.name.startswith("turtlebot3-")
    assert not list(tmp_path.iterdir())


def test_a_tilde_that_the_shell_left_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    assert read(out="~/first")["out"] == str(tmp_path / "first")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"speed": "nan"}, "speed:=nan is wrong: it takes a number"),
        ({"speed": "1,5"}, "speed:=1,5 is wrong"),
        ({"policy": "save"}, "policy:=save is wrong: .*safe"),
        ({"localization": "gps"}, "anchored, world, external"),
        ({"robot": ""}, "robot:=NAME, one of tb1, tb2"),
        ({"scenario": ""}, "name a scenario"),
        ({"scenario": "", "robot": ""}, "robot:=NAME"),
        ({"scenario": "", "robot": "tb1", "policy": "gone.py"}, "no such file"),
    ],
)
def test_a_bad_value_is_refused_with_what_is_allowed(texts, message):
    with pytest.raises(InputError, match=message):
        read(**texts)
