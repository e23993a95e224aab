"""A generated problem as an exams office would have it: an export, and its own small tables."""

from dataclasses import replace
from itertools import combinations
from random import Random

from solver.examples.generator import CORE_EXAMS, EXAMS_PER_COHORT, Recipe, generate_with_answer
from solver.export.csv_text import Tables
from solver.export.problem_tables import problem_tables
from solver.model.problem import Problem
from solver.model.rooms import Room
from solver.model.rules import Rule, Wording

EXPORT_HEADER = (
    *("SPRIDEN_ID", "SSBSECT_SUBJ_CODE", "SSBSECT_CRSE_NUMB", "CRN", "SFRSTCR_RSTS_CODE"),
    "SFRSTCR_TERM_CODE",
)
TERM = "202720"
DROPPED_SHARE, EXTRA_TIME_SHARE, ATHLETE_SHARE = 0.03, 0.05, 0.004
EXAMS_FOR_EACH_LINK, EXAMS_FOR_EACH_LECTURER = 15, 3
# Each with its building, its share of the seats that a period needs, and its penalty.
ROOMS = (
    ("Main hall", "Old quad", 0.45, 0),
    ("Upper hall", "Old quad", 0.2, 0),
    ("Sports hall", "Sports centre", 0.35, 0),
    ("Library annex", "Library", 0.1, 10),
)
QUIET_ROOM_SHARE, EXTRA_TIME = 0.15, "extra time"


def office_tables(recipe: Recipe) -> Tables:
    """Without the periods, which an office gives as dates."""
    random = Random(recipe.seed)
    problem, hidden = generate_with_answer(recipe)
    problem = _with_people(random, problem)
    problem = replace(problem, rules=(*_policies(random, problem, hidden), *problem.rules))
    seats = problem.periods[0].seats or 0
    rooms = [
        Room(name, int(seats * share) + 1, "hall", building, penalty)
        for name, building, share, penalty in ROOMS
    ]
    quiet = int(seats * QUIET_ROOM_SHARE) + 5
    rooms.append(Room("Quiet room", quiet, building="Library", groups=(EXTRA_TIME,)))
    tables = problem_tables(replace(problem, rooms=tuple(rooms)))
    kept = {
        name: tables[name] for name in ("exams", "rooms", "students", "rules") if name in tables
    }
    return {"registrations": (EXPORT_HEADER, _export(random, problem)), **kept}


def _with_people(random: Random, problem: Problem) -> Problem:
    posts = 1 + len(problem.exams) // EXAMS_FOR_EACH_LECTURER
    exams = (
        replace(
            exam,
            name=f"{exam.name[:-3]} {exam.name[-3:]}",
            department=exam.name[:3],
            staff=(f"Post {random.randrange(posts) + 1}",),
        )
        for exam in problem.exams
    )
    students = []
    for position, student in enumerate(problem.students):
        is_athlete = position == 0 or random.random() < ATHLETE_SHARE
        extra = 25 if random.random() < EXTRA_TIME_SHARE else 0
        group = EXTRA_TIME if extra else ""
        if is_athlete:
            group = "athletes"
        students.append(replace(student, group=group, extra_percent=extra))
    return replace(problem, exams=tuple(exams), students=tuple(students))


def _policies(random: Random, problem: Problem, hidden: list[int]) -> list[Rule]:
    """The hard ones hold in the hidden timetable."""
    exams, rules = range(len(problem.exams)), []
    for exam in random.sample(exams, len(exams) // EXAMS_FOR_EACH_LINK):
        if others := [each for each in exams if hidden[each] == hidden[exam] and each != exam]:
            rules.append(Rule("together", exams=(exam, random.choice(others))))
    for first in exams[:: EXAMS_PER_COHORT * 4]:
        for pair in list(combinations(exams[first : first + CORE_EXAMS], 2))[:1]:
            if hidden[pair[0]] != hidden[pair[1]]:
                rules.append(Rule("order", exams=tuple(sorted(pair, key=hidden.__getitem__))))
    large = sorted(problem.exam_sizes)[len(exams) * 19 // 20] // 10 * 10
    return [
        Rule("at most", weight=50, typed=Wording("", "", "2 in 24h", "Senate's policy")),
        Rule("early", weight=5, typed=Wording(f">{large}", "", "", "Time for marking")),
        Rule("not", weight=20, typed=Wording("", "athletes", "Wed pm", "Match day")),
        *rules,
    ]


def _export(random: Random, problem: Problem) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for student in problem.students:
        statuses = {exam: random.choice(("RE", "RW")) for exam in student.exams}
        if random.random() < DROPPED_SHARE * len(statuses):
            statuses.setdefault(random.randrange(len(problem.exams)), random.choice(("DD", "WL")))
        for exam, status in statuses.items():
            subject, number = problem.exams[exam].name.split()
            section = str(10_000 + 2 * exam + random.randrange(2))
            rows.append((student.name, subject, number, section, status, TERM))
    return rows
