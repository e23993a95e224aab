"""Print how often the engine's verdict and cost are those of an exact model."""

import argparse
import json
from hashlib import sha256
from pathlib import Path

from benchmarks.exact.comparison import ITERATIONS, Comparison, compare
from benchmarks.exact.optimum import best_timetable
from benchmarks.exact.problems import random_problem
from benchmarks.markdown import print_header, print_row
from solver import Problem, Timetable, score, write_timetable
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.storage.timetable import timetable_as_json, timetable_from_json


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", default=["0..299"], help="of problems: 7, or 0..49")
    parser.add_argument("--iterations", type=int, default=ITERATIONS)
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    parser.add_argument("--cache", type=Path, help="a folder that keeps the exact results")
    parser.add_argument("--misses", type=Path, help="a folder for the problems that are missed")
    options = parser.parse_args()
    print_header("Misses", "Problem", "Optimum", "Found", "Proved impossible", "Repaired")
    results = []
    for seed in (seed for text in options.seeds for seed in _seeds(text)):
        problem = random_problem(seed)
        best = _remembered(problem, options.cache) if options.cache else best_timetable(problem)
        results.append(result := compare(problem, best, options.iterations, options.seed))
        if not result.is_right or result.cost != result.optimum or result.is_repaired:
            print_row(
                seed, result.optimum, result.cost, result.verdict.impossible, result.is_repaired
            )
            if options.misses:
                _write_out(result, options.misses / problem.name)
    _sum_up(results)


def _seeds(text: str) -> range:
    first, _, last = text.partition("..")
    return range(int(first), int(last or first) + 1)


def _remembered(problem: Problem, folder: Path) -> Timetable | None:
    """A timetable whose score has changed since is worked out again."""
    digest = sha256(repr(csv_files(problem_tables(problem))).encode()).hexdigest()
    path = folder / f"{digest[:20]}.json"
    if path.exists():
        stored = json.loads(path.read_text())
        if stored is None:
            return None
        if score(problem, known := timetable_from_json(stored[0])).as_json() == stored[1]:
            return known
    best = best_timetable(problem)
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(best and [timetable_as_json(best), score(problem, best).as_json()]))
    return best


def _write_out(result: Comparison, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in csv_files(problem_tables(result.problem)).items():
        (folder / name).write_bytes(data)
    for name, timetable in (("best", result.best), ("found", result.searched)):
        if timetable:
            write_timetable(result.problem, timetable, folder.with_suffix(f".{name}.csv"))


def _sum_up(results: list[Comparison]) -> None:
    possible = [each for each in results if each.best]
    proofs = [each.verdict.proof for each in results if not each.best]
    print_header("The engine against an exact model", "What", "Problems", "Of", "Share")
    for title, answers in (
        ("Verdict right", [each.is_right for each in results]),
        ("Impossible, and proved so", [proof is not None for proof in proofs]),
        ("Of those, by the exact solver", [bool(proof.exams) for proof in proofs if proof]),
        ("Of those, with a smallest set", [p.is_smallest for p in proofs if p and p.exams]),
        (
            "Possible, and solved by the search",
            [bool(r.cost is not None and not r.is_repaired) for r in possible],
        ),
        ("Possible, and at the optimum", [each.cost == each.optimum for each in possible]),
    ):
        print_row(title, sum(answers), len(answers), f"{sum(answers) / max(1, len(answers)):.1%}")


if __name__ == "__main__":
    main()
