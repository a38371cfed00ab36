"""What the person who starts the app decides. No request can change it."""

import re
from dataclasses import dataclass
from pathlib import Path

from matrixbuild.errors import InputError

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

_ORIGIN = re.compile(r"https?://[\w.:\[\]-]+(?=/)")


@dataclass(frozen=True)
class Options:
    folders: tuple[Path, ...] = ()
    out: Path = Path("processed")
    host: str = "127.0.0.1"
    time_limit: float = 10
    tiles: str = OSM_TILES
    extract_index: str | None = None
    feed_catalog: str | None = None
    guide: str = "wikivoyage"

    @property
    def tile_origin(self) -> str:
        origin = _ORIGIN.match(self.tiles)
        if not origin or not all(part in self.tiles for part in ("{z}", "{x}", "{y}")):
            raise InputError(f"`tiles` takes the URL of one server, such as {OSM_TILES}")
        return origin[0]
