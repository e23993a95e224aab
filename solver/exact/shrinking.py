"""Cutting an impossible scope down, until each thing that is left in it is needed."""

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
        # Pins go first, so that a proof names them only if the problem alone is possible.
        for field in ("pins", "parts", "exams"):
            self._drop(field, getattr(self.scope, field))
        self._forget_bystanders()
        for field in ("rules", "students", "rooms"):
            self._drop(field, getattr(self.scope, field))

    def _forget_bystanders(self) -> None:
        """Students with the most of the exams come last, so that few are left."""
        exams, students = set(self.scope.exams), self._problem.students
        taken = {n: len(exams.intersection(students[n].exams)) for n in self.scope.students}
        kept = sorted((n for n in reversed(taken) if taken[n]), key=taken.__getitem__)
        self.scope = replace(self.scope, students=tuple(kept))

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
