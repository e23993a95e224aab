"""Time and memory of `examplan solve` on large generated problems."""

import json
import os
import subprocess
import sys
import tempfile
import time

from benchmarks.local_server import EXAMPLAN
from benchmarks.markdown import print_header, print_row

SIZES = ((2_000, 30_000), (20_000, 300_000))
PERIODS, SECONDS = 45, 30


def print_scale() -> None:
    print_header(
        f"Generated problems in {PERIODS} periods, with seats and rules, {SECONDS} s",
        *("Exams", "Students", "Searching after", "Peak memory", "Violations", "Cost per student"),
    )
    for exams, students in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            sizes = (f"--exams={exams}", f"--students={students}", f"--periods={PERIODS}")
            command = [*EXAMPLAN, "generate", *sizes, "-o", "problem"]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            print_row(exams, students, *_measure(folder))


def _measure(folder: str) -> tuple[str, str, int, str]:
    command = [*EXAMPLAN, "solve", "problem", f"--time={SECONDS}", "--json"]
    began = time.perf_counter()
    pipes = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder, stdout=pipes, stderr=pipes, text=True) as solving:
        assert solving.stdout
        assert solving.stderr
        next(line for line in solving.stderr if line.startswith("Searching"))
        waited = time.perf_counter() - began
        result = json.loads(solving.stdout.read())
        peak = os.wait4(solving.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    violations = sum(result["hard"].values())
    return (
        f"{waited:.1f} s",
        f"{peak / 1e6:,.0f} MB",
        violations,
        f"{result['cost_per_student']:.2f}",
    )
