import os
from unittest.mock import patch

import pytest


@pytest.fixture(scope="session", autouse=True)
def cached_bytecode(tmp_path_factory):
    """Where Python may not write bytecode, each of a hundred processes would compile NumPy."""
    with patch.dict(os.environ):
        if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
            os.environ["PYTHONPYCACHEPREFIX"] = str(tmp_path_factory.getbasetemp() / "bytecode")
        yield
