"""Run the same functions as plain Python on a robot and as machine code in the simulator.

A `@compilable` function works on dataclasses and lists. `compile_kernel` hands it to Numba, and
`pack` turns its arguments into the records and arrays that Numba reads with the same syntax.
"""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import importlib.util
import inspect
import operator
import types
from pathlib import Path
from typing import Any, Callable, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Packable = TypeVar("Packable")

# Kernels allocate nothing, so Numba's reference counting, which costs more than the maths, is off.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_FIELD_TYPES = {"float": "f8", "int": "i8", "bool": "?"}
_marked: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()


def compilable(function: Function) -> Function:
    """Mark a function that compiled kernels may call. It stays plain Python for other callers."""
    _marked.append(function)
    return function


def can_compile() -> bool:
    """Tell whether Numba is installed."""
    return importlib.util.find_spec("numba") is not None


@functools.cache
def _compile(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    for marked in set(_marked) - _registered:
        register_jitable(forceinline=True, **_OPTIONS)(marked)
        _registered.add(marked)

    # Numba's disk cache watches only the kernel's own file. A digest of all that it may call,
    # put in the name, keeps an edited control law from running as stale machine code.
    digest = hashlib.sha256()
    for path in _sources(Path(inspect.getfile(function))):
        digest.update(path.read_bytes())
    twin = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    twin.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:12]}"
    try:
        return numba.njit(cache=True, **_OPTIONS)(twin)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(**_OPTIONS)(twin)


def _sources(kernel: Path) -> list[Path]:
    here = Path(__file__)
    control = here.parent.glob("control/*.py")
    return sorted({here, kernel, here.parent / "sim" / "plant.py", *control})


def compile_kernel(function: Function) -> Function:
    """Compile a function, or load it from the disk cache. Call it with `pack`ed arguments."""
    return cast("Function", _compile(function))


def pack(value: Packable) -> Packable:
    """Copy a dataclass, a list or a named tuple of those into the form that a kernel takes."""
    packed: Any = value
    if dataclasses.is_dataclass(value):
        packed = _records([value])[0]
    elif isinstance(value, list):
        packed = _records(value) if dataclasses.is_dataclass(value[0]) else np.array(value)
    elif isinstance(value, tuple):
        packed = type(value)(*map(pack, value))
    return cast("Packable", packed)


@functools.cache
def _layout(kind: Any) -> tuple[np.dtype[Any], Callable[[Any], Any]]:
    columns = [(field.name, _FIELD_TYPES[str(field.type)]) for field in dataclasses.fields(kind)]
    return np.dtype(columns, align=True), operator.attrgetter(*(name for name, _ in columns))


def _records(items: list[Any]) -> Any:
    kind: Any = type(items[0])
    dtype, read = _layout(kind)
    return np.array([read(item) for item in items], dtype=dtype)
