import re
from pathlib import Path

import pytest

from line_march.control.state import NOBODY, MotionMode, Status
from line_march.fleet.messages import Condition, Mode

FOLDER = Path(__file__).parents[2] / "src" / "line_march_msgs" / "msg"
CONSTANTS = {
    "Chain": {**MotionMode.__members__, "NOBODY": NOBODY},
    "RobotState": {**Condition.__members__, **Status.__members__},
    "Orders": Mode.__members__,
}


@pytest.mark.parametrize("message", CONSTANTS)
def test_message_names_each_value_as_the_core_does(message):
    found = re.findall(r"^\w+ (\w+)=(-?\d+)", (FOLDER / f"{message}.msg").read_text(), re.M)
    assert {name: int(value) for name, value in found} == CONSTANTS[message]
