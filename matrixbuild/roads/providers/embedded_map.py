"""Preparing an extract for driving and for walking, once for each content and version."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from importlib import import_module, metadata
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING

from filelock import FileLock

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cache_dir import MAPS_FOLDER
from matrixbuild.common.checksums import checksum
from matrixbuild.common.cores import aside, available_cores
from matrixbuild.common.files import MEGABYTE, require_file
from matrixbuild.common.progress import Progress, working
from matrixbuild.errors import InputError
from matrixbuild.osm.box import Box
from matrixbuild.roads.settings import RoutingSettings

if TYPE_CHECKING:
    from matrixbuild.streets.snapping import Snapper

# Raise it when the profile, the clip, the streets' arrays or the choice of kerbs changes, so that
# nothing from before is taken from the cache.
_RULES_VERSION = 2
_STREETS_FILE = "streets.npz"
_PROFILE = Path(__file__).with_name("taxi.lua")
_LARGEST_EXTRACT = 200_000 * MEGABYTE
# A smaller extract is prepared whole, so that every place list on it shares the work.
CLIP_ABOVE_BYTES = 10 * MEGABYTE

# Many levels of similar size make tables several times quicker than OSRM's four, which come last.
_CELL_SIZES = (
    (64, 256, 1024, 4096, 16384, 32768, 65536, 262144, 1048576),
    (64, 512, 4096, 16384, 65536, 262144, 1048576),
    (128, 1024, 8192, 65536, 524288, 4194304),
    (128, 4096, 65536, 2097152),
)
_BYTES_PER_NODE = 12


class RoadMap:
    """The part of an extract that some points need. Nothing is prepared until it is asked for."""

    def __init__(
        self, settings: RoutingSettings, lat_lon: Floats, cache_dir: Path, progress: Progress
    ) -> None:
        self.osrm_version = _installed_osrm()
        if settings.osm is None:
            raise InputError(
                "the embedded provider needs an OpenStreetMap extract: "
                "give --osm FILE, or osm under [routing] in city.toml"
            )
        self.extract = settings.osm
        self._margin_km, self._reads_streets = settings.margin_km, settings.reads_streets
        self._progress = progress
        require_file(self.extract, _LARGEST_EXTRACT)
        content = checksum(self.extract)
        large = self.extract.stat().st_size > CLIP_ABOVE_BYTES
        self._box = Box.around(*lat_lon.T).rounded_out() if large and len(lat_lon) else None
        clip = None if self._box is None else (tuple(self._box), self._margin_km)
        self.label = f"extract sha256:{content[:12]}"
        identity = content, clip, self.osrm_version, _RULES_VERSION
        self.name = hashlib.sha256(repr(identity).encode()).hexdigest()[:24]
        self._streets: Snapper | None = None
        self._folder = cache_dir / MAPS_FOLDER / self.name

    @property
    def clip_box(self) -> Box | None:
        """What is kept of a large extract."""
        return self._box and self._box.grown(self._margin_km)

    def prepared(self) -> Path:
        """The path that OSRM loads. Of two builds at once, one prepares and the other waits."""
        target = self._folder / "car"
        with self._turn():
            if not target.exists():
                for abandoned in self._folder.glob("partial-*"):
                    shutil.rmtree(abandoned, ignore_errors=True)
                with (
                    tempfile.TemporaryDirectory(prefix="partial-", dir=self._folder) as scratch,
                    self._reading_streets(),
                ):
                    self._prepare(Path(scratch).absolute() / "car").rename(target)
        return target / "roads.osrm"

    def streets(self) -> "Snapper":
        with self._turn():
            self._load_streets(self._clipped)
        assert self._streets
        return self._streets

    @contextmanager
    def reading_streets_aside(self) -> Iterator[None]:
        """Have another process read them while the block runs. A fault comes up again later."""
        file = self._folder / _STREETS_FILE
        with self._turn(), ExitStack() as stack:
            reader = None
            if not file.exists() and available_cores() > 1:
                task = "matrixbuild.streets.reading", "keep_streets", self._clipped, file
                reader = stack.enter_context(aside(*task))
            yield
            if reader:
                reader.wait()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with FileLock(self._folder.with_suffix(".lock")):
            self._folder.mkdir(exist_ok=True)
            yield

    @contextmanager
    def _reading_streets(self) -> Iterator[None]:
        """OSRM leaves a core idle for much of its time. A fault here comes up again later."""

        def read() -> None:
            with suppress(Exception):
                self._load_streets(source)
                import_module("matrixbuild.streets.paths")

        source = self._clipped
        reader = Thread(target=read if self._reads_streets else None, daemon=True)
        reader.start()
        try:
            yield
        except InputError:
            reader.join()
            raise
        reader.join()

    def _load_streets(self, source: Path) -> None:
        from matrixbuild.streets.reading import keep_streets
        from matrixbuild.streets.snapping import Snapper
        from matrixbuild.streets.street_map import StreetMap

        if self._streets is None:
            file = self._folder / _STREETS_FILE
            self._streets = Snapper(StreetMap.load(file) or keep_streets(source, file))

    def _prepare(self, folder: Path) -> Path:
        source = self._clipped
        self._progress(f"Preparing {self.extract.name}; this is done once")
        folder.mkdir()
        roads = folder / "roads.osrm"
        self._run("extract", source.absolute(), "--profile", _PROFILE, "--output", folder / "roads")
        nodes = roads.with_suffix(".osrm.enw").stat().st_size // _BYTES_PER_NODE
        self._run("partition", roads, "--max-cell-sizes", ",".join(map(str, cell_sizes(nodes))))
        self._run("customize", roads)
        return folder

    @cached_property
    def _clipped(self) -> Path:
        if self._box is None:
            return self.extract
        from matrixbuild.osm.clip import clip_to_places

        clip = self._folder / "clip.osm.pbf"
        if clip.exists():
            return clip
        lat, lon = self._box[::2], self._box[1::2]
        with working(self._progress, f"Clipping {self.extract.name} to the places"):
            return clip_to_places(self.extract, lat, lon, clip, margin_km=self._margin_km)

    def _run(self, program: str, *arguments: Path | str) -> None:
        import osrm

        package = Path(osrm.__file__).parent
        profiles, binary = package / "share" / "profiles", package / "bin" / f"osrm-{program}"
        # The package's own launcher also works on Windows, but takes a tenth of a second to start.
        launcher = [sys.executable, "-P", "-m", "osrm", program]
        command = [*([str(binary)] if binary.is_file() else launcher), "--verbosity", "ERROR"]
        with working(self._progress, f"Preparing the map with osrm-{program}"):
            done = subprocess.run(
                [*command, *map(str, arguments)],
                capture_output=True,
                text=True,
                errors="replace",
                env=os.environ | {"LUA_PATH": str(profiles / "?.lua")},
            )
        if done.returncode:
            said = " ".join((done.stderr or done.stdout).split())[-300:]
            raise InputError(
                f"{self.extract}: OSRM cannot prepare it; it must be an OpenStreetMap extract "
                f"with roads near the places. osrm-{program} said: {said or 'nothing'}"
            )


def cell_sizes(nodes: int) -> tuple[int, ...]:
    """The most levels whose cell numbers OSRM can pack into 64 bits. Cells are often half full."""
    for sizes in _CELL_SIZES:
        if sum((2 * nodes // size + 2).bit_length() for size in sizes) <= 64:
            break
    return sizes


def _installed_osrm() -> str | None:
    """The streets need none."""
    with suppress(metadata.PackageNotFoundError):
        return metadata.version("osrm-bindings")
    return None


def require_osrm() -> None:
    try:
        import osrm  # noqa: F401
    except ImportError:
        raise InputError(
            "driving on an extract needs osrm-bindings, which has wheels for Python 3.12 and "
            f"later; this is Python {sys.version_info.major}.{sys.version_info.minor}. Run "
            "`pip install osrm-bindings` on 3.12 or later, or use a server with --provider osrm"
        ) from None
