import os
import subprocess
import sys

import pytest

FILES = {
    "kernel": "from far.away import step\n\ndef kernel(x):\n    return step(x)\n",
    "far/away": (
        "from far.constants import GAIN\nfrom line_march.compiled import compilable\n\n"
        "@compilable\ndef step(x):\n    return GAIN * x + 1.0\n"
    ),
    "far/constants": "GAIN = 2.0\n",
}
RUN = """
from kernel import kernel
from line_march.compiled import compile_kernel
compiled = compile_kernel(kernel)
print(compiled(10.0), len(compiled.stats.cache_hits))
"""


@pytest.mark.parametrize(
    ("file", "old", "new", "result"),
    [
        ("far/away", "1.0", "5.0", "25.0 0"),
        ("far/constants", "2.0", "3.0", "31.0 0"),
        ("far/away", "", "", "21.0 1"),
    ],
)
def test_cached_code_is_used_until_anything_that_it_calls_changes(file, old, new, result, tmp_path):
    def run():
        environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", RUN]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    (tmp_path / "far").mkdir()
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    assert run() == "21.0 0"
    (tmp_path / f"{file}.py").write_text(FILES[file].replace(old, new))
    assert run() == result
