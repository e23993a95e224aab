"""Real seasons with published results: three from QX, and Purdue's of 2008."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING
from solver import Problem, Timetable, read_problem, read_timetable, score, solve

QX = "QX1", "QX2", "QX3"
# The weights of QX's authors. The second has those of exams one and two periods apart.
CLASH, CLOSENESS, FURTHER_BUILDING = 90, {1: 2.9385, 2: 1.5}, 1.3


def qx_cost(problem: Problem, timetable: Timetable) -> float:
    """By its authors' formula, which the season's settings only come close to."""
    cost = 0.0
    for student in problem.students:
        periods = {timetable.periods[exam] for exam in student.exams}
        cost += CLASH * (len(student.exams) - len(periods))
        cost += sum(CLOSENESS[gap] for gap in CLOSENESS for p in periods if p + gap in periods)
    for shares in filter(None, timetable.rooms):
        buildings = {problem.rooms[room].building for room, _ in shares}
        cost += len(shares) + FURTHER_BUILDING * (len(buildings) - 1)
    return cost


def measure_qx(name: str, seconds: float) -> tuple[object, ...]:
    problem = read_problem(DATA / "qx" / name)
    theirs = read_timetable(problem, DATA / "qx" / f"{name}.authors.csv")
    ours = solve(problem, seconds=seconds)
    costs = (f"{qx_cost(problem, each):,.1f}" for each in (theirs, ours))
    return name, *costs, score(problem, ours).violations


def measure_purdue(seconds: float) -> tuple[object, ...]:
    problem = read_problem(DATA / "purdue-2008")
    timetable = solve(problem, seconds=seconds)
    result, over_two = score(problem, timetable), 0
    for student in problem.students:
        days = Counter(problem.periods[timetable.periods[exam]].day for exam in student.exams)
        over_two += sum(max(0, count - 2) for count in days.values())
    clashes = result.soft["clashes"] // (problem.weights.clashes or 1)
    back_to_back = result.soft["two_in_a_row"] // dict(problem.weights.spreads)["two_in_a_row"]
    return result.violations, clashes, over_two, back_to_back, result.cost


@click.command(help=__doc__)
@click.option("--seconds", default=60.0, show_default=True, help="For each search.")
def main(seconds: float) -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    with ProcessPoolExecutor(2) as pool:
        purdue = pool.submit(measure_purdue, seconds)
        print_header(f"QX, {seconds:g} s", "Season", "Its authors", "Ours", "Violations")
        for row in pool.map(measure_qx, QX, [seconds] * len(QX)):
            print_row(*row)
        columns = "Violations", "Clashes", "Over two a day", "Back to back", "Cost"
        print_header(f"Purdue 2008, {seconds:g} s", *columns)
        print_row(*purdue.result())


if __name__ == "__main__":
    main()
