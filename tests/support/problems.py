"""Small problems, fixed and random."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from hypothesis import strategies as st

from solver.costs.registry import PERIOD_COSTS, ROOM_COSTS
from solver.costs.spreads import SPREADS
from solver.model.calendar import Period, dated_period, weekly_periods
from solver.model.problem import Exam, Problem, Student
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.rules.hardships import AVOIDABLE
from solver.rules.registry import RULE_KINDS
from solver.rules.rooms import RoomRule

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
# Those of a generated problem of 24 periods.
OFFICE_DATES = {
    "first_day": "2027-05-10",
    "last_day": "2027-05-19",
    "times": "09:00-11:00, 13:00-15:00, 16:00-18:00",
}
# The random problems follow the registries, so a new kind is tested as soon as it is listed.
ROOM_KINDS = [name for name, kind in RULE_KINDS.items() if isinstance(kind, RoomRule)]
KINDS_WITHOUT_ROOMS = [name for name in RULE_KINDS if name not in ROOM_KINDS]
UNDATED_SPREADS = [name for name, spread in SPREADS.items() if spread.needs != "dates"]
# First days and time zones. In London, the clocks change in the night after that day.
SEASONS = [
    (datetime(2027, 5, 10, 8), ""),
    (datetime(2027, 3, 27, 8), "Europe/London"),
    (datetime(2027, 10, 30, 8), "Europe/London"),
]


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
def problems(draw, most_exams=12, most_periods=9, least=1):
    """With all that the paper's engines know, and often impossible."""
    exams, periods = (draw(st.integers(least, most)) for most in (most_exams, most_periods))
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
        Rule,
        st.sampled_from(["only", "not"]),
        subsets(periods, 1),
        subsets(exams, 0, 3),
        subsets(len(lists), 0, 2),
        st.none() | weight,
    )
    spreads = st.sampled_from(UNDATED_SPREADS)
    weights = Weights(
        tuple(draw(st.dictionaries(spreads, weight, max_size=2)).items()),
        clashes=draw(st.none() | st.none() | weight),
        seats=draw(st.none() | weight),
        wishes=draw(weight),
        **{cost.name: draw(weight) for cost in PERIOD_COSTS},
    )
    return Problem(
        tuple(Exam(f"E{n}", minutes=draw(st.sampled_from([None, 90, 120]))) for n in range(exams)),
        tuple(Student(f"S{n}", each) for n, each in enumerate(lists)),
        calendar,
        tuple(draw(st.lists(rules, max_size=4))),
        weights=weights,
    )


def _as_if_parsed(rule):
    if rule.kind == "rest":
        return replace(rule, minutes=rule.minutes or 90)
    if rule.kind == "gap" and rule.unit == "hours":
        return replace(rule, unit="days")
    return rule


@st.composite
def problems_with_policies(draw, kind=None, **sizes):
    """With dates, staff, extra time, a change of the clocks, and rules of one kind or of all."""
    problem = draw(problems(least=2, **sizes))
    exams, periods = len(problem.exams), len(problem.periods)
    weight = st.none() | st.sampled_from([0, 1, 50])
    rules = st.builds(
        Rule,
        st.sampled_from([kind] if kind else KINDS_WITHOUT_ROOMS),
        subsets(periods, 1) | st.just(()),
        st.lists(st.integers(0, exams - 1), max_size=3, unique=True).map(tuple),
        st.just(()) | subsets(len(problem.students), 0, 2),
        weight,
        count=st.integers(1, 2),
        window=st.sampled_from([1, 2, 3, 8, 24]),
        unit=st.sampled_from(["hours", "days", "periods"]),
        larger_than=st.sampled_from([None, None, 1]),
        staff=st.sampled_from([(), (), (), ("x",), ("x", "y")]),
        minutes=st.sampled_from([0, 0, 0, 45, 200, 300, 900, 1440]),
        hardship=st.sampled_from(list(AVOIDABLE)),
    ).map(_as_if_parsed)
    spreads = draw(st.dictionaries(st.sampled_from(list(SPREADS)), st.integers(0, 3), max_size=2))
    staff = st.sampled_from([(), (), ("x",), ("x", "y")])
    extra = st.sampled_from([(0, 0), (0, 0), (0, 0), (25, 0), (100, 0), (0, 70)])
    first_day, time_zone = draw(st.sampled_from(SEASONS))
    starts = [
        first_day + timedelta(days=p.day, hours=n % 4 * 3) for n, p in enumerate(problem.periods)
    ]
    return replace(
        problem,
        exams=tuple(replace(exam, staff=draw(staff)) for exam in problem.exams),
        students=tuple(Student(s.name, s.exams, "", *draw(extra)) for s in problem.students),
        time_zone=time_zone,
        periods=tuple(
            dated_period(start, period.minutes or 120, period.seats, period.penalty)
            for start, period in zip(sorted(starts), problem.periods, strict=True)
        ),
        rules=tuple(draw(st.lists(rules, min_size=1, max_size=4))),
        weights=replace(
            problem.weights,
            staff=draw(weight),
            level_days=draw(st.sampled_from([0, 0, 3])),
            spreads=tuple(spreads.items()),
        ),
    )


@st.composite
def problems_with_rooms(draw, **sizes):
    """With groups, closed rooms, buildings, and rules on rooms and of every other kind."""
    problem = draw(problems_with_policies(**sizes) | problems(**sizes))
    exams, weight = len(problem.exams), st.sampled_from([0, 1, 30])
    room = st.builds(
        Room,
        name=st.just(""),
        seats=st.sampled_from([0, 1, 2, 3, 5, 8, 30]),
        building=st.sampled_from(["North", "South"]),
        penalty=st.sampled_from([0, 0, 9]),
        closed=st.just(()) | subsets(len(problem.periods), 0, 2),
        groups=st.sampled_from([(), (), (), ("quiet",)]),
    )
    rooms = draw(st.lists(room, min_size=1, max_size=5))
    scope = {"exams": subsets(exams, 0, 2), "weight": st.none() | weight}
    rule = st.builds(Rule, st.sampled_from(ROOM_KINDS), rooms=subsets(len(rooms)), **scope)
    groups = st.sampled_from(["", "", "Quiet", "roomless"])
    weights = {c.name: draw(st.none() | weight if c.may_be_hard else weight) for c in ROOM_COSTS}
    return replace(
        problem,
        students=tuple(replace(each, group=draw(groups)) for each in problem.students),
        rooms=tuple(replace(each, name=f"R{n}") for n, each in enumerate(rooms)),
        rules=(*problem.rules, *draw(st.lists(rule, max_size=3))),
        weights=replace(problem.weights, **weights),
    )
