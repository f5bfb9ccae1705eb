import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator
from scenario.lab import LAB, edited

from line_march.scenario import dump_scenario, load_scenario, parse_scenario, shipped_names

ROOT = Path(__file__).parents[2]
PAGE, SCHEMA = "docs/scenario.md", "config/scenario.schema.json"


@pytest.fixture(scope="module")
def editor():
    schema = json.loads((ROOT / SCHEMA).read_text(encoding="utf-8"))
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def check_reference(root):
    command = [sys.executable, ROOT / "tools/scenario_reference.py", "--check", "--root", root]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def test_reference_and_schema_are_current():
    assert check_reference(ROOT) == (0, "")


def test_stale_reference_and_schema_are_noticed(tmp_path):
    for name in (PAGE, SCHEMA):
        (tmp_path / name).parent.mkdir()
        shutil.copy(ROOT / name, tmp_path / name)
        (tmp_path / name).write_bytes((ROOT / name).read_bytes().replace(b"waffle_pi", b"pi"))
    status, output = check_reference(tmp_path)
    assert (status, output.count("out of date")) == (1, 2)


def test_page_lists_the_shipped_scenarios_and_its_example_is_valid():
    page = (ROOT / PAGE).read_text(encoding="utf-8")
    shipped = page.split("## Shipped scenarios")[1].split("##")[0]
    assert sorted(re.findall(r"^\| `(\w+)`", shipped, re.MULTILINE)) == list(shipped_names())
    assert len(parse_scenario(page.split("```yaml")[1].split("```")[0]).robots) == 3


@pytest.mark.parametrize("name", shipped_names())
def test_schema_accepts_a_shipped_scenario_and_its_dump(editor, name):
    shipped = (ROOT / f"src/line_march/scenario/shipped/{name}.yaml").read_text(encoding="utf-8")
    for text in (shipped, dump_scenario(load_scenario(name)), LAB, edited("0.05", "5e-2")):
        assert [error.message for error in editor.iter_errors(yaml.safe_load(text))] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("spacing", "spaceing"),
        ("duration: 120", ""),
        ("2.5", "1"),
        ("0.05", "soon"),
        ("burger", "pizza"),
        ("tb1", "1st"),
        ("version: 1", "version: 2"),
        ("[0.1, 0.0]", "[0.1, 0, 0]"),
    ],
)
def test_schema_marks_a_mistake(editor, old, new):
    assert not editor.is_valid(yaml.safe_load(edited(old, new)))
