"""Set up the product on Python 3.10 and the libraries that rosdep installs on Ubuntu 22.04."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

from prepare import REQUIREMENTS, ROOT, Environment, StepFailed, run

VERSION = "3.10"
LIBRARIES = REQUIREMENTS / "ubuntu-22.04.txt"


def find_python(spare_folder: Path) -> str:
    """Give an installed interpreter, or else install one into the folder."""
    name = f"python{VERSION}"
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    places = [shutil.which(name), *map(str, pyenv.glob(f"versions/*/bin/{name}"))]
    for found in filter(None, places):
        # pyenv's shim fails unless its version is selected, and Ubuntu ships venv apart.
        if not subprocess.run([found, "-c", "import ensurepip"], capture_output=True).returncode:
            return found
    if shutil.which("micromamba"):
        options = ["--yes", "--prefix", str(spare_folder), "--channel", "conda-forge"]
        run(["micromamba", "create", *options, f"python={VERSION}"])
    else:
        options = ["--no-bin", "--install-dir", str(spare_folder)]
        run([sys.executable, "-m", "uv", "python", "install", *options, VERSION])
    return str(next(spare_folder.glob(f"**/bin/{name}")))


def create(environment: Environment) -> None:
    """Begin anew, so that no library is left that the list has lost."""
    shutil.rmtree(environment.folder, ignore_errors=True)
    run([find_python(environment.folder / "python"), "-m", "venv", str(environment.folder)])
    # PyYAML 5.4 has no wheel for this Python, and does not build beside today's Cython.
    os.environ["PYYAML_FORCE_LIBYAML"] = "0"
    environment.install("setuptools", "wheel")
    environment.install("--no-build-isolation", "--no-deps", "--requirement", LIBRARIES)
    environment.install("--no-deps", "--editable", ROOT)


def main() -> int:
    environment = Environment(ROOT / ".venv-ubuntu", sourced=False, lock=LIBRARIES)
    environment.python_with_uv = sys.executable
    try:
        inputs = [LIBRARIES, ROOT / "pyproject.toml"]
        environment.once("Ubuntu's libraries", inputs, partial(create, environment))
    except StepFailed as error:
        print(f"Set-up failed: {error}.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
