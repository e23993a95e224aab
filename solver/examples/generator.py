"""Random problems shaped like a university's: programmes, electives and a few huge exams.

Each is built around a hidden timetable that breaks no hard rule, so it can always be solved.
"""

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import accumulate, count, islice
from random import Random

from solver.limits import MOST_COUNT, MOST_EXAMS, MOST_PERIODS, MOST_STUDENTS
from solver.model.calendar import Period, dated_period
from solver.model.problem import Exam, Problem, Student
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.read.cells.values import whole_number

FIRST_MONDAY = datetime(2027, 5, 10)
DAILY_STARTS = (time(9), time(13), time(16))
PERIOD_MINUTES = 120
SUBJECTS = ("BIO", "CHE", "CSC", "ECO", "ENG", "HIS", "LAW", "MAT", "PHY", "PSY")
YEARS = 3
EXAMS_PER_COHORT = 8
CORE_EXAMS = 3
ELECTIVES = (1, 2, 2, 3, 3, 4)
SHARE_OF_OUTSIDE_ELECTIVES = 0.2
SPARE_SEATS = 1.1


@dataclass(frozen=True)
class Recipe:
    """Sizes, and the percentage of exams that get each kind of rule."""

    exams: int = 120
    students: int = 1500
    periods: int = 24
    preassigned: int = 4
    unavailable: int = 10
    preferences: int = 15
    seed: int = 0

    def __post_init__(self) -> None:
        whole_number(self.exams, "The number of exams", 1, MOST_EXAMS)
        whole_number(self.periods, "The number of periods", 1, MOST_PERIODS)
        whole_number(self.students, "The number of students", 1, MOST_STUDENTS)
        whole_number(self.seed, "The seed", 0, MOST_COUNT)
        for name in ("preassigned", "unavailable", "preferences"):
            whole_number(getattr(self, name), f"The percentage {name}", 0, 100)


def generate_problem(recipe: Recipe) -> Problem:
    return generate_with_answer(recipe)[0]


def generate_with_answer(recipe: Recipe) -> tuple[Problem, list[int]]:
    """With each exam's period in the hidden timetable."""
    random = Random(recipe.seed)
    # A cohort is one year of one programme. Its first exams are core, the others electives.
    cohorts = [
        range(first, min(first + EXAMS_PER_COHORT, recipe.exams))
        for first in range(0, recipe.exams, EXAMS_PER_COHORT)
    ]
    hidden = [period for cohort in cohorts for period in _spaced(random, cohort, recipe.periods)]
    students = _students(random, recipe.students, cohorts, hidden)
    present = [0] * recipe.periods
    for student in students:
        for exam in student.exams:
            present[hidden[exam]] += 1
    periods = _periods(recipe.periods, seats=10 * math.ceil(max(present) * SPARE_SEATS / 10))
    problem = Problem(
        exams=tuple(
            _exam(random, cohort, position)
            for cohort, exams in enumerate(cohorts)
            for position in range(len(exams))
        ),
        students=students,
        periods=periods,
        rules=_rules(random, recipe, periods, hidden),
        weights=Weights(spreads=(("calendar", 1),)),
        name="generated",
    )
    return problem, hidden


def _spaced(random: Random, cohort: range, periods: int) -> list[int]:
    """Periods for a cohort's exams, all different if there are enough."""
    order = random.sample(range(periods), min(periods, len(cohort)))
    return [order[position % len(order)] for position in range(len(cohort))]


def _exam(random: Random, cohort: int, position: int) -> Exam:
    programme, year = divmod(cohort, YEARS)
    campus, subject = divmod(programme, len(SUBJECTS))
    prefix = f"{SUBJECTS[subject]}{campus}-" if campus else SUBJECTS[subject]
    title = "Generated core exam" if position < CORE_EXAMS else "Generated elective"
    return Exam(f"{prefix}{year + 1}{position + 1:02}", title, random.choice((60, 90, 120, 120)))


def _students(
    random: Random, number: int, cohorts: list[range], hidden: list[int]
) -> tuple[Student, ...]:
    sizes = [random.lognormvariate(0, 0.7) * 0.8 ** (i % YEARS) for i in range(len(cohorts))]
    homes = random.choices(range(len(cohorts)), sizes, k=number)
    # Outside electives come from a few related programmes, in the same year.
    related = [
        random.choices(range(index % YEARS, len(cohorts), YEARS), k=4)
        for index in range(len(cohorts))
    ]
    popularity = list(accumulate(1 / rank for rank in range(1, EXAMS_PER_COHORT + 1)))
    students = []
    for serial, home in enumerate(homes, start=1):
        wanted = list(cohorts[home][:CORE_EXAMS])
        for _ in range(random.choice(ELECTIVES)):
            if random.random() < SHARE_OF_OUTSIDE_ELECTIVES:
                offered = cohorts[random.choice(related[home])]
            else:
                offered = cohorts[home][CORE_EXAMS:] or cohorts[home]
            wanted += random.choices(offered, cum_weights=popularity[: len(offered)])
        by_period = {hidden[exam]: exam for exam in reversed(wanted)}
        students.append(Student(f"S{serial:07}", tuple(sorted(by_period.values()))))
    return tuple(students)


def _periods(number: int, seats: int) -> tuple[Period, ...]:
    days = (FIRST_MONDAY + timedelta(days=day) for day in count() if day % 7 < 5)
    starts = (datetime.combine(day, start) for day in days for start in DAILY_STARTS)
    return tuple(dated_period(start, PERIOD_MINUTES, seats, 0) for start in islice(starts, number))


def _rules(
    random: Random, recipe: Recipe, periods: tuple[Period, ...], hidden: list[int]
) -> tuple[Rule, ...]:
    def some_exams(percent: int) -> list[int]:
        return sorted(random.sample(range(recipe.exams), round(recipe.exams * percent / 100)))

    def some_day() -> tuple[int, ...]:
        day = random.choice(periods).day
        return tuple(index for index, period in enumerate(periods) if period.day == day)

    rules = [Rule("only", (hidden[e],), (e,)) for e in some_exams(recipe.preassigned)]
    for exam in some_exams(recipe.unavailable):
        if away := tuple(period for period in some_day() if period != hidden[exam]):
            rules.append(Rule("not", away, (exam,)))
    mornings = tuple(index for index, period in enumerate(periods) if period.morning)
    for exam in some_exams(recipe.preferences):
        weight = random.choice((10, 20, 50))
        if random.random() < 0.5:
            rules.append(Rule("only", mornings, (exam,), weight=weight))
        else:
            rules.append(Rule("not", some_day(), (exam,), weight=weight))
    return tuple(rules)
