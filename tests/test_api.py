import re
import runpy
from pathlib import Path

import pytest

import line_march

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("example", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_example_forms_a_line_safely(example, capsys):
    runpy.run_path(str(example), run_name="__main__")
    found = re.findall(r"in line at (\S+) s, margin (\S+) m", capsys.readouterr().out)
    assert found
    assert all(8 < float(time) < 25 and float(margin) > 0.03 for time, margin in found)


def test_scenario_is_loaded_by_either_name_of_the_argument_but_not_by_both():
    load = line_march.load_scenario
    assert load(source="office") == load(path_or_name="office") == load("office")
    for arguments in ({}, {"source": "office", "path_or_name": "office"}):
        with pytest.raises(TypeError, match="one of source and path_or_name"):
            load(**arguments)


def test_every_public_name_resolves_and_is_documented():
    page = (ROOT / "docs" / "api.md").read_text()
    for name in line_march.__all__:
        assert getattr(line_march, name).__name__ == name
        assert f"`{name}" in page
        assert f":: line_march.{name}" in (ROOT / "docs" / "signatures.rst").read_text()
