"""Small problems, fixed and random."""

from pathlib import Path

from hypothesis import strategies as st

from solver.model.calendar import Period, weekly_periods
from solver.model.problem import Exam, Problem, Student
from solver.model.rules import PeriodRule
from solver.model.weights import Weights

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE = ROOT / "examples" / "department"

ENROLMENTS = "student,exam\nann,ART\nann,BIO\nbob,BIO\nbob,CHE\ncat,ART\ncat,BIO\n"
# Friday 8 and Monday 11 January.
PERIODS = """date,start,duration
2027-01-08,09:00,180
2027-01-08,14:00,120
2027-01-11,09:00,180
2027-01-11,14:00,120
2027-01-12,09:00,120
"""


def problem_of(*exam_lists, periods, **more):
    """One student for each list of exam numbers."""
    exams = tuple(Exam(f"E{n}") for n in range(1 + max(map(max, exam_lists))))
    students = tuple(Student(f"S{n}", tuple(sorted(each))) for n, each in enumerate(exam_lists))
    calendar = (Period(),) * periods if isinstance(periods, int) else tuple(periods)
    return Problem(exams, students, calendar, **more)


def subsets(size, least=0, most=None):
    members = st.sets(st.integers(0, size - 1), min_size=least, max_size=most)
    return members.map(lambda chosen: tuple(sorted(chosen)))


@st.composite
def problems(draw):
    """With every kind of constraint, and often impossible."""
    exams, periods = draw(st.integers(1, 12)), draw(st.integers(1, 9))
    lists = draw(st.lists(subsets(exams, 1, 5), min_size=1, max_size=25))
    weight = st.sampled_from([0, 1, 3, 1000])
    week = draw(st.sampled_from([(3, 3, 3, 3, 3, 1, 0), (2, 0, 4, 1, 0, 0, 0)]))
    calendar = tuple(
        Period(
            day.day,
            day.morning,
            minutes=draw(st.sampled_from([None, 90, 180])),
            seats=draw(st.none() | st.integers(0, 20)),
            penalty=draw(st.sampled_from([0, 0, 7])),
        )
        for day in weekly_periods(periods, week)
    )
    rules = st.builds(
        PeriodRule,
        st.sampled_from(["only", "not"]),
        subsets(periods, 1),
        subsets(exams, 0, 3),
        subsets(len(lists), 0, 2),
        st.none() | weight,
    )
    spreads = st.sampled_from(["proximity", "adjacent", "same-day", "overnight", "lunch"])
    weights = Weights(
        tuple(draw(st.dictionaries(spreads, weight, max_size=2)).items()),
        clashes=draw(st.none() | st.none() | weight),
        seats=draw(st.none() | weight),
        wishes=draw(weight),
        periods=draw(weight),
    )
    return Problem(
        tuple(Exam(f"E{n}", minutes=draw(st.sampled_from([None, 90, 120]))) for n in range(exams)),
        tuple(Student(f"S{n}", each) for n, each in enumerate(lists)),
        calendar,
        tuple(draw(st.lists(rules, max_size=4))),
        weights=weights,
    )
