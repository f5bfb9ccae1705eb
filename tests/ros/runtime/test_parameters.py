from pathlib import Path

import pytest
from line_march_ros.runtime.parameters import Setting, reference

from line_march.errors import InputError

SPEED = Setting("speed", 1.0, "", bounds=(0.0, 10.0))


def test_manual_holds_the_generated_table():
    manual = Path(__file__).parents[3] / "docs" / "ros.md"
    assert reference() in manual.read_text(), "paste: python -m line_march_ros.runtime.parameters"


def test_integer_is_as_good_as_a_float():
    assert SPEED.read(2) == 2.0


@pytest.mark.parametrize(
    ("setting", "value", "allowed"),
    [
        (SPEED, 11, "a number from 0 to 10"),
        (SPEED, float("nan"), "a number from 0 to 10"),
        (SPEED, True, "a number from 0 to 10"),
        (Setting("guard", True, ""), "maybe", "true or false"),
        (Setting("kind", "a", "", ("a", "b")), "c", "a, b"),
    ],
)
def test_wrong_value_is_refused_with_the_right_ones(setting, value, allowed):
    with pytest.raises(InputError, match=f"parameter {setting.name} is .*; it takes {allowed}$"):
        setting.read(value)
