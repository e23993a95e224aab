"""Runs, their batches and checkpoints, and the workers that search them."""

from enum import StrEnum
from math import inf
from typing import Any

from sqlalchemy import (
    BigInteger,
    Enum,
    ForeignKey,
    false,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from store.db.clock import Now
from store.db.tables.base import LASTING_IDS, Base, belongs_to
from store.db.tables.people import User
from store.db.tables.seasons import Instance


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    PAUSED = "paused"
    FINISHED = "finished"
    CANCELLED = "cancelled"
    FAILED = "failed"

    @property
    def is_open(self) -> bool:
        return self in OPEN_STATES


OPEN_STATES = (State.QUEUED, State.RUNNING, State.PAUSED)
# The state of several runs together is the first of these that any of them has.
STATE_PRECEDENCE = (
    *(State.RUNNING, State.QUEUED, State.PAUSED),
    *(State.FINISHED, State.FAILED, State.CANCELLED),
)


class Batch(Base):
    __tablename__ = "batches"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = belongs_to("users")
    name: Mapped[str]
    created_at: Mapped[float] = mapped_column(default=Now())
    # When the e-mail may next be tried; None if none is wanted any more.
    mail_after: Mapped[float | None] = mapped_column(index=True)
    mail_attempts: Mapped[int] = mapped_column(default=0)

    owner: Mapped[User] = relationship()


class Run(Base):
    __tablename__ = "runs"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = belongs_to("instances")
    owner_id: Mapped[int] = belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    batch_id: Mapped[int | None] = mapped_column(
        ForeignKey("batches.id", ondelete="CASCADE"), index=True
    )

    engine: Mapped[str]
    seed: Mapped[int] = mapped_column(BigInteger)
    seconds_limit: Mapped[float | None]
    iterations_limit: Mapped[int | None] = mapped_column(BigInteger)
    parameters: Mapped[dict[str, Any]]
    weights: Mapped[dict[str, Any] | None]  # changes to the instance's
    min_periods: Mapped[bool] = mapped_column(server_default=false())

    # What it starts from: a version, which may since be gone, and that carried over to here.
    origin_id: Mapped[int | None]
    origin: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    move_cost: Mapped[int | None]
    # Its result is to become its season's draft, if the draft is still this version (0 for none).
    replaces_draft: Mapped[int | None] = mapped_column(index=True)

    # A run with several jobs is searched through hidden runs, whose `team_id` names it.
    jobs: Mapped[int] = mapped_column(server_default="1")
    team_id: Mapped[int | None] = mapped_column(
        ForeignKey("runs.id", ondelete="CASCADE"), index=True
    )
    shared_best: Mapped[dict[str, Any] | None] = mapped_column("bulletin", deferred=True)

    # A hidden search for a what-if: its `Order`, and in the end its `Outcome`.
    what_if_id: Mapped[int | None] = mapped_column(index=True)
    trial: Mapped[dict[str, Any] | None]
    outcome: Mapped[dict[str, Any] | None]

    priority: Mapped[int] = mapped_column(server_default="0")
    start_at: Mapped[float | None]
    at_night: Mapped[bool] = mapped_column(server_default=false())
    # With a deadline the scheduler sets `seconds_limit`, up to `seconds_asked`.
    finish_by: Mapped[float | None]
    seconds_asked: Mapped[float | None]

    state: Mapped[State] = mapped_column(
        Enum(State, native_enum=False, length=16, values_callable=lambda kind: list(kind)),
        default=State.QUEUED,
        index=True,
    )
    # Rises with every claim. A message or a write with an older token is ignored.
    token: Mapped[int] = mapped_column(default=0)
    dispatched_at: Mapped[float | None] = mapped_column("published_at")  # sent to Redis
    lease_until: Mapped[float | None] = mapped_column(index=True)
    worker_name: Mapped[str | None]
    last_turn_at: Mapped[float | None]
    # Whether its latest slice is, or was at its end, waiting for kernels.
    is_compiling: Mapped[bool] = mapped_column(server_default=false())
    dead_slices: Mapped[int] = mapped_column(default=0)
    ended_at: Mapped[float | None]
    error: Mapped[str | None]

    seconds: Mapped[float] = mapped_column(default=0.0)
    iterations: Mapped[int] = mapped_column(BigInteger, default=0)
    progress: Mapped[float] = mapped_column(default=0.0)
    # The best timetable so far, as the reference scorer sees it.
    violations: Mapped[int | None] = mapped_column(BigInteger)
    cost: Mapped[int | None] = mapped_column(BigInteger)
    periods_used: Mapped[int | None]  # only with `min_periods`, where it outranks the cost
    # What its moves away from the origin count for, on top of the cost.
    move_penalty: Mapped[int] = mapped_column("handicap", BigInteger, server_default="0")
    # The same under the instance's own weights, by which variants can be compared.
    common_violations: Mapped[int | None] = mapped_column(BigInteger)
    common_cost: Mapped[int | None] = mapped_column(BigInteger)
    score: Mapped[dict[str, Any] | None]
    timetable: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    history: Mapped[list[Any]] = mapped_column(default=list, deferred=True)
    # A `solver.Proof`, that no timetable keeps the hard rules under this run's weights and pins.
    proof: Mapped[dict[str, Any] | None]

    instance: Mapped[Instance] = relationship()
    batch: Mapped[Batch | None] = relationship()
    owner: Mapped[User] = relationship()

    @property
    def rank(self) -> tuple[float, ...]:
        if self.cost is None:
            return (inf,)
        return self.violations or 0, self.periods_used or 0, self.cost + self.move_penalty

    @property
    def impossible(self) -> bool | None:
        """None while it is not known."""
        if self.violations == 0:
            return False
        return True if self.proof else None

    def is_beaten_by(self, rank: tuple[float, ...], score: dict[str, Any]) -> bool:
        """A score from a release that gave no rooms is no rival to one with them."""
        gains_rooms = (
            self.score is not None and _counts_rooms(score) and not _counts_rooms(self.score)
        )
        return rank < self.rank or gains_rooms


def _counts_rooms(score: dict[str, Any]) -> bool:
    return "splits" in score["hard"] | score["soft"]


class Checkpoint(Base):
    __tablename__ = "checkpoints"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    token: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]


class Worker(Base):
    """The heartbeat of a worker, or of a scheduler, which has no slots."""

    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    slots: Mapped[int]
    seen_at: Mapped[float]
    queue: Mapped[str | None]  # the newest name of the queue that it knows
    reached_at: Mapped[float | None]  # when a worker last proved that messages reach it
    # A scheduler's. It is empty while mail works, and None if the scheduler sends none.
    mail_trouble: Mapped[str | None]
