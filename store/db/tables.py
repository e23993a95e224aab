"""The schema. Every change to it needs a migration."""

from enum import StrEnum
from math import inf
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    BigInteger,
    Double,
    Enum,
    ForeignKey,
    MetaData,
    Text,
    UniqueConstraint,
    false,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

from store.db.clock import Now

# Links and queue messages outlive deleted rows, so an id is never used twice.
LASTING_IDS = {"sqlite_autoincrement": True}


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


class Role(StrEnum):
    OWNER = "owner"
    EDITOR = "editor"
    VIEWER = "viewer"
    CONTACT = "contact"


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar = {
        str: Text,
        float: Double,
        dict[str, Any]: JSON(none_as_null=True),
        list[Any]: JSON(none_as_null=True),
        State: Enum(State, native_enum=False, length=16, values_callable=lambda kind: list(kind)),
    }


def _belongs_to(table: str) -> Mapped[int]:
    return mapped_column(ForeignKey(f"{table}.id", ondelete="CASCADE"), index=True)


class User(Base):
    __tablename__ = "users"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    is_admin: Mapped[bool] = mapped_column(default=False)
    password_hash: Mapped[str | None]
    # Part of every session cookie; a new one signs the user out everywhere.
    session_stamp: Mapped[str]
    email: Mapped[str | None]
    is_disabled: Mapped[bool] = mapped_column(server_default=false())
    # Seconds of slots used, as they stood at `usage_at`. They fade with time.
    usage: Mapped[float] = mapped_column(server_default="0")
    usage_at: Mapped[float] = mapped_column(server_default="0")
    created_at: Mapped[float] = mapped_column(default=Now())


class ApiToken(Base):
    __tablename__ = "api_tokens"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = _belongs_to("users")
    label: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[float] = mapped_column(default=Now())


class SignInLink(Base):
    __tablename__ = "sign_in_links"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = _belongs_to("users")
    expires_at: Mapped[float]


class SignInAttempt(Base):
    """One that failed, or is being checked."""

    __tablename__ = "sign_in_attempts"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name_digest: Mapped[str]
    address: Mapped[str]
    made_at: Mapped[float] = mapped_column(default=Now())


class Season(Base):
    """One set of data, one draft and a history. With a `parent_id` it is a scenario of another."""

    __tablename__ = "seasons"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = _belongs_to("users")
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
    author_id: Mapped[int] = _belongs_to("users")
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
    season_id: Mapped[int] = _belongs_to("seasons")
    author_id: Mapped[int] = _belongs_to("users")
    created_at: Mapped[float] = mapped_column(default=Now())
    rule: Mapped[dict[str, Any]]  # its cells
    state: Mapped[str]  # waiting, accepted or declined
    reply: Mapped[str] = mapped_column(default="")

    author: Mapped[User] = relationship()


class Instance(Base):
    """A frozen problem: a snapshot of a season's data. The uploaded files are not kept."""

    __tablename__ = "instances"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = _belongs_to("users")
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


class Batch(Base):
    __tablename__ = "batches"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    owner_id: Mapped[int] = _belongs_to("users")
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
    instance_id: Mapped[int] = _belongs_to("instances")
    owner_id: Mapped[int] = _belongs_to("users")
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

    priority: Mapped[int] = mapped_column(server_default="0")
    start_at: Mapped[float | None]
    at_night: Mapped[bool] = mapped_column(server_default=false())
    # With a deadline the scheduler sets `seconds_limit`, up to `seconds_asked`.
    finish_by: Mapped[float | None]
    seconds_asked: Mapped[float | None]

    state: Mapped[State] = mapped_column(default=State.QUEUED, index=True)
    # Rises with every claim. A message or a write with an older token is ignored.
    token: Mapped[int] = mapped_column(default=0)
    dispatched_at: Mapped[float | None] = mapped_column("published_at")  # sent to Redis
    lease_until: Mapped[float | None] = mapped_column(index=True)
    worker_name: Mapped[str | None]
    last_turn_at: Mapped[float | None]
    dead_slices: Mapped[int] = mapped_column(default=0)
    ended_at: Mapped[float | None]
    error: Mapped[str | None]

    seconds: Mapped[float] = mapped_column(default=0.0)
    iterations: Mapped[int] = mapped_column(BigInteger, default=0)
    progress: Mapped[float] = mapped_column(default=0.0)
    # The best timetable so far, as the reference scorer sees it.
    violations: Mapped[int | None] = mapped_column(BigInteger)
    cost: Mapped[int | None] = mapped_column(BigInteger)
    # What its moves away from the origin count for, on top of the cost.
    move_penalty: Mapped[int] = mapped_column("handicap", BigInteger, server_default="0")
    # The same under the instance's own weights, by which variants can be compared.
    common_violations: Mapped[int | None] = mapped_column(BigInteger)
    common_cost: Mapped[int | None] = mapped_column(BigInteger)
    score: Mapped[dict[str, Any] | None]
    timetable: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    history: Mapped[list[Any]] = mapped_column(default=list, deferred=True)

    instance: Mapped[Instance] = relationship()
    batch: Mapped[Batch | None] = relationship()
    owner: Mapped[User] = relationship()

    @property
    def rank(self) -> tuple[float, float]:
        return (
            (inf, inf)
            if self.cost is None
            else (self.violations or 0, self.cost + self.move_penalty)
        )

    def is_beaten_by(self, rank: tuple[float, float], score: dict[str, Any]) -> bool:
        """A score from a release that gave no rooms is no rival to one with them."""
        gains_rooms = (
            self.score is not None and _counts_rooms(score) and not _counts_rooms(self.score)
        )
        return rank < self.rank or gains_rooms


def _counts_rooms(score: dict[str, Any]) -> bool:
    return "splits" in score["hard"] | score["soft"]


class Version(Base):
    """A kept timetable, scored under its instance's weights. What it links to may be gone."""

    __tablename__ = "versions"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    instance_id: Mapped[int] = _belongs_to("instances")
    author_id: Mapped[int] = _belongs_to("users")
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
    version_id: Mapped[int] = _belongs_to("versions")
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
    publication_id: Mapped[int] = _belongs_to("publications")
    student: Mapped[str]

    publication: Mapped[Publication] = relationship()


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
