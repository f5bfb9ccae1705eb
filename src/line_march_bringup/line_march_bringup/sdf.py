"""Read and edit SDF, the format of Gazebo's worlds and models."""

from __future__ import annotations

from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from line_march.errors import InputError


def read_sdf(path: Path) -> Element:
    """Give a file's root element."""
    try:
        return ElementTree.parse(path).getroot()
    except OSError as error:
        raise InputError(f"{path}: cannot read this file: {error.strerror}") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path}: this is not an SDF file: {error}") from None


def part(element: Element, path: str, source: Path, needed_by: str) -> Element:
    """Find what a file must have."""
    found = element.find(path)
    if found is None:
        raise InputError(f"{source}: this file has no <{path}>, which {needed_by} needs here")
    return found


def put(element: Element, path: str, *values: object) -> None:
    """Set the text at a path of tags, making those that are missing."""
    for tag in path.split("/"):
        child = element.find(tag)
        element = SubElement(element, tag) if child is None else child
    element.text = " ".join(map(str, values))
