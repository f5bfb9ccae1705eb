"""Analyse and write rosbag2 recordings, with no ROS installed."""

from importlib.util import find_spec

from line_march.analysis.bags.bag_error import BagError

if find_spec("rosbags") is None:
    raise BagError("bags need Python 3.10 or later and the rosbags library: pip install rosbags")

from line_march.analysis.bags.analyzer import analyze_bag
from line_march.analysis.bags.writer import BagWriter

__all__ = ["BagError", "BagWriter", "analyze_bag"]
