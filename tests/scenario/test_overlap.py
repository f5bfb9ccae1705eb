import itertools
import math
import random

import pytest

from line_march.scenario import overlap
from line_march.scenario.overlap import find_overlap


def test_search_agrees_with_trying_every_pair():
    rng = random.Random(0)
    verdicts = []
    for _ in range(1000):
        discs = [
            (rng.uniform(-9, 9), rng.uniform(-9, 9), 2 ** rng.uniform(-5, 1.5)) for _ in range(10)
        ]
        pairs = {
            (i, j)
            for (i, a), (j, b) in itertools.combinations(enumerate(discs), 2)
            if i < 7 and math.dist(a[:2], b[:2]) < a[2] + b[2]
        }
        found = find_overlap(discs[:7], discs[7:])
        assert found in (pairs or {None})
        verdicts.append(found is None)
    assert 200 < sum(verdicts) < 800


@pytest.mark.parametrize("columns", [1, 100, 10_000], ids=["file", "cloud", "abreast"])
def test_large_fleet_beside_a_huge_obstacle_takes_few_comparisons_a_robot(columns, monkeypatch):
    robots = [(0.3 * (k % columns), 0.3 * (k // columns), 0.13) for k in range(10_000)]
    calls = itertools.count()
    hypot = math.hypot
    monkeypatch.setattr(overlap.math, "hypot", lambda x, y: (next(calls), hypot(x, y))[1])
    assert find_overlap(robots, [(-5001.0, 0.0, 5000.0)]) is None
    assert next(calls) < 50 * len(robots)
