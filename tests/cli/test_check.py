import subprocess
import sys

import numpy as np
import pytest
from cli.trio import TRIO, names_in, write_trio
from PIL import Image, ImageColor

from line_march.analysis.report import style
from line_march.cli import main
from line_march.scenario import load_scenario, parse_scenario


def test_valid_file_is_described_and_nothing_is_written(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_trio(tmp_path)
    assert main(["check", "trio.yaml"]) == 0
    assert capsys.readouterr() == (
        "trio.yaml is valid: 3 burger robots, 0 obstacles, 1 failure, 20 s in 400 steps, "
        "policy safe\n",
        "",
    )
    assert names_in(tmp_path) == ["trio.yaml"]


def test_bad_file_is_one_line_and_status_2(tmp_path, capsys):
    path = write_trio(tmp_path, TRIO.replace("spacing", "spaceing"))
    assert main(["check", path]) == 2
    message = f"error: {path}:2: march.spaceing: unknown key; did you mean 'spacing'?\n"
    assert capsys.readouterr() == ("", message)


def test_warning_stays_out_of_the_printed_scenario(tmp_path, capsys):
    path = write_trio(tmp_path, TRIO + "gains: {closing_rate: 40}")
    assert main(["check", path, "--print"]) == 0
    printed = capsys.readouterr()
    assert parse_scenario(printed.out) == load_scenario(path)
    assert printed.err.startswith(f"warning: {path}: period: 0.05 s is too long")


def test_check_imports_no_slow_library():
    code = "import sys, line_march.cli as c; c.main(['check', 'turtlebot3']); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "yaml" in modules
    assert not modules & {"numpy", "numba", "rich", "matplotlib", "plotly", "rosbags"}


def write_rooms(folder, door):
    """Two rooms of 3 m by 3 m, with a door of so many 0.05 m cells between them."""
    shades = np.full((60, 120), 254, np.uint8)
    shades[door:, 59:61] = 0
    Image.fromarray(shades).save(folder / "rooms.png")
    (folder / "rooms.yaml").write_text(
        "{image: rooms.png, resolution: 0.05, origin: [-2, -1, 0], negate: 0,"
        " occupied_thresh: 0.65, free_thresh: 0.196}"
    )
    trip = TRIO.replace("velocity: [0.1, 0.0]", "speed: 0.1, route: [[3.0, 0.0]]")
    return write_trio(folder, trip + "map: rooms.yaml\n")


def share_of(path, colour):
    return (np.asarray(Image.open(path).convert("RGB")) == ImageColor.getrgb(colour)).all(2).mean()


def test_picture_shows_walls_starts_and_way_and_replaces_no_file_unasked(tmp_path, capsys):
    path, picture = write_rooms(tmp_path, door=20), tmp_path / "plan.png"
    assert main(["check", path, "--picture", str(picture)]) == 0
    assert min(share_of(picture, each) for each in (style.WALL, style.BLUE, style.GREEN)) > 2e-4
    image = (tmp_path / "rooms.png").read_bytes()
    assert main(["check", path, "--picture", str(tmp_path / "rooms.png")]) == 2
    assert "give --overwrite" in capsys.readouterr().err
    assert (tmp_path / "rooms.png").read_bytes() == image
    assert main(["check", "turtlebot3", "--picture", str(picture), "--overwrite"]) == 0
    assert share_of(picture, style.WALL) < 2e-4


def test_goal_behind_a_narrow_door_is_refused_and_still_drawn(tmp_path, capsys):
    path, picture = write_rooms(tmp_path, door=4), tmp_path / "plan.png"
    assert main(["check", path]) == 2
    assert "cannot be reached" in capsys.readouterr().err
    assert main(["check", path, "--picture", str(picture)]) == 2
    assert share_of(picture, style.WALL) > 2e-4


@pytest.mark.parametrize(
    ("name", "cause"), [("plan.txt", ".png or .pdf"), ("trio.yaml/a.png", "cannot write")]
)
def test_picture_that_cannot_be_written_is_refused(tmp_path, capsys, name, cause):
    assert main(["check", write_trio(tmp_path), "--picture", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
