"""Tight problems around a hidden timetable: how soon does a search break no hard rule?

The problems come from `tools/planted.py`, beside the folder of the public data.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA
from solver import Search, Settings, read_problem, score

GENERATOR = DATA.parent / "tools" / "planted.py"
KINDS = {
    "days": "--per-day --days 10 --exams 300 --fill .9",
    "rooms": "--alone --groups",
    "all": "--alone --groups --per-day --chains .5",
    "chains": "--per-day --chains .3 --days 15 --exams 450 --fill .9",
}


def seconds_to_keep_the_rules(options: str, seed: int, seconds: float) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, str(GENERATOR), f"{folder}/problem", "--seed", str(seed)]
        subprocess.run([*command, *options.split()], check=True, capture_output=True)
        problem = read_problem(Path(folder, "problem"))
    search = Search(problem, Settings(seconds=seconds, seed=seed))
    while True:
        progress = search.advance(0.25)
        if score(problem, search.best).feasible:
            return progress.seconds
        if progress.done:
            return None


@click.command(help=__doc__)
@click.argument("kinds", nargs=-1, type=click.Choice(list(KINDS)))
@click.option("--seconds", default=30.0, show_default=True, help="For each search.")
@click.option("--first-seed", default=1, show_default=True)
@click.option("--seeds", default=10, show_default=True)
def main(kinds: tuple[str, ...], seconds: float, first_seed: int, seeds: int) -> None:
    if not GENERATOR.is_file():
        raise SystemExit(f"{GENERATOR} is missing.")
    print_header(f"Planted problems, {seconds:g} s", "Options", "Kept", "Median", "Each seed")
    for options in map(KINDS.__getitem__, kinds or KINDS):
        each_seed = range(first_seed, first_seed + seeds)
        times = [seconds_to_keep_the_rules(options, seed, seconds) for seed in each_seed]
        kept, middle = seeds - times.count(None), median(each or float("inf") for each in times)
        listed = " ".join("never" if each is None else f"{each:.1f}" for each in times)
        print_row(f"`{options}`", f"{kept} of {seeds}", f"{middle:.1f} s", listed)


if __name__ == "__main__":
    main()
