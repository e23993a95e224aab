"""A problem that a release stored loads whole, and the library says the same of it."""

import pytest

from solver import read_problem
from solver.storage.problem import load_problem
from tests.released.library_answers import library_answers
from tests.released.recorded import RELEASES, losses, plain, recorded

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# The report counted the late exams of an `early` wish, and now counts what the score charges for.
CORRECTED = {"c98c153": ["[report][broken_rules][1][count] was 8, and is 52"]}


def test_the_stored_problem_loads_whole(release):
    problem = load_problem((release / "problem.stored").read_bytes())
    assert losses(recorded(release, "library")["problem"], plain(problem)) == []


def test_its_tables_still_read_as_the_same_problem(release):
    problem = read_problem(*sorted((release / "tables" / "problem").iterdir()))
    found = losses(recorded(release, "library")["problem"], plain(problem))
    # Cross-listed codes are now seated as one paper, which a warning mentions too.
    assert [each for each in found if "same paper" not in each] == []


def test_the_library_gives_the_same_answers(release):
    problem = load_problem((release / "problem.stored").read_bytes())
    found = losses(recorded(release, "library")["answers"], library_answers(release, problem))
    assert found == CORRECTED.get(release.name, [])
