"""How soon the command answers, and how soon it is searching, with the kernels cached."""

import subprocess
import tempfile
import time
from statistics import median

from benchmarks.local_server import EXAMPLAN
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING

REPEATS = 7


def seconds_until(marker: str, *arguments: str) -> float:
    began = time.perf_counter()
    with subprocess.Popen(
        [*EXAMPLAN, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        if not any(marker in line for line in process.stdout or ()):
            raise SystemExit(f"examplan {arguments[0]} never printed {marker!r}")
        took = time.perf_counter() - began
        process.communicate()
    return took


def main() -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    print_header("Start-up", "Command", f"Median of {REPEATS}", "Slowest")
    with tempfile.TemporaryDirectory() as folder:
        problem = (str(DATA / "toronto/car-s-91.stu"), "--periods", "35")
        solve = ("solve", *problem, "--time", "0.1s", "-o", f"{folder}/out.csv")
        for label, probe in {
            "`examplan --help`": ("Commands:", "--help"),
            "`examplan solve` on car-s-91, until it is searching": ("Searching", *solve),
        }.items():
            seconds_until(*probe)  # fills the cache
            times = [seconds_until(*probe) for _ in range(REPEATS)]
            print_row(label, f"{median(times):.2f} s", f"{max(times):.2f} s")


if __name__ == "__main__":
    main()
