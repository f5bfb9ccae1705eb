import math

from hypothesis import given
from hypothesis import strategies as st

from line_march.control.neighbours import gather, insert, new_grid
from line_march.control.state import Body

coordinate = st.floats(-6, 6)


@given(st.lists(st.tuples(coordinate, coordinate), min_size=1, max_size=40), st.floats(0.1, 5))
def test_grid_finds_each_body_within_reach_once_in_label_order(points, reach):
    bodies, grid = [Body(x, y) for x, y in points], new_grid(len(points))
    for index, body in enumerate(bodies):
        insert(grid, index, body, reach)
    for index, point in enumerate(points):
        near = [0] * len(points)
        found = near[: gather(grid, bodies, index, reach, near, 0)]
        distances = {i: math.dist(point, other) for i, other in enumerate(points) if i != index}
        assert found == sorted(set(found))
        assert {i for i, d in distances.items() if d < reach - 1e-9} <= set(found)
        assert all(distances[i] < reach + 1e-9 for i in found)
