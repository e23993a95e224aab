"""Each waiting run's place and expected start, found by playing the queue forward."""

import heapq
from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy.orm import Session

from store.config import Config
from store.db.clock import read_clock
from store.queue.fair_queue import FairQueue
from store.queue.turns import read_queue
from store.queue.workers import live_slots

# Bounds the work for a page. Runs beyond it get no forecast.
MOST_TURNS = 2000
# Far ahead, a turn stands for this share of the time since now, and not for one slice.
COARSENESS = 0.05


class Forecast(NamedTuple):
    place: int  # among the waiting runs, from 1
    start: float


def forecast_runs(session: Session, config: Config, wanted: Collection[int]) -> dict[int, Forecast]:
    if not wanted:
        return {}
    now = read_clock(session)
    queue = read_queue(session, config.hours, now)
    return play_forward(queue, now, max(1, live_slots(session)), config.slice_seconds, wanted)


def play_forward(
    queue: FairQueue, now: float, slots: int, slice_seconds: float, wanted: Collection[int]
) -> dict[int, Forecast]:
    entries = {entry.id: entry for entry in queue.entries}
    turns = []  # a heap of (end, run, seconds searched)
    for entry in queue.entries:
        if entry.active_since is not None:
            rest = max(0, min(entry.active_since + slice_seconds - now, entry.seconds_left))
            turns.append((now + rest, entry.id, rest))
    heapq.heapify(turns)
    run_of = {entry.id: entry.team or entry.id for entry in queue.entries}
    under_way = {run_of[key] for _, key, _ in turns}
    unknown = set(wanted).intersection(run_of.values()) - under_way
    found = dict.fromkeys(under_way, Forecast(1, now))

    clock = now
    for _ in range(MOST_TURNS):
        if not unknown:
            break
        if len(turns) < slots and (chosen := queue.begin_turn(clock)):
            found.setdefault(run_of[chosen.id], Forecast(len(found) - len(under_way) + 1, clock))
            unknown.discard(run_of[chosen.id])
            length = min(chosen.seconds_left, max(slice_seconds, (clock - now) * COARSENESS))
            heapq.heappush(turns, (clock + length, chosen.id, length))
            continue
        opening = queue.next_opening(clock) if len(turns) < slots else None
        if turns and (opening is None or turns[0][0] <= opening):
            clock, run, searched = heapq.heappop(turns)
            queue.end_turn(entries[run], clock, searched)
        elif opening is not None:
            clock = opening
    return {run: found[run] for run in wanted if run in found}
