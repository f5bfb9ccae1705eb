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
import logging
import operator
import os
import sys
import types
from pathlib import Path
from typing import Any, Callable, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Packable = TypeVar("Packable")

# Kernels allocate nothing, so Numba's reference counting, which costs more than the maths, is off.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_FIELD_TYPES = {"float": "f8", "int": "i8", "bool": "?"}
_marked: set[Callable[..., Any]] = set()
_registered: set[Callable[..., Any]] = set()
_kernels: set[Callable[..., Any]] = set()
_COMPILING = "Compiling to machine code, which takes up to a minute. Later runs reuse it."


def compilable(function: Function) -> Function:
    """Mark a function that compiled kernels may call. It stays plain Python for other callers."""
    _marked.add(function)
    return function


def can_compile() -> bool:
    """Tell whether Numba is installed."""
    return importlib.util.find_spec("numba") is not None


def is_compiled(function: Callable[..., Any]) -> bool:
    """Tell whether a kernel's machine code is at hand, in memory or in the disk cache."""
    if "numba" not in sys.modules and _has_empty_cache(function):
        return False  # Importing Numba only to ask would take half a second.
    kernel = _compile(function)
    folder, name = kernel.stats.cache_path, kernel.py_func.__qualname__
    return bool(kernel.signatures) or bool(folder and any(Path(folder).glob(f"*{name}*.nbi")))


def _has_empty_cache(function: Callable[..., Any]) -> bool:
    """Look where Numba's manual says that the cache is, unless that folder cannot be written."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(inspect.getfile(function)).parent)
    is_used = not folder.exists() or os.access(folder, os.W_OK)
    return is_used and not any(folder.rglob("*.nbi"))


@functools.cache
def _announce_compiling() -> None:
    """From now on, log the first compilation. Numba tells only of those that miss its cache."""
    from numba.core import event

    class _Announcer(event.Listener):  # type: ignore[misc]
        has_spoken = False

        def on_start(self, started: Any) -> None:
            if not self.has_spoken and started.data["dispatcher"].py_func in _kernels:
                self.has_spoken = True
                logging.getLogger(__name__).info(_COMPILING)

        def on_end(self, ended: Any) -> None:
            """There is nothing to add."""

    event.register("numba:compile", _Announcer())


@functools.cache
def _compile(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    _announce_compiling()
    called = _callees(function)
    for marked in called - _registered:
        register_jitable(forceinline=True, **_OPTIONS)(marked)
        _registered.add(marked)

    # Numba's disk cache watches only the kernel's own file. A digest of all that it calls, put
    # in the name, keeps an edited control law from running as stale machine code.
    twin = types.FunctionType(
        function.__code__, function.__globals__, function.__name__, closure=function.__closure__
    )
    twin.__qualname__ = f"{function.__name__}_{_digest(called | {function})}"
    _kernels.add(twin)
    try:
        return numba.njit(cache=True, **_OPTIONS)(twin)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(**_OPTIONS)(twin)


def _named_by(function: Callable[..., Any]) -> dict[str, Any]:
    """Give the globals and enclosed values that a function's code names."""
    found = inspect.getclosurevars(function)
    return {**found.globals, **found.nonlocals}


def _callees(kernel: Callable[..., Any]) -> set[Callable[..., Any]]:
    """Follow the calls from a kernel to every marked function that it can reach."""
    found: set[Callable[..., Any]] = set()
    waiting = [kernel]
    while waiting:
        for value in _named_by(waiting.pop()).values():
            if inspect.isfunction(value) and value in _marked and value not in found:
                found.add(value)
                waiting.append(value)
    return found


def _digest(functions: set[Callable[..., Any]]) -> str:
    """Sum up the functions' files, and the constants and classes that they take from others."""
    parts, files = set(), {__file__}
    for function in functions:
        files.add(inspect.getfile(function))
        parts.add(f"{function.__module__}.{function.__qualname__}")
        for name, value in _named_by(function).items():
            if isinstance(value, (int, float, tuple)):
                parts.add(f"{function.__module__}.{name}={value!r}")
            elif inspect.isclass(value):
                files.add(inspect.getfile(value))
    parts.update(Path(file).read_text(encoding="utf-8") for file in files)
    return hashlib.sha256("\0".join(sorted(parts)).encode()).hexdigest()[:12]


def compile_kernel(function: Function) -> Function:
    """Compile a function, or load it from the disk cache. Call it with `pack`ed arguments."""
    return cast("Function", _compile(function))


def pack(value: Packable) -> Packable:
    """Copy a dataclass, a list or a named tuple of those into the form that a kernel takes."""
    import numpy as np  # Checking a scenario uses marked functions, and is to start at once.

    packed: Any = value
    if dataclasses.is_dataclass(value):
        packed = _records([value])[0]
    elif isinstance(value, list):
        packed = _records(value) if dataclasses.is_dataclass(value[0]) else np.array(value)
    elif isinstance(value, tuple):
        packed = type(value)(*map(pack, value))
    return cast("Packable", packed)


@functools.cache
def _layout(kind: Any) -> tuple[Any, Callable[[Any], Any]]:
    import numpy as np

    columns = [(field.name, _FIELD_TYPES[str(field.type)]) for field in dataclasses.fields(kind)]
    return np.dtype((np.record, np.dtype(columns, align=True))), operator.attrgetter(
        *(name for name, _ in columns)
    )


def _records(items: list[Any]) -> Any:
    import numpy as np

    kind: Any = type(items[0])
    dtype, read = _layout(kind)
    return np.array([read(item) for item in items], dtype=dtype)
