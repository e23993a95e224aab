"""What-ifs and their questions. Their searches are hidden runs, which go once they have ended."""

from typing import Any

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from store.db.clock import Now
from store.db.tables.base import LASTING_IDS, Base, belongs_to
from store.db.tables.people import User
from store.db.tables.runs import State
from store.db.tables.seasons import Instance


class WhatIf(Base):
    __tablename__ = "what_ifs"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = belongs_to("instances")  # it tells the season and its revision
    owner_id: Mapped[int] = belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    ended_at: Mapped[float | None] = mapped_column(index=True)
    is_cancelled: Mapped[bool] = mapped_column(default=False)
    error: Mapped[str | None]

    study: Mapped[dict[str, Any]] = mapped_column(deferred=True)  # a `Study`, with its version
    time_zone: Mapped[str]
    # The season's draft then, with its pins, and the season's last entry.
    draft: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    seen_revision: Mapped[int]

    # The time of all the server's slots together.
    seconds_limit: Mapped[float | None]
    seconds: Mapped[float] = mapped_column(default=0.0)
    # Each search has one of these limits.
    search_seconds: Mapped[float | None]
    search_iterations: Mapped[int | None] = mapped_column(BigInteger)
    searches: Mapped[int] = mapped_column(default=0)  # that have ended
    seed: Mapped[int] = mapped_column(BigInteger)  # of the next

    priority: Mapped[int]
    start_at: Mapped[float | None]
    at_night: Mapped[bool]
    finish_by: Mapped[float | None]

    instance: Mapped[Instance] = relationship()
    owner: Mapped[User] = relationship()

    @property
    def is_open(self) -> bool:
        return self.ended_at is None

    @property
    def state(self) -> State:
        if self.is_open:
            return State.RUNNING if self.searches else State.QUEUED
        if self.error:
            return State.FAILED
        return State.CANCELLED if self.is_cancelled else State.FINISHED


class WhatIfQuestion(Base):
    __tablename__ = "what_if_questions"

    what_if_id: Mapped[int] = mapped_column(
        ForeignKey("what_ifs.id", ondelete="CASCADE"), primary_key=True
    )
    number: Mapped[int] = mapped_column(primary_key=True)
    question: Mapped[list[Any]]  # a `Question`
    outcomes: Mapped[list[Any]] = mapped_column(default=list)
    # An office's own scenario. Its edits may name students, so they go when it is deleted.
    scenario_id: Mapped[int | None] = mapped_column(
        ForeignKey("seasons.id", ondelete="CASCADE"), index=True
    )
    edits: Mapped[bytes | None] = mapped_column(deferred=True)
    # The best that was found, and its figures.
    timetable: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    figures: Mapped[dict[str, Any] | None]
