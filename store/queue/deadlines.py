"""Sharing out the time before a deadline, so that every run completes its search by then.

The plan is made anew every second, and so follows workers and colleagues as they come and go.
"""

from collections.abc import Sequence
from math import ceil

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from solver import InputError
from store.db.clock import read_clock
from store.db.database import changed
from store.db.tables import Run, State
from store.hours import Hours
from store.queue import teams
from store.queue.fair_queue import FairQueue, Group
from store.queue.schedule import Schedule
from store.queue.turns import IS_IN_QUEUE, read_queue
from store.queue.workers import live_slots

# Even after an outage that lasts past the deadline, each run gets a timetable.
LEAST_SECONDS = 0.5
# The plan ends this share of the window early, within these bounds, to leave time to wind up.
MARGIN_SHARE, LEAST_MARGIN, MOST_MARGIN = 0.02, 4.0, 120.0
# Smaller changes to the time that a run has left are not worth a write.
NOTABLE_SHARE = 0.02


def share_out_time(session: Session, hours: Hours) -> None:
    query = select(Run).where(IS_IN_QUEUE, Run.finish_by.is_not(None))
    if not (runs := {run.id: run for run in session.scalars(query)}):
        return
    now, slots = read_clock(session), max(1, live_slots(session))
    queue = read_queue(session, hours, now)
    for person in queue.people.values():
        for group in (each for each in person.groups.values() if each.terms.finish_by):
            members = [runs[e.id] for e in queue.entries if e.terms == group.terms and e.id in runs]
            if members:
                begins = max(now, group.terms.start_at)
                window = max(0, _end_of_plan(members[0]) - begins)
                _plan(session, members, window, _slots_for(group, queue, slots, begins))
    for team_id in sorted({run.team_id for run in runs.values() if run.team_id}):
        teams.sum_up(session, team_id)


def check_reachable(session: Session, schedule: Schedule, searches: int) -> None:
    if schedule.finish_by is None:
        return
    window = schedule.finish_by - max(read_clock(session), schedule.start_at or 0)
    needed = ceil(searches / max(1, live_slots(session))) * LEAST_SECONDS
    if needed > window:
        raise InputError(
            f"The deadline leaves {window:.0f} s, and these runs need at least {ceil(needed)} s. "
            "Give a later one, or start fewer runs."
        )


def fill_evenly(total: float, floors: Sequence[float], ceilings: Sequence[float]) -> list[float]:
    """Add `total` to the floors, the lowest first, raising none above its ceiling."""
    low, high = 0.0, max(*floors, *ceilings)

    def filled(level: float) -> list[float]:
        return [max(floor, min(level, top)) for floor, top in zip(floors, ceilings, strict=True)]

    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if sum(filled(middle)) <= total + sum(floors) else (low, middle)
    return filled(high)


def _end_of_plan(run: Run) -> float:
    finish_by = run.finish_by or 0
    whole = finish_by - max(run.created_at, run.start_at or 0)
    return finish_by - min(max(whole * MARGIN_SHARE, LEAST_MARGIN), MOST_MARGIN)


def _slots_for(group: Group, queue: FairQueue, slots: int, moment: float) -> float:
    """The group's fair share of the slots, if everything now in the queue stays there."""
    contending = {
        owner: queue.contenders(person.groups.values(), moment)
        for owner, person in queue.people.items()
    }
    demands = [sum(each.size for each in groups) for groups in contending.values()]
    by_person = dict(zip(contending, fill_evenly(slots, [0] * len(demands), demands), strict=True))
    own = contending[group.terms.owner]
    by_group = fill_evenly(by_person[group.terms.owner], [0] * len(own), [g.size for g in own])
    return by_group[own.index(group)]


def _plan(session: Session, runs: Sequence[Run], window: float, slots: float) -> None:
    ceilings = [min(run.seconds + window, run.seconds_asked or float("inf")) for run in runs]
    limits = fill_evenly(window * slots, [run.seconds for run in runs], ceilings)
    for run, share in zip(runs, limits, strict=True):
        # A waiting run needs one more turn, to turn the search under way into a timetable.
        limit = max(share, LEAST_SECONDS + (run.seconds if run.state == State.QUEUED else 0))
        if abs(limit - (run.seconds_limit or 0)) > NOTABLE_SHARE * (limit - run.seconds):
            this_run = update(Run).where(Run.id == run.id, Run.finish_by.is_not(None))
            changed(session, this_run.values(seconds_limit=limit))
