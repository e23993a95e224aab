"""Seasons, with their history, members and snapshots."""

from enum import StrEnum
from typing import Any

from sqlalchemy import (
    ForeignKey,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import Mapped, mapped_column, relationship

from store.db.clock import Now
from store.db.tables.base import LASTING_IDS, Base, belongs_to
from store.db.tables.people import User


class Role(StrEnum):
    OWNER = "owner"
    EDITOR = "editor"
    VIEWER = "viewer"
    CONTACT = "contact"


class RequestState(StrEnum):
    WAITING = "waiting"
    ACCEPTED = "accepted"
    DECLINED = "declined"


class Season(Base):
    """One set of data, one draft and a history. With a `parent_id` it is a scenario of another."""

    __tablename__ = "seasons"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = belongs_to("users")
    name: Mapped[str]
    created_at: Mapped[float] = mapped_column(default=Now())
    is_shared: Mapped[bool] = mapped_column(default=False)
    # The numbers of its last entry, and of the last that changed its data.
    revision: Mapped[int] = mapped_column(default=0)
    data_revision: Mapped[int] = mapped_column(default=0)
    # Random, and new with each change of data, so that no cache outlives a restore.
    stamp: Mapped[str]
    draft_id: Mapped[int | None]  # a version
    parent_id: Mapped[int | None] = mapped_column(
        ForeignKey("seasons.id", ondelete="CASCADE"), index=True
    )
    forked_at: Mapped[int | None]  # the parent's revision
    # For each shape of file that it was given, how its sender said to read it.
    answers: Mapped[dict[str, Any] | None]
    # The ids of events in its downloaded calendars come from this, whatever else changes.
    calendar_series: Mapped[str | None]

    owner: Mapped[User] = relationship()
    parent: Mapped["Season | None"] = relationship(remote_side=[id])
    members: Mapped[list["Member"]] = relationship(viewonly=True, order_by="Member.user_id")

    @property
    def main(self) -> "Season":
        """The season itself, or that of which it is a scenario."""
        return self.parent or self


class StoredData(Base):
    """A season's tables at some revision. The entries since then bring them up to date."""

    __tablename__ = "season_data"

    season_id: Mapped[int] = mapped_column(
        ForeignKey("seasons.id", ondelete="CASCADE"), primary_key=True
    )
    revision: Mapped[int]
    data: Mapped[bytes]


class HistoryEntry(Base):
    __tablename__ = "history"
    __table_args__ = (UniqueConstraint("season_id", "number"), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    season_id: Mapped[int] = mapped_column(ForeignKey("seasons.id", ondelete="CASCADE"))
    number: Mapped[int]
    author_id: Mapped[int] = belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    kind: Mapped[str]  # an `EntryKind`
    summary: Mapped[str]  # what follows the author's name
    details: Mapped[dict[str, Any]]  # what undoing it needs, beside its edits
    undone_by: Mapped[int | None]  # an entry's number
    edits: Mapped[bytes | None] = mapped_column(deferred=True)

    author: Mapped[User] = relationship()


class Member(Base):
    """Someone other than its owner who works in a season, and in its scenarios."""

    __tablename__ = "members"

    season_id: Mapped[int] = mapped_column(
        ForeignKey("seasons.id", ondelete="CASCADE"), primary_key=True
    )
    user_id: Mapped[int] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), primary_key=True
    )
    role: Mapped[str]  # a `Role`
    departments: Mapped[list[Any]]  # of a contact

    user: Mapped[User] = relationship()


class RuleRequest(Base):
    """A rule that a contact asks the office for."""

    __tablename__ = "rule_requests"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    season_id: Mapped[int] = belongs_to("seasons")
    author_id: Mapped[int] = belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    rule: Mapped[dict[str, Any]]  # its cells
    state: Mapped[str]  # a `RequestState`
    reply: Mapped[str] = mapped_column(default="")

    author: Mapped[User] = relationship()


class Instance(Base):
    """A frozen problem: a snapshot of a season's data. The uploaded files are not kept."""

    __tablename__ = "instances"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = belongs_to("users")
    name: Mapped[str]
    created_at: Mapped[float] = mapped_column(default=Now())
    summary: Mapped[dict[str, Any]]
    is_shared: Mapped[bool] = mapped_column(server_default=false())
    family_id: Mapped[int | None]  # of a revision: the first problem of its family
    # None only until an instance from before there were seasons is given one.
    season_id: Mapped[int | None] = mapped_column(
        ForeignKey("seasons.id", ondelete="CASCADE"), index=True
    )
    season_revision: Mapped[int | None]

    owner: Mapped[User] = relationship()
    season: Mapped[Season] = relationship()

    @property
    def first_id(self) -> int:
        """Of its family of revisions, in which it may be the first."""
        return self.family_id or self.id


class StoredProblem(Base):
    """Apart from its instance, so that listing instances never reads past megabytes."""

    __tablename__ = "problems"

    instance_id: Mapped[int] = mapped_column(
        ForeignKey("instances.id", ondelete="CASCADE"), primary_key=True
    )
    data: Mapped[bytes]
