"""What is seated as one exam, and who is seated with each of its codes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.problem import Problem, once_per_problem
from solver.model.rules import SAME_PAPER
from solver.rules.rooms import roomless_exams


class Paper(NamedTuple):
    """An exam, or the codes that hard `same paper` rules join. It lasts as long as the longest."""

    codes: tuple[int, ...]
    span: int
    minutes: int | None


@once_per_problem
def papers(problem: Problem) -> tuple[Paper, ...]:
    """By exam. A code that needs no room stands by itself."""
    joining = tuple(rule for rule in problem.rules if rule.kind == SAME_PAPER)
    roomless, by_paper = roomless_exams(problem), defaultdict(list)
    for exam, leader in enumerate(replace(problem, rules=joining).leaders):
        by_paper[~exam if exam in roomless else leader].append(exam)
    found: dict[int, Paper] = {}
    for codes in by_paper.values():
        known = [minutes for exam in codes if (minutes := problem.exams[exam].minutes) is not None]
        span = max(problem.spans[exam] for exam in codes)
        found |= dict.fromkeys(codes, Paper(tuple(codes), span, max(known, default=None)))
    return tuple(found[exam] for exam in range(len(problem.exams)))


def seated_code(problem: Problem, codes: Sequence[int]) -> int:
    """Of a student's codes that sit together, the first that needs a room, if any does."""
    roomless = roomless_exams(problem)
    return next((exam for exam in codes if exam not in roomless), codes[0])


@once_per_problem
def sitters(problem: Problem) -> list[dict[str, list[int]]]:
    """By exam and pool, the students who need a seat. Each is listed under one `seated_code`."""
    pool_of = {name.casefold(): room.pool for room in problem.rooms for name in room.groups}
    leaders, usual = problem.leaders, [list[int]() for _ in problem.exams]
    roomless = roomless_exams(problem)
    unusual = roomless | {exam for exam, leader in enumerate(leaders) if leader != exam}
    found: list[dict[str, list[int]]] = [{} for _ in problem.exams]
    for position, student in enumerate(problem.students):
        exams = student.exams
        if unusual and not unusual.isdisjoint(exams):
            exams = tuple({leaders[e]: e for e in reversed(exams) if e not in roomless}.values())
        if pool := student.group and pool_of.get(student.group.casefold()):
            for exam in exams:
                found[exam].setdefault(pool, []).append(position)
        else:
            for exam in exams:
                usual[exam].append(position)
    return [its | {"": rest} if rest else its for its, rest in zip(found, usual, strict=True)]
