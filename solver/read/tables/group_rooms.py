"""Groups of students that seem meant to have rooms of their own, and have none."""

from collections import defaultdict
from difflib import get_close_matches

from solver.errors import quoted, some_of
from solver.model.problem import Problem, Student
from solver.read.cells.selections import selection_of
from solver.read.cells.when import split_list

# If more students than this are in groups, and most are, the groups are years or programmes.
MOST_SET_APART = 20


def roomless_group_notes(problem: Problem) -> list[str]:
    if not problem.rooms or not (groups := _roomless_groups(problem)):
        return []
    return [
        f"No room is kept for the group {some_of(map(quoted, groups))}, so its students sit with "
        "the others. If they are to sit apart, give a room that group in the rooms table."
    ]


def _roomless_groups(problem: Problem) -> list[str]:
    members = defaultdict[str, list[Student]](list)
    for student in problem.students:
        if student.group:
            members[student.group.casefold()].append(student)
    roomed = {group.casefold() for room in problem.rooms for group in room.groups}
    unpeopled, ruled = roomed - members.keys(), _named_by_rules(problem)
    grouped = sum(map(len, members.values()))
    are_classes = grouped > max(MOST_SET_APART, len(problem.students) / 2)

    def seems_meant(group: str, students: list[Student]) -> bool:
        if get_close_matches(group, unpeopled, n=1, cutoff=0.8):
            return True
        is_cohort = are_classes or students[0].name.casefold().partition(" #")[0] == group
        with_needs = sum(bool(s.extra_percent or s.extra_minutes or s.note) for s in students)
        return group not in ruled and (not is_cohort or 2 * with_needs > len(students))

    return [
        students[0].group
        for group, students in members.items()
        if group not in roomed and seems_meant(group, students)
    ]


def _named_by_rules(problem: Problem) -> set[str]:
    cells = {rule.typed.students for rule in problem.rules if rule.typed}
    items = [item for cell in cells for item in (*split_list(cell), *selection_of(cell).names)]
    return {name.casefold() for item in items for name in (item, *split_list(item, ","))}
