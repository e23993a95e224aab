"""A checkpoint from the middle of each kind of search."""

from solver import Origin, Search, Settings, read_problem, score, solve
from tests.released.recorded import plain

PLAIN = ["problem/enrolments.csv", "problem/periods.csv"]
TIES = [*PLAIN, *(f"problem/{name}.csv" for name in ("exams", "students", "rules", "together"))]
USUAL = {"files": PLAIN, "options": {}}
ROOMY = {"files": ["tight.csv"], "options": {"periods": 9}}
CASES = {
    "auto": ({}, {"iterations": 3000}),
    "auto-ties": ({"files": TIES}, {"iterations": 3000}),
    "auto-rooms": ({"files": ["problem"]}, {"iterations": 3000}),
    "auto-infeasible": ({"files": ["tight.csv"], "options": {"periods": 5}}, {"iterations": 6000}),
    "auto-origin": (ROOMY, {"iterations": 3000}),
    # Long enough for the jobs to share their best after the checkpoint.
    "two-jobs": (ROOMY, {"iterations": 30_000}),
    "tabu": ({}, {"engine": "tabu", "iterations": 3000, "parameters": {"sample_size": 8}}),
    "tandem": ({}, {"engine": "tandem", "iterations": 3000}),
}


def write_checkpoints(release):
    (release / "checkpoints").mkdir()
    return {name: _write(release, name, USUAL | case, how) for name, (case, how) in CASES.items()}


def _write(release, name, case, settings):
    problem = read_problem(*(release / "tables" / f for f in case["files"]), **case["options"])
    origin = None
    if name == "auto-origin":
        origin = Origin(solve(problem, iterations=1).periods, pins=(0, 1), move_cost=3)
    jobs = 2 if name == "two-jobs" else 1
    for seed in range(1, 100):
        search = Search(problem, Settings(**settings, seed=seed, jobs=jobs), origin=origin)
        search.advance(60, iterations=settings["iterations"] // 3 + 7)
        checkpoint, saved = search.save(), _standing(search)
        was_feasible = score(problem, search.best).feasible
        while not search.advance().done:
            pass
        finished = _standing(search)
        # If the best were found already, a search that went astray would end with it too.
        is_telling = finished["best"] != saved["best"] and score(problem, search.best).feasible
        if is_telling and was_feasible != (name == "auto-infeasible"):
            (release / "checkpoints" / f"{name}.checkpoint").write_bytes(checkpoint)
            return case | {"saved": saved, "finished": finished}
    raise SystemExit(f"No seed gives a telling checkpoint for {name}. Change its case.")


def _standing(search):
    return {"iterations": search.progress.iterations, "best": plain(search.best)}
