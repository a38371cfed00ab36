"""A new city's extract: fetching it if it is a URL, and giving it a home."""

import hashlib
import re
import shutil
from pathlib import Path

from matrixbuild.common.cache_dir import cache_folder
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import Checksum, download
from pipelines.new.folder import take_in

_EXTRACT_NAME = re.compile(r"\w[\w.-]{0,100}\.(pbf|osm|osm\.bz2|osm\.gz)", re.ASCII)


def settle_extract(source: str, path: Path, folder: Path) -> str:
    """Put it in the folder, unless it is a large file of the user's. Returns its setting."""
    if "://" not in source:
        return take_in(path, folder)
    home = folder / path.name
    try:
        home.hardlink_to(path)
    except OSError:
        shutil.copyfile(path, home)
    return home.name


def obtain_extract(
    source: str, checksum: str | None, cache_dir: Path | None, progress: Progress
) -> Path:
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
    return path


def _download(url: str, checksum: str | None, cache_dir: Path | None, progress: Progress) -> Path:
    address = parse_address(url, "--osm")
    name = address.path.rpartition("/")[2]
    folder = hashlib.sha256(url.encode()).hexdigest()[:16]
    file = name if _EXTRACT_NAME.fullmatch(name) else "extract.osm.pbf"
    target = cache_folder(cache_dir) / "extracts" / folder / file
    return download(url, target, checksum=checksum, progress=progress)
