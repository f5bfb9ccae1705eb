"""A short scenario for the commands' tests."""

TRIO = """\
duration: 20
march: {velocity: [0.1, 0.0], spacing: 0.6}
robots:
  - {name: a, pose: [0.0, 0.0]}
  - {name: b, pose: [-0.8, 0.3]}
  - {name: c, pose: [-1.5, -0.2]}
failures:
  - {robot: c, start: 15, end: 16}
"""

# No Burger can get out of the way of this.
TRUCK = "obstacles: [{name: truck, position: [5, 0], velocity: [-5, 0], radius: 2}]\n"


def write_trio(folder, text=TRIO, name="trio.yaml"):
    (folder / name).write_text(text)
    return str(folder / name)


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())
