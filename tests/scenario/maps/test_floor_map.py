"""A map as a value."""

import base64
import bz2
import pickle
from dataclasses import replace

import numpy as np
import pytest

from line_march.scenario.maps import FloorMap
from line_march.scenario.problem import Problem

SMALL = FloorMap.from_occupancy([[-1, 0, 100], [100, 0, 0]], 0.05, (1.0, 2.0, 0.5))


def test_mostly_unknown_map_is_cropped_and_its_cells_stay_in_place():
    values = np.full((2000, 2000), -1, np.int8)
    values[1000:1200, 400:500] = 0
    floor_map = FloorMap.from_occupancy(values, 0.05, (1.0, 2.0, np.pi / 2))
    assert (floor_map.width, floor_map.height) == (100, 200)
    assert floor_map.origin == pytest.approx((-49.0, 22.0, np.pi / 2))


def test_values_between_free_and_occupied_are_sorted_as_the_map_saver_does():
    floor_map = FloorMap.from_occupancy([[0, 25, 26, 64, 101, -7, 65, 100]], 1, (0, 0, 0))
    assert floor_map.occupancy.tolist() == [[0, 0, -1, -1, -1, -1, 100, 100]]
    assert floor_map.free.tolist() == [[True] * 2 + [False] * 6]


def test_known_part_beyond_the_limit_is_refused():
    with pytest.raises(Problem, match="4,000 x 4,001 cells, more than the limit"):
        FloorMap.from_occupancy(np.zeros((4001, 4000), np.int8), 0.05, (0, 0, 0))


def test_cells_and_world_are_inverse_for_numbers_and_arrays():
    assert SMALL.to_world(2.0, 0.0) == pytest.approx((1 + 0.1 * np.cos(0.5), 2 + 0.1 * np.sin(0.5)))
    cells = np.array([[0.5, 7.0], [-3.0, 1.25]])
    assert np.array(SMALL.to_cells(*SMALL.to_world(*cells))) == pytest.approx(cells)


def test_pickled_map_is_equal_keeps_its_notes_and_stays_read_only():
    noted = replace(SMALL, notes=("a note",))
    assert not noted.free.flags.writeable
    copy = pickle.loads(pickle.dumps(noted))
    assert (copy, hash(copy), copy.notes) == (SMALL, hash(SMALL), ("a note",))
    assert not copy.free.flags.writeable
    assert not copy.occupancy.flags.writeable


def test_written_form_is_the_same_on_every_machine_and_reads_back_from_text():
    text = {
        "resolution": "0.05",
        "origin": ["1", "2", "0.5"],
        "width": "3",
        "height": "2",
        "cells": "QlpoOTFBWSZTWfsD+TcAAALBAMAABAAAAKAAIZgZgVNC7kinChIfYH8m4A==",
    }
    assert SMALL.to_dict()["cells"] == text["cells"]
    assert FloorMap.from_dict(text) == FloorMap.from_dict(SMALL.to_dict()) == SMALL


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cells": "not base64!"}, "damaged"),
        ({"cells": None}, "damaged"),
        ({"cells": SMALL.to_dict()["cells"][:-8]}, "cut short"),
        ({"cells": base64.b64encode(bz2.compress(bytes(10**6))).decode()}, "3 x 2 cells"),
        ({"width": 4}, "4 x 2 cells"),
        ({"width": 10**6, "height": 10**6}, "more than the limit"),
        ({"height": "0"}, "whole number"),
        ({"resolution": "-1"}, "out of range"),
        ({"origin": "here"}, "square brackets"),
        ({"image": "lab.pgm"}, "unknown key"),
    ],
)
def test_damaged_written_form_is_refused(changes, message):
    with pytest.raises(Problem, match=message):
        FloorMap.from_dict({**SMALL.to_dict(), **changes})
