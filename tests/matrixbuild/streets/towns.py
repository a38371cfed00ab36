"""Synthetic towns. Points are (east, north) in metres, and those that are equal are one node."""

import math
from xml.sax.saxutils import quoteattr

import numpy as np

from matrixbuild import build
from matrixbuild.streets.dijkstra import METRES
from matrixbuild.streets.paths import ON_FOOT, StreetPaths
from matrixbuild.streets.reading import read_streets
from matrixbuild.streets.snapping import Snapper

METRES_PER_DEGREE = 111_195.08


def lat_lon(point):
    east, north = point
    lon = 8 + east / METRES_PER_DEGREE / math.cos(math.radians(47))
    return round(47 + north / METRES_PER_DEGREE, 7), round(lon, 7)


def ring(west, south, east, north):
    return (west, south), (east, south), (east, north), (west, north), (west, south)


def _tags(tags):
    """Two underscores in a key stand for a colon."""
    pairs = ((key.replace("__", ":"), quoteattr(str(value))) for key, value in tags.items())
    return "".join(f'<tag k="{key}" v={value}/>' for key, value in pairs)


class Town:
    def __init__(self, folder):
        self.file = folder / "town.osm"
        self._nodes, self._ways, self._relations = {}, [], []

    def node(self, point, **tags):
        self._nodes.setdefault(point, {}).update(tags)
        return list(self._nodes).index(point) + 1

    def way(self, *points, **tags):
        nodes = "".join(f'<nd ref="{self.node(point)}"/>' for point in points)
        self._ways.append(f'<way id="{len(self._ways) + 1}">{nodes}{_tags(tags)}</way>')
        return len(self._ways)

    def street(self, *points, **tags):
        return self.way(*points, **{"highway": "residential"} | tags)

    def path(self, *points, **tags):
        return self.way(*points, **{"highway": "footway"} | tags)

    def multipolygon(self, *lines, **tags):
        members = "".join(f'<member type="way" ref="{self.way(*line)}" role=""/>' for line in lines)
        tags = _tags({"type": "multipolygon"} | tags)
        self._relations.append(
            f'<relation id="{len(self._relations) + 1}">{members}{tags}</relation>'
        )

    def write(self):
        nodes = [
            '<node id="{}" lat="{}" lon="{}">{}</node>'.format(number, *lat_lon(point), _tags(tags))
            for number, (point, tags) in enumerate(self._nodes.items(), 1)
        ]
        items = "\n".join([*nodes, *self._ways, *self._relations])
        self.file.write_text(f'<osm version="0.6">\n{items}\n</osm>', encoding="utf-8")
        return self.file

    def paths(self, points, gait=ON_FOOT):
        ends = np.array([lat_lon(point) for point in points])
        return StreetPaths(Snapper(read_streets(self.write())), ends, ends, gait)

    def metres(self, origin, destination, gait=ON_FOOT):
        return self.paths([origin, destination], gait).table()[METRES, 0, 1]

    def build(self, *points, **settings):
        """The first place is a hotel, and the others are called B, C and so on."""
        places = [
            {
                "name": name,
                "lat": lat,
                "lon": lon,
                "category": "hotel" if name == "A" else "viewpoint",
            }
            for name, (lat, lon) in zip("ABCDEFGH", map(lat_lon, points), strict=False)
        ]
        return build(places, provider="embedded", osm=self.write(), **settings)
