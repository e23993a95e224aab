"""How fast the calendar and its previews are, and how little a mend moves."""

import json
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random
from statistics import median

import click

from benchmarks.chromium import signed_in_page
from benchmarks.local_server import EXAMPLAN, LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA
from solver import read_problem, solve, write_timetable

SEASONS = ("cork", "purdue")
OPENINGS, LARGEST, OTHERS, LATE_ENROLMENTS = 5, 10, 90, 20
PAINTED = """() => new Promise(done => requestAnimationFrame(() => setTimeout(() =>
  done([performance.now(), document.querySelectorAll(".chip").length]))))"""


def calendar() -> None:
    print_header(
        "The calendar, in milliseconds",
        *("Season", "Exams", "First opening", "Later, slowest", "Preview, median", "Slowest"),
    )
    for name in SEASONS:
        with tempfile.TemporaryDirectory() as folder, LocalServer(Path(folder)) as server:
            instance = server.api.upload(sorted((DATA / name).glob("*.csv")))
            run = server.api.call("POST", "runs", json={"instance": instance, "time": "10s"})["id"]
            server.api.wait_to_end(run)
            # A run's page, as nothing has made the server load its problem yet.
            first, *later = _openings(server, f"runs/{run}/grid")
            exams = server.api.call("GET", f"runs/{run}/grid")["exams"]
            exams.sort(key=lambda exam: -exam["students"])
            chosen = exams[:LARGEST] + Random(0).sample(exams[LARGEST:], OTHERS)
            times = [_preview(server, run, exam["exam"]) for exam in chosen]
            print_row(name, len(exams), *map(round, (first, max(later), median(times), max(times))))


def _openings(server: LocalServer, path: str) -> list[float]:
    """From the request until every exam is painted."""
    with signed_in_page(server) as page:
        times = []
        for _ in range(OPENINGS):
            page.goto(f"{server.url}/{path}")
            milliseconds, chips = page.evaluate(PAINTED)
            if not chips:
                raise SystemExit(f"{path} shows no exam")
            times.append(milliseconds)
        return times


def _preview(server: LocalServer, run: int, exam: str) -> float:
    began = time.perf_counter()
    server.api.call("POST", f"runs/{run}/preview", json={"exam": exam})
    return 1000 * (time.perf_counter() - began)


def mending() -> None:
    source, random = DATA / "nottingham/enrolments.csv", Random(0)
    problem = read_problem(source, periods=32)
    old, moves, times = solve(problem, seconds=10), Counter[object](), []
    with tempfile.TemporaryDirectory() as folder:
        write_timetable(problem, old, Path(folder, "old.csv"))
        for _ in range(LATE_ENROLMENTS):
            student = random.choice(problem.students)
            busy = {old.periods[exam] for exam in student.exams}
            clashing = [
                e for e, p in enumerate(old.periods) if p in busy and e not in student.exams
            ]
            late = f"student,exam\n{student.name},{problem.exams[random.choice(clashing)].name}\n"
            Path(folder, "late.csv").write_text(late)
            words = (
                "solve",
                str(source),
                "late.csv",
                "--periods",
                "32",
                "--from",
                "old.csv",
                "--json",
            )
            began = time.perf_counter()
            done = subprocess.run([*EXAMPLAN, *words], cwd=folder, capture_output=True, check=False)
            times.append(time.perf_counter() - began)
            moves[len(json.loads(done.stdout)["moved"]) if done.returncode == 0 else "failed"] += 1
    print_header("Nottingham, one late enrolment", "Exams moved: cases", "Median", "Slowest")
    print_row(str(dict(moves)), f"{median(times):.1f} s", f"{max(times):.1f} s")


PARTS = {"calendar": calendar, "mending": mending}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    for name in parts or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()
