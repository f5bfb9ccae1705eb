"""Find a policy by its name: built in, installed, or from a file that the user names.

A name is only ever looked up here. So no scenario, bag or message can point at code to load.
"""

from __future__ import annotations

import importlib
import importlib.util
import inspect
import os
import re
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from line_march.control.policies.own import Policy, explain, stages_of
from line_march.control.policies.stages import PolicyStages
from line_march.errors import PolicyError
from line_march.scenario import POLICIES, Scenario, with_key

ENTRY_POINT_GROUP = "line_march.policies"
_FILE_PREFIX = "file."

_BUILT_IN: dict[str, PolicyStages] = {
    name: importlib.import_module(f"{__package__}.{name}").STAGES for name in POLICIES
}
_classes: dict[str, type[Policy]] = {}
_files: dict[str, Path] = {}
_loaded: dict[Path, type[Policy]] = {}


def offer(choice: str) -> str:
    """Give the policy's name for what was typed on a command line: a name, or a Python file.

    The file is loaded only when its policy is needed.
    """
    if not choice.endswith(".py"):
        return choice
    path = Path(os.path.expanduser(choice)).resolve()
    name = _FILE_PREFIX + _word(path.stem)
    if _files.setdefault(name, path) != path:
        raise PolicyError(f"{path} and {_files[name]} would both be '{name}'; rename one of them")
    return name


def offer_class(policy: type[Policy]) -> str:
    """Give a name by which this process finds a policy's class."""
    name = f"python.{_word(policy.__name__)}"
    _classes[name] = policy
    return name


def with_policy(scenario: Scenario, choice: str | None) -> Scenario:
    """Put the policy that was typed on a command line, if any, in place of the scenario's."""
    return with_key(scenario, "policy", offer(choice)) if choice is not None else scenario


def find_stages(name: str) -> PolicyStages:
    """Give the parts of a policy, or raise a `PolicyError`."""
    own = find_own(name)
    return _BUILT_IN[name] if own is None else stages_of(own)


def find_own(name: str) -> type[Policy] | None:
    """Give the class of a user's policy, None for a built-in one, or raise a `PolicyError`."""
    if name in _BUILT_IN:
        return None
    if name in _classes:
        return _classes[name]
    if name in _files:
        path = _files[name]
        if path not in _loaded:
            _loaded[path] = _load_file(path)
        return _loaded[path]
    installed = _installed()
    if name in installed:
        return _load_entry_point(name, installed[name])
    if name.startswith(_FILE_PREFIX):
        raise PolicyError(
            f"the policy '{name}' came from a file; name {name[len(_FILE_PREFIX) :]}.py with "
            "--policy, or with policy:= in a launch"
        )
    raise PolicyError(
        f"the policy '{name}' is not installed; install its package, or choose from "
        f"{', '.join([*_BUILT_IN, *installed])}"
    )


def _word(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", text)


def _installed() -> dict[str, metadata.EntryPoint]:
    """Name each entry point after its package too, so that it never clashes with a built-in."""
    found: Any = metadata.entry_points()
    if sys.version_info < (3, 10):
        points = found.get(ENTRY_POINT_GROUP, ())
    else:
        points = found.select(group=ENTRY_POINT_GROUP)
    return {f"{point.module.split('.')[0]}.{_word(point.name)}": point for point in points}


def _is_policy(value: object) -> bool:
    return inspect.isclass(value) and issubclass(value, Policy)


def _load_entry_point(name: str, point: metadata.EntryPoint) -> type[Policy]:
    try:
        policy: type[Policy] = point.load()
    except (Exception, SystemExit) as error:
        raise PolicyError(f"the policy '{name}' cannot be loaded: {explain(error)}") from error
    if not _is_policy(policy):
        raise PolicyError(f"the policy '{name}' is not a class derived from line_march.Policy")
    return policy


def _load_file(path: Path) -> type[Policy]:
    spec = importlib.util.spec_from_file_location(f"line_march_policy_{_word(path.stem)}", path)
    if spec is None or spec.loader is None or not path.is_file():
        raise PolicyError(f"{path}: no such file; name the Python file that holds your policy")
    # Dataclasses look their module up by its name.
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise PolicyError(f"{path}: this file cannot be loaded: {explain(error)}") from error
    policies: list[type[Policy]] = [
        value
        for value in vars(module).values()
        if _is_policy(value) and value.__module__ == spec.name
    ]
    if len(policies) != 1:
        raise PolicyError(
            f"{path}: this file has {len(policies)} classes derived from line_march.Policy; "
            "it needs exactly one"
        )
    return policies[0]
