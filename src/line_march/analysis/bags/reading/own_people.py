"""Read where the people of one of our own recordings were."""

from __future__ import annotations

from typing import Any

import numpy as np

from line_march.analysis.bags import messages
from line_march.analysis.measures.align import Floats

_SAME_FRAME = 1e-4


class PeopleCollector(list[tuple[float, "Floats"]]):
    """The people's places, with the stamp of the frame that they belong to."""

    def add(self, received: float, data: bytes) -> None:
        """Decode one message."""
        people: Any = messages.typestore().deserialize_cdr(data, messages.PEOPLE_TYPE)
        stamp = people.header.stamp.sec + people.header.stamp.nanosec / 1e9
        self.append((stamp, np.column_stack([people.x, people.y])))

    def truncate(self, length: int) -> None:
        """Keep only the first ones."""
        del self[length:]

    def at(self, stamps: Floats, count: int) -> Floats:
        """Give so many people's places in the frames with these stamps; NaN where there is none."""
        result = np.full((len(stamps), count, 2), np.nan)
        for stamp, places in self:
            row = int(stamps[:-1].searchsorted(stamp - _SAME_FRAME))
            if len(places) == count and abs(stamps[row] - stamp) < _SAME_FRAME:
                result[row] = places
        return result
