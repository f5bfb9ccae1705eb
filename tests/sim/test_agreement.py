"""The short form of benchmarks/agreement.py."""

import pytest
from fleets import agreement, disc, file_of, fleet, halted_cart
from floors import DOOR, EAST, WEST, file_from, floor_of, trip

POCKET = [disc(1, y / 5, 0.1) for y in range(-4, 5)] + [
    disc(x / 5, y, 0.1) for x in range(1, 5) for y in (-0.8, 0.8)
]
FAILURE = [{"robot": "r2", "start": 6, "end": 14}]
CASES = {
    "a cart crosses a halted line": (halted_cart(), None),
    "told to halt beside a pillar": (
        fleet(file_of(4), obstacles=[disc(1.6, 0.05, 0.3)], period=0.1, duration=30),
        160,
    ),
    "a detour": (fleet(file_of(2), obstacles=POCKET, period=0.1, duration=70), None),
    "a failure on a trip": (
        trip(
            floor_of(WEST, EAST, DOOR),
            file_from(3, 1, 3),
            [(5.5, 1)],
            failures=FAILURE,
            duration=35,
        ),
        None,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_compiled_loop_and_the_robots_controllers_agree_to_a_nanometre(case):
    assert agreement()["disagreement"](*CASES[case]) <= 1e-9
