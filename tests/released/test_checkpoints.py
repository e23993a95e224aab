"""A search that a release saved goes on exactly as it would have, unless its rules were mended."""

from dataclasses import replace

import pytest

from solver import InputError, Search, StoredFormatError, read_problem, score
from solver.model.problem import Exam
from tests.released.recorded import RELEASES, losses, plain, recorded

CASES = [
    pytest.param(release, name, case, id=f"{release.name}-{name}")
    for release in RELEASES
    for name, case in recorded(release, "checkpoints").items()
]
# Their problems have extra time, and an exam of several periods under a limit.
CORRECTED = {"auto-ties", "auto-rooms"}


def standing(search):
    return {"iterations": search.progress.iterations, "best": plain(search.best)}


@pytest.mark.parametrize(("release", "name", "case"), CASES)
def test_a_checkpoint_finishes_with_the_recorded_timetable(release, name, case):
    problem = read_problem(*(release / "tables" / f for f in case["files"]), **case["options"])
    search = Search.restore(problem, (release / "checkpoints" / f"{name}.checkpoint").read_bytes())
    saved = search.best
    assert losses(case["saved"], standing(search)) == []
    while not search.advance().done:
        pass
    if name in CORRECTED:
        before, after = score(problem, saved), score(problem, search.best)
        assert (after.violations, after.cost) <= (before.violations, before.cost)
        assert search.progress.iterations == case["finished"]["iterations"]
    else:
        assert losses(case["finished"], standing(search)) == []


@pytest.mark.parametrize(("release", "name", "case"), CASES)
def test_a_checkpoint_is_refused_for_a_problem_with_other_exams(release, name, case):
    problem = read_problem(*(release / "tables" / f for f in case["files"]), **case["options"])
    other = replace(problem, exams=(*problem.exams, Exam("one more")))
    with pytest.raises((StoredFormatError, InputError)):
        Search.restore(other, (release / "checkpoints" / f"{name}.checkpoint").read_bytes())
