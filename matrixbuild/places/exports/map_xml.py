"""Places from KML, KMZ and GPX."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from matrixbuild.attributes.categories import usual_for
from matrixbuild.attributes.cells import parse_prose
from matrixbuild.common.decoding import decode, refusing_damage, require_honest_archive
from matrixbuild.common.geo import great_circle_km
from matrixbuild.common.text import fold
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.errors import InputError
from matrixbuild.places.columns.titles import SPARE_SPELLINGS, role_name, title_words
from matrixbuild.places.coordinates import parse_angle
from matrixbuild.places.exports.features import FileFeature, LatLonText

_MAX_TAGS = 1_000_000
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?!utf)[\w.-]+)""", re.IGNORECASE)
_MAP_FILE = re.compile(r"(?!__MACOSX/).*\.(kml|gpx)", re.IGNORECASE)
_SAME_STOP_KM = 0.03
_KML_FIELDS = {"name": "name", "address": "address", "description": "description"}
_NOTE_TITLES = {*SPARE_SPELLINGS["description"].split(", "), "note", "notes"}
_GPX_FIELDS = {"name": "name", "type": "category", "desc": "description", "cmt": "comment"}


def zipped_features(path: Path, max_bytes: int, encoding: str | None) -> Iterator[FileFeature]:
    """The places of every KML and GPX file inside. A backup has one for each list."""
    require_honest_archive(path, max_bytes)
    with refusing_damage(f"{path}: the file is damaged"), zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if _MAP_FILE.fullmatch(name)]
        contents = [archive.read(name) for name in sorted(names, key="doc.kml".__ne__)]
    if not contents:
        raise InputError(f"{path}: there is no .kml file inside")
    return xml_features(path, contents, encoding)


def xml_features(path: Path, contents: list[bytes], encoding: str | None) -> Iterator[FileFeature]:
    if sum(content.count(b"<") for content in contents) > _MAX_TAGS:
        raise InputError(f"{path}: more than {_MAX_TAGS:,} XML tags; export only the places")
    roots = []
    for content in contents:
        declared = _DECLARED_ENCODING.match(content[:200])
        text = decode(path, content, encoding or (declared[1].decode() if declared else None))
        roots.append(_parse(path, text))
    if any(root.tag == "osm" for root in roots):
        raise InputError(f"{path}: this is a map; take its sights with `wayfare new NAME --osm`")
    if any(root.tag not in ("gpx", "kml", "Document", "Folder", "Placemark") for root in roots):
        raise InputError(f"{path}: neither KML nor GPX; save the list as .xlsx or CSV")
    layers = [layer for root in roots if root.tag != "gpx" for layer in _layers(root)]
    if not layers and any(root.find(".//NetworkLink") is not None for root in roots):
        raise InputError(f"{path}: only a link to an online map; export the map's data itself")
    yield from _without_stops_of_directions(layers)
    for root in roots:
        yield from _gpx_features(root) if root.tag == "gpx" else ()


def _parse(path: Path, text: str) -> Element:
    from defusedxml.ElementTree import fromstring

    if max(text.count("<wpt "), min(text.count("<Placemark"), text.count("<Point"))) > MAX_PLACES:
        raise InputError(f"{path}: more than {MAX_PLACES:,} places, which is the limit")
    try:
        root: Element = fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(f"{path}: not valid XML: {error}") from error
    except ValueError as error:
        raise InputError(f"{path}: XML entities are not accepted") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _fields(element: Element, titles: dict[str, str]) -> dict[str, str]:
    return {title: text for tag, title in titles.items() if (text := element.findtext(tag))}


def _layers(root: Element) -> Iterator[list[FileFeature]]:
    """The features of each folder. One called "Museums" or "Hotels" gives them their category.

    A layer that was exported alone has no folder, and the document bears its name.
    """
    if root.tag == "Placemark":
        yield [_placemark(root)]
    for folder in root.iter():
        if features := list(map(_placemark, folder.findall("Placemark"))):
            name = folder.findtext("name", "").strip()
            for feature in features if name else ():
                titles = feature.properties
                has_category = any(role_name(title) == "category" for title in titles)
                if usual_for(name).words and not has_category and not features[0].is_line:
                    titles["category"] = name
                if titles.get("layer", name) != name:
                    titles["layer (data)"] = titles["layer"]
                titles["layer"] = name
            yield features


def _without_stops_of_directions(layers: list[list[FileFeature]]) -> Iterator[FileFeature]:
    """My Maps keeps directions as a layer with a line and then its stops, which are copies."""
    own = [feature for layer in layers if not layer[0].is_line for feature in layer]
    names = {fold(feature.properties.get("name", "")) for feature in own} - {""}
    known = np.array([point for feature in own if (point := _point(feature))]).reshape(-1, 2)

    def is_copy(stop: FileFeature) -> bool:
        point = _point(stop)
        near = point and (great_circle_km(*point, *known.T) < _SAME_STOP_KM).any()
        return bool(near) or fold(stop.properties.get("name", "").partition(",")[0]) in names

    for layer in layers:
        is_directions = layer[0].is_line
        yield from (one for one in layer if one.is_line or not (is_directions and is_copy(one)))


def _point(feature: FileFeature) -> tuple[float, float] | None:
    with suppress(ValueError):
        ((lon, lat),) = feature.positions
        return parse_angle(lat).degrees, parse_angle(lon).degrees
    return None


def _properties(placemark: Element) -> dict[str, str]:
    """With extended data, My Maps keeps the note there, and describes a place by all its data."""
    properties, data = _fields(placemark, _KML_FIELDS), dict[str, str]()
    for field in (*placemark.iter("Data"), *placemark.iter("SimpleData")):
        data.setdefault(field.get("name", ""), field.findtext("value", field.text or ""))
    if titles := [title for title in data if title_words(title) in _NOTE_TITLES]:
        own = properties.get("description", "")
        is_echo = (parse_prose(own) or "").startswith(tuple(f"{title}:" for title in data))
        notes = ["" if is_echo else own, *map(data.pop, titles)]
        properties["description"] = "<br>".join(dict.fromkeys(filter(None, map(str.strip, notes))))
    return properties | {title: text for title, text in data.items() if title not in properties}


def _placemark(placemark: Element) -> FileFeature:
    properties = _properties(placemark)
    for shape in ("Point", "Polygon", "LinearRing"):
        if (found := placemark.find(f".//{shape}")) is not None:
            return FileFeature(properties, _positions(found.findtext(".//coordinates", ""), shape))
    is_line = any(element.tag in ("LineString", "Track") for element in placemark.iter())
    return FileFeature(properties, is_line=is_line)


def _positions(text: str, shape: str) -> list[LatLonText]:
    text = ",".join(part.strip() for part in text.split(","))
    tuples = [",".join(text.split())] if shape == "Point" and text else text.split()
    return [_position(f"{each},".split(",")) for each in tuples]


def _position(parts: list[str]) -> LatLonText:
    """Some programs write 7.42,43.73 in their own locale, as 7,42,43,73."""
    if len(parts) > 4 and "." not in "".join(parts[:4]):
        return f"{parts[0]}.{parts[1]}", f"{parts[2]}.{parts[3]}"
    return parts[0], parts[1]


def _gpx_features(root: Element) -> Iterator[FileFeature]:
    """The waypoints; failing those, the points of the routes."""
    for point in root.findall("wpt") or root.findall("rte/rtept"):
        yield FileFeature(
            _fields(point, _GPX_FIELDS), [(point.get("lon", ""), point.get("lat", ""))]
        )
    for track in root.findall("trk"):
        yield FileFeature(_fields(track, _GPX_FIELDS), is_line=True)
