"""`wayfare paper`: repeat the article's experiments."""

from pathlib import Path
from typing import Annotated

from typer import Option

from matrixbuild.common.console import note, print_json, show_progress, warn

EXAMPLE = [
    "wayfare paper --download",
    "wayfare paper --dataset processed/monaco/monaco.npz --budget 200 --runs 10",
]


def command(
    data: Annotated[
        Path | None,
        Option(metavar="DIR", help="The authors' folder of Turism_Istanbul and Turism_Burma."),
    ] = None,
    download: Annotated[
        bool,
        Option("--download", help="Fetch the authors' files, into --data or else the cache."),
    ] = False,
    mirror: Annotated[
        str | None, Option(metavar="URL", help="Download from here in place of GitHub.")
    ] = None,
    dataset: Annotated[
        Path | None, Option(metavar="FILE", help="Study this dataset. Default: our own Istanbul.")
    ] = None,
    start: Annotated[
        str | None, Option(metavar="ID", help="The start in --dataset. Default: its first place.")
    ] = None,
    budget: Annotated[
        float | None, Option(metavar="X", help="The budget in --dataset. Default: none.")
    ] = None,
    runs: Annotated[int, Option(metavar="N", help="Runs of each scenario.")] = 30,
    as_json: Annotated[bool, Option("--json", help="Print JSON in place of the tables.")] = False,
    out: Annotated[Path, Option(metavar="DIR", help="Where the report goes.")] = Path(
        "processed/paper"
    ),
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
) -> None:
    """Repeat the published GA's experiments and write a report with verdicts."""
    from pipelines.study.report import write_report
    from pipelines.study.sources import gather_cases
    from pipelines.study.study import run_study, summarise
    from pipelines.study.terminal import print_study

    cases = gather_cases(
        data=data,
        download=download,
        mirror=mirror,
        dataset=dataset,
        start=start,
        budget=budget,
        progress=show_progress,
    )
    warn(f"{case.title}: {caveat}" for case in cases for caveat in case.caveats)
    study = run_study(cases, runs, scheduler, show_progress)
    page = write_report(study, out)
    if as_json:
        print_json(summarise(study))
    else:
        show_progress.clear()
        print_study(study)
    note(f"Report: {page}")
