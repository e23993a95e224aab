"""Kept timetables, and their publications."""

from typing import Any

from sqlalchemy import BigInteger, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from store.db.clock import Now
from store.db.tables.base import LASTING_IDS, Base, belongs_to
from store.db.tables.people import User
from store.db.tables.seasons import Instance


class Version(Base):
    """A kept timetable, scored under its instance's weights. What it links to may be gone."""

    __tablename__ = "versions"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = belongs_to("instances")
    author_id: Mapped[int] = belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    note: Mapped[str]
    run_id: Mapped[int | None]
    parent_id: Mapped[int | None]
    successor_id: Mapped[int | None]
    violations: Mapped[int] = mapped_column(BigInteger)
    cost: Mapped[int] = mapped_column(BigInteger)
    pins: Mapped[list[Any]]
    timetable: Mapped[dict[str, Any]] = mapped_column(deferred=True)

    instance: Mapped[Instance] = relationship()
    author: Mapped[User] = relationship()


class Publication(Base):
    """Secrets are stored as they are, so that the office can download the links again."""

    __tablename__ = "publications"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    version_id: Mapped[int] = belongs_to("versions")
    previous_id: Mapped[int | None]
    title: Mapped[str]
    secret: Mapped[str] = mapped_column(unique=True)
    # Calendars know an event by a hash of this, and take a higher revision for its update.
    event_seed: Mapped[str]
    revision: Mapped[int] = mapped_column(default=0)
    updated_at: Mapped[float] = mapped_column(default=Now())

    version: Mapped[Version] = relationship()


class StudentLink(Base):
    __tablename__ = "student_links"

    secret: Mapped[str] = mapped_column(primary_key=True)
    publication_id: Mapped[int] = belongs_to("publications")
    student: Mapped[str]

    publication: Mapped[Publication] = relationship()


class PreparedPart(Base):
    """Of a published version, as `solver.season.prepared` makes it. Backups leave these out."""

    __tablename__ = "prepared_parts"

    version_id: Mapped[int] = mapped_column(
        ForeignKey("versions.id", ondelete="CASCADE"), primary_key=True
    )
    format: Mapped[int] = mapped_column(primary_key=True)
    least_hash: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    data: Mapped[bytes]
