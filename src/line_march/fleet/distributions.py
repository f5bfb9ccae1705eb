"""Notice robots whose ROS distribution is not the base station's."""

from __future__ import annotations

from collections.abc import Mapping


def mixture_warning(own: str, of_robots: Mapping[str, str]) -> str | None:
    """Name the robots that differ, if any are known to."""
    known = {name: each for name, each in {"the base station": own, **of_robots}.items() if each}
    kinds = list(dict.fromkeys(known.values()))
    if len(kinds) < 2:
        return None
    groups = [
        f"{kind} on {', '.join(name for name in known if known[name] == kind)}" for kind in kinds
    ]
    return (
        f"warning: ROS distributions are mixed ({'; '.join(groups)}). "
        "Their nodes can crash each other, so use one on the whole network"
    )
