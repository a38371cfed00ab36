"""Whether today's inputs are those that a dataset was made from. It touches no network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from json import dumps
from pathlib import Path
from typing import Literal, NamedTuple

from matrixbuild.common.cache_dir import DOWNLOADS_FOLDER, cache_folder
from matrixbuild.common.checksums import checksum
from matrixbuild.common.settings import validate_settings
from matrixbuild.common.tables.records import Records
from matrixbuild.dataset import Dataset
from matrixbuild.errors import InputError, naming
from matrixbuild.formats import load
from matrixbuild.modes.transit.covered_dates import spell_dates
from matrixbuild.provenance.addresses import absolute, found_path, is_in_project
from matrixbuild.provenance.record import MadeFrom, RecordedInput, rows_checksum, shown_settings
from matrixbuild.settings import CITY_FILE, stated_settings
from matrixbuild.trip_needs import TripNeeds


class Finding(NamedTuple):
    """`name` is an input's address, a setting's key, "trip dates", "Wayfare" or "router"."""

    status: Literal["same", "changed", "missing", "not checkable", "other version"]
    name: str
    detail: str = ""


@dataclass(frozen=True)
class Verification:
    findings: tuple[Finding, ...]

    @property
    def same(self) -> bool:
        """Whether every input is known to be unchanged. Versions do not count."""
        return all(finding.status in ("same", "other version") for finding in self.findings)


def verify(
    dataset: Dataset | Path | str,
    *,
    places: "Records | None" = None,
    cache_dir: Path | str | None = None,
) -> Verification:
    """Compare what a dataset was made from with today's files, settings and versions.

    `places` is today's DataFrame or list of dicts, for a dataset that was built from one.
    """
    file = None if isinstance(dataset, Dataset) else Path(dataset)
    built = dataset if isinstance(dataset, Dataset) else load(dataset)
    if not built.about.made_from:
        raise InputError(
            f"{file or built.name}: it has no record of its inputs, since it comes from an earlier "
            "release or was not built by Wayfare; build it again to have one"
        )
    with naming(f"{file or built.name}: meta: made_from"):
        record = validate_settings(MadeFrom, None, built.about.made_from, {})
    if places is not None and all(it.path or it.url for it in record.inputs):
        raise InputError("`places` is only for a dataset that was built from a table in memory")
    project, cache = _project(record, file), cache_folder(cache_dir)
    findings = [_compared(recorded, project, cache, places) for recorded in record.inputs]
    if record.city_folder and (folder := found_path(record.city_folder, project)).is_dir():
        findings += _changed_settings(record, folder, project)
        dates = TripNeeds.of_folder(folder).dates
        if record.trip_dates not in (None, dates):
            change = f"were {_spelt(record.trip_dates or ())}, are now {_spelt(dates)}"
            findings.append(Finding("changed", "trip dates", change))
    return Verification((*findings, *_other_versions(record, built.about.provider)))


def _project(record: MadeFrom, file: Path | None) -> Path:
    """The nearest folder above the dataset, or else the working one, that has any of its inputs."""
    above = [absolute(file), *absolute(file).parents] if file else []
    inside = [it.path for it in record.inputs if it.path and is_in_project(it.path)]
    holders = (folder for folder in above if any((folder / path).exists() for path in inside))
    return next(holders, Path.cwd())


def _compared(
    recorded: RecordedInput, project: Path, cache: Path, places: "Records | None"
) -> Finding:
    name, role = recorded.path or recorded.url or "the table in memory", recorded.role
    if recorded.path:
        file = found_path(recorded.path, project)
        if not (file.is_file() or file.is_dir()):
            return Finding("missing", name, role + f", from {recorded.url}" * bool(recorded.url))
        today = checksum(file)
    elif recorded.download:
        held = (cache / DOWNLOADS_FOLDER / recorded.download).glob("[!.]*")
        copies = [file for file in held if file.suffix not in (".part", ".edition")]
        if not copies:
            return Finding("not checkable", name, f"{role}; the cache has no copy")
        today, role = checksum(copies[0]), f"{role}, as the cache has it"
    elif places is None:
        return Finding("not checkable", name, f"{role}; give it to `matrixbuild.verify` as places")
    else:
        today = rows_checksum(places)
    return Finding("same" if today == recorded.sha256 else "changed", name, role)


def _changed_settings(record: MadeFrom, folder: Path, project: Path) -> Iterator[Finding]:
    """The file is compared with what it said then, so the build's flags are no difference."""
    file = folder / CITY_FILE
    then = next((it.sha256 for it in record.inputs if it.role == "settings"), None)
    if not file.is_file() or checksum(file) == then:
        return
    if then is None:
        yield Finding("changed", f"{record.city_folder}/{CITY_FILE}", "settings; the file is new")
    had_project = is_in_project(str(record.city_folder))
    try:
        today = shown_settings(stated_settings(folder), project if had_project else None)
    except InputError as error:
        yield Finding("not checkable", "settings", str(error))
        return
    for key, old in {**record.settings, **record.overruled}.items():
        if (new := today.get(key, old)) != old:
            yield Finding("changed", key, f"was {_written(old)}, is now {_written(new)}")


def _other_versions(record: MadeFrom, provider: str) -> Iterator[Finding]:
    versions: dict[str, tuple[str | None, str]] = {"Wayfare": (record.wayfare_version, "wayfare")}
    if provider == "embedded":
        versions["router"] = record.router_version, "osrm-bindings"
    for name, (old, package) in versions.items():
        try:
            new = version(package)
        except PackageNotFoundError:
            new = "not installed"
        if new != old:
            yield Finding("other version", name, f"was {old}, is now {new}")


def _written(value: object) -> str:
    return "not set" if value is None else dumps(value, ensure_ascii=False)


def _spelt(dates: Sequence[date]) -> str:
    return spell_dates(dates) or "none"
