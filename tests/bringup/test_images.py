import ast
import re
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "image", sorted(ROOT.glob("docker/*Dockerfile")), ids=lambda path: path.stem
)
def test_image_is_stopped_as_by_ctrl_c(image):
    assert "STOPSIGNAL SIGINT" in image.read_text().rpartition("\nFROM ")[2].splitlines()


def test_containers_get_longer_to_end_than_the_launch_gives_the_saving():
    # Read, not imported, as the module needs ROS's launch.
    source = (ROOT / "src/line_march_bringup/line_march_bringup/ending.py").read_text()
    saving = ast.literal_eval(re.search(r"^SECONDS_TO_SAVE = (.+)", source, re.MULTILINE)[1])
    services = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())["services"].values()
    periods = [service["stop_grace_period"].removesuffix("s") for service in services]
    periods.append(re.search(r"--stop-timeout (\d+)", (ROOT / "docs/docker.md").read_text())[1])
    assert min(map(float, periods)) > saving
