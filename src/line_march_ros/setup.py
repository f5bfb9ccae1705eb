"""Install the nodes where `ros2 run` finds them."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

PACKAGE = "line_march_ros"
EXECUTABLES = (
    "chain_coordinator",
    "clock_node",
    "composed",
    "failure_injector",
    "marcher_node",
    "markers_node",
    "monitor_node",
    "obstacle_node",
    "pace_node",
    "people_node",
    "sim_node",
    "supervisor_node",
    "trip_node",
)

setup(
    name=PACKAGE,
    version=ElementTree.parse(Path(__file__).with_name("package.xml")).findtext("version"),
    description="The ROS 2 nodes of Line March.",
    license="Apache-2.0",
    packages=find_packages(),
    package_data={PACKAGE: ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{PACKAGE}"]),
        (f"share/{PACKAGE}", ["package.xml"]),
    ],
    extras_require={"test": ["pytest"]},
    entry_points={
        "console_scripts": [f"{name} = {PACKAGE}.nodes.{name}:main" for name in EXECUTABLES]
    },
)
