"""How soon, and in how much memory, oversized inputs are refused. All of them are synthetic.

Each command runs twice: with 8 GB of address space, for its peak memory, and with 1 GB.
It needs Linux, and 4 GB of disk. Words on the command line choose cases by their labels.
"""

import argparse
import json
import shutil
import struct
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import requests

from benchmarks.processes import BIN, ROOT, cost_of

MONACO = ROOT / "raw/monaco"
PLACES = b"name,lat,lon\nCasino,43.739,7.428\nPalace,43.731,7.420\n"
RIDES = b"start,from_lat,from_lon,to_lat,to_lon,minutes\n2027-05-17 08:00,43.73,7.42,43.74,7.43,9\n"
TRANSFERS = b"from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
DATES = b"service_id,date,exception_type\n"
JSON = {"Content-Type": "application/json"}
MILLION, GIGA = 10**6, 10**9


def pour(file, start, piece, times):
    file.write(start)
    step = max(MILLION // len(piece), 1)
    for done in range(0, times, step):
        file.write(piece * min(step, times - done))


def feed(table, piece, times, start=None, more=b"", packing=zipfile.ZIP_DEFLATED, then=None):
    """Monaco's feed, with `piece` repeated after a table's rows, or after `start`."""

    def make(folder):
        tables = {file.name: file.read_bytes() for file in MONACO.glob("timetable/*.txt")}
        own = tables.pop(f"{table}.txt", b"")
        content = (own if start is None else start) + more, piece, times
        if packing is None:
            (path := folder / "feed").mkdir()
            for name, text in tables.items():
                (path / name).write_bytes(text)
            with (path / f"{table}.txt").open("wb") as file:
                pour(file, *content)
        else:
            with zipfile.ZipFile(path := folder / "feed.zip", "w", packing, compresslevel=1) as zip:
                for name, text in tables.items():
                    zip.writestr(name, text)
                with zip.open(f"{table}.txt", "w", force_zip64=not then) as file:
                    pour(file, *content)
        both = MONACO / "places.csv", "--gtfs", then(path) if then else path
        streets = "--osm", MONACO / "monaco.osm.pbf", "--mode", "transit"
        return [
            ["matrixbuild", "build", *both],
            ["matrixbuild", "times", *both, *streets, "--depart=2027-05-17T08:00", "--out=t.csv"],
        ]

    return make


def nested(path):
    with zipfile.ZipFile(outer := path.with_stem("outer"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, path.name)
    return outer


def understated(path):
    """The last member claims to hold 1,000 bytes."""
    content = bytearray(path.read_bytes())
    struct.pack_into("<I", content, content.rindex(b"PK\1\2") + 24, 1000)
    path.write_bytes(content)
    return path


def text(command, name, start, piece, times):
    def make(folder):
        (folder / "places.csv").write_bytes(PLACES)
        with (folder / name).open("wb") as file:
            pour(file, start, piece, times)
        if command.startswith("gaopt"):
            cost_of(BIN / "matrixbuild", "build", "places.csv", "--out", "city", cwd=folder)
        return [command.split()]

    return make


def keys(form, count):
    return "".join(form.format(at) for at in range(count)).encode()


def feed_cases():
    yield "a 4 GB line", feed("stop_times", b"x", 4 * GIGA)
    yield "a 4 GB line, in a folder", feed("stop_times", b"x", 4 * GIGA, packing=None)
    yield "a 4 GB line of stops", feed("stops", b"x", 4 * GIGA)
    yield "a 900 MB line and no header", feed("transfers", b"x", 900 * MILLION, b"")
    yield (
        "a 900 MB quoted cell of many lines",
        feed("stops", b"text\n" * 99 + b"x" * 9500, 90_000, more=b'x,"'),
    )
    yield "900 MB of long rows", feed("routes", b"x" * 900_000 + b"\n", 1000)
    yield "a row of 500,000 commas", feed("trips", b"A,daily,t\n", 50_000, more=b"," * 500_000)
    yield "9 million blank rows", feed("stops", b"\n", 9 * MILLION)
    yield "9 million blank rows above the header", feed("transfers", b"\n", 9 * MILLION, b"")
    yield "50 million rows of commas", feed("stop_times", b",,,,\n", 50 * MILLION)
    yield "a billion blank rows", feed("stop_times", b"\r\n", GIGA)
    yield "a headway of one second", feed("frequencies", b"A-out,00:00:00,24:00:00,1,1\n", 1)
    yield "500 headways of five seconds", feed("frequencies", b"A-out,0:00:00,24:00:00,5,1\n", 500)
    yield (
        "5 million frequencies",
        feed("frequencies", b"A-out,7:00:00,8:00:00,600,1\n", 5 * MILLION),
    )
    yield "20 million dates", feed("calendar_dates", b"daily,20270517,1\n", 20 * MILLION, DATES)
    yield "5 million dates", feed("calendar_dates", b"daily,20270517,1\n", 5 * MILLION, DATES)
    yield "20 million transfers", feed("transfers", b"port,armes,2,60\n", 20 * MILLION, TRANSFERS)
    yield "5 million transfers", feed("transfers", b"port,armes,2,60\n", 5 * MILLION, TRANSFERS)
    yield "110 million stop times", feed("stop_times", b"A-out,,,port,9\n", 110 * MILLION)
    stored, bzip2 = zipfile.ZIP_STORED, zipfile.ZIP_BZIP2
    yield (
        "a zip of 900 MB in a zip",
        feed("stops", b"x", 900 * MILLION, packing=stored, then=nested),
    )
    yield "a 900 MB line in bzip2", feed("stops", b"x", 900 * MILLION, packing=bzip2)
    yield "a zip that understates 900 MB", feed("stops", b"x", 900 * MILLION, then=understated)
    yield "4 GB of shapes, which are not read", feed("shapes", b"x", 4 * GIGA)


def cases():
    yield from ((f"Feed: {label}", make) for label, make in feed_cases())
    for kind, command, start, size in [
        ("Places", ("matrixbuild build places.csv", "places.csv"), PLACES, 49),
        ("Rides", ("matrixbuild calibrate rides.csv --provider mock", "rides.csv"), RIDES, 9),
        ("Rides", ("matrixbuild calibrate rides.csv --provider mock", "rides.csv"), RIDES, 49),
    ]:
        for label, before, piece in [
            ("one line", start, b"x"),
            ("one quote", start + b'"', b"x\n"),
            ("columns", start, b"x,"),
            ("titles", b"", b"x,"),
            ("blank rows", start, b"\n"),
            ("empty cells", start, b",,\n"),
            ("empty quotes", start, b'"",""\n'),
        ]:
            times = size * MILLION // len(piece)
            yield f"{kind}: {size} MB of {label}", text(*command, before, piece, times)
    city, trip = ("matrixbuild build .", "city.toml"), ("gaopt plan city --trip t.toml", "t.toml")
    for kind, command, table in ("City", city, b"[routing]\n"), ("Trip", trip, b"[preferences]\n"):
        yield f"{kind}: 60,000 unknown keys", text(*command, b"", keys("k{}=1\n", 60_000), 1)
        yield f"{kind}: the same in a table", text(*command, table, keys("k{}=1\n", 60_000), 1)
        yield f"{kind}: a key of 900,000 letters", text(*command, b"", b"ab" * 450_000 + b"=1", 1)
        yield f"{kind}: a key 100,000 deep", text(*command, b"", b"a." * 100_000 + b"a=1", 1)


def bodies():
    """Most are just within the limit on a trip's keys, and so are read."""
    many = {f"k{at}": 1 for at in range(70_000)}
    yield "20,000 unknown keys", {f"key{at}": 1 for at in range(20_000)}
    yield "500,000 unknown keys", {f"key{at}": 1 for at in range(500_000)}
    yield "70,000 unknown keys in a pass", {"passes": [many]}
    yield "70,000 unknown places", {"ratings": many}
    yield "70,000 unknown categories", {"category_weights": many}
    yield "200,000 empty passes", {"passes": [{}] * 200_000}
    yield "400,000 wrong modes", {"modes": "x," * 400_000}
    yield "100,000 meals", {"meal": ["12:00"] * 100_000}
    yield "150,000 places to see", {"must_see": ["1"] * 150_000 + ["x"]}
    yield "400,000 commas in a place", {"skip": "1," * 400_000 + "x"}
    yield "a name of 900,000 letters", {"hotel": "ab" * 450_000}
    yield "a time of 900,000 spaces", {"now": "1" + " " * 900_000 + "x"}
    yield "a key of 900,000 letters", {"ab" * 450_000: 1}
    yield "500,000 unknown keys from the page", {f"key{at}": 1 for at in range(500_000)}
    yield "a million new places from the page", {"keys": {"places": [{}] * MILLION}}


def show_commands(label, make, checkout):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for program, *words in make(folder):
            costs, said = [], []
            for cap in (8 * GIGA, GIGA):
                bounds = "timeout", "60", "prlimit", f"--as={cap}"
                shutil.rmtree(cache := folder / "cache", ignore_errors=True)
                variables = {"checkout": checkout, "WAYFARE_CACHE_DIR": str(cache)}
                costs.append(
                    cost_of(*bounds, BIN / program, *words, cwd=name, exits=(), **variables)
                )
                lines = (folder / "log").read_text().replace(f"{name}/", "").splitlines()
                said.append(lines[-1][:140] if lines else "no answer")
            capped = "the same" if said[0] == said[1] else said[1]
            figures = f"{max(cost.seconds for cost in costs):.1f} | {costs[0].gigabytes:.2f}"
            print(f"| {label} | {words[0]} | {figures} | {said[0]} | {capped} |", flush=True)


def show_requests(chosen, checkout):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "city").mkdir()
        Path(folder, "city/places.csv").write_bytes(PLACES)
        command = [sys.executable, BIN / "wayfare", "serve", "city", "--port", "0"]
        variables = {"PYTHONPATH": str(checkout), "WAYFARE_CACHE_DIR": folder}
        for label, body in chosen:
            route = f"{'page' if label.endswith('page') else 'api'}/cities/city/plan?search=quick"
            with subprocess.Popen(
                command,
                cwd=folder,
                env=variables,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            ) as app:
                url = app.stdout.readline().split()[-1].decode() + route
                try:
                    requests.post(url, json={"hotel": "nowhere"})
                    content, began = json.dumps(body), time.perf_counter()
                    reply = requests.post(url, content, headers=JSON, timeout=60)
                    said = f"{reply.status_code} {reply.text[:140]}"
                except requests.Timeout:
                    said = "no answer"
                finally:
                    seconds = time.perf_counter() - began
                    peak = Path(f"/proc/{app.pid}/status").read_text().split("VmHWM:")[1].split()[0]
                    app.kill()
            figures = f"{seconds:.2f} | {int(peak) * 1024 / GIGA:.2f}"
            print(f"| App: {label} | serve | {figures} | {' '.join(said.split())} | |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--quick", action="store_true", help="only a few cases")
    parser.add_argument(
        "--baseline", type=Path, metavar="DIR", help="measure that checkout instead"
    )
    flags = parser.parse_args()
    words = ["9 million blank", "headway", "20,000"] if flags.quick else flags.words or [""]
    checkout = flags.baseline.resolve() if flags.baseline else ROOT
    print("| Input | Command | Seconds | Peak GB | Answer | With 1 GB of address space |")
    print("|---|---|--:|--:|---|---|")
    for label, make in cases():
        if any(word in label for word in words):
            show_commands(label, make, checkout)
    chosen = (case for case in bodies() if any(word in f"App: {case[0]}" for word in words))
    show_requests(chosen, checkout)


if __name__ == "__main__":
    main()
