"""Load and save scenario files, and find the ones that ship with the package."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path
from typing import Any

import yaml

from line_march.errors import InputError, MapAsScenarioError, ScenarioError
from line_march.scenario.ceilings import MAX_FILE_BYTES
from line_march.scenario.document import decode, line_of, read_document
from line_march.scenario.keys import Scenario
from line_march.scenario.maps import FloorMap
from line_march.scenario.maps.map_file import is_map_document
from line_march.scenario.maps.map_kind import MapKind, open_map
from line_march.scenario.problem import Problem, nearest
from line_march.scenario.resolve import resolve, resolve_unchecked, scenario_to_dict

_SHIPPED = Path(__file__).with_name("shipped")
_TOO_LARGE = (
    f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB; "
    "check that it is the scenario"
)


def shipped_names() -> tuple[str, ...]:
    """List the scenarios that can be loaded by name."""
    return tuple(sorted(path.stem for path in _SHIPPED.glob("*.yaml")))


def load_scenario(
    path_or_name: str | os.PathLike[str] | None = None,
    *,
    source: str | os.PathLike[str] | None = None,
) -> Scenario:
    """Read a scenario file, or else the shipped scenario of that name.

    `source` is another name for `path_or_name`.
    """
    given = [each for each in (source, path_or_name) if each is not None]
    if len(given) != 1:
        raise TypeError("load_scenario() takes one of source and path_or_name")
    source = os.fspath(given[0])
    text, folder = _read(source)
    return parse_scenario(text, source, folder)


def load_refused(source: str) -> Scenario | FloorMap | None:
    """Give what can still be drawn of a scenario that is refused: all of it, or its map."""
    with contextlib.suppress(Problem, InputError):
        text, folder = _read(source)
        document = read_document(text)
        with contextlib.suppress(Problem):
            return resolve_unchecked(document, folder)
        if isinstance(document, dict):
            found = MapKind().read(document.get("map"))
            return open_map(found, folder) if isinstance(found, str) else found
    return None


def _read(source: str) -> tuple[str, Path]:
    """Give a scenario's text and its folder."""
    if not source:
        raise ScenarioError(f"no scenario is named; {_alternatives(source)}")
    # Launch arguments reach us without the shell's expansion of the home folder.
    path = Path(os.path.expanduser(source))
    if not os.path.isfile(path) and source in shipped_names():
        path = _SHIPPED / f"{source}.yaml"
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise ScenarioError(f"{source}: no such file; {_alternatives(source)}") from None
    except IsADirectoryError:
        raise ScenarioError(f"{source}: this is a folder; name the scenario file in it") from None
    except OSError as error:
        raise ScenarioError(f"{source}: cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise ScenarioError(f"{source}: {_TOO_LARGE}")
    return decode(data), path.parent


def parse_scenario(text: str, source: str = "scenario", folder: Path | None = None) -> Scenario:
    """Read a scenario from YAML. `source` begins the message of an error.

    Only with the `folder` that the text came from may it name a map's file.
    """
    if len(text) > MAX_FILE_BYTES:
        raise ScenarioError(f"{source}: {_TOO_LARGE}")
    document = None
    try:
        document = read_document(text)
        if is_map_document(document):
            raise MapAsScenarioError(
                f"{source}: this is a map, not a scenario; name it as a scenario's map, or draw "
                "it with 'line-march check --picture'"
            )
        return resolve(document, folder)
    except Problem as problem:
        problem.line = problem.line or line_of(document, problem.place)
        raise ScenarioError(problem.message(source), problem.spot) from None


def dump_scenario(scenario: Scenario) -> str:
    """Write YAML, with every default filled in, that reads back to an equal scenario."""
    lines = []
    for name, value in scenario_to_dict(scenario).items():
        if isinstance(value, dict):
            lines += [f"{name}:", *(f"  {key}: {_inline(item)}" for key, item in value.items())]
        elif isinstance(value, list) and value:
            lines += [f"{name}:", *(f"  - {_inline(item)}" for item in value)]
        else:
            lines.append(f"{name}: {_inline(value)}")
    return "\n".join(lines) + "\n"


def _inline(value: Any) -> str:
    """Write a value on one line; within a list, the dumper adds no end-of-document mark."""
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    text: str = yaml.dump(
        [value], Dumper=dumper, default_flow_style=True, sort_keys=False, width=2**20
    )
    return text.strip()[1:-1]


def _alternatives(source: str) -> str:
    meant = nearest(Path(source).stem, shipped_names())
    hint = f"did you mean '{meant}'? Give" if meant else "give"
    return f"{hint} a path, or a shipped scenario: {', '.join(shipped_names())}"
