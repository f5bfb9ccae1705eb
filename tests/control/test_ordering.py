import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from line_march.control.ordering import select, sort_descending

with_ties = st.lists(st.integers(-9, 9).map(float), min_size=1, max_size=60)


@given(with_ties)
def test_sort_agrees_with_pythons_stable_sort(key):
    order = list(range(len(key)))
    sort_descending(order, key, [0] * len(key))
    assert order == sorted(range(len(key)), key=lambda index: -key[index])


@given(with_ties, st.data())
def test_select_gives_the_value_of_that_rank(values, data):
    rank = data.draw(st.integers(0, len(values) - 1))
    assert select([*values, -99.0], len(values), rank) == sorted(values)[rank]


class Counted(list):
    reads = 0

    def __getitem__(self, index):
        self.reads += 1
        return super().__getitem__(index)


@pytest.mark.parametrize(
    "values",
    [np.arange(4096), -np.arange(4096), np.zeros(4096), np.arange(4096) % 64],
    ids=["rising", "falling", "equal", "sawtooth"],
)
def test_patterned_input_is_never_quadratic(values):
    key = Counted(values.tolist())
    sort_descending(list(range(4096)), key, [0] * 4096)
    assert key.reads < 3 * 4096 * math.log2(4096)
    key.reads = 0
    select(key, 4096, 2048)
    assert key.reads < 16 * 4096
