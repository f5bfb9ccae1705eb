"""Draw the floor plan of the shipped scenario `office`."""

from __future__ import annotations

from pathlib import Path

from PIL import Image, ImageDraw

IMAGE = Path(__file__).resolve().parents[1] / "src/line_march/scenario/shipped/office/map.png"
CELL = 0.05
WIDTH, HEIGHT = 12.0, 9.0
FREE, OCCUPIED = 254, 0

# Each is left, bottom, right and top, in metres.
ROOMS = (
    (0.1, 0.1, 4.6, 3.6),  # the lab, where the fleet starts
    (4.7, 0.1, 8.0, 3.6),
    (8.1, 0.1, 11.9, 3.6),
    (0.1, 3.7, 11.9, 5.3),  # the corridor
    (0.1, 5.4, 4.0, 8.9),
    (4.1, 5.4, 11.9, 8.9),  # the hall, where it parks
)
DOORS = (
    (2.9, 3.6, 3.8, 3.7),
    (5.2, 3.6, 6.1, 3.7),
    (8.6, 3.6, 9.5, 3.7),
    (1.0, 5.3, 1.9, 5.4),
    (9.8, 5.3, 10.7, 5.4),
)
FURNITURE = (
    (0.1, 2.9, 1.9, 3.6),
    (3.9, 0.1, 4.6, 1.7),
    (6.2, 0.9, 7.8, 1.7),
    (9.4, 1.2, 11.0, 2.0),
    (1.2, 7.2, 2.8, 8.0),
    (5.6, 5.4, 8.8, 6.2),
    (10.9, 8.1, 11.9, 8.9),
    (7.6, 7.9, 8.0, 8.3),
)


def main() -> None:
    image = Image.new("L", (round(WIDTH / CELL), round(HEIGHT / CELL)), OCCUPIED)
    pen = ImageDraw.Draw(image)
    for boxes, shade in ((ROOMS + DOORS, FREE), (FURNITURE, OCCUPIED)):
        for box in boxes:
            left, bottom, right, top = (round(edge / CELL) for edge in box)
            pen.rectangle((left, image.height - top, right - 1, image.height - bottom - 1), shade)
    image.save(IMAGE, optimize=True)


if __name__ == "__main__":
    main()
