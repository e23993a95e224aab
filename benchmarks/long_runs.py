"""How the cost falls as a search gets longer: on one core, and on a server with two workers."""

import time
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import click

from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, Case, itc2007_cases, toronto_cases
from benchmarks.trials import Trial, run_trials

LANES = 2
# By the seconds of a search: how many seeds get it.
SEEDS = {6: 4, 60: 2, 600: 1}
POLL_SECONDS = 10
NAMES = "car-s-91", "exam_comp_set1", "Cork"


def on_one_core(cases: list[Case], longest: int) -> None:
    lengths = [seconds for seconds in SEEDS if seconds <= longest]
    longest_first = ((seconds, case) for seconds in reversed(lengths) for case in cases)
    trials = [Trial(case, s, seed) for s, case in longest_first for seed in range(SEEDS[s])]
    outcomes = run_trials(trials, LANES)
    print_header("One core, mean cost", "Problem", *(f"{seconds} s" for seconds in lengths))
    for case in cases:
        its = [each for each in outcomes if each.trial.case == case]
        costs = ([each.score.cost for each in its if each.trial.seconds == s] for s in lengths)
        print_row(case.name, *(round(fmean(each)) for each in costs))


def on_the_server(cases: list[Case], seconds: int) -> None:
    print_header(f"Two workers, {seconds} s", "Problem", "Feasible", "Cost")
    with TemporaryDirectory() as folder, LocalServer(Path(folder), workers=LANES) as server:
        for case in cases:
            path, periods = DATA / case.file, case.figures.get("periods")
            files = sorted(path.glob("*.csv")) if path.is_dir() else [path]
            instance = server.api.upload(files, **{"periods": periods} if periods else {})
            started = server.api.start(instance, time=seconds, jobs=LANES)
            while not (run := server.api.run(started))["ended_at"]:
                time.sleep(POLL_SECONDS)
            print_row(case.name, run["feasible"], run["cost"])


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--longest", default=600, show_default=True, help="Seconds on one core, or 0.")
@click.option("--server", default=3600, show_default=True, help="Seconds on the server, or 0.")
def main(names: tuple[str, ...], longest: int, server: int) -> None:
    known = (*toronto_cases(), *itc2007_cases(), Case("Cork", "cork", {}))
    cases = [case for case in known if case.name in (names or NAMES)]
    if longest:
        on_one_core(cases, longest)
    if server:
        on_the_server(cases, server)


if __name__ == "__main__":
    main()
