"""Map files as people have them."""

import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from floors import SAMPLES, needs_samples
from PIL import Image

from line_march.errors import InputError
from line_march.geometry.wall_distance import wall_distance
from line_march.scenario.maps import read_map

SHADES = np.array([[0, 254, 254], [205, 254, 0]], np.uint8)
CELLS = [[-1, 0, 100], [100, 0, 0]]
KEYS = {
    "image": "lab.pgm",
    "resolution": "0.05",
    "origin": "[1.0, 2.0, 0.0]",
    "negate": "0",
    "occupied_thresh": "0.65",
    "free_thresh": "0.196",
}


def write(folder, shades=SHADES, **changes):
    Image.fromarray(np.asarray(shades, np.uint8)).save(folder / "lab.pgm")
    lines = [f"{key}: {value}\n" for key, value in {**KEYS, **changes}.items() if value is not None]
    (folder / "lab.yaml").write_text("".join(lines))
    return folder / "lab.yaml"


def test_top_row_of_the_image_is_the_highest_y(tmp_path):
    floor_map = read_map(write(tmp_path))
    assert floor_map.occupancy.tolist() == CELLS
    assert (floor_map.resolution, floor_map.origin, floor_map.notes) == (0.05, (1, 2, 0), ())


@pytest.mark.parametrize(
    "data",
    [
        b"P5\n# CREATOR: map_saver.cpp 0.050 m/pix\n3 2\n255\n" + SHADES.tobytes(),
        b"P2\r\n# GIMP\r\n3 # wide\r\n2\r\n255\r\n0 254 254 # top\r\n205\r\n254\r\n0\r\n",
        b"P2 3 2 15 0 15 15 12 15 0",
        b"P5 3 2 65535\n" + (SHADES.astype(int) * 257).astype(">u2").tobytes(),
    ],
)
def test_every_form_of_pgm_gives_the_same_map(tmp_path, data):
    path = write(tmp_path)
    (tmp_path / "lab.pgm").write_bytes(data)
    assert read_map(path).occupancy.tolist() == CELLS


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA", "4-bit", "16-bit"])
def test_every_form_of_png_gives_the_same_map(tmp_path, mode):
    image, options = Image.fromarray(SHADES), {}
    if mode == "4-bit":
        image, options = image.quantize(16), {"bits": 4}
    elif mode == "16-bit":
        image = Image.fromarray(SHADES.astype(np.uint16) * 257)
    else:
        image = image.convert(mode)
    image.save(tmp_path / "lab.png", **options)
    assert read_map(write(tmp_path, image="lab.png")).occupancy.tolist() == CELLS


def test_shade_is_the_mean_of_the_colours_and_a_translucent_pixel_is_unknown(tmp_path):
    pixels = [[[0, 255, 0, 255], [255, 255, 255, 254], [255, 120, 255, 255]]]
    Image.fromarray(np.array(pixels, np.uint8)).save(tmp_path / "lab.png")
    assert read_map(write(tmp_path, image="lab.png")).occupancy.tolist() == [[100, -1, 0]]


@pytest.mark.parametrize("negate", ["1", "true", "True"])
def test_negated_image_gives_the_same_map(tmp_path, negate):
    assert read_map(write(tmp_path, 255 - SHADES, negate=negate)).occupancy.tolist() == CELLS


def test_raw_mode_takes_shades_as_occupancy_and_ignores_negate(tmp_path):
    path = write(tmp_path, [[0, 25, 50, 101, 255, 65, 100]], mode="RAW", negate="1")
    assert read_map(path).occupancy.tolist() == [[0, 0, -1, -1, -1, 100, 100]]


def test_scale_mode_frees_only_what_is_below_the_threshold(tmp_path):
    path = write(tmp_path, [[254, 205, 180, 0]], mode="Scale", free_thresh="0.25")
    assert read_map(path).occupancy.tolist() == [[0, 0, -1, 100]]


def test_unknown_grey_stays_unknown_under_humbles_threshold_with_one_note(tmp_path):
    floor_map = read_map(write(tmp_path, free_thresh="0.25"))
    assert floor_map.occupancy.tolist() == CELLS
    (note,) = floor_map.notes
    assert "0.196" in note
    assert read_map(write(tmp_path, [[0, 254]], free_thresh="0.25")).notes == ()


@pytest.mark.parametrize("yaw", ["-nan", "nan", ".nan"])
def test_yaw_that_is_not_a_number_is_zero(tmp_path, yaw):
    floor_map = read_map(write(tmp_path, origin=f"[1, 2, {yaw}]"))
    assert (floor_map.origin, floor_map.notes) == ((1, 2, 0), ())


