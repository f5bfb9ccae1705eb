"""A first trip through a door, and what the commands say to each mistake in it."""

import numpy as np
import pytest
from PIL import Image, ImageColor

from line_march.analysis.report import style
from line_march.cli import main

TRIP = """\
duration: 120
map: map.yaml
march: {speed: 0.15, spacing: 0.6, route: [[9, 2]]}
robots:
  - {name: tb1, pose: [3, 2, 0]}
  - {name: tb2, pose: [2.4, 1.4, 0]}
  - {name: tb3, pose: [1.8, 2.5, 0]}
"""
PERSON = "obstacles: [{name: person, position: [5.05, 1.8], radius: 0.25}]\nrobots:"
WIDE, NARROW = slice(27, 45), slice(36, 45)
WHITE, CLEAR = (255, 255, 255, 255), (0, 0, 0, 0)


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map.yaml").write_text(
        "image: map.png\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\n"
        "occupied_thresh: 0.65\nfree_thresh: 0.196\n"
    )


def write(changes=(), door=WIDE, floor=WHITE, west=None):
    """Two rooms, 10 m by 4 m in all, with a door in the wall at x = 5.05."""
    pixels = np.full((80, 200, 4), (0, 0, 0, 255), np.uint8)
    pixels[2:-2, 2:100], pixels[2:-2, 102:-2], pixels[door, 100:102] = west or floor, floor, floor
    Image.fromarray(pixels[::-1]).save("map.png")
    text = TRIP
    for old, new in dict(changes).items():
        text = text.replace(old, new)
    with open("trip.yaml", "w") as file:
        file.write(text)


def ring_in(path):
    """Give the middle of what is red on the map, in metres, as measured by the outer walls."""
    pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)
    walls = np.argwhere((pixels == ImageColor.getrgb(style.WALL)).all(axis=2))
    (top, left), (bottom, right) = np.percentile(walls, [0.5, 99.5], axis=0)
    assert (right - left) / (bottom - top) == pytest.approx(2.5, abs=0.05)
    red = np.argwhere(np.abs(pixels[: int(bottom)] - ImageColor.getrgb(style.RED)).sum(axis=2) < 60)
    if not len(red):
        return None
    row, column = (red.min(axis=0) + red.max(axis=0)) / 2
    return 10 * (column - left) / (right - left), 4 * (bottom - row) / (bottom - top)


REFUSED = {
    "person in the door": (
        {"changes": {"robots:": PERSON}},
        "obstacle 'person' at (5.05, 1.80) shuts the way; move that obstacle",
        (5.05, 1.8),
    ),
    "narrow door": ({"door": NARROW}, "a gap of about 0.45 m at (5.05, 2.02)", (5.05, 2.02)),
    "heading": (
        {"changes": {"[[9, 2]]": "[[7, 1, 90], [9, 2, 0]]"}},
        "route[1]: a list of 3 does not fit; give [x, y]; a waypoint takes no heading, as the line "
        "faces along its way; for the last one, give the key heading",
        (7, 1),
    ),
    "start in a wall": ({"changes": {"[3, 2, 0]": "[5.05, 3, 0]"}}, "starts in a wall", (5.05, 3)),
    "one room transparent": ({"west": CLEAR}, "which is grey or transparent", (3, 2)),
    "misspelt key": ({"changes": {"spacing": "spaceing"}}, "did you mean 'spacing'", None),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusal_names_the_cause_and_the_picture_marks_its_spot(case, capsys):
    mistake, cause, spot = REFUSED[case]
    write(**mistake)
    assert main(["check", "trip.yaml", "--picture", "plan.png"]) == 2
    error = capsys.readouterr().err.splitlines()[-1]
    assert error.startswith("error: trip.yaml")
    assert cause in error
    assert ring_in("plan.png") == (spot and pytest.approx(spot, abs=0.1))


@pytest.mark.parametrize(
    ("old", "new", "is_blamed"),
    [
        ("[[9, 2]]", "[[8,5,2,5]]", True),
        ("[[9, 2]]", "[[8.5,2.0,1.57]]", False),
        ("[3, 2, 0]", "[3, 2, 0, 1]", False),
    ],
)
def test_decimal_comma_is_blamed_only_where_there_may_be_one(old, new, is_blamed, capsys):
    write({old: new})
    assert main(["check", "trip.yaml"]) == 2
    assert ("decimal comma" in capsys.readouterr().err) == is_blamed


@pytest.mark.parametrize("floor", [CLEAR, (255, 255, 255, 200)])
def test_transparent_background_is_named(floor, capsys):
    write(floor=floor)
    assert main(["check", "trip.yaml", "--picture", "plan.png"]) == 2
    error = capsys.readouterr().err
    assert "the background of map.png is transparent" in error
    assert "free_thresh" not in error


def test_bare_map_is_checked_and_drawn_but_not_run(capsys):
    write()
    assert main(["check", "map.yaml", "--picture", "plan.png"]) == 0
    assert "from 0.00 to 10.00 in x, and from 0.00 to 4.00 in y" in capsys.readouterr().out
    assert ring_in("plan.png") is None
    assert main(["run", "map.yaml"]) == 2
    assert "this is a map, not a scenario" in capsys.readouterr().err


STRAIGHT = {"speed: 0.15": "velocity: [0.15, 0]", "route: [[9, 2]]": "distance: 6", "map: ": "#"}
STRAIGHT |= {"1.4, 0]": "2, 0]", "2.5, 0]": "2, 0]"}  # In file, so that the head need not wait.


@pytest.mark.parametrize(
    ("changes", "length", "time", "left"),
    [
        ({}, 6.0, 40, 1.5),
        (STRAIGHT, 6.0, 40, 1.5),
        ({"[[9, 2]]": "[[9, 2], [6, 2]]"}, 7.8, 52, 3.3),
    ],
    ids=["route", "straight", "and back"],
)
def test_trip_that_is_too_long_for_its_duration_is_foretold(changes, length, time, left, capsys):
    write({**changes, "120": "30"})
    assert main(["check", "trip.yaml"]) == 0
    out, err = capsys.readouterr()
    assert f"The way is {length} m long, and takes about {time} s" in out
    assert "duration: the trip cannot finish in 30 s" in err
    assert main(["run", "trip.yaml", "--no-report"]) == 0
    said = capsys.readouterr().err.split("time ran out after 30 s, with ")[1]
    assert float(said.split()[0]) == pytest.approx(left, abs=0.15)


@pytest.mark.parametrize("failures", ["", "failures: [{robot: tb1, start: 13.7}]\n"])
def test_time_is_not_blamed_when_the_line_arrives_or_its_way_is_shut(failures, capsys):
    write({"robots:": failures + "robots:", "120": "60"})
    assert main(["check", "trip.yaml"]) == main(["run", "trip.yaml", "--no-report"]) == 0
    out, err = capsys.readouterr()
    assert ("yes, from" in out) == (not failures)
    assert "warning" not in err


def test_loop_is_given_the_length_of_a_lap_and_no_warning(capsys):
    write({"[[9, 2]]": "[[6, 1], [9, 1], [9, 3], [6, 3], [6, 1]], loop: true", "120": "30"})
    assert main(["check", "trip.yaml"]) == 0
    out, err = capsys.readouterr()
    assert ("A lap is 10.0 m long, and takes about 67 s" in out, err) == (True, "")
