"""The server's state in figures, for the status page and the metrics. It names no run."""

from collections import Counter
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from store.db.clock import read_clock
from store.db.tables import Run, State, Worker
from store.people.access import IS_LISTED
from store.queue.turns import IS_IN_QUEUE
from store.timing import WORKER_SILENCE_SECONDS


@dataclass(frozen=True)
class WorkerView:
    name: str
    slots: int
    busy: int
    silence: float

    @property
    def is_alive(self) -> bool:
        return self.silence < WORKER_SILENCE_SECONDS


@dataclass(frozen=True)
class Overview:
    workers: list[WorkerView]
    runs: dict[State, int]
    seconds_queued: float

    @property
    def slots(self) -> int:
        return sum(worker.slots for worker in self.workers if worker.is_alive)


def read_overview(session: Session) -> Overview:
    now = read_clock(session)
    searching = select(Run.worker_name).where(IS_IN_QUEUE, Run.state == State.RUNNING)
    busy = Counter(session.scalars(searching))
    workers = session.scalars(select(Worker).where(Worker.slots > 0).order_by(Worker.name))
    by_state = select(Run.state, func.count()).where(IS_LISTED).group_by(Run.state)
    counts = session.execute(by_state).all()
    to_come = select(func.sum(Run.seconds_limit - Run.seconds)).where(IS_IN_QUEUE)
    return Overview(
        workers=[WorkerView(w.name, w.slots, busy[w.name], now - w.seen_at) for w in workers],
        runs=dict.fromkeys(State, 0) | dict(counts),
        seconds_queued=max(0.0, session.scalar(to_come) or 0.0),
    )
