"""Opening hours. A cell in OpenStreetMap's syntax, or in prose, becomes rules that a date selects.

docs/opening-hours.md says what is read.
"""

from matrixbuild.attributes.hours.model import ALWAYS_OPEN, FixedHours, Hours
from matrixbuild.attributes.hours.reading import parse_hours
from matrixbuild.attributes.hours.ruled_hours import RuledHours

__all__ = ["ALWAYS_OPEN", "FixedHours", "Hours", "RuledHours", "parse_hours"]
