"""Numbers chosen on the command line, such as "3", "0-9,20" or "100-"."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass

from bitskip.picture.errors import OptionError


@dataclass(frozen=True)
class Selection:
    ranges: tuple[range, ...] = (range(sys.maxsize),)

    @classmethod
    def parse(cls, flag: str, text: str | None) -> Selection:
        if text is None:
            return cls()
        ranges = []
        for part in text.split(","):
            found = re.fullmatch(r"([0-9]{1,15})(-([0-9]{1,15})?)?", part.strip())
            if found:
                stop = int(found[3] or found[1]) + 1 if found[2] != "-" else sys.maxsize
                ranges.append(range(int(found[1]), stop))
            if not found or not ranges[-1]:
                raise OptionError(
                    f"{flag} takes numbers from 0 and ranges, such as 3 or 0-9,20 or 100-, not {text!r}"
                )
        return cls(tuple(ranges))

    def __contains__(self, number: object) -> bool:
        return any(number in numbers for numbers in self.ranges)

    def before(self, stop: int) -> Selection:
        return Selection(
            tuple(range(one.start, min(one.stop, stop)) for one in self.ranges if one.start < stop)
        )

    @property
    def first(self) -> int:
        return min(numbers[0] for numbers in self.ranges)

    @property
    def last(self) -> int:
        return max(numbers[-1] for numbers in self.ranges)


EVERYTHING = Selection()
