import random
import shutil
import sqlite3
from contextlib import closing

import pytest
from analysis.bags.recordings import (
    EPOCH,
    ODOMETRY,
    cut,
    line_of_three,
    notes,
    samples,
    scenario_of_three,
    snapshot,
    storage_file,
    write_bag,
)

from line_march.analysis.bags import BagError, analyze_bag

FORMATS = [
    ("sqlite3", "none"),
    ("sqlite3", "file"),
    ("sqlite3", "message"),
    ("mcap", "none"),
    ("mcap", "file"),
    ("mcap", "message"),
    ("mcap", "storage"),
]


def edit(database, script):
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript(script)


@pytest.mark.parametrize(("storage", "compression"), FORMATS)
def test_every_format_gives_the_same_measures_and_stays_untouched(tmp_path, storage, compression):
    bag = write_bag(tmp_path / "run", line_of_three(), storage, compression)
    before = snapshot(bag)
    for path in (bag, storage_file(bag)):
        run = analyze_bag(path, scenario_of_three())
        assert samples(run) == [101] * 3
        assert run.summary.in_line == ((1.5, 10.0),)
        assert run.summary.min_robot_margin == pytest.approx(0.34)
        assert run.notes == ()
    assert snapshot(bag) == before


def test_the_database_layout_of_foxy_is_read(tmp_path):
    bag = write_bag(tmp_path / "run", line_of_three(), version=8)
    edit(
        storage_file(bag),
        "DROP TABLE schema; DROP TABLE metadata; DROP TABLE message_definitions;"
        "ALTER TABLE topics DROP COLUMN type_description_hash; PRAGMA journal_mode = WAL;",
    )
    before = snapshot(bag)
    assert samples(analyze_bag(bag)) == [101] * 3
    assert snapshot(bag) == before


def test_a_definition_that_the_recorder_could_not_find_does_no_harm(tmp_path):
    bag = write_bag(tmp_path / "run", line_of_three())
    edit(storage_file(bag), "UPDATE message_definitions SET encoding = 'unknown'")
    run = analyze_bag(bag, scenario_of_three())
    assert samples(run) == [101] * 3
    assert run.notes == ()


def test_messages_left_in_a_write_ahead_log_are_read_and_the_log_stays(tmp_path):
    live = write_bag(tmp_path / "live", [each for each in line_of_three() if each[2] < EPOCH + 5])
    database = storage_file(live)
    (live / "metadata.yaml").unlink()
    with closing(sqlite3.connect(database)) as recorder:
        recorder.execute("PRAGMA journal_mode = WAL")
        recorder.executemany(
            "INSERT INTO messages (topic_id, timestamp, data) "
            "SELECT id, ?, ? FROM topics WHERE name = ?",
            [
                (round(received * 1e9), data, topic)
                for topic, _, received, data in line_of_three()
                if received >= EPOCH + 5
            ],
        )
        recorder.commit()
        killed = shutil.copytree(live, tmp_path / "killed")
    before = snapshot(killed)
    assert samples(analyze_bag(killed)) == [101] * 3
    assert snapshot(killed) == before


@pytest.mark.parametrize(("storage", "compression"), FORMATS)
def test_a_file_cut_at_60_percent_gives_the_first_part_and_a_warning(
    tmp_path, storage, compression
):
    bag = write_bag(tmp_path / "run", line_of_three(60), storage, compression)
    cut(storage_file(bag), 0.6)
    before = snapshot(bag)
    run = analyze_bag(bag, scenario_of_three())
    assert 25 < run.summary.duration < 48
    assert run.summary.in_line == ((1.5, run.summary.duration),)
    assert f"{storage_file(bag).name} is cut short: {sum(samples(run)):,} whole" in notes(run)
    assert f"{1803 - sum(samples(run)):,} of the bag's 1,803 messages are lost." in run.notes
    assert snapshot(bag) == before


def test_an_mcap_file_that_lacks_only_its_index_loses_nothing(tmp_path):
    path = storage_file(write_bag(tmp_path / "run", line_of_three(), "mcap"))
    path.write_bytes(path.read_bytes()[:-100])
    run = analyze_bag(path, scenario_of_three())
    assert samples(run) == [101] * 3
    assert run.notes == ()


def test_a_damaged_chunk_costs_that_chunk_and_counts_nothing_twice(tmp_path):
    path = storage_file(write_bag(tmp_path / "run", line_of_three(120), "mcap", "storage"))
    content = bytearray(path.read_bytes())
    first = content.index(b"\x28\xb5\x2f\xfd")
    second = content.index(b"\x28\xb5\x2f\xfd", first + 1)
    content[second : second + 4] = b"????"
    path.write_bytes(content)
    run = analyze_bag(path, scenario_of_three())
    assert run.summary.duration == pytest.approx(120)
    assert len(run.summary.in_line) == 2
    assert f"is damaged: {sum(samples(run)):,} whole messages" in notes(run)
    assert "repeat a stamp" not in notes(run)


def test_large_messages_survive_a_cut_database(tmp_path):
    # Padding makes each one spill over several pages.
    padded = [(*each[:3], each[3] + bytes(9000)) for each in line_of_three()]
    path = storage_file(write_bag(tmp_path / "run", padded))
    cut(path, 0.6)
    assert samples(analyze_bag(path)) == pytest.approx([60] * 3, abs=2)


def test_undecodable_poses_are_counted_and_camera_messages_never_decoded(tmp_path):
    junk = [
        ("/tb1/odom", ODOMETRY, EPOCH + 1, b"\0\1\0\0short"),
        ("/tb1/odom", ODOMETRY, EPOCH + 2, b""),
        ("/tb1/image", "sensor_msgs/msg/Image", EPOCH + 1, b"no image"),
        ("/tb1/scan", "sensor_msgs/msg/LaserScan", EPOCH + 1, b"no scan"),
        ("/tb1/private", "their_msgs/msg/Thing", EPOCH + 1, b"unknown"),
    ]
    run = analyze_bag(write_bag(tmp_path / "run", [*line_of_three(), *junk]), scenario_of_three())
    assert samples(run) == [101] * 3
    assert run.notes == ("2 messages on /tb1/odom cannot be decoded and were left out.",)


@pytest.mark.parametrize(("storage", "compression"), FORMATS)
def test_random_damage_gives_a_result_or_a_clear_error(tmp_path, storage, compression):
    path = storage_file(write_bag(tmp_path / "run", line_of_three(2), storage, compression))
    whole, chance, results = path.read_bytes(), random.Random(1), 0
    for _ in range(12):
        content = bytearray(whole)
        start, size = chance.randrange(len(whole)), chance.choice([1, 8, 600])
        content[start : start + size] = chance.choice([chance.randbytes(size), bytes(size), b""])
        path.write_bytes(content)
        try:
            run = analyze_bag(path)
        except BagError:
            continue
        assert 0 < sum(samples(run)) <= 63
        results += 1
    assert results > 0
