"""The exams and students that a problem is known to have. Its tables share their names."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property

Pairs = Iterable[tuple[str, str]]  # each a student and an exam


class KnownEnrolments:
    """They are gathered only if some sheet is in doubt."""

    def __init__(self, gather: Callable[[], Pairs] = tuple) -> None:
        self.gather = gather

    def exam_share(self, values: Collection[str]) -> float:
        return _overlap(values, self._names[1])

    def student_share(self, values: Collection[str]) -> float:
        return _overlap(values, self._names[0])

    def has_exam(self, name: str) -> bool:
        return _key(name) in self._names[1]

    def __bool__(self) -> bool:
        return bool(self._names[1])

    @cached_property
    def _names(self) -> tuple[set[str], set[str]]:
        pairs = list(self.gather())
        students, exams = ({_key(n) for n in {pair[side] for pair in pairs}} for side in (0, 1))
        return students, exams


def _overlap(values: Collection[str], known: set[str]) -> float:
    """As a share of the smaller, since either may be only a part."""
    own = set(map(_key, values))
    return len(own & known) / max(1, min(len(own), len(known)))


def _key(name: str) -> str:
    return name.casefold().replace(" ", "").lstrip("0")
