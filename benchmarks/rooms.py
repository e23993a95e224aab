"""The search with rooms: the ITC2007 sets, and two real seasons checked from their exports."""

import csv
import tempfile
from collections import Counter
from pathlib import Path
from statistics import fmean, geometric_mean

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, itc2007_cases
from benchmarks.trials import Outcome, Trial, run_trials
from solver import Problem, read_problem, read_timetable, score, solve, write_timetable

LANES = 2
SEASONS = {
    "Cork": (("cork",), None),
    "UWI": (("exports/uwi-enrolments.csv", "exports/uwi-venues.csv"), 45),
}


def itc2007(seconds: float, seeds: int, *rivals: str) -> None:
    cases = [case for case in itc2007_cases() if case.figures[rivals[0]]]
    trials = [Trial(case, seconds, seed) for case in cases for seed in range(seeds)]
    outcomes, ratios = run_trials(trials, LANES), []
    title = f"ITC2007, {seconds:g} s, mean of {seeds} seeds"
    print_header(title, "Set", *rivals, "Ours", "Worst", f"Over {rivals[0]}", "Feasible after")
    for case in cases:
        its = [outcome for outcome in outcomes if outcome.trial.case == case]
        costs = [outcome.score.cost for outcome in its]
        ratios.append(fmean(costs) / int(case.figures[rivals[0]]))
        theirs = (int(case.figures[name]) if case.figures[name] else "" for name in rivals)
        figures = (*theirs, round(fmean(costs)), max(costs))
        print_row(case.name, *figures, f"{ratios[-1]:.3f}", _slowest_to_be_feasible(its))
    print(f"\nGeometric mean: {geometric_mean(ratios):.3f}", flush=True)


def _slowest_to_be_feasible(outcomes: list[Outcome]) -> str:
    times = [outcome.feasible_after for outcome in outcomes]
    return "never" if None in times else f"{max(filter(None, times)):.2f} s"


def seasons() -> None:
    print_header(
        "Real seasons, 60 s, seed 0",
        *("Season", "Rooms", "Violations", "Without a seat", "Split exams", "Larger than any room"),
        *("Rooms beyond the fewest", "Mixed durations", "Cost"),
    )
    for name, (files, periods) in SEASONS.items():
        problem = read_problem(*(DATA / file for file in files), periods=periods)
        with tempfile.TemporaryDirectory() as folder:
            write_timetable(problem, solve(problem, seconds=60), path := Path(folder) / "out.csv")
            timetable, lacking = read_timetable(problem, path), _without_a_seat(problem, path)
        result, weights = score(problem, timetable), problem.weights
        largest = max(room.seats for room in problem.rooms)
        print_row(
            *(name, len(problem.rooms), result.violations, lacking),
            sum(len(shares) > 1 for shares in timetable.rooms),
            sum(size > largest for size in problem.exam_sizes),
            result.soft["splits"] // (weights.splits or 1),
            result.soft.get("mixed_durations", 0) // weights.mixed_durations,
            result.cost,
        )


def _without_a_seat(problem: Problem, path: Path) -> int:
    """From the file's own rows, without the scorer."""
    seats, taken = {room.name: room.seats for room in problem.rooms}, Counter[tuple[str, str]]()
    for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
        taken[row["period"], row["room"]] += int(row["students"])
    seated = sum(min(students, seats.get(room, 0)) for (_, room), students in taken.items())
    return sum(problem.exam_sizes) - seated


PARTS = {
    "minute": lambda: itc2007(60, 2, "best_known", "van_bulck_60s"),
    "long": lambda: itc2007(900, 1, "best_known", "best_published_mean", "winner"),
    "seasons": seasons,
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    for name in parts or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()
