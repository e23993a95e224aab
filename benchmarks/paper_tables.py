"""Tables 1 to 3 of Di Gaspero and Schaerf, beside what `tabu` and `tandem` reach here."""

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import Case, capacitated_cases, toronto_cases
from solver import Score, score, solve


def measure(case: Case, engine: str, seconds: float, seed: int) -> Score:
    problem = case.problem()
    return score(problem, solve(problem, engine=engine, seconds=seconds, seed=seed))


def verdict(result: Score, ours: float, best: float, average: float) -> str:
    if not result.feasible:
        return "infeasible: " + ", ".join(f"{n:,} {name}" for name, n in result.hard.items() if n)
    if ours <= best:
        return "at or under best"
    return "at or under average" if ours <= average else "MISS"


def table_one(seconds: float, seed: int) -> None:
    print_header(
        "Table 1: `tabu`, proximity cost per student",
        *("Instance", "Periods", "Paper's best", "Paper's average", "Ours", "Our total", "Verdict"),
    )
    for case in toronto_cases():
        row = case.figures
        if row["paper_best_per_student"]:
            paper = float(row["paper_best_per_student"]), float(row["paper_average_per_student"])
            result = measure(case, "tabu", seconds, seed)
            ours = result.cost_per_student
            outcome = verdict(result, ours, *paper)
            print_row(case.name, row["periods"], *paper, f"{ours:.2f}", result.cost, outcome)


def capacitated_table(number: int, seconds: float, seed: int) -> None:
    cases = [case for case in capacitated_cases() if case.figures["table"] == str(number)]
    print_header(
        f"Table {number}: `tandem`, with seats and the `{cases[0].figures['spread']}` spread",
        *("Instance", "Periods", "Seats", "Paper's best", "Paper's average", "Best in table"),
        *("Ours", "Verdict"),
    )
    for case in cases:
        columns = ("periods", "seats", "tandem_best", "tandem_average", "best_in_table")
        periods, seats, best, average, lowest = (int(case.figures[name]) for name in columns)
        result = measure(case, "tandem", seconds, seed)
        outcome = verdict(result, result.cost, best, average)
        print_row(case.name, periods, seats, best, average, lowest, result.cost, outcome)


@click.command(help=__doc__)
@click.option("--seconds", default=60.0, show_default=True, help="Search time for each row.")
@click.option("--seed", default=0, show_default=True)
def main(seconds: float, seed: int) -> None:
    table_one(seconds, seed)
    capacitated_table(2, seconds, seed)
    capacitated_table(3, seconds, seed)
    print(
        "\nThe paper gives neither seats nor calendar. Nottingham's come from its publishers; the "
        "other seat counts, their week and the weights 3 and 1 are recalled from Burke et al. and "
        "not checked against their papers."
    )


if __name__ == "__main__":
    main()
