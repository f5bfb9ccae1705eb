"""`line-march doctor` as colcon installs it, with what the wheels lack: TF and a robot's launch."""

import subprocess

import pytest
from gazebo.launching import saved, three_burgers


@pytest.mark.parametrize("tf", ["prefixed", "namespaced"])
def test_doctor_finds_the_lidar_in_tf_and_the_marcher_that_stands_by(
    ros2, launch, fleet_command, tmp_path, tf
):
    file = saved(three_burgers(duration=600), tmp_path).rename(tmp_path / "fleet.yaml")
    settings = (f"scenario:={file}", "hardware:=true", "clock:=false", "lidar:=true", f"tf:={tf}")
    words = [word for each in settings for word in ("--param", each)]
    ros2("run", "line_march_ros", "sim_node", "--ros-args", *words)
    launch("robot", robot="tb1")
    assert "standing by" in fleet_command("status").stdout
    command = ["line-march", "doctor", "--robot", "tb1", "--timeout", "60"]
    printed = subprocess.check_output(command, text=True)
    assert "tb1 lidar: /tb1/scan comes at" in printed
    assert "TF does not place" not in printed
    assert "ok       tb1 marcher: standing by" in printed
    assert "tb2" not in printed
