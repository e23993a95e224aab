"""The rule for whose turn it is, as plain data, so that it can also be played forward.

A free slot goes to the person with the fewest slots, then to the one who has had least lately.
That person's batches and single runs of the highest priority take turns.
"""

from bisect import insort
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from store.hours import Hours
from store.queue.usage import faded, usage_rank


class Terms(NamedTuple):
    """Runs with the same terms form a group."""

    owner: int
    batch: int  # for a single run, minus its id; for a what-if's searches, 0
    priority: int = 0
    start_at: float = 0.0
    at_night: bool = False
    finish_by: float | None = None
    what_if: int | None = None


@dataclass(slots=True)
class QueuedRun:
    id: int
    terms: Terms
    seconds: float
    seconds_left: float
    last_turn: float = 0.0
    # Since when it has had a slot, or a message on its way to one.
    active_since: float | None = None
    team: int | None = None  # the run of which it is one job

    def rank(self) -> tuple[int, float, int]:
        """A batch finishes its runs one by one, unless they share out the time to a deadline.

        The jobs of one run keep in step.
        """
        return 0 if self.terms.finish_by else self.team or self.id, self.seconds, self.id


@dataclass
class Group:
    terms: Terms
    waiting: list[QueuedRun] = field(default_factory=list)
    active: int = 0
    last_turn: float = 0.0

    @property
    def size(self) -> int:
        return self.active + len(self.waiting)


@dataclass
class Person:
    usage: float
    usage_at: float
    groups: dict[Terms, Group] = field(default_factory=dict)
    active: int = 0
    rank: float = field(init=False)

    def __post_init__(self) -> None:
        self.rank = usage_rank(self.usage, self.usage_at)

    def charge(self, seconds: float, now: float) -> None:
        self.usage, self.usage_at = faded(self.usage, now - self.usage_at) + seconds, now
        self.rank = usage_rank(self.usage, now)


class FairQueue:
    def __init__(
        self, entries: Iterable[QueuedRun], usage: Mapping[int, tuple[float, float]], hours: Hours
    ) -> None:
        self.entries = sorted(entries, key=QueuedRun.rank)
        self.people = {owner: Person(*used) for owner, used in usage.items()}
        self._next_night = cache(hours.next_night)
        for entry in self.entries:
            person = self.people[entry.terms.owner]
            if (group := person.groups.get(entry.terms)) is None:
                group = person.groups[entry.terms] = Group(entry.terms)
            group.last_turn = max(group.last_turn, entry.last_turn)
            if entry.active_since is None:
                group.waiting.append(entry)
            else:
                group.active += 1
                person.active += 1

    def begin_turn(self, now: float) -> QueuedRun | None:
        """The run that gets a free slot, or None if none may be searched now."""
        for person in sorted(self.people.values(), key=attrgetter("active", "rank")):
            if groups := self.contenders([g for g in person.groups.values() if g.waiting], now):
                group = min(groups, key=lambda g: (g.active, g.last_turn, g.waiting[0].id))
                entry = group.waiting.pop(0)
                entry.active_since = group.last_turn = now
                group.active += 1
                person.active += 1
                return entry
        return None

    def end_turn(self, entry: QueuedRun, now: float, searched: float) -> None:
        person = self.people[entry.terms.owner]
        group = person.groups[entry.terms]
        person.charge(now - (entry.active_since or now), now)
        person.active -= 1
        group.active -= 1
        entry.active_since = None
        entry.seconds += searched
        entry.seconds_left -= searched
        if entry.seconds_left > 0:
            insort(group.waiting, entry, key=QueuedRun.rank)
        elif not group.size:
            del person.groups[entry.terms]

    def contenders(self, groups: Iterable[Group], now: float) -> list[Group]:
        """Those of one person's groups that take turns now. A deadline is never outranked."""
        ready = [group for group in groups if self._opening(group.terms, now) == now]
        top = max((group.terms.priority for group in ready), default=0)
        return [group for group in ready if group.terms.priority == top or group.terms.finish_by]

    def next_opening(self, now: float) -> float | None:
        """When a run that is held back now may first be searched."""
        waiting = (g.terms for p in self.people.values() for g in p.groups.values() if g.waiting)
        openings = (self._opening(terms, now) for terms in waiting)
        return min((opening for opening in openings if opening > now), default=None)

    def _opening(self, terms: Terms, now: float) -> float:
        moment = max(now, terms.start_at)
        return self._next_night(moment) if terms.at_night else moment
