"""The authors' own files: fetching them, and posing Istanbul and Burma14 from them."""

import hashlib
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from gaopt.route.paper.ga import check_population
from matrixbuild import InputError, load
from matrixbuild.common.files import MEGABYTE, read_bytes
from matrixbuild.common.progress import Progress
from matrixbuild.common.text import listing
from pipelines.study import article
from pipelines.study.cases import FOUNDERS, Case, not_comparable, pose_case

ADDRESS = (
    "https://raw.githubusercontent.com/MuhammedSehab/GA-for-Itinerary-Planning/"
    "7cd096d5987e1eab27ca5042ce516ef47ad0253d"
)
SHA256 = {
    "Turism_Istanbul/Places.mat": (
        "d252ca16aeb9272c7731e5194d6908219fea846b505c6a2c1194a3a706289482"
    ),
    "Turism_Istanbul/Travel_Dis.mat": (
        "581b8652bc993d39b7b582e2d4620af808c894e2e2208ad94eef7c8a7e2b1517"
    ),
    "Turism_Istanbul/Travel_Times.mat": (
        "c213a1b65d25b0ccac587775da6150baa53d70cca6ee14a75b238542c80c3d25"
    ),
    "Turism_Istanbul/Travel_Costs.mat": (
        "099d01a7548602598105e08830d8aecff4582bae91d24b892d212641f6aff0b5"
    ),
    "Turism_Istanbul/ind.mat": "067d5470c2eaf0d9cd0e8f3c85aa4fc5d88bde14aa14b6c3b6e51c095122c03c",
    "Turism_Burma/City.mat": "f5aba0e958b8b57e2ef312dd6a995c9cbc5619b2638be8b92364951afae4c934",
    "Turism_Burma/distance_matrix.mat": (
        "d1e32e0b8dc94e1ca5569aa47811e638218b6cfe8090866f40fdfc0aa0b2ff99"
    ),
    "Turism_Burma/burma_ind.mat": (
        "e58fdae980deb43a2cde79802d5fe8dce07a1f9ffc73f481074288772ba8ea70"
    ),
}


def download_files(folder: Path, address: str, progress: Progress) -> None:
    """Fetch the files that `folder` lacks. One that is there is never replaced."""
    from matrixbuild.net.download import download

    for name, digest in SHA256.items():
        if not (folder / name).exists():
            url = f"{address.rstrip('/')}/{name}"
            download(url, folder / name, checksum=f"sha256:{digest}", progress=progress)


def authors_cases(folder: Path) -> list[Case]:
    if absent := [name for name in SHA256 if not (folder / name).is_file()]:
        raise InputError(
            f"{folder} lacks {listing(absent, 2)}; --data names the folder that holds "
            "Turism_Istanbul and Turism_Burma, and --download fills it"
        )
    start, budget = article.ISTANBUL_START, article.ISTANBUL_BUDGET
    istanbul = pose_case("istanbul", "Istanbul", load(folder / "Turism_Istanbul"), start, budget)
    burma = pose_case("burma", "Burma14", load(folder / "Turism_Burma"))
    return [
        _as_published(istanbul, folder / "Turism_Istanbul" / "ind.mat", article.ISTANBUL),
        _as_published(burma, folder / "Turism_Burma" / "burma_ind.mat", article.BURMA),
    ]


def _as_published(case: Case, population: Path, published: article.Published) -> Case:
    routes = _read_population(population)
    try:
        founders = np.array([case.route_through(map(str, route)) for route in routes])
        check_population(case.problem, founders, FOUNDERS)
    except (KeyError, InputError):
        raise InputError(f"{population}: its routes do not fit the places beside it") from None
    case = replace(case, founders=founders, published=published)
    files = [path for path in sorted(population.parent.iterdir()) if _name(path) in SHA256]
    if altered := [path.name for path in files if _original(path) is None]:
        return not_comparable(case, f"the authors published another {listing(altered)}")
    return case


def _read_population(path: Path) -> list[list[int]]:
    # A damaged file can crash SciPy's reader, so that sees only the bytes that were published.
    if (content := _original(path)) is None:
        raise InputError(
            f"{path}: not the file that the authors published (its checksum differs); "
            "move it away and pass --download"
        )
    members = loadmat(io.BytesIO(content), simplify_cells=True)[path.stem]
    return [member["Plan"].tolist() for member in members]


def _original(path: Path) -> bytes | None:
    """The file's content, if it is what the authors published."""
    content = read_bytes(path, 10 * MEGABYTE)
    return content if hashlib.sha256(content).hexdigest() == SHA256[_name(path)] else None


def _name(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"
