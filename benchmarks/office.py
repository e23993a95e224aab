"""An office's files: how fast an export previews, and what rules cost the search."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import click

from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING
from solver import Search, Settings, read_problem, report, score
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_bytes
from solver.export.workbook import workbook_bytes
from solver.model.rules import Rule

# Exams, students, and the rows that are kept of their export.
SIZES = ((1_500, 21_000, 100_000), (15_000, 210_000, 1_000_000))
DATES = {"first_day": "2027-05-10", "last_day": "2027-05-28", "times": "9am-11am, 1pm-3pm, 4pm-6pm"}
LIMIT = Rule("at most", count=2, window=24, unit="hours")


def previews(_: float) -> None:
    print_header("Previewing an export through the API", "Rows", "CSV", "xlsx")
    with tempfile.TemporaryDirectory() as folder, LocalServer(Path(folder)) as server:
        for exams, students, count in SIZES:
            header, rows = office_tables(Recipe(exams, students, 45))["registrations"]
            files = {
                "export.csv": csv_bytes(header, rows[:count]),
                "export.xlsx": workbook_bytes({"export": (header, rows[:count])}),
            }
            print_row(len(rows[:count]), *(_time_preview(server, each) for each in files.items()))


def _time_preview(server: LocalServer, file: tuple[str, bytes]) -> str:
    began = time.perf_counter()
    found = server.api.call("POST", "instances/preview", files=[("files", file)], data=DATES)
    if found["faults"]:
        raise SystemExit(found["faults"][0])
    return f"{time.perf_counter() - began:.1f} s"


def cork(seconds: float) -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    print_header(
        f"Cork, {seconds:g} s, seed 0",
        *("Added rule", "Iterations a second", "No hard rule broken after", "Violations", "Cost"),
        "Students with three exams in 24 hours",
    )
    plain = read_problem(DATA / "cork")
    added = {"none": (), "hard": (LIMIT,), "weight 50": (replace(LIMIT, weight=50),)}
    for label, rules in added.items():
        problem, feasible_after = replace(plain, rules=plain.rules + rules), "never"
        search = Search(problem, Settings(seconds=seconds))
        while not search.advance(0.1 if feasible_after == "never" else 1).done:
            if feasible_after == "never" and score(problem, search.best).feasible:
                feasible_after = f"{search.progress.seconds:.1f} s"
        result, progress = score(problem, search.best), search.progress
        counts = {each.key: each.count for each in report(problem, search.best).hardships}
        print_row(
            label if not rules else f"`at most 2 in 24h`, {label}",
            *(round(progress.iterations / progress.seconds), feasible_after),
            *(result.violations, result.cost, counts["three_in_24_hours"]),
        )


PARTS = {"previews": previews, "cork": cork}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--seconds", default=60.0, show_default=True, help="For each search.")
def main(parts: tuple[str, ...], seconds: float) -> None:
    for name in parts or PARTS:
        PARTS[name](seconds)


if __name__ == "__main__":
    main()
