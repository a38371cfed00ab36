"""The file that `matrixbuild calibrate` writes: a model and how it was made, but no ride."""

import json
from pathlib import Path

from matrixbuild.common.files import MEGABYTE, read_bytes, write_atomically
from matrixbuild.common.settings import Section, SettingsFile, validate_settings
from matrixbuild.errors import InputError
from matrixbuild.modes.taxi.tariffs import Area, Tariff
from matrixbuild.modes.taxi.traffic import Traffic

_FORMAT = "wayfare-traffic"


class Source(Section):
    """The rides that a model was fitted to, and whose times it corrects.

    Of a weekday's 24 hours and a weekend day's, `hours` have a ride in them or next to them.
    """

    rides: int
    first_day: str
    last_day: str
    hours: int
    area: Area
    provider: str
    holds_traffic: bool

    def doubts(self) -> tuple[str, ...]:
        if self.hours >= 40:
            return ()
        return (
            f"The observed rides cover {self.hours / 48:.0%} of the hours of the week; "
            "taxi times at the others are assumed.",
        )


class TrafficFile(SettingsFile):
    format: str = _FORMAT
    source: Source
    traffic: Traffic
    tariff: Tariff | None = None

    @classmethod
    def read(cls, path: Path) -> "TrafficFile":
        content = read_bytes(path, 5 * MEGABYTE)
        try:
            stored = json.loads(content)
        except (ValueError, RecursionError):
            stored = None
        if not isinstance(stored, dict) or stored.get("format") != _FORMAT:
            raise InputError(
                f"{path}: damaged, or not a traffic file; "
                "`matrixbuild calibrate` makes one from a table of rides"
            )
        return validate_settings(cls, path, stored, {})

    def save(self, path: Path) -> None:
        write_atomically(path, self.model_dump_json(exclude_none=True) + "\n")
