"""The wheel, the lock and the images hold what the source needs."""

import os
import re
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
MANIFESTS = sorted(ROOT.glob("src/*/package.xml"))


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("wheel"))
    (path,) = WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


@pytest.fixture(scope="module")
def metadata(wheel):
    (name,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    return message_from_bytes(wheel.read(name))


def requirements(lines):
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def test_wheel_holds_every_file_of_the_package_but_colcons(wheel):
    source = {
        path.relative_to(ROOT / "src").as_posix()
        for path in (ROOT / "src/line_march").rglob("*.*")
        if "__pycache__" not in path.parts
    }
    packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == source - {"line_march/CMakeLists.txt", "line_march/package.xml"}


def test_unpacked_wheel_runs_a_shipped_scenario_outside_the_checkout(wheel, tmp_path):
    wheel.extractall(tmp_path)
    code = "import line_march.cli as cli; print(cli.__file__); cli.main(['check', 'turtlebot3'])"
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=tmp_path)
    assert printed.startswith(bytes(tmp_path))
    assert b"turtlebot3 is valid: 10 burger robots" in printed


@pytest.mark.parametrize("python", ["3.9", "3.10", "3.11", "3.12", "3.13"])
def test_lock_pins_an_allowed_version_of_every_requirement(metadata, python):
    system = {"python_version": python, "python_full_version": f"{python}.0", "extra": "cluster"}

    def applying(lines):
        found = requirements(lines)
        return [each for each in found if each.marker is None or each.marker.evaluate(system)]

    lock = applying((ROOT / "requirements/dev.txt").read_text().splitlines())
    pins = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in lock}
    tools = (ROOT / "requirements/dev.in").read_text().splitlines()
    for wanted in applying([*metadata.get_all("Requires-Dist"), *tools]):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier, wanted


def test_all_packages_have_one_version(metadata):
    versions = [ElementTree.parse(path).findtext("version") for path in MANIFESTS]
    versions.append(yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"])
    versions.append(re.search(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(), re.M)[1])
    assert versions == [metadata["Version"]] * 6, (
        "run tools/copy_version.py, and write the changelog"
    )


def test_robot_image_installs_just_what_the_manifests_ask_of_a_robot():
    keys = {
        element.text
        for path in MANIFESTS
        for element in ElementTree.parse(path).getroot()
        if element.tag in ("depend", "exec_depend")
    }
    of_the_station = "line_march|gazebo|ros_gz|rviz|bag|jinja2|matplotlib"
    wanted = {key.replace("_", "-") for key in keys if not re.search(of_the_station, key)}
    text = (ROOT / "docker/robot.Dockerfile").read_text()
    assert set(re.findall(r"(?:(?<=\$\{ROS_DISTRO\}-)|(?=python3-))[\w-]+", text)) == wanted


def test_first_run_installs_a_robots_libraries_without_rosdep_which_a_stock_robot_lacks():
    commands = re.search(r"```sh(.*?)```", (ROOT / "docs/hardware.md").read_text(), re.DOTALL)[1]
    image = (ROOT / "docker/robot.Dockerfile").read_text()
    assert "rosdep" not in commands
    assert set(re.findall(r"python3-[\w-]+", image)) <= set(commands.split())


def test_ubuntus_libraries_are_allowed_and_are_those_that_the_manifests_name(metadata):
    pins = requirements((ROOT / "requirements/ubuntu-22.04.txt").read_text().splitlines())
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    wanted = [
        each for each in requirements(metadata.get_all("Requires-Dist")) if each.name in versions
    ]
    assert all(versions[each.name] in each.specifier for each in wanted)
    keys = {
        key
        for path in MANIFESTS
        for key in re.findall(r"exec_depend>python3-(\w+)", path.read_text())
    }
    assert {each.name for each in wanted} == {
        {"pil": "pillow", "yaml": "pyyaml"}.get(key, key) for key in keys
    }


def test_gazebo_image_gives_rosdep_every_manifest():
    copied = re.findall(r"COPY (\S+/package.xml)", (ROOT / "docker/gazebo.Dockerfile").read_text())
    assert [ROOT / name for name in copied] == MANIFESTS
