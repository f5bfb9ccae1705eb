import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image

TOOL = Path(__file__).parents[2] / "tools" / "paper_figures.py"


def test_the_failure_case_gets_every_kind_of_figure_and_three_methods_that_differ(tmp_path):
    command = [sys.executable, TOOL, "--case", "paper_failure"]
    subprocess.run(command, cwd=tmp_path, check=True)
    folder = tmp_path / "runs" / "paper" / "paper_failure"
    assert {path.stem for path in folder.glob("*.png")} == {
        *("snapshots", "paths", "positions", "velocities", "distances", "errors"),
        *("methods_positions", "methods_snapshots"),
    }
    # Green marks time in line: never with the fixed chain, and longest with the paper's method.
    pixels = np.asarray(Image.open(folder / "methods_positions.png").convert("RGB"))
    green = (pixels == (0xE4, 0xF4, 0xEA)).all(axis=2)
    structure, chain, dynamic = (row.mean() for row in np.array_split(green, 3))
    assert chain < 0.005 < structure < dynamic / 3
