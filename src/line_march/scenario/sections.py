"""The kinds of value that hold other values: sections of keys, and lists of sections."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum
from typing import Any

from line_march.scenario.kinds import Kind, OrNone, Schema
from line_march.scenario.problem import DECIMAL_COMMA, Problem, nearest, show


class Default(Enum):
    """A default that is not one fixed value."""

    REQUIRED = "required"
    FLEET = "the fleet's"
    NUMBERED = "numbered"
    DERIVED = "that of `velocity`"


@dataclass(frozen=True)
class ByModel:
    """A default that a robot model may replace."""

    ideal: float | None


@dataclass(frozen=True)
class Key:
    """All that there is to know about one key."""

    kind: Kind
    default: Any
    unit: str
    meaning: str

    @property
    def has_fixed_default(self) -> bool:
        """Whether the default is the same in every scenario."""
        return not isinstance(self.default, (Default, ByModel))


def key(kind: Kind, default: Any, unit: str, meaning: str, python_default: Any = MISSING) -> Any:
    """Declare a field of a dataclass to be a key of the file."""
    return field(default=python_default, metadata={"key": Key(kind, default, unit, meaning)})


def usual_key(kind: Kind, default: Any, unit: str, meaning: str) -> Any:
    """Declare a key that has the same default in the file and in Python."""
    return key(kind, default, unit, meaning, python_default=default)


def optional_key(kind: Kind, unit: str, meaning: str) -> Any:
    """Declare a key that is `none` if it is left out, in the file and in Python alike."""
    return key(OrNone(kind), None, unit, meaning, python_default=None)


def inherited(part: type, name: str) -> Any:
    """Declare a robot's own value of a key that the fleet has too."""
    return field(metadata={"key": replace(section_of(part).keys[name], default=Default.FLEET)})


def section_of(part: type) -> Section:
    """Collect the keys that a dataclass declares."""
    return Section({each.name: each.metadata["key"] for each in fields(part)}, part)


@dataclass(frozen=True)
class Section:
    """Named keys. Reading fills in fixed defaults, and leaves the others to `resolve`."""

    keys: Mapping[str, Key]
    part: type
    """The dataclass that holds their values."""

    def read(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            if not _is_empty(value):
                raise Problem(f"expected {self.describe()}, not {show(value)}{_colon_hint(value)}")
            value = {}
        for name in value:
            if name not in self.keys:
                raise Problem(self._unknown(str(name)), str(name))
        found = {}
        for name, key in self.keys.items():
            given = value.get(name)
            try:
                if given is not None or (isinstance(key.kind, OrNone) and name in value):
                    found[name] = key.kind.read(given)
                elif key.default is Default.REQUIRED:
                    raise Problem(f"missing; add it, as {key.kind.describe()}")
                elif key.has_fixed_default:
                    found[name] = key.kind.read(key.default)
            except Problem as problem:
                raise problem.under(name) from None
        return found

    def _unknown(self, name: str) -> str:
        if re.fullmatch(r"[0-9]+", name):
            return f"this is no key; {DECIMAL_COMMA}"
        if ":" in name:
            return f"unknown key{_colon_hint(name)}"
        for path, _ in self.walk():
            if "." in path and path.endswith(f".{name}"):
                return f"unknown key here; indent it under '{path.split('.')[0]}'"
        meant = nearest(name, self.keys)
        if meant:
            return f"unknown key; did you mean '{meant}'?"
        return f"unknown key; remove it, or use one of {', '.join(self.keys)}"

    def walk(self) -> Iterator[tuple[str, Key]]:
        """Give every key at or below this section, with its dotted path."""
        for name, key in self.keys.items():
            yield name, key
            inner = key.kind.item if isinstance(key.kind, ListOf) else key.kind
            if isinstance(inner, Section):
                yield from ((f"{name}.{path}", below) for path, below in inner.walk())

    def describe(self) -> str:
        return f"a section with the keys {', '.join(self.keys)}"

    def schema(self) -> Schema:
        required = [name for name, key in self.keys.items() if key.default is Default.REQUIRED]
        return {
            "type": "object" if required else ["object", "null"],
            "properties": {name: _key_schema(key) for name, key in self.keys.items()},
            "required": required,
            "additionalProperties": False,
        }


@dataclass(frozen=True)
class ListOf:
    """A list of sections."""

    item: Section
    fewest: int
    most: int

    def read(self, value: Any) -> list[dict[str, Any]]:
        if _is_empty(value):
            value = []
        if not isinstance(value, (list, tuple)):
            raise Problem(f"expected a list, not {show(value)}; begin each item with '- '")
        if not self.fewest <= len(value) <= self.most:
            raise Problem(f"has {len(value):,} items; give {self.describe()}")
        items = []
        for index, item in enumerate(value):
            try:
                items.append(self.item.read(item))
            except Problem as problem:
                raise problem.under(index) from None
        return items

    def describe(self) -> str:
        return f"a list of {self.fewest} to {self.most:,} items"

    def schema(self) -> Schema:
        return {
            "type": "array" if self.fewest else ["array", "null"],
            "items": self.item.schema(),
            "minItems": self.fewest,
            "maxItems": self.most,
        }


def _is_empty(value: Any) -> bool:
    if isinstance(value, str):
        return value.strip().lower() in ("", "none")
    return value is None or (isinstance(value, (list, tuple, dict)) and not value)


def _colon_hint(value: Any) -> str:
    return "; put a space after the colon" if isinstance(value, str) and ":" in value else ""


def _key_schema(key: Key) -> Schema:
    unit = f" Unit: {key.unit}." if key.unit else ""
    schema = {"description": key.meaning + unit, **key.kind.schema()}
    if key.has_fixed_default:
        schema["default"] = key.default
    return schema
