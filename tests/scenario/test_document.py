import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from scenario.lab import LAB, edited, refusal

from line_march.errors import ScenarioError
from line_march.scenario import document, load_scenario, parse_scenario


@pytest.fixture(autouse=True, params=["libyaml", "python"])
def _either_parser(request, monkeypatch):
    """Some distributions ship PyYAML without its C parser."""
    if request.param == "python":
        monkeypatch.setattr(document, "_LOADER", yaml.SafeLoader)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "comment"),
    [
        ("utf-8", "δ \u2028 \x85 \x0c ✅"),
        ("utf-8-sig", "δ"),
        ("utf-16", "δ"),
        ("utf-16-le", "δ"),
        ("utf-16-be", "δ"),
        ("utf-32", "δ"),
        ("cp1252", "“90°” … Â… café"),
        ("cp1251", "роботы"),
        ("shift_jis", "ロボット表"),
        ("gbk", "机器人"),
    ],
)
def test_file_in_any_encoding_and_line_ending_reads_alike(tmp_path, encoding, comment, newline):
    text = f"# {comment}\n" + edited("burger", f"burger # {comment}")
    path = tmp_path / "lab.yaml"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_scenario(path) == parse_scenario(LAB)


@pytest.mark.parametrize(
    "text",
    [
        f"---\n{LAB}...\n",
        f"{LAB}---\n",
        f"```yaml\n{LAB}```\n",
        LAB.replace(" ", "\u00a0"),
        edited("model: burger", "model： ｂｕｒｇｅｒ"),
        edited("model: burger", "model:\tburger\t# comment\n\t\n\t# more"),
        json.dumps(yaml.safe_load(LAB)),
        edited("{name: tb1", "&first {name: tb1").replace("{name: tb2", "{<<: *first, name: tb2"),
    ],
    ids=["marks", "empty second", "fence", "no-break", "full width", "tabs", "json", "merge"],
)
def test_pasted_or_generated_text_reads_alike(text):
    assert parse_scenario(text) == parse_scenario(LAB)


def test_merge_passes_on_the_keys_that_a_robot_lacks():
    text = edited("{name: tb1", "&big {safety_radius: 0.2, name: tb1")
    scenario = parse_scenario(text.replace("{name: tb2", "{<<: [*big], name: tb2"))
    assert [robot.safety_radius for robot in scenario.robots] == [0.2, 0.2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LAB + "period: 0.1", ":17: period: duplicate key, first given on line 4; keep one"),
        (edited("name: tb2", "name: tb2, name: b"), ":12: robots[2].name: duplicate key"),
        (edited("  kappa1", "\tkappa1"), ":9: this line is indented with a tab; indent with"),
        (edited("0.6}", "0.6"), ":7: not valid YAML"),
        (edited("120", "*time"), ":5: duration: the alias 'time' has no finished anchor"),
        ("robots: &all [*all]", "the alias 'all' has no finished anchor"),
        (edited("120", "!!python/tuple [1]"), ":5: duration: the tag 'tag:yaml.org,2002:python"),
        (edited("kappa1", "<<"), ":9: gains.<<: cannot merge '2.5'"),
        ("[a]: 1", ":1: a list of 1 cannot be a key"),
        (f"{LAB}---\n{LAB}", ":17: a second document begins here"),
        ("# nothing\n", ": the file is empty"),
        ("a plain sentence", ": expected a section with the keys version, model"),
        ("SQLite format 3\0", ": this is not a text file"),
        ("robots: " + "[" * 100_000, "nesting is deeper than the limit of 8 levels"),
    ],
    ids=lambda value: value[-20:],
)
def test_broken_document_is_refused_with_its_line(text, message):
    assert message in refusal(text)


def test_aliases_that_multiply_are_refused_without_being_written_out():
    lines = [f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 10}]" for level in range(30)]
    assert "limit of 1,000,000 values" in refusal("\n".join(["a0: &a0 x", *lines]))


def test_any_slip_of_the_keyboard_gives_a_scenario_or_one_printable_line():
    @settings(max_examples=300, derandomize=True, deadline=None, database=None)
    @given(
        st.integers(0, len(LAB)),
        st.integers(0, 12),
        st.text("[]{},:-&*!|>'\"\\%#?~ \n\t0.e<", max_size=4) | st.text(max_size=3),
    )
    def check(start, length, typed):
        message = "lab.yaml"
        try:
            parse_scenario(LAB[:start] + typed + LAB[start + length :], "lab.yaml")
        except ScenarioError as error:
            message = str(error)
        assert message.startswith("lab.yaml")
        assert message.isprintable()

    check()
