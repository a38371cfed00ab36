"""One call of a network: its points checked against the map, its job, and the record of it all."""

import re
from collections.abc import Iterator
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from matrixbuild.common.arrays import Floats, Mask
from matrixbuild.common.checksums import checksum
from matrixbuild.common.progress import working
from matrixbuild.common.text import listing
from matrixbuild.errors import InputError
from matrixbuild.modes.transit.settings import is_url
from matrixbuild.network.groundwork import Groundwork
from matrixbuild.network.job import Checkpoints, EndPoints, MatrixJob, answers_to
from matrixbuild.network.points import PointSet
from matrixbuild.network.question import PairQuestion
from matrixbuild.network.settings import JourneySettings
from matrixbuild.osm.box import Box
from matrixbuild.provenance.addresses import project_of, shown_path
from matrixbuild.provenance.record import MadeFrom, RecordedInput, recorded_input, shown_settings
from matrixbuild.roads.providers.embedded_map import RoadMap

_EDGE_KM = 0.1


class Study:
    """`about` becomes the `attrs` of the result. docs/network.md explains its keys."""

    def __init__(
        self,
        groundwork: Groundwork,
        asked: JourneySettings,
        question: PairQuestion,
        area: Box,
        origins: PointSet,
        destinations: PointSet,
    ) -> None:
        self.groundwork, self.origins, self.destinations = groundwork, origins, destinations
        self._sets = [origins] if destinations is origins else [origins, destinations]
        with groundwork.lock:
            roads = groundwork.roads(area)
            self.snapper = roads.streets()
            self.mapped = self._mapped_box(roads)
            ends = [EndPoints(points.lat_lon, self._is_far(points)) for points in self._sets]
            settings, policy = groundwork.settings, groundwork.policy
            self.job = MatrixJob(settings, policy, area, question, ends[0], ends[-1])
            with self.job.room(), working(groundwork.progress, "Joining the points to the network"):
                # Not kept, or the first batch would stay in memory beside the later ones.
                ways = self.job.blocks()[0].ways(groundwork)[0]
                notes, of_feeds = ways.notes(question), groundwork.feeds(area, question)[1]
                self.stops_and_landings = ways.stops_and_landings(question)
        of_points = [line for points in self._sets for line in points.warnings]
        notes["warnings"] = [*of_points, *self._far_points(ends), *of_feeds, *notes["warnings"]]
        notes["assumed"] += [
            f"With no column of ids, those of {points.label} are "
            + ("its row numbers, from 1." if points.file else "the frame's index.")
            for points in self._sets
            if not points.has_own_ids
        ]
        notes = {key: list(map(_in_keywords, lines)) for key, lines in notes.items()}
        currency, made_from = ways.currency(question), self._record(asked, roads)
        self.about: dict[str, Any] = {"made_from": made_from, "currency": currency, **notes}

    def also_from(self, role: str, content: bytes) -> None:
        """Record one more input."""
        self.about["made_from"]["inputs"].append(
            {"role": role, "sha256": sha256(content).hexdigest()}
        )

    def answers(self, scheduler: str | None, out: Path | None) -> Iterator[tuple[slice, Floats]]:
        """With `out`, the blocks are kept beside it until `finish`."""
        return answers_to(self.job, self.groundwork, scheduler, self._kept(out) if out else None)

    def finish(self, out: Path) -> Path:
        self._kept(out).remove()
        return out

    def _kept(self, out: Path) -> Checkpoints:
        return Checkpoints(out, self.job, self.about["made_from"])

    def _is_far(self, points: PointSet) -> Mask:
        limit_m, streets = self.groundwork.settings.snap_limit_m, self.snapper.map
        off_m = self.snapper.off_path_m(streets.plane.spots(points.lat_lon))
        if (off_m > limit_m).all():
            south, west, north, east = self.mapped
            is_swapped = self.mapped.holds_each(points.lat_lon[:, ::-1]).any()
            raise InputError(
                f"{points.label}: every point is outside the extract, or over {limit_m:,.0f} m "
                f"from its streets; the nearest is {off_m.min() / 1000:,.1f} km away. The streets "
                f"of {self.groundwork.settings.osm.name} span latitudes {south:.2f} to {north:.2f} "
                f"and longitudes {west:.2f} to {east:.2f}"
                + ("; latitude and longitude look swapped" if is_swapped else "")
            )
        return off_m > limit_m

    def _mapped_box(self, roads: RoadMap) -> Box:
        """What the extract's bounds, any clip of it and its streets have in common."""
        round_streets = Box(*self.snapper.map.corners.ravel().tolist()).grown(_EDGE_KM)
        boxes = np.array(
            [box for box in (round_streets, self.groundwork.bounds(), roads.clip_box) if box]
        )
        return Box(*boxes[:, :2].max(axis=0).tolist(), *boxes[:, 2:].min(axis=0).tolist())

    def _far_points(self, ends: list[EndPoints]) -> Iterator[str]:
        """One warning, for those that are far from the streets, outside the map or cut off."""
        plane, sentences = self.snapper.map.plane, []
        if far := self._counted([end.is_far for end in ends]):
            outside = sum((~self.mapped.holds_each(end.lat_lon[end.is_far])).sum() for end in ends)
            sentences.append(
                f"too far from any street, so their times are NaN: {far}"
                + (f"; {outside:,} of those lie outside the extract" if outside else "")
                + f". The limit is {self.job.settings.snap_limit_m:,.0f} m, set by `snap_limit_m`"
            )
        if beyond := self._counted([~self.mapped.holds_each(at) & ~is_far for at, is_far in ends]):
            sentences.append(f"just outside the extract, so their times may be off: {beyond}")
        are_cut_off = [self.snapper.is_cut_off(plane.spots(at)) & ~is_far for at, is_far in ends]
        if cut_off := self._counted(are_cut_off):
            sentences.append(
                f"cut off from the streets, as on closed grounds or an island, so they reach "
                f"little or nothing: {cut_off}"
            )
        if sentences:
            yield ". Also ".join(sentences)

    def _counted(self, masks: list[Mask]) -> str:
        roles = ("points",) if len(masks) == 1 else ("origins", "destinations")
        return " and ".join(
            f"{mask.sum():,} of {len(points):,} {role} "
            f"(id {listing([str(one) for one in points.ids[mask]], most=3)})"
            for role, points, mask in zip(roles, self._sets, masks, strict=True)
            if mask.any()
        )

    def _record(self, asked: JourneySettings, roads: RoadMap) -> dict[str, Any]:
        settings, question = self.job.settings, self.job.question
        project = project_of(settings.osm, Path())
        files: list[tuple[str, Path | str]] = [("extract", settings.osm)]
        if "transit" in question.modes:
            files += [("feed", it if is_url(it) else Path(it)) for it in settings.transit.feeds]
        if "taxi" in question.modes and settings.traffic.file:
            files.append(("traffic", settings.traffic.file))
        inputs = [
            RecordedInput(
                role=role,
                sha256=checksum(points.file) if points.file else points.checksum,
                path=shown_path(points.file, project) if points.file else None,
            )
            for role, points in zip(("origins", "destinations"), self._sets, strict=False)
        ]
        inputs += [recorded_input(role, at, self.job.policy, project) for role, at in files]
        in_effect: dict[str, Any] = {"mode": question.modes, "walk_kmh": question.kmh}
        in_effect |= {"step_free": question.walker.step_free}
        in_effect |= {"arrive" if question.arrives else "depart": question.moment}
        shown = shown_settings(settings, project)
        return MadeFrom(
            inputs=tuple(inputs),
            settings=shown | shown_settings(asked.model_copy(update=in_effect), project),
            wayfare_version=version("wayfare"),
            router_version=roads.osrm_version if "taxi" in question.modes else None,
        ).model_dump(mode="json", exclude_none=True, exclude={"overruled"})


def _in_keywords(sentence: str) -> str:
    """A timetable's advice names the keys of city.toml, which a network does not have."""
    sentence = sentence.replace("`[transit] fare` in city.toml", "`transit_fare`")
    return re.sub(r"`\[transit] (\w+)( = true)?`", r"`\1`", sentence)
