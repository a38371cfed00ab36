"""A new city's extract: fetching it if it is a URL, and giving it a home."""

import hashlib
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

from matrixbuild.common.cache_dir import cache_folder
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import Checksum
from pipelines.new.folder import take_in

_EXTRACT_NAME = re.compile(r"\w[\w.-]{0,100}\.(pbf|osm|osm\.bz2|osm\.gz)", re.ASCII)


@dataclass(frozen=True)
class CityExtract:
    path: Path
    was_downloaded: bool

    def settle_in(self, folder: Path) -> str:
        """Put it in the folder, unless it is a large file of the user's. Returns its setting."""
        if not self.was_downloaded:
            return take_in(self.path, folder)
        home = folder / self.path.name
        try:
            home.hardlink_to(self.path)
        except OSError:
            shutil.copyfile(self.path, home)
        return home.name


def obtain_extract(
    source: str, checksum: str | None, cache_dir: Path | None, progress: Progress
) -> CityExtract:
    """A download goes to the cache, where a second try or a second city finds it."""
    from matrixbuild.osm.extract import open_extract

    is_url = "://" in source
    if is_url and not source.strip().lower().startswith(("http://", "https://")):
        raise InputError("--osm takes a file, or a URL that starts with https:// or http://")
    path = _download(source, checksum, cache_dir, progress) if is_url else Path(source)
    with open_extract(path) as extract:
        if checksum and not is_url and not Checksum.parse(checksum).fits(path):
            raise InputError(f"{path}: the file does not match --checksum")
        if next(extract.nodes(), None) is None:
            raise InputError(f"{path}: the extract is empty")
    return CityExtract(path, is_url)


def _download(url: str, checksum: str | None, cache_dir: Path | None, progress: Progress) -> Path:
    from matrixbuild.net.download import download

    address = parse_address(url, "--osm")
    name = address.path.rpartition("/")[2]
    folder = hashlib.sha256(url.encode()).hexdigest()[:16]
    file = name if _EXTRACT_NAME.fullmatch(name) else "extract.osm.pbf"
    target = cache_folder(cache_dir) / "extracts" / folder / file
    return download(url, target, checksum=checksum, progress=progress)
