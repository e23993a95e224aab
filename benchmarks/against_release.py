"""This checkout against another installation, at a fixed seed and number of iterations.

    python -m benchmarks.against_release /path/to/other/.venv/bin/examplan [NAME...]

The two take turns, so that a change in the machine's speed falls on both alike.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

from benchmarks.local_server import EXAMPLAN
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, itc2007_cases, toronto_cases

TURNS = 3
# Each makes a search of about a second on the larger problems.
ITERATIONS = {"auto": 500_000, "tabu": 100_000, "tandem": 30_000}
ITERATIONS_IN_ROOMS = 100_000


class Comparison(NamedTuple):
    name: str
    engine: str
    arguments: tuple[str, ...]


def comparisons() -> Iterator[Comparison]:
    for engine, iterations in ITERATIONS.items():
        for case in toronto_cases():
            problem = str(DATA / case.file), "--periods", case.figures["periods"]
            yield Comparison(case.name, engine, (*problem, "--iterations", str(iterations)))
    limit = "--iterations", str(ITERATIONS_IN_ROOMS)
    for case in itc2007_cases():
        yield Comparison(case.name, "auto", (str(DATA / case.file), *limit))
    yield Comparison("cork", "auto", (str(DATA / "cork"), *limit))


def solve(command: Sequence[str], comparison: Comparison) -> tuple[float, bytes]:
    """The seconds of search, and the timetable as CSV."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "timetable.csv")
        options = "--engine", comparison.engine, "--seed", "1", "--json", "-o", str(output)
        done = subprocess.run(
            [*command, "solve", *comparison.arguments, *options], capture_output=True, cwd=folder
        )
        return json.loads(done.stdout)["seconds"], output.read_bytes()


def main(other: str, *names: str) -> None:
    print_header("Against " + other, "Problem", "Engine", "Same", "Theirs", "Ours", "Ratio")
    ratios: dict[str, list[float]] = {}
    for each in comparisons():
        if names and each.name not in names:
            continue
        turns = [(solve([other], each), solve(EXAMPLAN, each)) for _ in range(TURNS)]
        is_same = len({timetable for turn in turns for _, timetable in turn}) == 1
        theirs, ours = (median(turn[side][0] for turn in turns) for side in (0, 1))
        group = each.engine if "--periods" in each.arguments else "auto with rooms"
        ratios.setdefault(group, []).append(ours / theirs)
        times = f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.3f}"
        print_row(each.name, each.engine, "yes" if is_same else "NO", *times)
    for group, its in ratios.items():
        print(f"Geometric mean for {group}: {geometric_mean(its):.3f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
