"""A problem means the same after it has been a season's tables."""

import random

import pytest

from solver import Timetable, read_problem, score
from solver.season.from_problem import data_of
from solver.season.stored import dump_data, load_data
from solver.season.to_problem import build_problem
from solver.seating.seater import with_rooms

pytestmark = pytest.mark.searches


@pytest.mark.parametrize(
    ("files", "options"),
    [
        (["cork"], {}),
        (["exports/uwi-enrolments.csv", "exports/uwi-venues.csv"], {"periods": 45}),
        (["itc2007/exam_comp_set2.exam"], {}),
        (["itc2007/exam_comp_set4.exam"], {}),
    ],
    ids=["cork", "uwi", "itc2", "itc4"],
)
def test_public_problems_score_the_same(data, files, options):
    problem = read_problem(*(data / file for file in files), **options)
    built = build_problem(load_data(dump_data(data_of(problem)))).problem
    assert built.exams == problem.exams
    pick = random.Random(1).randrange
    periods = tuple(pick(len(problem.periods)) for _ in problem.exams)
    timetable = with_rooms(problem, Timetable(periods))
    assert score(built, timetable) == score(problem, timetable)
