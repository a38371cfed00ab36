"""One reply as the cache stores it: the keys of its points, then its figures, with a checksum."""

import zlib
from typing import NamedTuple

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.roads.points import Keys
from matrixbuild.roads.router import RoadTable

_MOST_TENTHS = 2**32 - 1


class CacheBlock(NamedTuple):
    """Little-endian arrays. NaN marks a failed cell, or a snap that was not told."""

    origins: bytes
    destinations: bytes
    origin_snap: bytes
    destination_snap: bytes
    metres: bytes
    seconds: bytes

    @classmethod
    def of(cls, origins: Keys, destinations: Keys, table: RoadTable) -> "CacheBlock":
        def snaps(told: Floats | None, points: Keys) -> bytes:
            return pack(np.full(len(points), np.nan) if told is None else told)

        return cls(
            origins.astype("<i8").tobytes(),
            destinations.astype("<i8").tobytes(),
            snaps(table.origin_snap, origins),
            snaps(table.destination_snap, destinations),
            pack(table.metres),
            pack(table.seconds),
        )

    def checksum(self) -> int:
        running = 0
        for part in self:
            running = zlib.crc32(part, running)
        return running

    def figures(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Metres, seconds, and the snaps of the origins and of the destinations."""
        height, width = len(keys_in(self.origins)), len(keys_in(self.destinations))
        return (
            unpack(self.metres, height * width).reshape(height, width),
            unpack(self.seconds, height * width).reshape(height, width),
            unpack(self.origin_snap, height),
            unpack(self.destination_snap, width),
        )


def keys_in(blob: bytes) -> Keys:
    return np.frombuffer(blob, "<i8", count=len(blob) // 8)


def pack(values: Floats) -> bytes:
    """Four bytes a value where whole tenths lose nothing, as with most routers; else eight."""
    tenths: Floats = np.rint(values.clip(0, _MOST_TENTHS / 10) * 10)
    if (tenths / 10 == values).all():
        return tenths.astype("<u4").tobytes()
    return values.astype("<f8").tobytes()


def unpack(blob: bytes, count: int) -> Floats:
    if len(blob) == 4 * count:
        return np.frombuffer(blob, "<u4").astype(np.float64) / 10
    return np.frombuffer(blob, "<f8")
