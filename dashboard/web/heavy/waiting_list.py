"""Whose heavy request is next, and how far each has come."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import StrEnum
from threading import Condition
from time import monotonic

from werkzeug.exceptions import ClientDisconnected, ServiceUnavailable

MOST_AT_ONCE = 2  # of each kind
MOST_LISTED, LOOK_SECONDS, RETRY_SECONDS = 100, 0.5, 30
TOO_MANY = "The server has too many uploads and downloads in hand. Try again in a minute."


class Kind(StrEnum):
    """Each has its own turns, so that no upload waits for other people's downloads."""

    EXPORT = "export"
    CHANGE = "change"


@dataclass(eq=False)
class Task:
    kind: Kind
    user_id: int
    label: str
    key: Hashable  # tasks that have the same one would give the same answer
    is_working: bool = False
    progress: str = ""
    began: float = field(default_factory=monotonic)


class WaitingList:
    def __init__(self, on_length: Callable[[int], None]) -> None:
        self._tasks: list[Task] = []
        self._on_length, self._changed = on_length, Condition()

    @contextmanager
    def turn_of(self, task: Task, has_left: Callable[[], bool]) -> Iterator[None]:
        with self._changed:
            if len(self._tasks) >= MOST_LISTED:
                raise ServiceUnavailable(TOO_MANY, retry_after=RETRY_SECONDS)
            self._tasks.append(task)
            self._on_length(len(self._tasks))
        try:
            self._wait(task, has_left)
            yield
        finally:
            with self._changed:
                self._tasks.remove(task)
                self._on_length(len(self._tasks))
                self._changed.notify_all()

    def report_for(self, user_id: int) -> list[dict[str, object]]:
        with self._changed:
            return [self._report(task) for task in self._tasks if task.user_id == user_id]

    def _wait(self, task: Task, has_left: Callable[[], bool]) -> None:
        with self._changed:
            while self._ahead_of(task) or self._first_like(task) is not task:
                self._changed.wait(LOOK_SECONDS)
                if has_left():
                    raise ClientDisconnected
            task.is_working = True

    def _first_like(self, task: Task) -> Task:
        return next(each for each in self._tasks if each.key == task.key)

    def _ahead_of(self, task: Task) -> int:
        """How many others must end before it can begin."""
        earlier = self._tasks[: self._tasks.index(task)]
        rivals = (*earlier, *(each for each in self._tasks if each.is_working))
        keys = {each.key for each in rivals if each.kind == task.kind} - {task.key}
        return max(0, len(keys) + 1 - MOST_AT_ONCE)

    def _report(self, task: Task) -> dict[str, object]:
        first = self._first_like(task)
        return {
            "label": task.label,
            "ahead": 0 if first.is_working else self._ahead_of(first),
            "seconds": round(monotonic() - task.began, 1),
            "progress": first.progress,
        }
