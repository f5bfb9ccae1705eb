import os
import shutil

import pytest
from analysis.bags.recordings import (
    EPOCH,
    line_of_three,
    notes,
    samples,
    storage_file,
    write_bag,
)

from line_march.analysis.bags import BagError, analyze_bag


@pytest.fixture
def bag(tmp_path):
    return write_bag(tmp_path / "run", line_of_three())


@pytest.fixture
def split(tmp_path):
    """Eleven files of a second each, so that part 10 must sort after part 9."""
    folder = tmp_path / "split"
    folder.mkdir()
    for part in range(11):
        second = [each for each in line_of_three() if int(each[2] - EPOCH) == part]
        written = write_bag(tmp_path / f"part{part}", second, "mcap")
        storage_file(written).rename(folder / f"run_{part}.mcap")
    return folder


def list_files(folder, names, count):
    (folder / "metadata.yaml").write_text(
        f"rosbag2_bagfile_information: {{relative_file_paths: {names}, message_count: {count}}}"
    )


def test_a_bag_is_found_from_its_folder_file_metadata_or_parent(bag):
    for path in (bag, storage_file(bag), bag / "metadata.yaml", bag.parent):
        assert samples(analyze_bag(path)) == [101] * 3


@pytest.mark.parametrize("name", ["run #1?.db3", "100%25.db3", "misnamed.mcap", "plain", "ü.DB3"])
def test_a_bare_file_is_read_whatever_its_name(bag, tmp_path, name):
    path = storage_file(bag).rename(tmp_path / name)
    run = analyze_bag(path)
    assert samples(run) == [101] * 3
    assert "lost" not in notes(run)


def test_split_files_without_metadata_are_joined_in_order(split):
    run = analyze_bag(split)
    assert samples(run) == [101] * 3
    assert [note for note in run.notes if "--scenario" not in note] == [
        "The bag has no metadata.yaml: the recorder may have been killed."
    ]


def test_a_missing_part_is_named_with_the_messages_lost(split):
    # Foxy puts the folder's name before each file's.
    list_files(split, [f"split/run_{part}.mcap" for part in range(11)], 303)
    (split / "run_4.mcap").unlink()
    run = analyze_bag(split)
    assert samples(run) == [91] * 3
    assert "Files of the bag are missing: run_4.mcap." in run.notes
    assert "30 of the bag's 303 messages are lost." in run.notes
    assert "tb1 is silent from 3.90 to 5.00 s" in notes(run)


def test_a_missing_part_is_noticed_without_metadata(split):
    (split / "run_4.mcap").unlink()
    assert "missing between parts 3 and 5" in notes(analyze_bag(split))


@pytest.mark.parametrize("text", [b"", b"{a: [", b"\xff\xfe\0", b"rosbag2_bagfile_information: 3"])
def test_broken_metadata_does_not_stop_the_reading(bag, text):
    (bag / "metadata.yaml").write_bytes(text)
    run = analyze_bag(bag)
    assert samples(run) == [101] * 3
    assert "metadata.yaml cannot be read" in notes(run)


def test_a_renamed_file_is_read_despite_the_metadata(bag):
    storage_file(bag).rename(bag / "renamed_0.db3")
    assert samples(analyze_bag(bag)) == [101] * 3


def test_a_stray_copy_in_the_folder_is_named_and_not_read(bag):
    shutil.copy(storage_file(bag), bag / "copy.db3")
    (bag / "._run.db3").write_bytes(b"resource fork")
    run = analyze_bag(bag)
    assert samples(run) == [101] * 3
    assert "Not listed in metadata.yaml, and not read: copy.db3." in run.notes


def test_unrelated_recordings_in_one_folder_are_not_mixed(bag, tmp_path):
    shutil.copytree(bag, tmp_path / "second")
    with pytest.raises(BagError, match=r"several bags \(run, second\)"):
        analyze_bag(tmp_path)
    shutil.copy(storage_file(bag), bag / "other.db3")
    (bag / "metadata.yaml").unlink()
    with pytest.raises(BagError, match=r"several recordings \(other.db3, run.db3\)"):
        analyze_bag(bag)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"hello\n", "not a bag. Give a rosbag2 folder"),
        (b"", "not a bag: the file is empty"),
        (b"#ROSBAG V2.0\n", "a ROS 1 bag that is damaged or was never closed.*rosbag reindex"),
        (b"\x89MCAP0\r\n", "cut short and holds no whole message"),
        (b"SQLite format 3\0", "cut short and holds no whole message"),
        (b"\x28\xb5\x2f\xfd junk", "neither SQLite nor MCAP"),
    ],
)
def test_a_file_that_is_no_bag_gets_one_line(tmp_path, content, cause):
    path = tmp_path / "thing.mcap"
    path.write_bytes(content)
    with pytest.raises(BagError, match=cause) as error:
        analyze_bag(path)
    assert str(error.value).startswith(f"{path}: ")
    assert "\n" not in str(error.value)


def test_paths_that_hold_no_bag_are_refused_with_the_cause(bag, tmp_path):
    with pytest.raises(BagError, match="no such file or folder"):
        analyze_bag(tmp_path / "absent")
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(BagError, match="not a bag"):
        analyze_bag(tmp_path / "pipe")
    storage_file(bag).unlink()
    with pytest.raises(BagError, match="files are missing"):
        analyze_bag(bag)
    (bag / "metadata.yaml").unlink()
    with pytest.raises(BagError, match=r"holds no \.db3, \.mcap or \.bag file"):
        analyze_bag(bag)


def test_an_empty_last_part_is_named_and_the_rest_read(split):
    (split / "run_10.mcap").write_bytes(b"")
    run = analyze_bag(split)
    assert samples(run) == [100] * 3
    assert "run_10.mcap is empty" in notes(run)
