import pytest

pytest.importorskip("line_march_msgs", reason="needs ROS 2 and the built line_march_msgs")

from line_march_ros.links.status_table import status_table
from rich.console import Console

from line_march.fleet.statuses import HeardStatus


def test_robots_are_in_order_of_number_old_words_lapse_and_markup_stays_text():
    ready = {"condition": "ready", "pose_age": "0.031", "link_age": "2.4", "battery": "87%"}
    words = {
        "tb10": HeardStatus(91.0, "marching", ready),
        "tb2": HeardStatus(99.5, "marching", ready),
        "tb3": HeardStatus(99.5, "[red]no\x1b[2J", {"condition": "no_pose", "pose_age": "inf"}),
    }
    console = Console(width=200)
    with console.capture() as printed:
        console.print(status_table(words, 100.0))
    assert [" ".join(row.split()) for row in printed.get().splitlines()[1:]] == [
        "tb2 ready 31 ms 2 s 87% marching",
        "tb3 no_pose none - - [red]no[2J",
        "tb10 silent - - - not heard for 9 s",
    ]