def test_yaw_is_applied_with_a_note(tmp_path):
    floor_map = read_map(write(tmp_path, origin=f"[1, 2, {np.pi / 2}]"))
    assert floor_map.to_world(2.0, 0.0) == pytest.approx((1.0, 2.1))
    assert "AMCL" in floor_map.notes[0]


@pytest.mark.parametrize("image", ["/home/other/maps/lab.pgm", r"C:\maps\lab.pgm"])
def test_image_of_another_computer_is_found_beside_the_file_with_a_note(tmp_path, image):
    floor_map = read_map(write(tmp_path, image=image))
    assert floor_map.occupancy.tolist() == CELLS
    assert "beside" in floor_map.notes[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_file_saved_on_windows_gives_the_same_map(tmp_path, encoding):
    path = write(tmp_path)
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert read_map(path).occupancy.tolist() == CELLS


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"image": "gone.pgm"}, r"lab.yaml:1: image: there is no file 'gone.pgm'"),
        ({"image": "lab.yaml"}, "not an image"),
        ({"image": ""}, "name the map's image"),
        ({"resolution": "0"}, "lab.yaml:2: resolution: 0 is out of range"),
        ({"resolution": "0,05"}, "decimal comma"),
        ({"resolution": None}, "resolution is missing"),
        ({"negate": None, "negat": "1"}, "did you mean 'negate'"),
        ({"Mode": "raw"}, "did you mean 'mode'"),
        ({"origin": "[nan, 0, 0]"}, "origin: 'nan' is not a finite number"),
        ({"negate": "maybe"}, "give 0 or 1"),
        ({"mode": "binary"}, "trinary"),
        ({"free_thresh": "0.7"}, "above occupied_thresh"),
        ({"free_thresh": "0"}, "no free cell"),
        (dict.fromkeys(KEYS), "empty; a map's YAML file has the keys image"),
    ],
)
def test_bad_description_is_refused_with_its_cause(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        read_map(write(tmp_path, **changes))


@pytest.mark.parametrize(
    ("name", "message"), [("gone.yaml", "no such file"), ("", "folder"), ("lab.pgm", "the image")]
)
def test_path_that_is_no_description_is_refused(tmp_path, name, message):
    write(tmp_path)
    with pytest.raises(InputError, match=message):
        read_map(tmp_path / name)


def png_without_pixels(side):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "damaged"),
        (b"P5 3 2 255\n\xfe\xfe", "cut short"),
        (b"P2 3 2 255 0 254 x 0 0 0", "damaged"),
        (b"P2 3 2 255 0 254 256 0 0 0", "damaged"),
        (png_without_pixels(10), "cut short"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"P5 9000 9000 255\n", "9,000 x 9,000 pixels, and the limit is 64,000,000"),
        (png_without_pixels(10_000), "the limit is 64,000,000"),
        (png_without_pixels(100_000), "the limit is 64,000,000"),
    ],
)
def test_damaged_or_huge_image_is_refused_with_its_cause(tmp_path, data, message):
    path = write(tmp_path)
    (tmp_path / "lab.pgm").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_map(path)


def test_importing_the_reader_loads_no_array_or_image_library():
    code = "import sys, line_march.scenario.maps; print({'numpy', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@needs_samples
@pytest.mark.parametrize(
    ("name", "free", "point", "distance", "notes"),
    [
        ("tb3_world", 7_939, (-1.97, -0.02), 0.72, 0),
        ("tb3_house", 34_121, (-4.18, 4.00), 1.22, 1),
        ("urjc_lab", 34_898, (-1.37, 0.08), 2.07, 1),
        ("willow", 109_207, (20.35, 38.45), 2.16, 0),
        ("mit_stata", 310_278, (-20.12, -0.19), 2.84, 1),
        ("aws_house", 63_021, (4.68, -1.97), 2.37, 0),
        ("aws_warehouse", 93_698, (-0.92, -2.47), 3.50, 0),
        ("aws_hospital", 472_084, (-0.03, 11.88), 4.23, 1),
        ("nav2_depot", 170_587, (4.62, 7.72), 4.45, 1),
        ("nav2_testmap", 71, (1.73, 3.59), 0.25, 1),
        ("tb4_maze", 313_351, (-7.54, 7.54), 2.47, 0),
        ("mir_maze", 150_968, (11.92, 5.98), 5.77, 0),
        ("neo_4bit", 49_371, (-3.22, 0.43), 2.52, 0),
        ("nexte_abs_path", 3_352, (2.45, 0.35), 1.56, 1),
    ],
)
def test_published_map_gives_its_known_values(name, free, point, distance, notes):
    (path,) = (SAMPLES / name).glob("*.yaml")
    floor_map = read_map(path)
    assert (floor_map.free.sum(), len(floor_map.notes)) == (free, notes)
    assert wall_distance(floor_map, *point) == pytest.approx(distance, abs=0.01)
