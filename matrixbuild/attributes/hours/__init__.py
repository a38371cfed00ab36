"""Opening hours. A cell in OpenStreetMap's syntax, or in prose, becomes rules that a date selects.

docs/opening-hours.md says what is read.
"""

from matrixbuild.attributes.hours.model import ALWAYS_OPEN, FixedHours, Hours, Stretch
from matrixbuild.attributes.hours.reading import parse_hours, read_closed, read_last_entry
from matrixbuild.attributes.hours.ruled_hours import RuledHours

__all__ = [
    "ALWAYS_OPEN",
    "FixedHours",
    "Hours",
    "RuledHours",
    "Stretch",
    "parse_hours",
    "read_closed",
    "read_last_entry",
]
