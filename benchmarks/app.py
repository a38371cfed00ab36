"""The app on Manhattan's 29 sights over three days: the wait after a change, and its memory."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import requests
from playwright.sync_api import sync_playwright

from benchmarks.processes import BIN

TRIP = {"days": 3, "date": "2016-03-15"}
# From a change until the frame that shows its plan, and until the thorough search has ended.
CHANGE = """async (time) => {
  const [field, plan] = ["[name=day_end]", "#plan"].map((part) => document.querySelector(part));
  const until = async (isDone) => {
    while (!isDone()) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return (performance.now() - began) / 1000;
  };
  const began = performance.now();
  field.value = time;
  field.dispatchEvent(new Event("change", { bubbles: true }));
  const shown = await until(() => plan.ariaBusy === "false");
  return [shown, await until(() => plan.dataset.final === "true")];
}"""


def asked(url, **keys):
    began = time.perf_counter()
    requests.post(f"{url}api/cities/manhattan/plan", json=TRIP | keys).raise_for_status()
    return time.perf_counter() - began


def waits(url):
    with sync_playwright() as driver:
        program = shutil.which("chromium") or shutil.which("chromium-headless-shell")
        page = driver.chromium.launch(executable_path=program).new_page()
        page.goto(url)
        page.wait_for_selector("[data-final=true]", timeout=120_000)
        times = [f"{hour}:{minute}" for hour in (16, 19, 17, 15, 18) for minute in (15, 45)]
        shown, final = zip(*(page.evaluate(CHANGE, end) for end in times), strict=True)
    fresh = statistics.median(asked(url, day_end=end) for end in times)
    print("| After a change | Median s | Longest s | Ratio to a new plan |\n|---|--:|--:|--:|")
    for label, seconds in [("The plan is on screen", shown), ("Its remedies are too", final)]:
        median = statistics.median(seconds)
        print(f"| {label} | {median:.2f} | {max(seconds):.2f} | {median / fresh:.2f} |")


def memory(url, pid):
    megabytes = []
    for count in (50, 500):
        for seed in range(count):
            asked(url, seed=seed, party=1 + seed % 7, time_limit=0.05, remedies=0)
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        megabytes.append(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)
    before, after = megabytes
    print(f"\nOver 500 requests, memory goes from {before:.0f} to {after:.0f} MB.")


def main():
    if not (data := os.environ.get("REFERENCE_DATA")):
        sys.exit("Set REFERENCE_DATA to the folder that holds manhattan/.")
    source = Path(data).resolve() / "manhattan"
    with tempfile.TemporaryDirectory() as folder:
        files = "--places", source / "sights.csv", "--osm", source / "manhattan.osm.pbf"
        new = [BIN / "wayfare", "new", "manhattan", *files]
        subprocess.run(new, cwd=folder, check=True, capture_output=True)
        Path(folder, "raw/manhattan/trip.toml").write_text("days = 3\ndate = 2016-03-15\n")
        serve = [BIN / "wayfare", "serve", "--port", "0"]
        with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                url = server.stdout.readline().split()[-1]
                waits(url)
                memory(url, server.pid)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
