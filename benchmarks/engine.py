"""The `auto` engine against the best published results. All parts take about seven core-hours."""

from collections.abc import Callable
from itertools import groupby
from statistics import fmean

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import capacitated_cases, toronto_cases
from benchmarks.scale import print_scale
from benchmarks.trials import Outcome, Trial, run_trials
from solver import Score, score
from solver.search.warm_up import load_kernels

SEEDS = (0, 1, 2)
SMALL = ("hec-s-92", "sta-f-83", "ute-s-92")


def toronto(
    seconds: float, seeds: tuple[int, ...], lanes: int, jobs: int = 1
) -> list[list[Outcome]]:
    """By instance."""
    trials = (Trial(case, seconds, seed, jobs) for case in toronto_cases() for seed in seeds)
    outcomes = run_trials(trials, max(1, lanes // jobs))
    return [list(its) for _, its in groupby(outcomes, lambda each: each.trial.case.name)]


def mean_gap(outcomes: list[Outcome]) -> float:
    return fmean(each.gap for each in outcomes)


def mean_cost(outcomes: list[Outcome]) -> int:
    return round(fmean(each.score.cost for each in outcomes))


def shown(result: Score) -> str:
    broken = ", ".join(f"{amount:,} {name}" for name, amount in result.hard.items() if amount)
    return f"{result.cost:,}" + (f" with {broken}" if broken else "")


def print_gaps(seconds: float, seeds: tuple[int, ...], lanes: int) -> None:
    results = toronto(seconds, seeds, lanes)
    print_header(
        f"Toronto, {seconds} s, seeds {', '.join(map(str, seeds))}",
        *("Instance", "Best known", "Mean cost", "Gap", "Lowest", "Clash-free within"),
    )
    for its in results:
        case, lowest = its[0].trial.case, min(each.score.cost for each in its)
        slowest = max(each.feasible_after or float("inf") for each in its)
        figures = mean_cost(its), f"{mean_gap(its):.2%}", lowest, f"{slowest:.2f} s"
        print_row(case.name, int(case.figures["best_known"]), *figures)
    gaps = list(map(mean_gap, results))
    print(f"\nMean gap {fmean(gaps):.2%}, worst {max(gaps):.2%}.")


def ten_seconds(lanes: int) -> None:
    alone, together = toronto(10, SEEDS, lanes), toronto(10, SEEDS, lanes, jobs=2)
    print_header(
        "Toronto, 10 s, mean of 3 seeds",
        "Instance",
        "Peer at 30 s",
        "One job",
        "Gap",
        "Two jobs",
        "Gap",
    )
    wins = 0
    for one, two in zip(alone, together, strict=True):
        peer = int((case := one[0].trial.case).figures["peer_30s"])
        wins += all(each.score.feasible for each in one) and mean_cost(one) < peer
        figures = (mean_cost(one), f"{mean_gap(one):.2%}", mean_cost(two), f"{mean_gap(two):.2%}")
        print_row(case.name, peer, *figures)
    one_job, two_jobs = (fmean(map(mean_gap, results)) for results in (alone, together))
    print(f"\nOne job is under the peer on {wins} of {len(alone)}.", end=" ")
    print(f"Mean gap {one_job:.2%} with one job, {two_jobs:.2%} with two.")


def capacitated(lanes: int) -> None:
    outcomes = run_trials((Trial(case, 60) for case in capacitated_cases()), lanes)
    columns = ("periods", "seats", "best_in_table")
    print_header(
        "The paper's Tables 2 and 3, 60 s, seed 0",
        *("Table", "Instance", "Periods", "Seats", "Best in table", "Ours"),
    )
    for outcome in outcomes:
        name, row = outcome.trial.case.name, outcome.trial.case.figures
        print_row(row["table"], name, *(int(row[each]) for each in columns), shown(outcome.score))


def baseline(_: int) -> None:
    try:
        from benchmarks.cp_sat import solve_with_cp_sat
    except ImportError:
        print('\nThe CP-SAT baseline needs OR-Tools: pip install ".[benchmarks]"')
        return
    print_header("OR-Tools CP-SAT, 60 s on every core", "Instance", "Best known", "CP-SAT", "Gap")
    for case in (each for each in toronto_cases() if each.name in SMALL):
        problem, best_known = case.problem(), int(case.figures["best_known"])
        if timetable := solve_with_cp_sat(problem, 60):
            result = score(problem, timetable)
            print_row(case.name, best_known, shown(result), f"{result.cost / best_known - 1:.1%}")
        else:
            print_row(case.name, best_known, "no timetable", "")


PARTS: dict[str, Callable[[int], None]] = {
    "60s": lambda lanes: print_gaps(60, SEEDS, lanes),
    "10s": ten_seconds,
    "capacitated": capacitated,
    "scale": lambda _: print_scale(),
    "cp-sat": baseline,
    "600s": lambda lanes: print_gaps(600, SEEDS[:1], lanes),
    "900s": lambda lanes: print_gaps(900, SEEDS[:1], lanes),
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--lanes", default=2, show_default=True, help="One-core searches to run at once.")
def main(parts: tuple[str, ...], lanes: int) -> None:
    load_kernels(lambda: click.echo("Compiling the search kernels", err=True))
    for name in parts or PARTS:
        PARTS[name](lanes)


if __name__ == "__main__":
    main()
