import os
from importlib.util import find_spec

import pytest

MISSING = [name for name in ("rclpy", "line_march_msgs") if find_spec(name) is None]


class NeedsRos(pytest.Module):
    def collect(self):
        pytest.skip(f"needs ROS 2: Python finds no {', '.join(MISSING)}; run 'make test'")


def pytest_pycollect_makemodule(module_path, parent):
    if MISSING and "pytest.mark.ros" in module_path.read_text():
        return NeedsRos.from_parent(parent, path=module_path)
    return None


@pytest.fixture(scope="package", autouse=True)
def cached_bytecode(tmp_path_factory):
    """Where Python may not write bytecode, each of a hundred processes would compile NumPy."""
    with pytest.MonkeyPatch.context() as patch:
        if os.environ.get("PYTHONDONTWRITEBYTECODE"):
            patch.delenv("PYTHONDONTWRITEBYTECODE")
            patch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path_factory.getbasetemp() / "bytecode"))
        yield
