"""How many of a city's best-known sights the map's best 20 hold, and how long `--find` takes.

It needs REFERENCE_DATA. With `--baseline DIR`, that checkout's list is counted too.
"""

import argparse
import csv
import os
import re
import tempfile
import tomllib
from pathlib import Path

from benchmarks.processes import BIN, ROOT, cost_of
from matrixbuild.common.text import fold
from matrixbuild.osm.features import find_features
from tests.pipelines.catalogue_host import real_catalogues

BEST_KNOWN = tomllib.loads(Path(__file__).with_name("best_known.toml").read_text("utf-8"))
FOUND = [("newport", "GB", "2023-06-13..2023-06-14"), ("helsinki", "FI", "2022-02-22")]


def found_among(city, names):
    folded = list(map(fold, names))
    return [
        sight
        for sight, pattern in BEST_KNOWN[city].items()
        if any(re.search(pattern, name) for name in folded)
    ]


def is_in_extract(city, extract):
    """Those that anything in it is called, but for a stop."""
    named = find_features(
        extract, ["name"], lambda tags: "public_transport" not in tags or "building" in tags
    )
    return found_among(city, [feature.tags["name"] for feature in named])


def best_twenty(extract, folder, checkout):
    name = f"city{len(list(folder.glob('raw/*')))}"
    cost_of(BIN / "wayfare", "new", name, "--osm", extract, cwd=folder, checkout=checkout)
    with (folder / "raw" / name / "places.csv").open(encoding="utf-8-sig") as file:
        return [row["name"] for row in csv.DictReader(file)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, metavar="DIR")
    baseline, data = parser.parse_args().baseline, Path(os.environ["REFERENCE_DATA"]).resolve()
    with tempfile.TemporaryDirectory() as name, real_catalogues(data) as host:
        folder = Path(name)
        print(
            "| City | In the extract | In the best 20 | Baseline | Missed |\n|---|--:|--:|--:|---|"
        )
        for city in BEST_KNOWN:
            extract = data / city / f"{city}.osm.pbf"
            mapped = is_in_extract(city, extract)
            found = found_among(city, best_twenty(extract, folder, ROOT))
            before = baseline and len(found_among(city, best_twenty(extract, folder, baseline)))
            missed = ", ".join(sight for sight in mapped if sight not in found)
            print(f"| {city.title()} | {len(mapped)} | {len(found)} | {before} | {missed} |")

        print("\n| City | `new --find`, s | GB | `run`, s |\n|---|--:|--:|--:|")
        os.environ["WAYFARE_CACHE_DIR"] = str(folder / "cache")
        for city, country, dates in FOUND:
            flags = "--find", "--near", country, "--dates", dates, *host.flags
            new = cost_of(BIN / "wayfare", "new", city, *flags, cwd=folder)
            run = cost_of(BIN / "wayfare", "run", f"raw/{city}", cwd=folder)
            print(
                f"| {city.title()} | {new.seconds:.1f} | {new.gigabytes:.2f} | {run.seconds:.1f} |"
            )


if __name__ == "__main__":
    main()
