"""A search that a release saved goes on exactly as it would have there."""

import pytest

from solver import Search, read_problem
from tests.released.recorded import RELEASES, losses, plain, recorded

CASES = [
    pytest.param(release, name, case, id=f"{release.name}-{name}")
    for release in RELEASES
    for name, case in recorded(release, "checkpoints").items()
]


def standing(search):
    return {"iterations": search.progress.iterations, "best": plain(search.best)}


@pytest.mark.parametrize(("release", "name", "case"), CASES)
def test_a_checkpoint_finishes_with_the_recorded_timetable(release, name, case):
    problem = read_problem(*(release / "tables" / f for f in case["files"]), **case["options"])
    search = Search.restore(problem, (release / "checkpoints" / f"{name}.checkpoint").read_bytes())
    assert losses(case["saved"], standing(search)) == []
    while not search.advance().done:
        pass
    assert losses(case["finished"], standing(search)) == []
