import cmath
import subprocess
import sys

import numpy as np
import pytest
from fleets import PERFECT, disc, file_of, fleet
from hypothesis import given, settings
from hypothesis import strategies as st

from line_march import InputError, Trajectory, simulate
from line_march.scenario import POLICIES

POSES = [(0, 0, 1), (0.3, 0.7, -2), (-0.6, -0.4, 0.5), (-0.9, 0.6, 3)]
BUSY = {
    "duration": 20,
    "obstacles": [disc(2.5, 0.1, 0.2, (-0.05, 0))],
    "failures": [{"robot": "r2", "start": 4, "end": 12}],
    "gains": {"kappa1": 2, "kappa2": 0.01},
}


@pytest.mark.parametrize("model", ["point", "unicycle", "burger"])
@pytest.mark.parametrize("policy", POLICIES)
def test_compiled_and_plain_python_give_the_same_run(policy, model):
    scenario = fleet(POSES, model=model, policy=policy, **BUSY)
    fast, plain = simulate(scenario), simulate(scenario, compiled=False)
    for name in ("x", "y", "heading", "leader", "status"):
        expected = getattr(plain.trajectory, name)
        np.testing.assert_allclose(getattr(fast.trajectory, name), expected, atol=1e-9)
    assert fast.summary.in_line == plain.summary.in_line
    assert fast.summary.min_margin == pytest.approx(plain.summary.min_margin, abs=1e-9)


def test_same_seed_gives_the_same_bytes_and_another_seed_does_not():
    first, again, other = (
        simulate(fleet(POSES, seed=seed, **BUSY)).trajectory.x.tobytes() for seed in (7, 7, 8)
    )
    assert first == again != other


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=10)
@given(st.floats(-3, 3), st.complex_numbers(max_magnitude=100))
def test_rotating_and_shifting_a_scenario_rotates_and_shifts_the_result(policy, angle, shift):
    def track(angle, shift):
        turn = cmath.rect(1, angle)

        def pair(point):
            return point.real, point.imag

        poses = [(*pair(complex(x, y) * turn + shift), heading + angle) for x, y, heading in POSES]
        keys = {
            **BUSY,
            "march": {"velocity": list(pair(0.1 * turn)), "spacing": 0.6},
            "obstacles": [disc(*pair((2.5 + 0.1j) * turn + shift), 0.2, pair(-0.05 * turn))],
            "limits": {"linear": 0.2, "angular": 2},
        }
        path = simulate(fleet(poses, model="unicycle", policy=policy, **keys)).trajectory
        return (path.x + 1j * path.y - shift) / turn

    np.testing.assert_allclose(track(angle, shift), track(0, 0), atol=1e-4)


def seen_and_true(sensing):
    seen = []

    def straight(state):
        seen.append([*state.position[0], state.heading[0]])
        return [(0.1, 0.0)]

    path = simulate(fleet([(0, 0, 0)], sensing=sensing), policy=straight).trajectory
    return np.array(seen)[100:], np.column_stack([path.x, path.y, path.heading])[100:]


def test_controllers_see_the_pose_of_one_delay_ago():
    seen, true = seen_and_true({**PERFECT, "delay": 0.06})
    assert true[:, 0] - seen[:, 0] == pytest.approx(0.1 * 0.06)


def test_noise_has_the_standard_deviation_that_the_scenario_gives():
    seen, true = seen_and_true({"position_noise": 0.005, "heading_noise": 0.02, "delay": 0})
    assert (seen - true).std(axis=0) == pytest.approx([0.005, 0.005, 0.02], rel=0.07)


def test_failed_robot_stops_dead_at_the_step_of_its_failure():
    path = simulate(
        fleet(file_of(2), failures=[{"robot": "r1", "start": 5.15, "end": 9}])
    ).trajectory
    # From 5.15 s until before 9 s, in steps of 0.05 s.
    assert np.flatnonzero(~path.working[:, 0])[[0, -1]].tolist() == [103, 179]
    assert path.x[102, 0] < path.x[103, 0] == path.x[180, 0]


def test_thinning_keeps_few_frames_but_measures_and_shows_all():
    scenario, blocks = fleet(POSES, **{**BUSY, "duration": 900}), []
    whole, thin = simulate(scenario), simulate(scenario, max_frames=20, on_frames=blocks.append)
    assert len(thin.trajectory) <= 23
    assert thin.summary == whole.summary
    assert len(blocks) > 1
    np.testing.assert_array_equal(Trajectory.join(blocks).x, whole.trajectory.x)


def test_own_policy_that_rams_is_kept_safe():
    run = simulate(fleet(POSES, duration=20), policy=lambda state: -state.position)
    # They press up to steering's clearance of 0.1 m, and the filter's buffer is 0.034 m.
    assert 0.02 < run.summary.min_robot_margin < 0.15


@pytest.mark.parametrize("answer", [[0.1, 0.0], [(0.1, float("nan"))]])
def test_own_policy_with_a_bad_answer_is_named(answer):
    with pytest.raises(InputError, match="at 0 s the policy must give 1 rows of two") as raised:
        simulate(fleet([(0, 0, 0)]), policy=lambda state: answer)
    assert isinstance(raised.value, ValueError)


def test_plain_simulation_never_imports_numba():
    code = (
        "import sys, line_march as m; s = m.with_key(m.load_scenario('turtlebot3'), 'duration', 1);"
        "m.simulate(s, compiled=False); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
