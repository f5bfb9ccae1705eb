import subprocess
import sys

from cli.trio import TRIO, names_in, write_trio

from line_march.cli import main
from line_march.scenario import load_scenario, parse_scenario


def test_valid_file_is_described_and_nothing_is_written(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_trio(tmp_path)
    assert main(["check", "trio.yaml"]) == 0
    assert capsys.readouterr() == (
        "trio.yaml is valid: 3 burger robots, 0 obstacles, 1 failure, 20 s in 400 steps, "
        "policy safe\n",
        "",
    )
    assert names_in(tmp_path) == ["trio.yaml"]


def test_bad_file_is_one_line_and_status_2(tmp_path, capsys):
    path = write_trio(tmp_path, TRIO.replace("spacing", "spaceing"))
    assert main(["check", path]) == 2
    message = f"error: {path}:2: march.spaceing: unknown key; did you mean 'spacing'?\n"
    assert capsys.readouterr() == ("", message)


def test_warning_stays_out_of_the_printed_scenario(tmp_path, capsys):
    path = write_trio(tmp_path, TRIO + "gains: {closing_rate: 40}")
    assert main(["check", path, "--print"]) == 0
    printed = capsys.readouterr()
    assert parse_scenario(printed.out) == load_scenario(path)
    assert printed.err.startswith(f"warning: {path}: period: 0.05 s is too long")


def test_check_imports_no_slow_library():
    code = "import sys, line_march.cli as c; c.main(['check', 'turtlebot3']); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "yaml" in modules
    assert not modules & {"numpy", "numba", "rich", "matplotlib", "plotly", "rosbags"}
