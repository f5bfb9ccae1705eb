from functools import partial

import pytest
from analysis.bags.recordings import analyze_messages


@pytest.fixture
def analyze(tmp_path):
    """Write messages into a new bag, and analyse it."""
    return partial(analyze_messages, tmp_path)
