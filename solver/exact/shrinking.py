"""Cutting an impossible scope down, until each thing that is left in it is needed."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from solver.exact.scope import Scope
from solver.model.problem import Problem


class Shrinker:
    """`is_possible` gives None where it cannot tell, and what it was asked about then stays."""

    def __init__(
        self,
        problem: Problem,
        scope: Scope,
        is_possible: Callable[[Scope], bool | None],
        is_late: Callable[[], bool],
    ) -> None:
        self._problem, self._is_possible, self._is_late = problem, is_possible, is_late
        self.scope, self.is_smallest = scope, True

    def shrink(self) -> None:
        self._drop_bystanders()
        # Pins go first, so that a proof names them only if the problem alone is possible.
        for field in ("pins", "parts", "exams"):
            self._drop(field, getattr(self.scope, field))
        self._drop_bystanders()
        for field in ("rules", "students", "rooms"):
            self._drop(field, getattr(self.scope, field))

    def _drop_bystanders(self) -> None:
        """All at once: rules on other exams, and students whose exams another student has too."""
        problem, exams = self._problem, set(self.scope.exams)
        rules = [n for n in self.scope.rules if exams & {*problem.exams_under(problem.rules[n])}]
        named = {student for index in rules for student in problem.rules[index].students}
        # Exams that are one sitting with those of the scope can make that sitting longer.
        leaders = {problem.leaders[exam] for exam in exams}
        taken = {
            n: {exam for exam in problem.students[n].exams if problem.leaders[exam] in leaders}
            for n in self.scope.students
        }
        students, lists = [], defaultdict[object, list[set[int]]](list)
        for n in sorted(taken, key=lambda n: (-len(taken[n]), n)):
            alike = lists[problem.students[n].extra, n if n in named else None]
            if taken[n] and not any(taken[n] <= other for other in alike):
                alike.append(taken[n])
                students.append(n)
        # Students with the fewest exams come first, so that few are left in the end.
        smaller = replace(self.scope, rules=tuple(rules), students=tuple(reversed(students)))
        if self._is_possible(smaller) is False:
            self.scope = smaller

    def _drop(self, field: str, some: tuple[Any, ...]) -> None:
        """All of them if it can, or else what it can of each half."""
        if not some:
            return
        if self._is_late():
            self.is_smallest = False
            return
        dropped = set(some)
        rest: Any = tuple(each for each in getattr(self.scope, field) if each not in dropped)
        answer = self._is_possible(smaller := replace(self.scope, **{field: rest}))
        if answer is False:
            self.scope = smaller
        elif len(some) > 1:
            self._drop(field, some[: len(some) // 2])
            self._drop(field, some[len(some) // 2 :])
        elif answer is None:
            self.is_smallest = False
