import re
from pathlib import Path

import pytest
from cli.trio import write_trio

from line_march.cli import check, main
from line_march.cli.common import print_table

MANUAL = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("words", [[], ["fly"], ["run"], ["run", "turtlebot3", "--no-rep"]])
def test_wrong_usage_is_one_line_and_status_2(words, capsys):
    with pytest.raises(SystemExit) as caught:
        main(words)
    assert caught.value.code == 2
    assert re.fullmatch(r"error: .*; see 'line-march( run)? --help'\n", capsys.readouterr().err)


def test_bug_keeps_its_traceback_and_does_not_pass_for_a_broken_distance(monkeypatch, capsys):
    monkeypatch.setattr(check, "describe", lambda scenario: 1 / 0)
    assert main(["check", "turtlebot3"]) == 3
    assert "Traceback" in capsys.readouterr().err


def test_file_name_that_is_no_valid_text_still_gives_a_run(tmp_path):
    path = write_trio(tmp_path, name="caf\udce9 <b>[red].yaml")
    assert main(["run", path, "--out", str(tmp_path / "out")]) == 0
    assert "&lt;b&gt;[red]" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_table_prints_markup_and_long_cells_as_they_are(capsys):
    cells = ["[/bold] :smile:", "tb1 " * 50 + "end"]
    print_table(["[red]", "b"], [cells])
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("[red]", *cells))


@pytest.mark.parametrize(
    ("command", "pages"),
    [
        ("run", ["commands"]),
        ("compare", ["commands"]),
        ("check", ["commands"]),
        ("analyze", ["commands", "analysis"]),
        ("sweep", ["commands", "sweeps"]),
    ],
)
def test_manual_names_every_flag(command, pages, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out.split("\n\n")[0]))
    text = "".join((MANUAL / f"{page}.md").read_text(encoding="utf-8") for page in pages)
    assert flags
    assert flags - set(re.findall(r"--[a-z-]+", text)) == set()
