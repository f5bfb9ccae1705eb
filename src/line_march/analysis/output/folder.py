"""An output folder whose files appear whole or not at all, and never replace others unasked."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import shutil
import tempfile
import time
import uuid
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from line_march.errors import InputError

SUMMARY = "summary.json"
REPORT = "report.html"
SCENARIO = "scenario.yaml"
CSV = "trajectory.csv"
BAG = "bag"
FIGURES = "figures"
RUN_FILES = (SUMMARY, REPORT, SCENARIO, CSV, BAG, FIGURES)

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def new_folder(name: str) -> Path:
    """Name an unused folder under `runs`, after the scenario and the time."""
    safe_name = re.sub(r"[^\w-]+", "_", name)[:60]
    stem = f"{safe_name}-{time.strftime('%Y%m%d-%H%M%S')}"
    path, number = Path("runs", stem), 1
    while os.path.lexists(path):
        number += 1
        path = Path("runs", f"{stem}-{number}")
    return path


def check_folder(path: str | os.PathLike[str], names: Sequence[str] = RUN_FILES) -> None:
    """Refuse a folder in which a run would replace something."""
    if os.path.lexists(path) and not os.path.isdir(path):
        raise InputError(f"{path}: this is a file; name a folder for the output")
    taken = [name for name in names if os.path.lexists(Path(path, name))]
    if SUMMARY in taken:
        raise InputError(
            f"{path}: this folder already holds a run; name another, "
            "or give line-march --overwrite to replace the run"
        )
    if taken:
        raise InputError(
            f"{path}: this folder already holds {', '.join(taken)}, which a run would replace; "
            "name another folder"
        )


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write or replace one file, so that no reader ever sees a part of it."""
    unfinished = path.with_name(f".unfinished-{uuid.uuid4().hex}")
    try:
        unfinished.write_bytes(
            content.encode("utf-8", "replace") if isinstance(content, str) else content
        )
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


class OutputFolder:
    """Collect files in a hidden folder, and move them into place if the block succeeds.

    `overwrite` lets them replace an earlier run, all of it, so that no stale file is left beside
    the new ones. `source` is the bag being analysed, which may lie in the folder and stays.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        overwrite: bool = False,
        source: Path | None = None,
        names: Sequence[str] = RUN_FILES,
    ) -> None:
        self.path = Path(path)
        self._overwrite = overwrite
        self._names = [name for name in names if not _is_recording(self.path / name, source)]
        self._created: list[Path] = []

    def __enter__(self) -> OutputFolder:
        self._check()
        self._created = [
            path for path in (self.path, *self.path.parents) if not os.path.lexists(path)
        ]
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._staging = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=self.path))
        except OSError as error:
            raise self._cannot_write(error) from None
        return self

    def stage(self, name: str) -> Path:
        """Give the path at which to write a file or folder that is to appear as `name`."""
        return self._staging / name

    def write(self, name: str, text: str) -> None:
        """Add a text file."""
        write_atomically(self.stage(name), text)

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if error is None:
                self._publish()
            elif isinstance(error, OSError) and self._is_about_writing(error):
                raise self._cannot_write(error) from None
        finally:
            shutil.rmtree(self._staging, ignore_errors=True)
            for path in self._created:
                with contextlib.suppress(OSError):
                    path.rmdir()

    def _check(self) -> None:
        if not (self._overwrite and os.path.isfile(self.path / SUMMARY)):
            check_folder(self.path, self._names)

    def _publish(self) -> None:
        try:
            self._check()
        except InputError:
            kept = self.path / self._staging.name.replace(".unfinished", "run")
            self._staging.rename(kept)
            raise InputError(
                f"{self.path}: another run wrote here meanwhile; this one's files are in {kept}"
            ) from None
        # The summary comes last: it is what marks a finished run.
        new = sorted(self._staging.iterdir(), key=lambda path: path.name == SUMMARY)
        for name in self._names:
            if os.path.lexists(self.path / name):
                (self.path / name).rename(self.stage(f".replaced-{name}"))
        for path in new:
            path.rename(self.path / path.name)

    def _is_about_writing(self, error: OSError) -> bool:
        # A full disk is reported by `write`, which knows no file name.
        return error.errno in _NO_ROOM or self._staging.name in str(error.filename)

    def _cannot_write(self, error: OSError) -> InputError:
        return InputError(f"{self.path}: cannot write here: {error.strerror}; name another folder")


def _is_recording(path: Path, source: Path | None) -> bool:
    """Tell whether `path` is the folder of the bag that is being analysed."""
    if source is None or path.name != BAG:
        return False
    return Path(os.path.realpath(source)).is_relative_to(os.path.realpath(path))
