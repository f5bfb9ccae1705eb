"""Write the tables of docs/scenario.md, and config/scenario.schema.json, from the keys."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from line_march.scenario import ceilings
from line_march.scenario.keys import SCENARIO
from line_march.scenario.models import MODELS
from line_march.scenario.resolve import model_defaults
from line_march.scenario.sections import ByModel, Default, Key, ListOf, Section

PAGE = Path("docs/scenario.md")
SCHEMA = Path("config/scenario.schema.json")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def value_text(value: Any) -> str:
    if isinstance(value, ByModel):
        return "the model's"
    if isinstance(value, Default):
        return "**required**" if value is Default.REQUIRED else value.value
    return "" if value == {} else f"`{'none' if value is None else value}`"


def key_row(name: str, key: Key) -> list[str]:
    allowed = f"[see below](#{name})" if isinstance(key.kind, Section) else key.kind.describe()
    return [f"`{name}`", key.meaning, key.unit, value_text(key.default), allowed]


def key_table(section: Section) -> str:
    rows = (key_row(name, key) for name, key in section.keys.items())
    return table(("key", "meaning", "unit", "default", "allowed"), rows)


def keys() -> str:
    parts = [key_table(SCENARIO)]
    for name, key in SCENARIO.keys.items():
        inner = key.kind.item if isinstance(key.kind, ListOf) else key.kind
        if isinstance(inner, Section):
            parts += [f"### {name}", key_table(inner)]
    return "\n\n".join(parts)


def models() -> str:
    rows = [
        [f"`{path}`", *(value_text(model_defaults(model)[path]) for model in MODELS.values())]
        for path in model_defaults(MODELS["point"])
    ]
    wheels = ["wheel separation, m", *(f"{model.wheel_separation}" for model in MODELS.values())]
    return table(("", *(f"`{name}`" for name in MODELS)), [*rows, wheels])


def limits() -> str:
    rows = {
        "file size": f"{ceilings.MAX_FILE_BYTES // 2**20} MiB",
        "nesting": f"{ceilings.MAX_NESTING} levels",
        "keys and values, with each alias written out": f"{ceilings.MAX_VALUES:,}",
        "robots": f"{ceilings.MAX_ROBOTS:,}",
        "obstacles": f"{ceilings.MAX_OBSTACLES:,}",
        "failures": f"{ceilings.MAX_FAILURES:,}",
        "waypoints": f"{ceilings.MAX_WAYPOINTS:,}",
        "a route, in straight lines": f"{ceilings.MAX_ROUTE_METRES:,} m",
        "robots on a route": f"{ceilings.MAX_ROUTED_ROBOTS:,}",
        "steps (`duration` / `period`)": f"{ceilings.MAX_STEPS:,}",
    }
    return table(("what", "at most"), rows.items())


def page(text: str) -> str:
    """Renew what stands between the page's markers; the rest is written by hand."""
    for part in (keys, models, limits):
        start, end = f"<!-- generated: {part.__name__} -->", "<!-- end -->"
        before, rest = text.split(start)
        text = f"{before}{start}\n{part()}\n{end}{rest.split(end, 1)[1]}"
    return text


def schema() -> str:
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "Line March scenario"}
    # Without models of the scenario's own, a misspelt name can be marked.
    built_in = {
        "if": {"required": ["models"]},
        "else": {"properties": {"model": {"enum": list(MODELS)}}},
    }
    return (
        json.dumps({**head, **SCENARIO.schema(), **built_in}, indent=2, ensure_ascii=False) + "\n"
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if out of date")
    parser.add_argument("--root", type=Path, default=Path(__file__).resolve().parents[1])
    options = parser.parse_args()
    page_text = page((options.root / PAGE).read_text(encoding="utf-8"))
    status = 0
    for name, text in ((PAGE, page_text), (SCHEMA, schema())):
        path = options.root / name
        if not options.check:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            print(f"{name} is out of date; run python tools/scenario_reference.py")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
