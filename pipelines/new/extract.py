"""A new city's extract: fetching it if it is a URL, and making sure that it is one."""

import hashlib
import re
from pathlib import Path

from matrixbuild.common.cache_dir import CachePolicy
from matrixbuild.common.progress import Progress
from matrixbuild.errors import InputError, ServiceError
from matrixbuild.net.address import parse_address
from matrixbuild.net.download import LARGEST_FILE, Checksum, download, is_web_page
from matrixbuild.net.reach import ANYWHERE, Reach

_EXTRACT_NAME = re.compile(r"\w[\w.-]{0,100}\.(pbf|osm|osm\.bz2|osm\.gz)", re.ASCII)


def obtain_extract(
    source: str, checksum: str | None, policy: CachePolicy, progress: Progress
) -> Path:
    if "://" not in source:
        path = require_extract(Path(source))
        if checksum and not Checksum.parse(checksum).fits(path):
            raise InputError(f"{path}: the file does not match --checksum")
        return path
    if not source.strip().lower().startswith(("http://", "https://")):
        raise InputError("--osm takes a file, or a URL that starts with https:// or http://")
    return require_extract(download_extract(source, checksum, policy, progress))


def require_extract(path: Path) -> Path:
    from matrixbuild.osm.extract import open_extract

    with open_extract(path) as extract:
        if next(extract.nodes(), None) is None:
            raise InputError(f"{path}: the extract is empty")
    return path


def download_extract(
    url: str,
    checksum: str | None,
    policy: CachePolicy,
    progress: Progress,
    max_bytes: int = LARGEST_FILE,
    reach: Reach = ANYWHERE,
) -> Path:
    """It goes to the cache, where a second try or a second city finds it."""
    address = parse_address(url, "--osm")
    name = address.path.rpartition("/")[2]
    folder = hashlib.sha256(url.encode()).hexdigest()[:16]
    file = name if _EXTRACT_NAME.fullmatch(name) else "extract.osm.pbf"
    target = policy.folder / "extracts" / folder / file
    download(url, target, checksum=checksum, max_bytes=max_bytes, reach=reach, progress=progress)
    if is_web_page(target):
        target.unlink()
        raise ServiceError(f"{address.origin} sent a web page in place of the extract")
    return target
