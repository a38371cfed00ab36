"""What the `matrixbuild` command prints."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from matrixbuild.common.files import MEGABYTE
from matrixbuild.common.text import counted
from matrixbuild.dataset import Dataset
from matrixbuild.dataset.modes import walks_of
from matrixbuild.dry_run import Estimate
from matrixbuild.provenance.verifying import Verification
from matrixbuild.roads.cache import Holding


def of_dataset(dataset: Dataset) -> str:
    about, count = dataset.about, len(dataset)
    walked, gaps = int(dataset.walk.sum()), int(np.isinf(dataset.distance_km).sum())
    legs = f"{count * (count - 1) - walked - gaps:,} legs by taxi, {walked:,} on foot"
    legs += f", {gaps:,} with no route" if gaps else ""
    origin = "estimated from straight lines, not roads" if dataset.estimated else about.origin
    walks = counted(int(np.isfinite(walks_of(dataset)[0]).sum()) - count, "walk")
    lines = [
        f"{about.title}: {counted(count, 'place')}, {legs}",
        *of_columns(about.understood),
        f"Provider: {about.provider} ({origin})",
    ]
    if about.cached_figures:
        lines.append(
            f"Cache: {about.cached_figures:,} of {about.figures:,} figures, "
            f"the oldest from {about.fetched_at[:10]}"
        )
    assert isinstance(about.tariff, Mapping)
    lines += [
        f"Walking: {walks} kept, {'estimated' if about.estimated_walks else 'routed'}",
        f"Tariff: {_of_tariff(about.tariff)}",
    ]
    if about.city_currency:
        lines.append(f"Currency: {about.city_currency}, for fees, budgets and plans")
    assumed = [*about.assumed, *about.taxi["assumed"]]
    if dataset.transit:
        lines.append(f"Transit: {dataset.transit.summary}")
        assumed += dataset.transit.assumed
    return "\n".join([*lines, *_assumed(assumed)])


def of_columns(understood: Sequence[Sequence[str]]) -> list[str]:
    titles: dict[str, list[str]] = {}
    for title, role in understood:
        titles.setdefault(role, []).append(title)
    unused = titles.pop("", [])
    used = (
        role if own == [role] else f"{role} from {' and '.join(map(repr, own))}"
        for role, own in titles.items()
    )
    lines = [f"Columns: {', '.join(used)}"] * bool(titles)
    return lines + [f"Unused columns: {', '.join(map(repr, unused))}"] * bool(unused)


def of_export(dataset: Dataset) -> str:
    about, minutes = dataset.about, dataset.duration_min[~np.eye(len(dataset), dtype=bool)]
    found = minutes[np.isfinite(minutes)]
    when = f"from {about.depart}" if about.depart else "in a weekday's daytime"
    legs = f"{len(found):,} of {counted(len(minutes), 'pair')} have a way"
    legs += f", of {np.median(found):.0f} minutes at the median" if len(found) else ""
    heading = f"{about.title or about.name}, {about.mode}, {when}: {legs}"
    return "\n".join([heading, *_assumed(about.assumed)])


def of_verification(verification: Verification) -> str:
    lines = [f"{status:<14} {name}: {detail}" for status, name, detail in verification.findings]
    verdict = "are not"
    if verification.same:
        verdict = "are"
    elif all(finding.status not in ("changed", "missing") for finding in verification.findings):
        verdict = "may not be"
    return "\n".join([*lines, f"Today's inputs {verdict} those that the dataset was made from."])


def _assumed(sentences: Sequence[str]) -> list[str]:
    return [f"Assumed: {sentence}" for sentence in dict.fromkeys(sentences)]


def _of_tariff(tariff: Mapping[str, Any]) -> str:
    """The prices are spelt out, as other keys may have changed the preset's."""
    charges = [f"{tariff['opening']:,.10g} {tariff['currency']}"]
    if tariff["per_km"] or tariff["tiers"]:
        tiers = [f"{tier['per_km']:,.10g} from {tier['from_km']:g} km" for tier in tariff["tiers"]]
        charges.append(f"{tariff['per_km']:,.10g}/km" + (f" ({', '.join(tiers)})" if tiers else ""))
    if steps := tariff.get("steps"):
        charges.append(f"{steps['price']:,.10g} for each {steps['km']:.3g} km")
    if tariff["per_minute"]:
        charges.append(f"{tariff['per_minute']:,.10g}/min")
    if tariff["per_slow_minute"]:
        charges.append(f"{tariff['per_slow_minute']:,.10g}/min in slow traffic")
    if tariff["surcharges"]:
        charges.append("surcharges by the hour")
    minimum = f", at least {tariff['minimum']:,.10g}" if tariff["minimum"] else ""
    preset = f"; based on {tariff['preset']}" if "preset" in tariff else ""
    note = f". {tariff['note']}" if tariff["note"] else ""
    walking = f"; on foot up to {tariff['walk_limit_km']:g} km"
    return " + ".join(charges) + minimum + walking + preset + note


def of_estimate(estimate: Estimate) -> str:
    lines = [f"Dry run for {counted(estimate.places, 'place')}; nothing was fetched or written."]
    if estimate.to_geocode:
        lines.append(f"Up to {estimate.to_geocode:,} must be geocoded first; they count as new.")
    for service, cached, cells, requests in estimate.demands:
        work = f"from {service.origin}" if service.remote else "(worked out on this machine)"
        lines.append(
            f"{service.provider}, {service.mode}: {counted(cells, 'cell')} in "
            f"{counted(requests, 'request')} {work}; {cached:,} already cached"
        )
    if not estimate.demands:
        lines.append("Your own matrices need 0 cells and 0 requests.")
    return "\n".join(lines)


def of_cache(folder: Path, holdings: list[Holding]) -> str:
    heading = f"{folder}: {_size(folder) / MEGABYTE:,.1f} MB"
    if not holdings:
        return f"{heading}, no routes"
    table = [("provider", "mode", "server or map", "cells", "shapes", "oldest")]
    for provider, mode, origin, cells, shapes, oldest in holdings:
        day = time.strftime("%Y-%m-%d", time.gmtime(oldest))
        table.append((provider, mode, origin, f"{cells:,}", f"{shapes:,}", day))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    rows = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
    return "\n".join([heading, *rows])


def _size(folder: Path) -> int:
    total = 0
    for path in folder.rglob("*"):
        # A build may be removing its scratch files.
        with suppress(OSError):
            total += path.stat().st_size if path.is_file() else 0
    return total
