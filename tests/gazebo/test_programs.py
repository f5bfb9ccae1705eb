"""What the user reads of a simulator's process, on the real launch. Here it is a script."""

import pytest
from bringup.stock import sdf_warning

LAUNCH_FILE = """
from launch import LaunchDescription
from line_march_bringup.backends.backend import Program
from line_march_bringup.gazebo import _start

def generate_launch_description():
    program = Program(
        "server", ["sh", "server.sh"], is_chatty=True,
        harmless_warning="[gz_frame_id]", crash_hint="Try another engine",
    )
    return LaunchDescription([_start(program)])
"""


@pytest.mark.parametrize(("ending", "has_hint"), [("kill -SEGV $$", True), ("exit 0", False)])
def test_harmless_warning_goes_to_the_log_alone_and_only_a_crash_gets_the_hint(
    ros2, tmp_path, ending, has_hint
):
    harmless, other = sdf_warning("gz_frame_id"), sdf_warning("update_rat")
    (tmp_path / "server.sh").write_text(f"echo '{harmless}' >&2; echo '{other}' >&2; {ending}")
    (tmp_path / "server.launch.py").write_text(LAUNCH_FILE)
    output = ros2("launch", "./server.launch.py").finish(status=1).output
    assert other in output
    assert harmless not in output
    assert harmless in next(tmp_path.rglob("launch.log")).read_text()
    assert ("ended early, with status -11. Try another engine" in output) == has_hint
    assert ("Try another engine" in output) == has_hint
