"""Put a scenario's robots, obstacles, people and walls into a world, for either Gazebo."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from line_march_ros.runtime.gazebo_names import leg_names

from line_march.errors import InputError
from line_march.scenario.maps import FloorMap
from line_march.scenario.models import MODELS
from line_march.sim.world.crowd import Crowd
from line_march_bringup.backends.backend import Backend
from line_march_bringup.sdf import part, put, read_sdf
from line_march_bringup.wall_boxes import wall_boxes

_DEFAULT_STEP = 0.001
_OBSTACLE_LOOK, _LEG_LOOK = (0.3, (0.9, 0.5, 0.1)), (0.8, (0.85, 0.25, 0.6))
"""Each is a height and a colour."""
_WALL_HEIGHT = 0.4
_OFF_THE_FLOOR = 0.01

# Harmonic reads `gz:policies` by this very prefix, which ElementTree would otherwise rename.
ElementTree.register_namespace("gz", "http://gazebosim.org/schema")


class GazeboWorld:
    """A copy of a world file with the scenario in it, to be saved elsewhere."""

    def __init__(self, path: Path, backend: Backend) -> None:
        """Read the world, and fill it for this backend."""
        self._backend, self._scenario = backend, backend.staging.scenario
        self._file = read_sdf(path)
        self._world = part(self._file, "world", path, backend.title)
        taken = {model.get("name") for model in self._world.findall("model")}
        for model in self._models():
            if model.get("name") in taken:
                raise InputError(
                    f"{path}: this world already has a model named {model.get('name')}, "
                    "as the scenario has; rename one of them"
                )
            self._world.append(model)
        if self._world.find("physics") is None:
            SubElement(self._world, "physics", type="ode")
        backend.fit_world(self._world, self.step)

    @property
    def name(self) -> str:
        """The name by which Gazebo knows the world."""
        return self._world.get("name", "")

    @property
    def step(self) -> float:
        """The physics step in seconds."""
        return float(self._world.findtext("physics/max_step_size") or _DEFAULT_STEP)

    def save(self, path: Path) -> None:
        """Write the world."""
        ElementTree.ElementTree(self._file).write(path, encoding="utf-8", xml_declaration=True)

    def _models(self) -> list[Element]:
        scenario = self._scenario
        stock = {name: self._stock_robot(name) for name in scenario.limits_by_model}
        models = [
            self._robot(stock[name], index) for index, name in enumerate(scenario.model_names)
        ]
        bodies = [
            _post(o.name, (*o.position, o.radius), _OBSTACLE_LOOK) for o in scenario.obstacles
        ]
        for index, body in enumerate(bodies):
            self._backend.fit_obstacle(body, index)
        discs = Crowd(scenario, can_vanish=False).legs[:, [0, 1, 4]].tolist()
        legs = [_post(*each, _LEG_LOOK) for each in zip(leg_names(len(scenario.people)), discs)]
        for index, leg in enumerate(legs):
            self._backend.fit_leg(leg, index)
        models += bodies + legs
        if scenario.map is not None:
            models.append(_walls(scenario.map))
            self._backend.fit_walls(models[-1])
        return models

    def _stock_robot(self, kind: str) -> Element:
        """Read the installed model, less the sensors and publishers that nothing listens to."""
        backend, scenario = self._backend, self._scenario
        folder = scenario.known_models[kind].gazebo_model
        if folder is None:
            names = [name for name, model in MODELS.items() if model.gazebo_model]
            raise InputError(
                f"Gazebo has no robot for 'model: {kind}'; choose {', '.join(names)}, "
                "or use sim.launch.py. The paper's case for Gazebo is scenario:=paper_gazebo"
            )
        path = backend.staging.models / folder / "model.sdf"
        model = part(read_sdf(path), "model", path, backend.title)
        drive = part(model, f"plugin[@filename='{backend.drive}']", path, backend.title)
        for plugin in model.findall("plugin"):
            if plugin is not drive:
                model.remove(plugin)
        for link in model.findall("link"):
            for sensor in link.findall("sensor"):
                if backend.staging.lidar and sensor.get("type") == backend.lidar_type:
                    # A few lidars' blue fans would hide the whole floor in Gazebo's window.
                    put(sensor, "visualize", "false")
                else:
                    link.remove(sensor)
        return model

    def _robot(self, stock: Element, index: int) -> Element:
        model = copy.deepcopy(stock)
        model.set("name", self._scenario.names[index])
        x, y, heading = self._scenario.starts[index]
        put(model, "pose", x, y, _OFF_THE_FLOOR, 0, 0, heading)
        self._backend.fit_robot(model, index)
        return model


def _post(name: str, disc: Sequence[float], look: tuple[float, tuple[float, ...]]) -> Element:
    (x, y, radius), (height, colour) = disc, look
    model = Element("model", name=name)
    put(model, "pose", x, y, 0, 0, 0, 0)
    link = SubElement(model, "link", name="body")
    put(link, "gravity", "false")
    for tag in ("collision", "visual"):
        shape = SubElement(link, tag, name=tag)
        put(shape, "pose", 0, 0, _OFF_THE_FLOOR + height / 2, 0, 0, 0)
        put(shape, "geometry/cylinder/radius", radius)
        put(shape, "geometry/cylinder/length", height)
    put(link, "visual/material/ambient", *colour, 1)
    put(link, "visual/material/diffuse", *colour, 1)
    return model


def _walls(floor_map: FloorMap) -> Element:
    model = Element("model", name="line_march.walls")
    put(model, "static", "true")
    link = SubElement(model, "link", name="walls")
    for number, box in enumerate(wall_boxes(floor_map)):
        for tag in ("collision", "visual"):
            shape = SubElement(link, tag, name=f"{tag}{number}")
            put(shape, "pose", box.x, box.y, _WALL_HEIGHT / 2, 0, 0, floor_map.origin[2])
            put(shape, "geometry/box/size", box.length, box.width, _WALL_HEIGHT)
    return model
