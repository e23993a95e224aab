"""What the server costs and how it holds up, measured on loopback with real processes."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import click

from benchmarks import crowd, pages
from benchmarks.local_server import EXAMPLAN, LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING

CAR = [DATA / "toronto/car-s-91.stu", DATA / "toronto/car-s-91.crs"]
ENGINE = "tabu"  # its iterations cost the same throughout, so they measure work done


def iterations_a_second(server: LocalServer, runs: int, seconds: float) -> tuple[float, float]:
    """By the wall clock, from submission to the last end. Also the share of it spent searching."""
    instance = server.api.upload(CAR, periods=35)
    began = time.perf_counter()
    started = [server.api.start(instance, engine=ENGINE, time=seconds, seed=n) for n in range(runs)]
    time.sleep(seconds)
    ended = [server.api.wait_to_end(run) for run in started]
    took = time.perf_counter() - began
    return sum(run["iterations"] for run in ended) / took, runs * seconds / took


def overhead(folder: Path) -> None:
    seconds = 90
    problem = (str(CAR[0]), "--periods", "35", "--engine", ENGINE)
    command = [*EXAMPLAN, "solve", *problem, "--time", str(seconds), "--json"]
    alone = json.loads(subprocess.run(command, cwd=folder, capture_output=True).stdout)
    with LocalServer(folder, workers=1) as server:
        rate, share = iterations_a_second(server, 1, seconds)
    ratio = rate / (alone["iterations"] / alone["seconds"])
    figure = f"{ratio:.1%} of the iterations; {share:.1%} of the time is search"
    print_row(f"car-s-91 for {seconds} s, through the queue against `solve`", figure, "97%")


def scaling(folder: Path) -> None:
    results = []
    for workers in (1, 2):
        with LocalServer(folder, workers=workers) as server:
            results.append(iterations_a_second(server, workers, 60))
    (one, one_share), (two, two_share) = results
    figure = f"{two / one:.2f}× the iterations, {two_share / one_share:.2f}× the search time"
    print_row("2 workers against 1, 60 s each", figure, "1.9×")


def shutdown(folder: Path) -> None:
    with LocalServer(folder) as server:
        instance = server.api.upload(CAR, periods=35)
        for run in [server.api.start(instance, time="1h") for _ in range(2)]:
            server.api.wait(run, lambda found: found["seconds"] > 2)
        began = time.perf_counter()
        server.process.terminate()
        server.process.wait(60)
        took = time.perf_counter() - began
    saved = server.log.read_text().count(" queued iterations=")
    print_row("SIGTERM to `up` with 2 busy slots", f"{took:.1f} s, {saved} checkpoints", "5 s")


PARTS: dict[str, Callable[[Path], None]] = {
    "overhead": overhead,
    "scaling": scaling,
    "shutdown": shutdown,
    "kills": crowd.under_random_kills,
    "memory": crowd.worker_memory,
    "pages": pages.page_times,
    "progress": pages.stored_progress,
}


@click.command(help=__doc__)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    print_header("The server", "Measure", "Result", "Bar")
    for name in parts or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
