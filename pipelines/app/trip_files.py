"""A city's trip files: listing them for the page, and writing one back."""

import hashlib
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaopt import Plan
from gaopt.report.files import json_bytes
from gaopt.settings.plan import PlanSettings
from gaopt.settings.trip_file import read_trip
from matrixbuild import Dataset, InputError
from matrixbuild.common.settings import SETTINGS_VERSION, read_toml
from pipelines.app.city import OpenCity
from pipelines.app.toml_edits import edit_toml
from pipelines.app.trip_keys import Keys, as_fields, as_stored, settings_of, with_settings

PLAN_SUFFIX = ".plan.json"
_SAFE_NAME = re.compile(r"(?!(con|prn|aux|nul|(com|lpt)\d)$)[^\W_][\w-]{0,59}", re.IGNORECASE)


def trips_in(folder: Path) -> dict[str, Path]:
    """By name. As for `wayfare run`, a file without `days` asks for a route, and is no trip."""
    found = {}
    for file in (*sorted(folder.glob("trips/*.toml")), *folder.glob("trip.toml")):
        with suppress(InputError):
            if "days" not in read_toml(file):
                continue
        found[file.stem] = file
    return found


def trip_file(folder: Path, name: str) -> Path:
    """Where the trip of this name is, or would go."""
    if known := trips_in(folder).get(name):
        return known
    if not _SAFE_NAME.fullmatch(name):
        raise InputError("use up to 60 letters, digits, '-' and '_', as in spring-break", "name")
    return folder / "trips" / f"{name}.toml"


def version_of(file: Path) -> str | None:
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else None


def trip_on_screen(file: Path, city: OpenCity) -> dict[str, Any]:
    # Before the keys, so that a change between the two readings is refused at saving.
    trip = {"name": file.stem, "version": version_of(file)}
    try:
        stored = read_toml(file)
    except InputError as error:
        return trip | {"fault": str(error)}
    return trip | {"keys": as_fields(stored, _places_of(stored, city))}


def _places_of(stored: Keys, city: OpenCity) -> Dataset:
    with suppress(InputError):
        return city.dataset(settings_of({"places": stored.get("places", ())}))
    return city.dataset(settings_of({}))


def trip_with_plan(
    file: Path, keys: Keys, plan: Plan, city: OpenCity, like: Path | None
) -> tuple[bytes, bytes]:
    """Only the keys are touched that changed since `like`, the file that the trip was opened from.

    The plan goes beside the trip, whose `earlier` names it, so that the commands keep to it.
    """
    source = like or file
    stored = read_toml(source) if source.exists() else {}
    dataset = _places_of(stored, city)
    old = as_fields(stored, dataset)
    new = {"format_version": SETTINGS_VERSION} if not stored else {}
    new |= {"days": len(plan.days) + plan.first_day - 1} | keys
    changes = {
        key: as_stored(key, _in_own_words(new.get(key), stored.get(key), key, dataset))
        for key in dict.fromkeys([*new, *old])
        if new.get(key) != old.get(key) and (key in new or key != "format_version")
    }
    content = edit_toml(
        source, changes | {"earlier": file.with_suffix(PLAN_SUFFIX).name, "keep": None}
    )
    written = read_trip(PlanSettings, tomllib.loads(content.decode("utf-8-sig")), {})
    return content, json_bytes(with_settings(plan, written).to_dict(), indent=2)


def _in_own_words(value: Any, stored: Any, key: str, dataset: Dataset) -> Any:
    """A place that the file names in its own way, such as by id, keeps its line and remark."""
    if isinstance(value, dict) and isinstance(stored, dict):
        own = {
            term: spelt
            for spelt in stored
            for term in as_fields({key: {spelt: 0}}, dataset).get(key, ())
        }
        return {own.get(term, term): wish for term, wish in value.items()}
    return value
