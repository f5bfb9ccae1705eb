import csv
import json

import pytest
from fleets import file_of, fleet

from line_march.cli import main
from line_march.scenario import dump_scenario


def sweep(folder, *words, jobs=1):
    return main(["sweep", *map(str, words), "--out", str(folder), "--jobs", str(jobs)])


def results(folder):
    with (folder / "results.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    assert sweep(folder, "--runs", 6) == 0
    return folder


def test_campaign_writes_a_row_for_each_seed_and_a_plot(alone):
    rows = results(alone)
    assert [(row["seed"], row["ends_in_line"], row["file"]) for row in rows] == [
        (str(seed), "1", "") for seed in range(6)
    ]
    assert (alone / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_several_processes_give_the_same_results(alone, tmp_path):
    assert sweep(tmp_path, "--runs", 6, jobs=2) == 0
    assert results(tmp_path) == results(alone)


def test_dask_cluster_gives_the_same_results(alone, tmp_path):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=1, **options) as cluster:
        assert sweep(tmp_path, "--runs", 6, "--scheduler", cluster.scheduler_address) == 0
        assert cluster.scheduler.n_tasks >= 6
    assert results(tmp_path) == results(alone)


def test_interrupted_sweep_runs_only_what_is_missing(alone, tmp_path, capsys):
    header, first, second, third, *_ = (alone / "sweep.jsonl").read_text().splitlines()
    marked = json.dumps({**json.loads(first), "unsafe_steps": 12345})
    (tmp_path / "sweep.jsonl").write_text("\n".join([header, marked, second, third[:20]]))
    assert sweep(tmp_path, "--runs", 6) == 0
    assert "2 done before" in capsys.readouterr().out
    assert results(tmp_path)[0]["unsafe_steps"] == "12345"
    assert results(tmp_path)[1:] == results(alone)[1:]


def test_folder_of_another_sweep_is_left_alone(alone, capsys):
    before = (alone / "sweep.jsonl").read_bytes()
    assert sweep(alone, "--runs", 7) == 2
    assert "holds a different sweep" in capsys.readouterr().err
    assert (alone / "sweep.jsonl").read_bytes() == before


def test_grid_runs_every_combination(tmp_path):
    path = tmp_path / "pair.yaml"
    path.write_text(dump_scenario(fleet(file_of(2), model="point")))
    grid = ["--set", "march.spacing=0.4,0.5", "--set", "march.velocity=[0.1,0],[0.2,0]"]
    assert sweep(tmp_path / "out", path, *grid) == 0
    rows = results(tmp_path / "out")
    margins = [float(row["min_robot_margin"]) for row in rows]
    assert margins == pytest.approx([gap - 2 * 0.13 for gap in (0.4, 0.4, 0.5, 0.5)], abs=0.01)
    assert [row["march.velocity"] for row in rows] == ["[0.1, 0]", "[0.2, 0]"] * 2


def test_keys_that_fit_only_together_are_taken_in_any_order(tmp_path):
    path = tmp_path / "pair.yaml"
    path.write_text(dump_scenario(fleet(file_of(2), model="point")))
    grid = ["--set", "march.spacing=0.2", "--set", "safety_radius=0.02"]
    assert sweep(tmp_path / "out", path, *grid) == 0
    margin = float(results(tmp_path / "out")[0]["min_robot_margin"])
    assert margin == pytest.approx(0.2 - 2 * 0.02, abs=0.01)


def test_failing_case_is_saved_as_a_scenario_that_replays_it(tmp_path):
    words = ["--runs", 1, "--policy", "paper,safe", "--set", "gains.kappa2=1e-6"]
    assert sweep(tmp_path, *words) == 1
    paper, safe = results(tmp_path)
    assert safe["file"] == ""
    replay = tmp_path / "replay"
    assert main(["run", str(tmp_path / paper["file"]), "--no-report", "--out", str(replay)]) == 1
    summary = json.loads((replay / "summary.json").read_text())
    assert summary["min_robot_margin"] == float(paper["min_robot_margin"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--set", "march.spaceing=1"], "spacing"),
        (["--set", "march.spacing=0.6,0.1"], "march.spacing"),
        (["--set", "march.spacing"], "write a key and its values"),
        (["--set", "seed=1,2"], "use --seed"),
        (["--set", "period=0.1", "--set", "period=0.2"], "given twice"),
        (["--policy", "fast"], "policy"),
        (["--runs", 10**9], "split it"),
    ],
)
def test_bad_request_is_refused_before_anything_is_written(words, message, tmp_path, capsys):
    assert sweep(tmp_path / "out", *words) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_case_that_flies_apart_fails_without_ending_the_sweep(tmp_path):
    assert sweep(tmp_path, "paper_failure", "--set", "gains.alpha=10,5000") == 0
    steady, runaway = results(tmp_path)
    assert (steady["ends_in_line"], runaway["ends_in_line"]) == ("1", "0")
    assert (tmp_path / runaway["file"]).is_file()
