"""new, run, dashboard, report and reproduce."""

from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from .options import AsJson, Cluster, Folder, Jobs, Storage, whole_number
from .output import (
    announce_compiling,
    note,
    print_json,
    print_table,
    print_wrapped,
    progress_display,
)

if TYPE_CHECKING:
    from ..search import Results


def new(
    output: Annotated[Path, Option("--output", "-o", help="The study file to write.")],
    template: Annotated[
        str, Argument(help="code, lattice, protograph, or a bundled study.")
    ] = "code",
) -> None:
    """Write a study file to start from, with every key explained."""
    from ..search import write_study_file

    write_study_file(output, template)
    note(f"Wrote {output}. Edit it, and then: qclattice run {output}")


def run(
    study: Annotated[str, Argument(help="A study file, a bundled name, or a study's folder.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="By default runs/NAME.")] = None,
    trials: Annotated[
        int | None,
        Option(parser=whole_number, metavar="N", help="In total, earlier runs included."),
    ] = None,
    time: Annotated[float | None, Option(help="Seconds of search in this run.")] = None,
    budget: Annotated[
        float | None, Option(help="Seconds for the whole run, exporting included.")
    ] = None,
    jobs: Jobs = None,
    seed: Annotated[int | None, Option(help="In place of the study's own.")] = None,
    starts: Annotated[
        list[str] | None,
        Option(
            "--from", metavar="CODE", help="A design to score first and vary. It may be repeated."
        ),
    ] = None,
    storage: Storage = None,
    as_json: AsJson = False,
) -> None:
    """Run a study, or resume it. Ctrl-C stops it and exports the best so far."""
    started = monotonic()
    from ..search import Status, run_study

    if budget and budget > 0:
        # Importing takes a second or two, which count towards the budget.
        importing = monotonic() - started
        budget = max(budget - importing, budget / 2)

    announce_compiling()
    with progress_display() as show:

        def report(status: Status) -> None:
            show(str(status), status.share)

        results = run_study(
            study,
            out,
            trials=trials,
            seconds=time,
            jobs=jobs,
            seed=seed,
            storage=storage,
            progress=report,
            budget=budget,
            starts=starts or (),
        )
    if as_json:
        print_json(results.summary())
    elif results.best:
        for table in filter(None, [results.table(), results.member_table()]):
            print_table(table)
            print()
        print_wrapped(results.verdict())
        print(f"The best is in {results.folder / 'best'}.")
        print("\nNext:")
        print(_next_commands(results))
    if as_json or not results.best:
        note(results.verdict())
    if results.ending == "interrupted":
        raise Exit(130)
    if results.pruned and not results.best:
        raise Exit(2)


def _next_commands(results: "Results") -> str:
    from shlex import quote

    from ..support.tables import aligned

    folder = quote(str(results.folder))
    commands = {
        f"dashboard {folder}": "browse the study",
        f"compare {folder} --as-designed": "simulate the best",
        f"export {folder} -o best.alist": "write its matrix",
        f"run {folder} --time 60": "go on for a minute",
    }
    return aligned((f"  qclattice {command}", f"# {use}") for command, use in commands.items())


def dashboard(
    folder: Folder,
    port: Annotated[int, Option(help="0 takes a free one.")] = 8080,
    storage: Storage = None,
) -> None:
    """Serve a study's live page, or those of a folder of studies, on this machine only."""
    from ..search import serve_dashboard

    def announce(url: str) -> None:
        print(f"Dashboard: {url}", flush=True)
        note("Ctrl-C stops it.")

    serve_dashboard(folder, port, storage, ready=announce)


def report(folder: Folder, storage: Storage = None, jobs: Jobs = None) -> None:
    """Write DIR/report.html, one file that works offline."""
    from ..search import open_study, write_report

    announce_compiling()
    with progress_display() as show:
        path = write_report(open_study(folder, storage), jobs, lambda text: show(text, None))
    print(path)


def reproduce(
    out: Annotated[Path, Option(metavar="DIR", help="Running again there resumes.")] = Path(
        "runs/paper"
    ),
    deep: Annotated[
        bool, Option("--deep", help="Go down to 1e-6; some 20 minutes on two cores.")
    ] = False,
    jobs: Jobs = None,
    cluster: Cluster = None,
    as_json: AsJson = False,
) -> None:
    """Compute the paper's numbers beside its own, and draw its two figures."""
    from .. import evaluate, search

    announce_compiling()
    with evaluate.cluster(cluster), progress_display() as show:
        claims = search.reproduce(out, 1e-6 if deep else 1e-5, jobs, lambda text: show(text, None))
    if as_json:
        print_json({"folder": str(out), "numbers": [claim._asdict() for claim in claims]})
    else:
        print_table([("quantity", "paper", "ours", "method"), *claims])
        print(f"\nThe figures and their data are in {out}.")
