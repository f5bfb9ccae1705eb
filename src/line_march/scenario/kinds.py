"""The kinds of single value. Each reads a value, and describes itself to people and to editors.

Values from a file arrive as text, so the key decides what they mean: `1e-3` and `"0.5"` are
numbers, `010` is ten, and a robot may be called `no`.
"""

from __future__ import annotations

import contextlib
import math
import numbers
import os
import re
from dataclasses import dataclass
from typing import Any, Protocol

from line_march.scenario.ceilings import MAX_NAME_LENGTH
from line_march.scenario.document import may_have_decimal_comma
from line_march.scenario.problem import DECIMAL_COMMA, Problem, nearest, show

Schema = dict[str, Any]

_NUMERAL = r"[-+]?([0-9]+(_[0-9]+)*(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?"
_IS_NUMERAL = re.compile(_NUMERAL).fullmatch
_HAS_COMMA = re.compile(r"[-+]?[0-9. ]*,[0-9]+([eE][-+]?[0-9]+)?").fullmatch
_NOT_FINITE = re.compile(r"[-+]?\.?(nan|inf|infinity)", re.IGNORECASE).fullmatch
_NAME = r"[A-Za-z](_?[A-Za-z0-9])*_?"
_IS_NAME = re.compile(_NAME).fullmatch
_OWN_POLICY = r"[A-Za-z0-9_]+(\.[A-Za-z0-9_]+)+"


class Kind(Protocol):
    """What a key holds."""

    def read(self, value: Any) -> Any:
        """Give the value in its one proper form, or raise a `Problem`."""

    def describe(self) -> str:
        """Say in a few words what is allowed."""

    def schema(self) -> Schema:
        """Say the same in JSON Schema."""


@dataclass(frozen=True)
class Number:
    """A finite number between bounds."""

    low: float
    high: float
    above: bool = False
    """Whether `low` itself is refused."""

    def read(self, value: Any) -> float:
        number = value if type(value) is float else _to_float(value)
        if self.low < number <= self.high or (number == self.low and not self.above):
            return number
        if not math.isfinite(number):
            raise Problem(f"{show(value)} is not a finite number; give {self.describe()}")
        raise Problem(f"{number:.12g} is out of range; give {self.describe()}")

    def describe(self) -> str:
        low, high = _figure(self.low), _figure(self.high)
        if self.above:
            return f"a number above {low}, up to {high}"
        return f"a number from {low} to {high}"

    def schema(self) -> Schema:
        # Editors that follow YAML 1.1 see 1e-3 as a string; a pattern binds strings only.
        return {
            "type": ["number", "string"],
            "pattern": f"^{_NUMERAL}$",
            "exclusiveMinimum" if self.above else "minimum": self.low,
            "maximum": self.high,
        }


@dataclass(frozen=True)
class Whole:
    """A whole number between bounds."""

    low: int
    high: int

    def read(self, value: Any) -> int:
        number = _to_float(value)
        if number.is_integer():
            whole = int(number)
            # A float drops the last digits of a large seed.
            with contextlib.suppress(ValueError):
                whole = int(value)
            if self.low <= whole <= self.high:
                return whole
        raise Problem(f"{show(value)} is not allowed; give {self.describe()}")

    def describe(self) -> str:
        if self.low == self.high:
            return str(self.low)
        return f"a whole number from {self.low} to {self.high}"

    def schema(self) -> Schema:
        return {"type": "integer", "minimum": self.low, "maximum": self.high}


@dataclass(frozen=True)
class OrNone:
    """A value that can be switched off."""

    kind: Kind

    def read(self, value: Any) -> Any:
        if value is None or (isinstance(value, str) and value.strip().lower() == "none"):
            return None
        return self.kind.read(value)

    def describe(self) -> str:
        return f"{self.kind.describe()}, or `none`"

    def schema(self) -> Schema:
        return {"anyOf": [self.kind.schema(), {"enum": ["none", None]}]}


@dataclass(frozen=True)
class OrEndless(OrNone):
    """A number that is infinite if it is given as `none`."""

    def read(self, value: Any) -> Any:
        if value is None:
            raise Problem(f"missing; add it, as {self.describe()}")
        return super().read(value) or math.inf


