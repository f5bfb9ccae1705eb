"""Small fleets, so that the tests are quick."""

from pathlib import Path

from line_march.scenario import scenario_from_dict

POSES = [[0.6, 0.15, 0.5], [0.0, -0.2, -0.4], [-0.5, 0.2, 1.2], [-1.0, -0.1, 0.0]]
LONG_PERIOD = 0.1
"""Halves the work of a test whose figures do not depend on the period."""


def burgers(count=4, **keys):
    poses = POSES + [[-0.5 * (index - 1), 0.0, 0.0] for index in range(len(POSES), count)]
    robots = [{"name": f"tb{index + 1}", "pose": poses[index]} for index in range(count)]
    march = {"velocity": [0.1, 0.0], "spacing": 0.5}
    return scenario_from_dict(
        {"model": "burger", "duration": 3600, "march": march, "robots": robots, **keys}
    )


def burgers_in_line(count=4, **keys):
    """A fleet that has only to move off, with tb1 at its head."""
    robots = [{"name": f"tb{index + 1}", "pose": [-0.5 * index, 0, 0]} for index in range(count)]
    return burgers(count, robots=robots, **keys)


def fused_policy(folder):
    """Give the file of the example policy, and the path of a file that makes it raise."""
    example = Path(__file__).parents[2] / "examples" / "centred_line.py"
    policy, fuse = folder / "fused_line.py", folder / "fuse"
    first_step = "        velocity = np.zeros_like"
    blow = f"        assert not __import__('os').path.exists({str(fuse)!r}), 'blown'\n"
    policy.write_text(example.read_text().replace(first_step, blow + first_step))
    return policy, fuse
