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


ANNOUNCE = """
import logging
from kernel import kernel
from line_march.compiled import compile_kernel, is_compiled
logging.basicConfig(level="INFO", format="%(message)s")
print(is_compiled(kernel))
compile_kernel(kernel)(10.0)
"""


def test_compiling_is_announced_and_loading_from_the_cache_is_not(tmp_path):
    (tmp_path / "far").mkdir()
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    first, second = (
        subprocess.run(
            [sys.executable, "-c", ANNOUNCE], cwd=tmp_path, capture_output=True, text=True
        )
        for _ in range(2)
    )
    assert (first.stdout, first.stderr.count("Compiling")) == ("False\n", 1)
    assert (second.stdout, second.stderr) == ("True\n", "")
