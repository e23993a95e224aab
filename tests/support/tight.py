"""Tight problems that are built around a hidden timetable."""

from dataclasses import replace
from datetime import datetime, timedelta
from random import Random

from solver.model.calendar import dated_period
from solver.model.rooms import Room
from solver.model.rules import Rule
from tests.support.problems import problem_of

ONE_A_DAY = Rule("at most", count=1, window=1, unit="days")


def three_a_day(days):
    monday = datetime(2027, 5, 10, 9)
    starts = (monday + timedelta(day, hours=3 * n) for day in range(days) for n in range(3))
    return [dated_period(start, 120, None, 0) for start in starts]


def one_a_day(seed, days, exams, students, chains):
    """Exam n is hidden in period n modulo their number. Each student has exams on most days."""
    random, periods = Random(seed), 3 * days
    by_day = [[n for n in range(exams) if n % periods // 3 == day] for day in range(days)]
    lists = [[random.choice(day) for day in random.sample(by_day, 3)] for _ in range(students)]
    lists += [[exam] for exam in range(exams)]
    rules = [Rule("next", exams=(n, n + 1)) for n in random.sample(range(0, exams, 3), chains)]
    while len(rules) < 2 * chains:
        first, second = random.sample(range(exams), 2)
        if first % periods < second % periods:
            rules.append(Rule("order", exams=(first, second)))
    return problem_of(*lists, periods=three_a_day(days), rules=(ONE_A_DAY, *rules))


def full_rooms(seed, periods, seats):
    """Every exam is alone, and fills some of the rooms to the last seat."""
    random, sizes = Random(seed), []
    for _ in range(periods):
        left = random.sample(seats, len(seats))
        while left:
            sizes.append(sum(left.pop() for _ in range(min(len(left), random.randint(1, 3)))))
    lists = ([exam] for exam, size in enumerate(sizes) for _ in range(size))
    rooms = tuple(Room(f"R{n}", each) for n, each in enumerate(seats))
    return replace(problem_of(*lists, periods=periods, rules=(Rule("alone"),)), rooms=rooms)
