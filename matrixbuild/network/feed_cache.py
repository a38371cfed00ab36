"""Feeds as they were read for an area and some dates, kept so that they are read only once."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from matrixbuild.common.cache_dir import MAPS_FOLDER
from matrixbuild.common.files import atomic_path
from matrixbuild.modes.transit.building import FeedsAsRead
from matrixbuild.modes.transit.facts import TimetableFacts
from matrixbuild.modes.transit.feed_arrays import FeedArrays
from matrixbuild.modes.transit.links import Changes
from matrixbuild.modes.transit.station_ways import StationWay

# Raise it when a feed is read or stored differently, so that nothing from before is used.
_RULES_VERSION = 3


def cached_feeds(identity: object, cache_dir: Path, read: Callable[[], FeedsAsRead]) -> FeedsAsRead:
    """The identity's `repr` must cover all that `read` depends on."""
    name = hashlib.sha256(repr((identity, _RULES_VERSION)).encode()).hexdigest()[:24]
    file = cache_dir / MAPS_FOLDER / name / "feeds.npz"
    with FileLock(file.parent.with_suffix(".lock")):
        try:
            return _load(file)
        except Exception:  # Whatever is wrong with it, the feeds can be read again.
            feeds = read()
        _save(feeds, file)
    return feeds


def _save(feeds: FeedsAsRead, file: Path) -> None:
    stations = [[[*ends, *way] for ends, way in ways.items()] for ways in feeds.stations]
    text = json.dumps([feeds.about.model_dump(mode="json"), stations], default=np.generic.item)
    changes = {f"change_{name}": column for name, column in feeds.changes._asdict().items()}
    arrays: dict[str, Any] = {"text": np.array(text.encode()), **feeds.network.to_arrays()}
    with atomic_path(file) as scratch, scratch.open("wb") as stream:
        np.savez(stream, **arrays, **changes)


def _load(file: Path) -> FeedsAsRead:
    with file.open("rb") as stream, np.load(stream) as arrays:
        about, stations = json.loads(arrays["text"].item())
        anyone, step_free = ({(a, b): StationWay(*way) for a, b, *way in rows} for rows in stations)
        return FeedsAsRead(
            FeedArrays.from_arrays(arrays),
            Changes(*(arrays[f"change_{name}"] for name in Changes._fields)),
            (anyone, step_free),
            TimetableFacts.model_validate(about),
        )
