"""Small random problems. Their rules are typed and read as an office's are."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from random import Random

from solver import InputError, Problem
from solver.costs.registry import OFFERED_SPREADS
from solver.model.calendar import Period, dated_period
from solver.model.problem import Exam, Student
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.read.tables.rules import RuleReader
from solver.rules.kind import RuleKind
from solver.rules.pairs import PairRule
from solver.rules.registry import RULE_KINDS

# A Monday, a Thursday, and a Saturday before the clocks change in London.
FIRST_DAYS = (date(2027, 5, 10), date(2027, 5, 10), date(2027, 5, 13), date(2027, 3, 27))
# The hour at which each period of a day starts, and its minutes.
DAYS = (
    ((9, 180), (14, 180)),
    ((9, 120), (11, 180)),
    ((9, 180), (13, 120), (18, 120)),
    ((9, 120), (11.5, 120), (14, 180)),
)
# With more, a price on open rooms can make the optimum take minutes to prove.
MOST_EXAMS_WITH_OPEN_ROOMS = 6
STAFF, GROUP = ("T1", "T2"), "quiet"
# By picker, values that matter in so small a problem. Any other picker draws the kind's examples.
VALUES = {
    "number": ("1", "2", "2"),
    "limit": (
        *("1 per day", "2 per day", "2 in 24h", "1 in 6h", "2 in 2 days"),
        *("1 in 2 periods", "2 in 3 periods", "4 hours per day", "5.5 hours per day"),
    ),
    "gap": ("2 periods", "3 periods", "1 day", "2 days"),
    "rest": ("1h", "3h", "20h", "1 day"),
}


def random_problem(seed: int, *, is_tiny: bool = False) -> Problem:
    """Every timetable of a tiny one can be tried."""
    chance = Random(seed)
    exams = _exams(chance, 3 if is_tiny else chance.randint(4, 8))
    periods = _periods(chance, 4 if is_tiny else chance.randint(6, 9))
    students = _students(chance, len(exams), 3 if is_tiny else chance.randint(6, 16))
    problem = Problem(
        exams,
        students,
        periods,
        weights=_weights(chance),
        name=f"seed-{seed}",
        time_zone="Europe/London",
    )
    if len(exams) > MOST_EXAMS_WITH_OPEN_ROOMS:
        problem = replace(problem, weights=replace(problem.weights, open_rooms=0))
    largest = max(problem.exam_sizes)
    if chance.random() < 0.6:
        problem = replace(problem, rooms=_rooms(chance, problem, 2 if is_tiny else 3))
    elif chance.random() < 0.5:
        seats = chance.randint(largest, 2 * largest)
        problem = replace(problem, periods=tuple(replace(each, seats=seats) for each in periods))
    rules = (_rule(chance, problem) for _ in range(chance.randint(3, 7)))
    problem = replace(problem, rules=tuple(filter(None, rules)))
    level_days = chance.choice((0, 0, 0, 2, 10))
    return replace(problem, weights=replace(problem.weights, level_days=level_days))


def _exams(chance: Random, count: int) -> tuple[Exam, ...]:
    lengths = chance.choice(((None,), (120,), (90, 120, 120), (60, 120, 120, 180)))
    duties = {name: chance.sample(range(count), chance.choice((0, 2, 3))) for name in STAFF}
    staff = [tuple(name for name, its in duties.items() if n in its) for n in range(count)]
    return tuple(
        Exam(chr(ord("A") + n), minutes=chance.choice(lengths), staff=staff[n])
        for n in range(count)
    )


def _periods(chance: Random, count: int) -> tuple[Period, ...]:
    day, times, periods = chance.choice(FIRST_DAYS), chance.choice(DAYS), list[Period]()
    penalties = chance.choice(((0,), (0, 0, 0, 5, 20)))
    while len(periods) < count:
        for hour, minutes in times:
            start = datetime.combine(day, time()) + timedelta(hours=hour)
            periods.append(dated_period(start, minutes, None, chance.choice(penalties)))
        day += timedelta(days=3 if day.weekday() == 4 else 1)
    return tuple(periods[:count])


def _students(chance: Random, exams: int, count: int) -> tuple[Student, ...]:
    """Many take the same exams, and every exam has a student."""
    courses = [chance.sample(range(exams), chance.choice((1, 2, 2, 3, 3))) for _ in range(exams)]
    lists = [chance.choice(courses) for _ in range(count)]
    lists += [[exam] for exam in range(exams) if not any(exam in its for its in lists)]
    students = [Student(f"S{n + 1}", tuple(sorted(its))) for n, its in enumerate(lists)]
    for index in chance.sample(range(len(students)), chance.choice((0, 1, 2))):
        percent, minutes = chance.choice(((0, 0), (25, 0), (50, 0), (0, 45)))
        students[index] = replace(
            students[index], group=GROUP, extra_percent=percent, extra_minutes=minutes
        )
    return tuple(students)


def _rooms(chance: Random, problem: Problem, most: int) -> tuple[Room, ...]:
    largest, periods = max(problem.exam_sizes), range(len(problem.periods))
    sizes = [chance.randint(largest // 2 + 1, 2 * largest)]
    sizes += [chance.randint(largest // 3 + 1, largest) for _ in range(chance.randint(1, most - 1))]
    rooms = [
        Room(
            f"R{n + 1}",
            seats,
            building=chance.choice(("North", "North", "South")),
            penalty=chance.choice((0, 0, 0, 10)),
            closed=tuple(sorted(chance.sample(periods, chance.choice((0, 0, 1, 3))))),
        )
        for n, seats in enumerate(sizes)
    ]
    if chance.random() < 0.25:
        rooms[:2] = replace(rooms[0], opens_into=(1,)), replace(rooms[1], opens_into=(0,))
    if any(student.group for student in problem.students) and chance.random() < 0.5:
        rooms.append(Room("Q", 2, groups=(GROUP,)))
    return tuple(rooms)


def _weights(chance: Random) -> Weights:
    spreads = chance.sample(list(OFFERED_SPREADS), chance.choice((1, 1, 2)))
    return Weights(
        tuple((name, chance.choice((1, 1, 3))) for name in spreads),
        clashes=chance.choice((*[None] * 9, 60)),
        seats=chance.choice((*[None] * 9, 40)),
        wishes=chance.choice((1, 1, 2)),
        periods=chance.choice((1, 1, 3)),
        staff=chance.choice((100, 100, 10, None)),
        room_penalty=chance.choice((1, 1, 2)),
        mixed_durations=chance.choice((25, 25, 0)),
        splits=chance.choice((500, 500, 20, 20, None)),
        buildings=chance.choice((100, 10)),
        open_rooms=chance.choice((0, 0, 5, 30)),
        room_overruns=chance.choice((1000, 15)),
    )


def _rule(chance: Random, problem: Problem) -> Rule | None:
    """None if the problem cannot have the rule that is drawn, as one on rooms without any."""
    kind = chance.choice(list(RULE_KINDS.values()))
    picker = kind.value_field.picker if kind.value_field else ""
    names = [exam.name for exam in problem.exams]
    count = chance.choice((2, 2, 3) if kind.least_exams else (1, 1, 2))
    row = defaultdict(str, rule=kind.name, exams=";".join(chance.sample(names, count)))
    if kind.hard_part == "limits":
        row["exams"] = chance.choice(("", "", "", ";".join(chance.sample(names, 3))))
    if not isinstance(kind, PairRule) and chance.random() < 0.25:
        column, name = chance.choice((("students", GROUP), ("students", "S1"), ("staff", STAFF[0])))
        row |= {"exams": "", column: name}
    row["value"] = _value(chance, problem, kind, picker)
    row["weight"] = chance.choice(("", "", "", "", "5", "20", "100"))
    try:
        return RuleReader(problem).read(row)
    except InputError:
        return None


def _value(chance: Random, problem: Problem, kind: RuleKind, picker: str) -> str:
    if kind.value_field is None or (kind.value_field.hint and chance.random() < 0.5):
        return ""
    if picker == "times":
        periods = chance.sample(range(len(problem.periods)), chance.randint(1, 4))
        return ";".join(str(period + 1) for period in sorted(periods))
    if picker == "rooms":
        return chance.choice(("R1", "R2", "R1;R2", "North", "none"))
    return chance.choice(VALUES.get(picker, kind.examples))
