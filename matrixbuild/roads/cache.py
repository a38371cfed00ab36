"""The cache's file: opening it safely, what it holds, and clearing it."""

import hashlib
import json
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock

from matrixbuild.common.cache_dir import (
    DOWNLOADS_FOLDER,
    GEOCODING_FOLDER,
    MAPS_FOLDER,
    SECONDS_PER_DAY,
)
from matrixbuild.errors import InputError
from matrixbuild.roads.router import Service

CACHE_VERSION = 1
CACHE_FILE = "routes.sqlite"

_PASSING_TROUBLES = tuple(
    f"SQLITE_{name}" for name in ("BUSY", "CANTOPEN", "FULL", "IOERR", "LOCKED", "PERM", "READONLY")
)

# A block is one reply: arrays of point keys, and the figures between them. Its large columns
# come last, so that SQLite can pass over a block without reading them.
_SCHEMA = f"""
PRAGMA journal_mode = WAL;
BEGIN;
CREATE TABLE services (id TEXT PRIMARY KEY, provider TEXT, mode TEXT, origin TEXT);
CREATE TABLE blocks (
    id INTEGER PRIMARY KEY AUTOINCREMENT, service TEXT, fetched_at REAL,
    lowest_key INTEGER, highest_key INTEGER, cells INTEGER, checksum INTEGER,
    origins BLOB, destinations BLOB, origin_snap BLOB, destination_snap BLOB,
    metres BLOB, seconds BLOB
);
CREATE INDEX blocks_by_area ON blocks (service, lowest_key, highest_key);
CREATE TABLE shapes (
    service TEXT, origin INTEGER, destination INTEGER, fetched_at REAL, line BLOB,
    PRIMARY KEY (service, origin, destination)
);
PRAGMA user_version = {CACHE_VERSION};
COMMIT;
"""
# Earlier versions of Wayfare pass over this table, so they can share a cache with this one.
_SINGLE_PAIRS = """
CREATE TABLE IF NOT EXISTS single_pairs (
    service TEXT, origin INTEGER, destination INTEGER, fetched_at REAL,
    metres REAL, seconds REAL, snap REAL,
    PRIMARY KEY (service, origin, destination)
)"""


class DamagedCacheError(InputError):
    """The file itself is at fault, not the disk or another process."""


class Holding(NamedTuple):
    """What the cache holds from one service."""

    provider: str
    mode: str
    origin: str
    cells: int
    shapes: int
    oldest: float


@contextmanager
def open_cache(folder: Path) -> Iterator[sqlite3.Connection]:
    """Other processes may use the file at the same time; threads must take turns."""
    file = folder / CACHE_FILE
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be the cache folder: {error.strerror}") from error
    try:
        with closing(sqlite3.connect(file, timeout=120, check_same_thread=False)) as database:
            with FileLock(file.with_suffix(".lock")):
                _prepare(database, file)
            yield database
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        # SQLite's complaint about a damaged schema quotes it, and so may not be text.
        if getattr(error, "sqlite_errorname", "").startswith(_PASSING_TROUBLES):
            raise InputError(f"{file}: the cache cannot be used: {error}") from error
        raise DamagedCacheError(
            f"{file}: the cache is damaged ({error}); `matrixbuild cache clear` resets it"
        ) from error


def _prepare(database: sqlite3.Connection, file: Path) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > CACHE_VERSION:
        raise InputError(
            f"{file}: cache format version {version} is newer than this Wayfare, which reads "
            f"version {CACHE_VERSION}; upgrade, or choose another --cache-dir"
        )
    if version == 0:
        database.executescript(_SCHEMA)
    database.execute(_SINGLE_PAIRS)
    database.execute("PRAGMA synchronous = NORMAL")


def service_id(service: Service) -> str:
    identity = json.dumps([service.provider, service.mode, service.origin, service.variant])
    return hashlib.sha256(identity.encode()).hexdigest()[:24]


def store(database: sqlite3.Connection, service: Service, table: str, row: dict[str, Any]) -> None:
    """Keep an answer, dated now, and make sure that its service is listed."""
    listed = (service_id(service), service.provider, service.mode, service.origin)
    row = {"service": listed[0], "fetched_at": time.time(), **row}
    names, marks = ", ".join(row), ", ".join("?" * len(row))
    with database:
        database.execute("INSERT OR IGNORE INTO services VALUES (?, ?, ?, ?)", listed)
        database.execute(f"REPLACE INTO {table} ({names}) VALUES ({marks})", [*row.values()])


def holdings(folder: Path) -> list[Holding]:
    if not (folder / CACHE_FILE).exists():
        return []
    with open_cache(folder) as database:
        rows = database.execute(
            """SELECT provider, mode, origin, sum(cells), sum(shapes), min(fetched_at)
            FROM services JOIN (
                SELECT service, cells, 0 AS shapes, fetched_at FROM blocks
                UNION ALL SELECT service, 0, 1, fetched_at FROM shapes
                UNION ALL SELECT service, 1, 0, fetched_at FROM single_pairs
            ) ON service = id GROUP BY id ORDER BY provider, origin, mode"""
        )
        return [Holding(*row) for row in rows]


def clear(folder: Path, provider: str | None = None, older_than_days: float | None = None) -> None:
    """Forget routes, shapes, geocoded places, feeds and prepared maps, or those that match."""
    before = time.time() - (older_than_days or 0) * SECONDS_PER_DAY
    if (folder / CACHE_FILE).exists():
        try:
            _delete_rows(folder, provider, before)
        except DamagedCacheError:
            if provider or older_than_days:
                raise
            for suffix in ("", "-wal", "-shm"):
                (folder / f"{CACHE_FILE}{suffix}").unlink(missing_ok=True)
    if provider is None:
        for answer in (folder / GEOCODING_FOLDER).glob(f"{'[0-9a-f]' * 32}.json"):
            if answer.stat().st_mtime <= before:
                answer.unlink(missing_ok=True)
        _delete_folders(folder / DOWNLOADS_FOLDER, before)
    if provider in (None, "embedded"):
        _delete_folders(folder / MAPS_FOLDER, before)


def _delete_folders(parent: Path, before: float) -> None:
    for lock in parent.glob(f"{'[0-9a-f]' * 24}.lock"):
        with FileLock(lock):
            kept = lock.with_suffix("")
            if kept.exists() and kept.stat().st_mtime <= before:
                shutil.rmtree(kept)


def _delete_rows(folder: Path, provider: str | None, before: float) -> None:
    with open_cache(folder) as database:
        with database:
            for table in ("blocks", "shapes", "single_pairs"):
                database.execute(
                    f"""DELETE FROM {table} WHERE fetched_at <= ? AND service IN
                    (SELECT id FROM services WHERE provider = coalesce(?, provider))""",
                    (before, provider),
                )
        database.execute("VACUUM")
