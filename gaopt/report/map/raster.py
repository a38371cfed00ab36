"""Painting a map with Pillow. It does not smooth lines, so they are drawn large and reduced."""

import numpy as np
from PIL import Image, ImageChops
from PIL.ImageDraw import ImageDraw

from gaopt.report import palette
from gaopt.report.fonts import font_for
from gaopt.report.map.chart import Chart, Trail
from gaopt.report.map.frame import WIDTH, length_of, points_along, spaced_along
from gaopt.report.map.labels import MapLabels, label
from gaopt.report.map.names import NAME_SIZE
from gaopt.report.map.plane import Points

OVERSAMPLING = 2
_ANCHORS = {"start": "lm", "middle": "mm", "end": "rm"}


class Pen:
    """Draws in a map's pixels on an image that is `zoom` times as large."""

    def __init__(self, image: Image.Image, zoom: float) -> None:
        self._draw, self._zoom = ImageDraw(image), zoom

    def line(self, points: Points, colour: str, width: float) -> None:
        joint = "curve" if width > 2 else None
        self._draw.line(self._flat(points), colour, round(width * self._zoom), joint)

    def polygon(self, points: Points, colour: str | int) -> None:
        self._draw.polygon(self._flat(points), colour)

    def disc(self, centre: Points, radius: float, colour: str) -> None:
        self._draw.circle(self._flat(centre), radius * self._zoom, colour)

    def number(self, centre: Points, mark: str, size: float) -> None:
        font = font_for(mark, size * self._zoom, bold=True)
        self._draw.text(self._pair(centre), mark, "white", font, "mm")

    def name(self, point: Points, text: str, size: float, align: str) -> None:
        font, anchor = font_for(text, size * self._zoom), _ANCHORS[align]
        self._draw.text(
            self._pair(point), text, palette.INK, font, anchor, stroke_width=2, stroke_fill="white"
        )

    def _flat(self, points: Points) -> list[float]:
        return list((points * self._zoom).ravel().tolist())

    def _pair(self, point: Points) -> tuple[float, float]:
        x, y = self._flat(point)
        return x, y


def paint(chart: Chart, zoom: float) -> Image.Image:
    labels = label(chart, WIDTH)
    width, height = (round(side * zoom) * OVERSAMPLING for side in chart.frame.size)
    image = Image.new("RGB", (width, height), palette.LAND)
    if chart.sea:
        image.paste(palette.SEA, mask=_odd_cover(chart.sea, image.size, zoom * OVERSAMPLING))
    pen = Pen(image, zoom * OVERSAMPLING)
    for kind, lines in chart.streets.items():
        for line in lines:
            pen.line(line, *palette.STREETS[kind])
    for trail in chart.trails:
        _draw_trail(pen, trail, chart.dense)
    if not labels.complete:
        for spot in chart.spots:
            pen.disc(spot.point, 1.2 if chart.dense else 3, spot.colour)
    _draw_marks(pen, labels)
    image = image.reduce(OVERSAMPLING)
    _write_labels(Pen(image, zoom), labels)
    return image


def _draw_trail(pen: Pen, trail: Trail, fine: bool) -> None:
    width = 1.0 if fine else 2.6
    if trail.style == "ride":
        for colour, breadth in ((palette.INK, 2.2 * width), (trail.colour, 1.6 * width)):
            for line in trail.lines:
                pen.line(line, colour, breadth)
        for line in trail.lines:
            for end in line[[0, -1]]:
                pen.disc(end, 1.7 * width, palette.INK)
                pen.disc(end, 1.2 * width, "white")
        return
    for lines in trail.layers(fine):
        for line in () if fine else lines:
            pen.line(line, "white", 2 * width)
        for line in lines:
            if trail.style == "walk":
                for point in spaced_along(line, 2 * width):
                    pen.disc(point, 0.62 * width, trail.colour)
            elif trail.style == "dashed":
                for start in np.arange(0, length_of(line), 5 * width):
                    pen.line(points_along(line, [start, start + 3 * width]), trail.colour, width)
            else:
                pen.line(line, trail.colour, width)


def _odd_cover(rings: list[Points], size: tuple[int, int], zoom: float) -> Image.Image:
    cover = Image.new("1", size)
    for ring in rings:
        inside = Image.new("1", size)
        Pen(inside, zoom).polygon(ring, 1)
        cover = ImageChops.logical_xor(cover, inside)
    return cover


def _draw_marks(pen: Pen, labels: MapLabels) -> None:
    for colour, corners in labels.arrows:
        pen.line(np.vstack([corners, corners[:1]]), "white", 2)
        pen.polygon(corners, colour)
    for badge in labels.badges:
        pen.line(np.array([badge.anchor, badge.centre]), palette.INK, 0.9)
        pen.disc(badge.anchor, 3.1, "white")
        pen.disc(badge.anchor, 2.2, palette.INK)
    for badge in labels.badges:
        pen.disc(badge.centre, labels.radius + 0.7, "white")
        pen.disc(badge.centre, labels.radius - 0.7, badge.spot.colour)
    if bar := labels.scale_bar:
        pen.line(bar.outline, "white", 3.6)
        pen.line(bar.outline, palette.INK, 1.2)


def _write_labels(pen: Pen, labels: MapLabels) -> None:
    for badge in labels.badges:
        pen.number(badge.centre, badge.spot.stop.mark, badge.text_size - 1)
    for name in labels.names:
        for line, point in name.lines:
            pen.name(point, line, NAME_SIZE - 1, name.align)
    if bar := labels.scale_bar:
        pen.name(bar.text_point, bar.text, NAME_SIZE - 1, "start")