@dataclass(frozen=True)
class Choice:
    """One of a few words, in any letter case."""

    words: tuple[str, ...]

    def spelling(self, value: Any) -> str:
        """Give the word that a value stands for."""
        if not isinstance(value, str):
            return ""
        return re.sub(r"[-\s]", "_", value.strip().lower()).replace("ised", "ized")

    def read(self, value: Any) -> str:
        word = self.spelling(value)
        if word in self.words:
            return word
        meant = nearest(word, self.words)
        hint = f"did you mean '{meant}'? Choose" if meant else "choose"
        raise Problem(f"{show(value)} is unknown; {hint} from {', '.join(self.words)}")

    def describe(self) -> str:
        return ", ".join(f"`{word}`" for word in self.words)

    def schema(self) -> Schema:
        return {"enum": list(self.words)}


@dataclass(frozen=True)
class PolicyName(Choice):
    """A built-in policy, or the dotted name of a user's. It is only ever looked up in a list."""

    def read(self, value: Any) -> str:
        name = value.strip() if isinstance(value, str) else ""
        if name.endswith(".py"):
            raise Problem(
                f"{show(value)} is a file, and a scenario never loads code; "
                "name the file with --policy, or with policy:= in a launch"
            )
        if len(name) <= 2 * MAX_NAME_LENGTH and re.fullmatch(_OWN_POLICY, name):
            return name
        return super().read(value)

    def describe(self) -> str:
        return f"{super().describe()}, or the name of [your own](policies.md)"

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"type": "string", "pattern": f"^{_OWN_POLICY}$"}]}


@dataclass(frozen=True)
class Name:
    """A name that serves as a ROS namespace and as a Gazebo model's name."""

    def read(self, value: Any) -> str:
        name = str(value).strip() if isinstance(value, str) else ""
        if len(name) <= MAX_NAME_LENGTH and _IS_NAME(name):
            return name
        raise Problem(f"{show(value)} is not a valid ROS name; use {self.describe()}")

    def describe(self) -> str:
        return (
            "a letter, then letters (A-Z, a-z), digits and single underscores, "
            f"{MAX_NAME_LENGTH} at most"
        )

    def schema(self) -> Schema:
        return {"type": "string", "pattern": f"^{_NAME}$", "maxLength": MAX_NAME_LENGTH}


@dataclass(frozen=True)
class Names:
    """One name, or a list of them."""

    def read(self, value: Any) -> tuple[str, ...]:
        return tuple(
            map(Name().read, value if value and isinstance(value, (list, tuple)) else [value])
        )

    def describe(self) -> str:
        return "a name, or a list of names"

    def schema(self) -> Schema:
        return {
            "anyOf": [Name().schema(), {"type": "array", "items": Name().schema(), "minItems": 1}]
        }


@dataclass(frozen=True)
class Topic:
    """A topic below a robot's namespace. So a scenario cannot aim one robot at another's wheels."""

    def read(self, value: Any) -> str:
        name = value.strip() if isinstance(value, str) else ""
        if len(name) <= 2 * MAX_NAME_LENGTH and all(map(_IS_NAME, name.split("/"))):
            return name
        raise Problem(f"{show(value)} is not a topic in a robot's namespace; use {self.describe()}")

    def describe(self) -> str:
        return "names joined by `/`, with no `/` in front"

    def schema(self) -> Schema:
        return {"type": "string", "pattern": f"^{_NAME}(/{_NAME})*$"}


