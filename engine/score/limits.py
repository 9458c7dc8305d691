"""How large a score may be. A long song has 2 MB of XML, 6,000 notes and 350 bars."""

from typing import NamedTuple

from ..errors import CollavoceError


class Limit(NamedTuple):
    most: int
    unit: str

    def check(self, amount: float) -> None:
        if amount > self.most:
            raise CollavoceError(
                f"This score is past the limit of {self.most:,} {self.unit}.\n"
                "Check it in your score editor, and export one song at a time."
            )


MEGABYTE = 1_000_000
FILE = Limit(40, "MB in a file")
UNPACKED = Limit(40, "MB when unpacked")
PACKED_FILES = Limit(1_000, "files inside an .mxl")
NESTING = Limit(100, "levels of XML nesting")
ELEMENTS = Limit(1_000_000, "XML elements")
ATTRIBUTES = Limit(600_000, "XML attributes")
PARTS = Limit(200, "parts")
NOTES = Limit(100_000, "notes")
UNFOLDED_BARS = Limit(20_000, "bars with the repeats unfolded")
UNFOLDED_NOTES = Limit(200_000, "notes with the repeats unfolded")
UNFOLDED_BEATS = Limit(100_000, "quarter notes of length with the repeats unfolded")
