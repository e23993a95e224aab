"""The rule that nobody need write down: extra time must not run into the student's next exam.

It is a clash for that student, so it is hard unless clashes have a weight, and then costs as much.
"""

from bisect import bisect_left

from solver.model.problem import Problem, once_per_problem
from solver.model.sittings import People, Sitting, by_agenda
from solver.rules.forms import Spacing


class RunningOn(Spacing):
    counts_extra_time = True

    def barred(self, problem: Problem, sitting: Sitting) -> range:
        starts, last = problem.start_minutes, sitting.last
        if sitting.end_minute > starts[last] + (problem.periods[last].minutes or 0):
            return range(0)  # the exam itself is too long for its period, which counts already
        return range(last + 1, bisect_left(starts, sitting.own_end_minute))


RUNNING_ON = RunningOn()


@once_per_problem
def with_extra_time(problem: Problem) -> People:
    """The students who have it and several exams, if the periods have times."""
    students = tuple(
        position
        for position, student in enumerate(problem.students)
        if (student.extra_percent or student.extra_minutes) and len(student.exams) > 1
    )
    if students and problem.periods and problem.periods[0].start:
        return by_agenda(problem, students, counts_extra_time=True)
    return {}