@dataclass(frozen=True)
class Vector:
    """A short list of numbers. Those after the first two may be left out, and are then zero."""

    parts: tuple[str, ...]
    number: Number
    if_longer: str = ""
    """What to tell someone who gives more numbers."""

    def read(self, value: Any) -> tuple[float, ...]:
        if hasattr(value, "tolist"):
            value = value.tolist()
        if not isinstance(value, (list, tuple)):
            raise Problem(f"expected {self._shape()} in square brackets, not {show(value)}")
        if not 2 <= len(value) <= len(self.parts):
            advice = [f"give {self._shape()}"]
            if len(value) > len(self.parts):
                advice += [DECIMAL_COMMA] * may_have_decimal_comma(value) + [self.if_longer]
            raise Problem(f"{show(value)} does not fit; {'; '.join(filter(None, advice))}")
        return (*map(self.number.read, value), *[0.0] * (len(self.parts) - len(value)))

    def _shape(self) -> str:
        return f"[{', '.join(self.parts)}]"

    def describe(self) -> str:
        return f"`{self._shape()}`, each {self.number.describe()}"

    def schema(self) -> Schema:
        return {
            "type": "array",
            "items": self.number.schema(),
            "minItems": 2,
            "maxItems": len(self.parts),
        }


@dataclass(frozen=True)
class Waypoints:
    """A list of points."""

    point: Vector
    most: int

    def read(self, value: Any) -> tuple[tuple[float, ...], ...]:
        if hasattr(value, "tolist"):
            value = value.tolist()
        if not isinstance(value, (list, tuple)) or not 1 <= len(value) <= self.most:
            raise Problem(f"{show(value)} does not fit; give {self.describe()}")
        points = []
        for index, item in enumerate(value):
            if isinstance(item, (str, numbers.Real)):
                raise Problem("put each waypoint in brackets of its own, as in [[4.0, 1.5]]")
            try:
                points.append(self.point.read(item))
            except Problem as problem:
                with contextlib.suppress(Problem):
                    if isinstance(item, (list, tuple)) and not may_have_decimal_comma(item):
                        x, y = self.point.read(item[:2])
                        problem.spot = x, y
                raise problem.under(index) from None
        return tuple(points)

    def describe(self) -> str:
        return f"a list of 1 to {self.most:,} points `[x, y]`"

    def schema(self) -> Schema:
        return {"type": "array", "items": self.point.schema(), "minItems": 1, "maxItems": self.most}


@dataclass(frozen=True)
class Numbers:
    """A list of numbers."""

    number: Number
    most: int

    def read(self, value: Any) -> tuple[float, ...]:
        if hasattr(value, "tolist"):
            value = value.tolist()
        if not isinstance(value, (list, tuple)) or not 1 <= len(value) <= self.most:
            raise Problem(f"{show(value)} does not fit; give {self.describe()}")
        return tuple(map(self.number.read, value))

    def describe(self) -> str:
        return f"a list of 1 to {self.most:,} numbers"

    def schema(self) -> Schema:
        items = self.number.schema()
        return {"type": "array", "items": items, "minItems": 1, "maxItems": self.most}


@dataclass(frozen=True)
class FileName:
    """A path, relative to the scenario's file."""

    def read(self, value: Any) -> str:
        if not (isinstance(value, (str, os.PathLike)) and str(value).strip()):
            raise Problem(f"{show(value)} is no file's name; give {self.describe()}")
        return str(value).strip()

    def describe(self) -> str:
        return "the path of a file"

    def schema(self) -> Schema:
        return {"type": "string"}


@dataclass(frozen=True)
class Flag:
    """Yes or no."""

    def read(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise Problem(f"{show(value)} is unknown; give true or false")
        return word in ("true", "yes", "on", "1")

    def describe(self) -> str:
        return "`true` or `false`"

    def schema(self) -> Schema:
        return {"type": "boolean"}


def _to_float(value: Any) -> float:
    if isinstance(value, str):
        # Word processors and web pages turn a hyphen into a minus sign or a dash.
        text = value.strip().replace("\u2212", "-").replace("\u2013", "-")
        if _IS_NUMERAL(text):
            return float(text)
        if _NOT_FINITE(text):
            return math.nan
        if _HAS_COMMA(text):
            raise Problem(f"{show(value)} has a comma; {DECIMAL_COMMA}, and no thousands separator")
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            return float(value)
        except OverflowError:
            return math.inf
    raise Problem(f"{show(value)} is not a number; write one such as 0.5 or 1e-3, without a unit")


def _figure(bound: float) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{bound:g}")
