import os
from unittest.mock import patch

import pytest


@pytest.fixture(scope="session", autouse=True)
def cheap_processes(tmp_path_factory):
    """Keep each of a hundred processes from compiling NumPy, and from spinning its threads."""
    with patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"):
        if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
            os.environ["PYTHONPYCACHEPREFIX"] = str(tmp_path_factory.getbasetemp() / "bytecode")
        yield
