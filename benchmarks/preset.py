"""What the office preset gives on two real seasons, beside the default weights."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING
from benchmarks.rooms import SEASONS
from solver import Problem, Timetable, read_problem, report, score, solve

HARDSHIPS = "two_in_a_day", "back_to_back", "evening_then_morning"


def three_in_two_days(problem: Problem, timetable: Timetable) -> int:
    """Students, counted apart from the product's own rule."""
    count = 0
    for student in problem.students:
        periods = {timetable.periods[exam] for exam in student.exams}
        exams = Counter(problem.periods[period].day or 0 for period in periods)
        count += any(exams[day] + exams[day + 1] >= 3 for day in list(exams))
    return count


def figures(problem: Problem, timetable: Timetable) -> tuple[object, ...]:
    students = {each.key: each.count for each in report(problem, timetable).hardships}
    has_days = problem.periods[0].day is not None
    booked = zip(timetable.periods, timetable.rooms, strict=True)
    return (
        score(problem, timetable).violations,
        three_in_two_days(problem, timetable) if has_days else "",
        *(students.get(key, "") for key in HARDSHIPS),
        len({(period, room) for period, shares in booked for room, _ in shares}),
        sum(len(shares) > 1 for shares in timetable.rooms),
    )


def measure(season: str, preset: str, seed: int, seconds: float) -> tuple[object, ...]:
    files, periods = SEASONS[season]
    problem = read_problem(*(DATA / each for each in files), periods=periods, preset=preset)
    return season, preset, seed, *figures(problem, solve(problem, seconds=seconds, seed=seed))


@click.command(help=__doc__)
@click.option("--seconds", default=60.0, show_default=True, help="For each search.")
@click.option("--seeds", default=2, show_default=True)
def main(seconds: float, seeds: int) -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    print_header(
        f"The office preset, {seconds:g} s",
        *("Season", "Preset", "Seed", "Violations", "Three in two days", "Two in a day"),
        *("Back to back", "Evening then morning", "Open room-periods", "Split exams"),
    )
    runs = product(SEASONS, ("none", "office"), range(seeds), [seconds])
    with ProcessPoolExecutor(2) as pool:
        for row in pool.map(measure, *zip(*runs, strict=True)):
            print_row(*row)


if __name__ == "__main__":
    main()
